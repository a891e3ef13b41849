//! The node tables that rise from an element to its ancestors (XSD 1.1 Part 1, section 3.11.5).
//!
//! Invariant: a table at some depth holds the keys of the finished children of the open element at that
//! depth. A key that two children have is ambiguous, and rises no further.
//!
//! Cost: the smaller table is merged into the larger, so each key moves a logarithmic number of times.

use std::collections::hash_map::Entry;

use hedgerow_grammar::Name;
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashMap;

/// The element that has each key.
pub(super) type Table = FxHashMap<Box<str>, TextRange>;

struct Risen {
    depth: usize,
    constraint: Name,
    keys: Table,
    ambiguous: Vec<Box<str>>,
}

#[derive(Default)]
pub(super) struct Tables(Vec<Risen>);

impl Tables {
    pub(super) fn has_any_at(&self, depth: usize) -> bool {
        self.0.last().is_some_and(|risen| risen.depth == depth)
    }

    /// What the children of the innermost element have brought up, by constraint.
    pub(super) fn take(&mut self, depth: usize) -> FxHashMap<Name, Table> {
        let first = self.0.partition_point(|risen| risen.depth < depth);
        let settled = self.0.drain(first..).map(|mut risen| {
            risen.ambiguous.iter().for_each(|key| _ = risen.keys.remove(key));
            (risen.constraint, risen.keys)
        });
        settled.collect()
    }

    /// Hands the table of a finished child to its parent at `depth`.
    pub(super) fn raise(&mut self, depth: usize, constraint: Name, keys: Table) {
        let mut siblings = self.0.iter_mut().rev().take_while(|risen| risen.depth == depth);
        match siblings.find(|risen| risen.constraint == constraint) {
            Some(risen) => merge(&mut risen.keys, keys, |key| risen.ambiguous.push(key.into())),
            None => self.0.push(Risen { depth, constraint, keys, ambiguous: Vec::new() }),
        }
    }
}

pub(super) fn merge(into: &mut Table, mut other: Table, mut in_both: impl FnMut(&str)) {
    if into.len() < other.len() {
        std::mem::swap(into, &mut other);
    }
    for (key, range) in other {
        match into.entry(key) {
            Entry::Occupied(known) => in_both(known.key()),
            Entry::Vacant(place) => _ = place.insert(range),
        }
    }
}
