//! Decides whether a regular expression over kinds admits a derivation.
//!
//! Source: the position automaton (Glushkov, 1961), with sets of positions as bits.
//!
//! Invariant: the kinds of one step may come in any order, so the step is read by the subsets of its
//! kinds, from the whole down to none. Each subset is visited once, with every position that it can have.
//!
//! Cost: O(2^k * k) set operations for a step of k kinds. Kinds that the expression does not tell apart are
//! read in one order only, so `(a | b | c)*` takes O(k).

use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::{Kind, Kinds, Malformed, expression};

/// Bit 0 is the start.
pub(super) type Positions = u128;

pub(super) const START: Positions = 1;

/// The derivations that a reader accepts. It displays as it was written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tolerance {
    pub(super) text: String,
    /// What each position reads, and the positions that can follow it.
    pub(super) positions: Vec<(Kinds, Positions)>,
    pub(super) ends: Positions,
}

impl Tolerance {
    /// The words that an expression can use.
    pub fn words() -> impl Iterator<Item = &'static str> {
        Kind::ALL.iter().map(|kind| kind.as_str()).chain(expression::GROUPS)
    }

    /// Whether the steps, in their order, spell a word of the expression. No change always does.
    pub fn admits(&self, steps: &[Kinds]) -> bool {
        steps.iter().all(|step| step.is_empty())
            || steps.iter().fold(START, |at, &step| self.read(at, step)) & self.ends != 0
    }

    /// Whether the expression has the kind at all. If not, no derivation with it is admitted.
    pub fn mentions(&self, kind: Kind) -> bool {
        self.readers(kind) != 0
    }

    fn readers(&self, kind: Kind) -> Positions {
        let positions = self.positions.iter().enumerate();
        positions.filter(|(_, (kinds, _))| kinds.contains(kind)).fold(0, |set, (index, _)| set | 1 << index)
    }

    fn followers(&self, of: Positions) -> Positions {
        let positions = self.positions.iter().enumerate();
        positions.filter(|(index, _)| of & 1 << index != 0).fold(0, |set, (_, (_, next))| set | next)
    }

    fn read(&self, from: Positions, step: Kinds) -> Positions {
        let readers: Vec<_> = step.iter().map(|kind| (kind, self.readers(kind))).collect();
        let mut layer = FxHashMap::from_iter([(step, from)]);
        for _ in &readers {
            let mut next = FxHashMap::default();
            for (left, at) in layer {
                let (followers, mut tried) = (self.followers(at), Vec::new());
                for &(kind, readers) in &readers {
                    if left.contains(kind) && followers & readers != 0 && !tried.contains(&readers) {
                        tried.push(readers);
                        *next.entry(left.without(kind)).or_default() |= followers & readers;
                    }
                }
            }
            layer = next;
        }
        layer.into_values().next().unwrap_or(0)
    }
}

impl FromStr for Tolerance {
    type Err = Malformed;

    fn from_str(text: &str) -> Result<Self, Malformed> {
        expression::parse(text)
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
