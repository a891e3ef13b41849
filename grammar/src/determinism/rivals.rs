//! Which leaves can compete at all, and an index that finds a leaf's rivals in a set.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Precedence;
use crate::{Budget, Name, NameClass, Overlaps, Spent};

/// For each leaf, what it shares with the others.
pub(super) struct Contest<'a> {
    leaves: Vec<Contender<'a>>,
    precedence: Precedence,
}

struct Contender<'a> {
    names: &'a NameClass,
    /// Its names that another leaf lists too.
    shared: SmallVec<[Name; 1]>,
    /// Whether it overlaps another leaf through a wildcard on either side.
    meets_wildcard: bool,
}

impl<'a> Contest<'a> {
    /// `None` if no two leaves overlap.
    pub(super) fn new<O>(
        overlaps: &Overlaps<'a, O>,
        precedence: Precedence,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Spent> {
        let wildcards: Vec<usize> =
            (0..overlaps.leaves.len()).filter(|&leaf| overlaps.leaves[leaf].names().is_wildcard()).collect();
        if overlaps.shared.is_empty() && wildcards.is_empty() {
            return Ok(None);
        }
        let contender = |names| Contender { names, shared: SmallVec::new(), meets_wildcard: false };
        let mut contest =
            Self { leaves: overlaps.leaves.iter().map(|leaf| contender(leaf.names())).collect(), precedence };
        for (&name, leaves) in &overlaps.shared {
            leaves.iter().for_each(|&leaf| contest.leaves[leaf].shared.push(name));
        }
        for wildcard in wildcards {
            budget.spend(contest.leaves.len())?;
            for other in 0..contest.leaves.len() {
                if other != wildcard && contest.compete(wildcard, other) {
                    contest.leaves[wildcard].meets_wildcard = true;
                    contest.leaves[other].meets_wildcard = true;
                }
            }
        }
        Ok((0..contest.leaves.len()).any(|leaf| contest.has_rival(leaf)).then_some(contest))
    }

    pub(super) fn has_rival(&self, leaf: usize) -> bool {
        self.leaves[leaf].meets_wildcard || !self.leaves[leaf].shared.is_empty()
    }

    fn compete(&self, one: usize, other: usize) -> bool {
        let (one, other) = (self.leaves[one].names, self.leaves[other].names);
        let one_wins = self.precedence == Precedence::ElementsFirst && one.is_wildcard() != other.is_wildcard();
        !one_wins && one.shared_with(other).is_some()
    }
}

/// A set of leaves, each with a value, that can be searched by overlap.
pub(super) struct RivalIndex<'c, T> {
    contest: &'c Contest<'c>,
    by_name: FxHashMap<Name, SmallVec<[(usize, T); 1]>>,
    wildcards: Vec<(usize, T)>,
    /// Leaves that are no wildcards but overlap one.
    beside_wildcards: Vec<(usize, T)>,
}

impl<'c, T: Copy> RivalIndex<'c, T> {
    pub(super) fn new(contest: &'c Contest<'c>) -> Self {
        Self { contest, by_name: FxHashMap::default(), wildcards: Vec::new(), beside_wildcards: Vec::new() }
    }

    pub(super) fn insert(&mut self, leaf: usize, value: T) {
        let contender = &self.contest.leaves[leaf];
        for &name in &contender.shared {
            self.by_name.entry(name).or_default().push((leaf, value));
        }
        if contender.meets_wildcard {
            let list = if contender.names.is_wildcard() { &mut self.wildcards } else { &mut self.beside_wildcards };
            list.push((leaf, value));
        }
    }

    /// The other leaves in the set that compete with `leaf`. One may come more than once.
    pub(super) fn rivals(&self, leaf: usize, budget: &mut Budget) -> Result<Vec<(usize, T)>, Spent> {
        let contender = &self.contest.leaves[leaf];
        let mut rivals: Vec<_> =
            contender.shared.iter().filter_map(|name| self.by_name.get(name)).flatten().copied().collect();
        budget.spend(contender.shared.len() + rivals.len())?;
        if contender.meets_wildcard {
            let elements = if contender.names.is_wildcard() { self.beside_wildcards.as_slice() } else { &[] };
            budget.spend(self.wildcards.len() + elements.len())?;
            rivals
                .extend(self.wildcards.iter().chain(elements).filter(|(other, _)| self.contest.compete(leaf, *other)));
        }
        rivals.retain(|&(other, _)| other != leaf);
        Ok(rivals)
    }
}
