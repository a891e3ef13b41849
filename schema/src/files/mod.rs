//! Files, their languages, and how a location in one leads to another.

mod cache;
mod catalog;
mod disk;
mod foreign;
mod id;
mod language;
mod remote;
mod resolver;
mod store;

pub use cache::Cache;
pub use disk::Unreadable;
pub use foreign::foreign_content;
pub use id::{FileId, absolute};
pub use language::{Language, syntax_of};
pub use remote::web_address;
pub use resolver::{Found, Resolver, Target};
pub use store::{Files, SETTINGS_FILE};

pub use crate::limits::Limit;
