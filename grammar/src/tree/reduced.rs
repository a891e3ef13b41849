//! A trimmed grammar taken apart, for analyses outside this crate.

use super::bisimulation::representatives;
use super::{NonTerminal, Pattern, Patterns, Useful};

/// Both lists go by the index of a non-terminal.
pub struct Reduced {
    pub patterns: Patterns,
    /// `NOT_ALLOWED` for a useless non-terminal, which no other content mentions.
    pub contents: Vec<Pattern>,
    /// The first that has the same names and is written alike, through any recursion.
    pub representatives: Vec<NonTerminal>,
}

impl From<Useful> for Reduced {
    fn from(Useful { mut patterns, rules, .. }: Useful) -> Self {
        Self { representatives: representatives(&mut patterns, &rules), patterns, contents: rules.contents }
    }
}
