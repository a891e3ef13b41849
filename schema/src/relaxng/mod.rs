//! RELAX NG, in the XML syntax and in the compact one.
//!
//! Either syntax is read to one tree of written nodes. An assembly follows includes and references from a root, and
//! gives a [`Schema`]: patterns that keep their places, each with what the specification's simplification makes of it.

mod assembly;
mod compact;
mod content;
mod datatype;
mod document;
mod grammars;
mod ids;
mod links;
mod names;
mod node;
mod occurrences;
mod pattern;
mod schema;
mod simplify;
mod texts;
mod tree;
mod type_names;
mod uri;
mod xml;

pub use crate::infoset::text::append_text;
pub use assembly::Entry;
pub use datatype::{Datatype, IdType, XSD_LIBRARY, xsd_parameters};
pub use occurrences::Occurrences;
pub use pattern::{Holds, Pattern, PatternId, Shape};
pub use schema::{Define, DefineId, Link, Mention, Role, Schema, ScopeId};
pub use tree::{Origins, TreeGrammar};
pub use xml::{admitted_children, naming_attribute};

pub const NAMESPACE: &str = "http://relaxng.org/ns/structure/1.0";
