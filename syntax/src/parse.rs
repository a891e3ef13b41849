//! What a parser returns.

use rowan::TextRange;

use crate::builder::Green;
use crate::span;

/// Elements may nest this deep. Every later stage recurses over the tree.
pub const MAX_DEPTH: usize = 1_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
    /// A second place that explains the first, with its label.
    pub related: Option<(TextRange, &'static str)>,
    /// The text may be correct, but it goes past one of our limits.
    pub is_limit: bool,
    /// Recovery looked beyond the faulty markup, so an edit elsewhere can change its outcome.
    pub(crate) is_far_reaching: bool,
}

impl SyntaxError {
    pub fn new(range: TextRange, message: impl Into<String>) -> Self {
        Self { range, message: message.into(), related: None, is_limit: false, is_far_reaching: false }
    }

    pub(crate) fn at(start: usize, end: usize, message: impl Into<String>) -> Self {
        Self::new(span(start, end), message)
    }

    pub(crate) fn far_reaching(self) -> Self {
        Self { is_far_reaching: true, ..self }
    }
}

/// A run of siblings, and the errors in it.
pub(crate) struct Parsed {
    pub(crate) children: Vec<Green>,
    pub(crate) errors: Vec<SyntaxError>,
}
