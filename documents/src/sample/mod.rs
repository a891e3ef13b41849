//! Makes valid documents. See `docs/samples.md`.

mod tree;
mod writer;

pub use tree::{Attribute, Item, Node, Text};
