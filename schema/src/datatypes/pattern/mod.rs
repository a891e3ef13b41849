//! The regular expressions of XSD (Part 2, appendix F in 1.0 and G in 1.1).
//!
//! Parsing expands no count and reads no table of categories, so it is linear in the pattern. The
//! automaton is built at the first match.

mod matcher;
mod parser;
mod random;
mod sample;
mod set;
mod xpath;

use std::sync::OnceLock;

use super::Version;
use super::facet::FacetKind;
use super::problem::{Invalid, Problem, Severity, quote};
use matcher::Matcher;
use set::Set;
pub use xpath::XPathPattern;

#[derive(Debug)]
pub(super) enum Node {
    Set(Set),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    /// Counts saturate at `u32::MAX`, which is far beyond the matcher's size limit.
    Repeat {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
    },
}

#[derive(Debug)]
pub(super) struct Pattern {
    source: Box<str>,
    root: Node,
    /// `None` if the automaton would be too large.
    matcher: OnceLock<Option<Matcher>>,
}

impl Pattern {
    /// The pattern with its warnings, or its first syntax error.
    pub(super) fn parse(source: &str, version: Version) -> Result<(Self, Vec<Problem>), Problem> {
        let (root, warnings) = parser::parse(source, version)?;
        Ok((Self { source: source.into(), root, matcher: OnceLock::new() }, warnings))
    }

    pub(super) fn root(&self) -> &Node {
        &self.root
    }

    pub(super) fn source(&self) -> &str {
        &self.source
    }

    /// Whether the whole of `text` matches.
    pub(super) fn is_match(&self, text: &str) -> Result<bool, Invalid> {
        let matcher = self.matcher.get_or_init(|| Matcher::new(&self.root));
        matcher.as_ref().map(|matcher| matcher.is_match(text)).ok_or_else(|| Invalid {
            severity: Severity::Limit,
            constraint: FacetKind::Pattern.validation_rule(),
            message: format!(
                "{} could not be checked: the pattern {} is too large once its counts are expanded",
                quote(text),
                quote(&self.source)
            ),
        })
    }

    /// Bounds on the length of a match, in characters and saturated at `usize::MAX`.
    pub(super) fn lengths(&self) -> (usize, usize) {
        self.root.lengths()
    }
}

impl Node {
    fn anything() -> Self {
        Self::Repeat { body: Box::new(Self::Set(Set::ALL)), min: 0, max: None }
    }

    fn lengths(&self) -> (usize, usize) {
        match self {
            Self::Set(_) => (1, 1),
            Self::Sequence(parts) => parts
                .iter()
                .map(Self::lengths)
                .fold((0, 0), |(min, max), (a, b)| (a.saturating_add(min), b.saturating_add(max))),
            Self::Choice(parts) => {
                parts.iter().map(Self::lengths).fold((usize::MAX, 0), |(min, max), (a, b)| (a.min(min), b.max(max)))
            }
            Self::Repeat { body, min, max } => {
                let (shortest, longest) = body.lengths();
                let max = max.filter(|&max| max < u32::MAX).map_or(usize::MAX, |max| max as usize);
                (shortest.saturating_mul(*min as usize), longest.saturating_mul(max))
            }
        }
    }
}
