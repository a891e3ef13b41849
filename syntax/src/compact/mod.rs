//! The parser for the compact syntax of RELAX NG.
//!
//! A member of a grammar that has an error becomes one [`crate::Kind::BrokenDeclaration`], which reaches to the next
//! member. Prefixes, and all else that needs the declarations, are the `schema` crate's job.

mod annotations;
mod escapes;
mod lexer;
mod members;
mod parser;
mod patterns;
mod reparse;

pub use escapes::{literal, unescaped};
pub use lexer::is_keyword;
pub(crate) use members::parse_file;
pub(crate) use reparse::reparse;
