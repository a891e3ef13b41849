//! From bytes to text to lossless trees. Any text parses: the result is a tree plus errors.
//!
//! This crate is internal to hedgerow. Its interface may change in any release.

mod builder;
pub mod chars;
pub mod compact;
mod decode;
pub mod dtd;
pub mod encode;
mod kind;
mod lines;
mod markup;
mod parse;
pub mod reference;
mod reparse;
mod source;
mod tree;
pub mod xml;

pub use decode::{Decoded, decode};
pub use kind::Kind;
pub use lines::{Columns, Position};
pub use markup::pseudo_attribute;
pub use parse::{MAX_DEPTH, SyntaxError};
pub use rowan::{GreenNode, TextRange, TextSize};
pub use source::{Source, Syntax};
pub use tree::{Child, Node, Token, span};
