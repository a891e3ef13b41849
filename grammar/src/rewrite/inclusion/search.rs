//! Looks for a shortest sequence that one term matches and another does not.
//!
//! Source: A* over pairs of derivatives, with the inner term's shortest match as the estimate.
//!
//! Invariant: pairs leave the queue in the order of the shortest counterexample that could pass
//! through them, so the first one found is a shortest.
//!
//! Cost: the product of the two automata for deterministic models, exponential otherwise.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{Id, NOTHING, Node, Terms};
use crate::{Budget, Name, Spent, Word};

/// A pair costs a queue entry and a few table entries.
const STEPS_PER_PAIR: usize = 8;

/// What a leaf reads. A letter stands for names that no leaf tells apart. Both lists ascend.
pub(crate) struct Leaf {
    pub(crate) letters: Vec<usize>,
    /// The letters that this wildcard leaves to an element, whenever one is expected too.
    pub(crate) yielded: Vec<usize>,
}

impl Leaf {
    pub(super) fn reads(&self, letter: usize) -> bool {
        self.letters.binary_search(&letter).is_ok()
    }

    pub(super) fn yields(&self, letter: usize) -> bool {
        self.yielded.binary_search(&letter).is_ok()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub(super) inner: Id,
    pub(super) outer: Id,
    /// The least letter that may come next.
    pub(super) floor: usize,
}

/// An inner leaf reads a letter some times, after another trail.
#[derive(Clone, Copy)]
struct Step {
    before: usize,
    leaf: usize,
    letter: usize,
    count: u128,
}

/// A way to reach a pair.
pub(crate) struct Trail {
    pair: Pair,
    step: Option<Step>,
    /// The inner and the outer leaf whose pairing ended the outer term.
    pub(super) veto: Option<(usize, usize)>,
}

pub(crate) struct Search<'s> {
    pub(super) terms: &'s mut Terms,
    pub(super) leaves: &'s [Leaf],
    pub(super) allows: &'s mut dyn FnMut(usize, usize) -> bool,
    pub(super) budget: &'s mut Budget,
    pub(super) covered: FxHashMap<(Id, Id), bool>,
    /// Neither term minds the order of the children, so only one order is tried.
    pub(super) reads_in_order: bool,
    pub(super) outer_is_interleave: bool,
    trails: Vec<Trail>,
}

impl<'s> Search<'s> {
    pub(crate) fn new(
        terms: &'s mut Terms,
        leaves: &'s [Leaf],
        allows: &'s mut dyn FnMut(usize, usize) -> bool,
        budget: &'s mut Budget,
    ) -> Self {
        let (covered, trails) = (FxHashMap::default(), Vec::new());
        Self { terms, leaves, allows, budget, covered, reads_in_order: false, outer_is_interleave: false, trails }
    }

    /// The start of a shortest counterexample. A shortest match of its inner term completes it.
    pub(crate) fn counterexample(&mut self, inner: Id, outer: Id) -> Result<Option<Trail>, Spent> {
        self.outer_is_interleave = self.terms.strands(outer).len() > 1;
        self.reads_in_order = (self.outer_is_interleave || self.terms.strands(inner).len() > 1)
            && self.ignores_order(inner)
            && self.ignores_order(outer);
        self.trails = vec![Trail { pair: Pair { inner, outer, floor: 0 }, step: None, veto: None }];
        // Among equals, the longest trail goes first: it is the nearest to its end.
        let mut queue = BinaryHeap::from([(Reverse(0), 0u128, Reverse(0))]);
        let mut seen = FxHashSet::default();
        while let Some((_, length, Reverse(index))) = queue.pop() {
            let Trail { pair, step, veto } = self.trails[index];
            if !seen.insert(pair) || self.is_covered(pair.inner, pair.outer)? {
                continue;
            }
            let ends_here = self.terms.is_nullable(pair.inner) && !self.terms.is_nullable(pair.outer);
            if ends_here || (pair.outer == NOTHING && self.never_yields(pair.inner)) {
                return Ok(Some(Trail { pair, step, veto }));
            }
            let known = self.trails.len();
            self.extend(index)?;
            for (next, trail) in self.trails.iter().enumerate().skip(known) {
                let length = length.saturating_add(trail.step.map_or(0, |step| step.count));
                let estimate = length.saturating_add(self.terms.shortest(trail.pair.inner));
                queue.push((Reverse(estimate), length, Reverse(next)));
            }
        }
        Ok(None)
    }

    pub(super) fn never_yields(&self, id: Id) -> bool {
        self.terms.leaves(id).into_iter().all(|leaf| self.leaves[leaf].yielded.is_empty())
    }

    fn extend(&mut self, index: usize) -> Result<(), Spent> {
        let Trail { pair, veto: earlier_veto, .. } = self.trails[index];
        let theirs = self.readers(pair.outer)?;
        let mut reached = FxHashSet::default();
        for (letter, mine) in self.readers(pair.inner)?.split_off(&pair.floor) {
            let readers = theirs.get(&letter).map_or(&[][..], Vec::as_slice);
            let floor = if self.reads_in_order { letter } else { 0 };
            let mut steps = Vec::new();
            if let Some((leaf, count, inner, outer)) = self.leap(pair, letter)? {
                steps.push((leaf, count, inner, outer, None));
            } else {
                for (leaf, inner) in mine {
                    self.budget.spend(readers.len())?;
                    let allowed = readers.iter().filter(|&&(reader, _)| (self.allows)(leaf, reader));
                    let outer = self.terms.choice(allowed.map(|&(_, rest)| rest).collect());
                    let veto = readers.first().filter(|_| outer == NOTHING).map(|&(reader, _)| (leaf, reader));
                    steps.push((leaf, 1, inner, outer, veto));
                }
            }
            for (leaf, count, inner, outer, veto) in steps {
                if reached.insert((count, inner, outer, floor)) {
                    self.budget.spend(STEPS_PER_PAIR)?;
                    let pair = self.close_strands(Pair { inner, outer, floor })?;
                    let step = Some(Step { before: index, leaf, letter, count });
                    self.trails.push(Trail { pair, step, veto: earlier_veto.or(veto) });
                }
            }
        }
        Ok(())
    }

    /// For each letter, the leaves that get it and what is left after each.
    fn readers(&mut self, id: Id) -> Result<BTreeMap<usize, Vec<(usize, Id)>>, Spent> {
        let mut readers = BTreeMap::<_, Vec<_>>::new();
        for &(leaf, rest) in self.terms.moves(id, self.budget)?.iter() {
            self.budget.spend(self.leaves[leaf].letters.len())?;
            self.leaves[leaf].letters.iter().for_each(|&letter| readers.entry(letter).or_default().push((leaf, rest)));
        }
        for (&letter, rivals) in &mut readers {
            let insists = |&(leaf, _): &(usize, Id)| !self.leaves[leaf].yields(letter);
            if rivals.iter().any(insists) {
                rivals.retain(insists);
            }
        }
        Ok(readers)
    }

    /// From the last to the first.
    fn steps(&self, trail: &Trail) -> impl Iterator<Item = Step> {
        std::iter::successors(trail.step, |step| self.trails[step.before].step)
    }

    /// The whole counterexample that starts with `trail`. `names` has a name for each letter.
    pub(super) fn word(&self, trail: &Trail, names: &[Name]) -> Word {
        let mut runs: Vec<(usize, u128)> = Vec::new();
        for Step { letter, count, .. } in self.steps(trail) {
            match runs.last_mut() {
                Some(run) if run.0 == letter => run.1 = run.1.saturating_add(count),
                _ => runs.push((letter, count)),
            }
        }
        let mut word = Word::default();
        runs.into_iter().rev().for_each(|(letter, count)| word.push_repeated(child(names[letter]), count));
        word.push_repeated(self.shortest_match(trail.pair.inner, trail.pair.floor, names), 1);
        word
    }

    fn shortest_match(&self, id: Id, floor: usize, names: &[Name]) -> Word {
        if let Node::Leaf(_) = self.terms.node(id) {
            return self.least_letter(id, floor).map(|letter| child(names[letter])).unwrap_or_default();
        }
        let ((parts, count), mut word) = (self.shortest_parts(id, floor), Word::default());
        parts.into_iter().for_each(|part| word.push_repeated(self.shortest_match(part, floor, names), count));
        word
    }

    /// The same counterexample child by child, each as the inner leaf and the letter. `None` if it has over `most`.
    pub(super) fn spelled(&self, trail: &Trail, most: usize) -> Option<Vec<(usize, usize)>> {
        let steps = || self.steps(trail);
        let length = steps().fold(self.terms.shortest(trail.pair.inner), |sum, step| sum.saturating_add(step.count));
        if length > most as u128 {
            return None;
        }
        let mut children: Vec<_> =
            steps().flat_map(|step| std::iter::repeat_n((step.leaf, step.letter), step.count as usize)).collect();
        children.reverse();
        let mut left = vec![trail.pair.inner];
        while let Some(id) = left.pop() {
            if let Node::Leaf(leaf) = self.terms.node(id) {
                children.push((leaf, self.least_letter(id, trail.pair.floor)?));
            } else {
                let (parts, count) = self.shortest_parts(id, trail.pair.floor);
                left.extend(parts.repeat(count as usize).into_iter().rev());
            }
        }
        Some(children)
    }

    fn least_letter(&self, id: Id, floor: usize) -> Option<usize> {
        self.letters(id).into_iter().filter(|&letter| letter >= floor).min()
    }

    /// What a shortest match of a group is made of, and how often. It has no letter below `floor`: the outer term
    /// may have been given up for the lack of one.
    fn shortest_parts(&self, id: Id, floor: usize) -> (Vec<Id>, u128) {
        match self.terms.node(id) {
            _ if self.terms.is_nullable(id) => (Vec::new(), 0),
            Node::Leaf(_) | Node::Then(..) => (self.terms.items(id), 1),
            Node::Interleave(parts) => (parts.to_vec(), 1),
            Node::Repeat(body, occurs) => (vec![body], occurs.min),
            Node::Choice(branches) => {
                let usable = branches.iter().copied().filter(|&branch| self.least_letter(branch, floor).is_some());
                (usable.min_by_key(|&branch| self.terms.shortest(branch)).into_iter().collect(), 1)
            }
        }
    }
}

fn child(name: Name) -> Word {
    let mut word = Word::default();
    word.push(Some(name));
    word
}
