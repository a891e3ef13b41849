//! What a parser returns.

use rowan::TextRange;

use crate::builder::Green;
use crate::span;

/// The parsers stop at this depth, because every later stage recurses over the tree. A setting can only ask for less.
pub const MAX_DEPTH: usize = 4_000;

/// A file that is not XML at all has an error at every other character, and is not read to its end.
pub(crate) const MOST_ERRORS: usize = 1_000;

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
