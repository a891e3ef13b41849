//! The XML parser.

mod document;
mod lexer;
mod nesting;
mod parallel;
mod recovery;
mod tag;
mod view;

pub(crate) use document::parse_document;
pub use view::{Attribute, Element};

use crate::parse::Parsed;
use lexer::Lexer;

/// Parses the replacement text of a general entity, which may start with a text declaration.
pub(crate) fn parse_entity(text: &str) -> Parsed {
    nesting::nest(Lexer::at_file_start(text), 0)
}

/// Parses a run of content that has `depth` elements around it.
pub(crate) fn parse_fragment(text: &str, depth: usize) -> Parsed {
    nesting::nest(Lexer::inside_file(text, 0), depth)
}
