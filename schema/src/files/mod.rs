//! Files, their languages, and how a location in one leads to another.

mod catalog;
mod id;
mod language;
mod resolver;
mod store;

pub use id::{FileId, absolute};
pub use language::{Language, syntax_of};
pub use resolver::{Found, Resolver, Target};
pub use store::{Files, Unreadable};
