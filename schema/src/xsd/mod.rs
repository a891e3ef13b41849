//! XSD 1.0 and 1.1.
//!
//! A file is lowered to a [`Document`], one [`Item`] per top-level element. An assembly follows
//! includes and imports from a root, and links give each name its definition. Checks read the
//! resulting [`Schema`] through a [`View`], which notes what they read.

mod assembly;
mod attributes;
mod built_in;
mod component;
mod conditions;
mod content;
mod content_kind;
mod document;
mod element;
mod handle;
mod item;
mod links;
mod lower;
mod node;
mod schema;
mod sharing;
mod simple;
mod structure;
mod substitution;
mod subtyping;
mod types;
mod usage;
mod view;
mod vocabulary;
mod wildcard;
mod xpath;

pub use crate::datatypes::Version;
pub use assembly::{Link, Loader, Outcome, Request};
pub use attributes::{AttributeUse, Attributes};
pub use built_in::{is_built_in, is_built_in_namespace, is_built_in_type};
pub use component::{Component, Identity};
pub use content::Expanded;
pub use content_kind::ContentKind;
pub use document::{Document, Documents};
pub use handle::Handle;
pub use item::Item;
pub use node::{Attribute, Node, Reference};
pub use schema::{Changes, Schema};
pub use sharing::Sharing;
pub use simple::{Built, Unbuilt};
pub use structure::{allowed_attributes, keywords, next_children};
pub use subtyping::Descent;
pub use types::{Method, Type};
pub use view::{Reads, Resolved, View};
pub use vocabulary::{Key, Space, Tag};
pub use wildcard::{Process, Wildcard};
pub use xpath::{NameTest, Path};

pub const NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub const INSTANCE_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
