//! The DTD parser.
//!
//! A declaration is a flat list of tokens. Its grammar can only be checked once its parameter
//! entities are expanded, which is the `schema` crate's job.

mod declaration;
mod lexer;
mod parser;

pub use declaration::declaration;
pub use lexer::tokens;
pub(crate) use parser::{parse_doctype, parse_file, parse_fragment};
