//! Finds every pair of particles that compete for a child, with the children that lead there.
//!
//! Source: first and follow-last sets on the expression (Brüggemann-Klein, 1993), with flexible
//! iterations for counters (Kilpeläinen and Tuhkanen, 2007). No counter is unrolled.
//!
//! Each node gets two sets of leaves. Its *first* set can match its first child. Its *tail* can
//! match the next child at a moment when the node could also be over. Two leaves compete exactly if
//! they share a name and one of these holds: they are first in two branches of a choice; one is in
//! the tail of a sequence's start and the other first in its rest; one is in the tail of a repeated
//! body and the other first in it; they are in two branches of an interleave.
//!
//! Weak spot: an exact count above one directly around an interleave is judged as if around a
//! sequence. No schema language can write that.
//!
//! Cost: the sets hold only leaves that overlap another, so O(n) without any, and O(n * depth) plus
//! the number of pairs otherwise.

mod flexibility;
mod layout;
mod rivals;
mod search;
mod witness;

use crate::{Budget, Name, Overlaps, Particle, Word};
use layout::Layout;
use rivals::Contest;
pub use search::MOST_CONFLICTS;

/// What happens when a child fits both an element particle and a wildcard.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    /// They compete, as in XSD 1.0.
    Equal,
    /// The element particle wins, as in XSD 1.1.
    ElementsFirst,
}

/// Two leaves that can both match a child called `name` after the children `before`.
#[derive(Debug)]
pub struct Conflict<'a, O> {
    pub earlier: &'a Particle<O>,
    pub later: &'a Particle<O>,
    /// A shortest such sequence when the model has no counters.
    pub before: Word,
    pub name: Name,
}

#[derive(Debug)]
pub struct Determinism<'a, O> {
    /// Ordered by the later leaf, then by the earlier one.
    pub conflicts: Vec<Conflict<'a, O>>,
    /// False if the budget ran out or there are over [`MOST_CONFLICTS`]: these are real, but there may be more.
    pub is_complete: bool,
}

/// Finds the conflicts of a model. Each pair of leaves is reported once.
pub fn determinism<'a, O>(
    overlaps: &Overlaps<'a, O>,
    precedence: Precedence,
    budget: &mut Budget,
) -> Determinism<'a, O> {
    let contest = match Contest::new(overlaps, precedence, budget) {
        Ok(Some(contest)) => contest,
        settled => return Determinism { conflicts: Vec::new(), is_complete: settled.is_ok() },
    };
    let layout = Layout::of(overlaps.model);
    let (meetings, is_complete) = search::meetings(&layout, &contest, budget);
    let conflicts = meetings.into_iter().filter_map(|((later, earlier), meeting)| {
        let (earlier, later) = (overlaps.leaves[earlier], overlaps.leaves[later]);
        let name = later.names().shared_with(earlier.names())?;
        Some(Conflict { earlier, later, before: witness::children_before(&layout, &meeting), name })
    });
    Determinism { conflicts: conflicts.collect(), is_complete }
}
