//! From trees to components to content models, with a folder for each schema language.
//!
//! This crate is internal to hedgerow. Its interface may change in any release.

pub mod datatypes;
pub mod dtd;
pub mod files;
mod finding;
mod infoset;
mod limits;
pub mod model;
pub mod relaxng;
pub mod remedy;
mod span;
mod suggest;
pub mod xsd;

pub use finding::{Code, Finding, Related, Severity, Subject};
pub use infoset::XML_NAMESPACE;
pub use limits::{Limit, Limits};
pub use span::{Anchor, Span};
pub use suggest::nearest;
