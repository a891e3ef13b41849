//! Keeps the search small around interleaves and large counts, without losing a shortest
//! counterexample.

use rustc_hash::FxHashSet;

use super::search::{Pair, Search};
use super::terms::{EMPTY, Id, NOTHING, Node};
use crate::{Occurs, Spent};

/// A counted leaf that can read the next child, and the rest of its term.
struct Head {
    leaf: usize,
    occurs: Occurs,
    rest: Id,
    is_interleaved: bool,
}

impl Search<'_> {
    pub(super) fn reads_one_child(&self, id: Id) -> bool {
        match self.terms.node(id) {
            Node::Leaf(_) => true,
            Node::Choice(branches) => branches.iter().all(|&branch| self.reads_one_child(branch)),
            _ => false,
        }
    }

    /// Whether the term judges children by their numbers alone, as an `xs:all` does.
    pub(super) fn ignores_order(&self, id: Id) -> bool {
        let leaves = self.terms.leaves(id).into_iter();
        let contested: FxHashSet<usize> = leaves.flat_map(|leaf| &self.leaves[leaf].yielded).copied().collect();
        self.terms.strands(id).into_iter().all(|strand| {
            // Where several names share one count and a wildcard takes the excess, the first to come wins.
            let wins_a_name = self
                .terms
                .leaves(strand)
                .into_iter()
                .map(|leaf| &self.leaves[leaf])
                .any(|leaf| leaf.letters.iter().any(|&letter| contested.contains(&letter) && !leaf.yields(letter)));
            self.reads_one_child(self.terms.counted(strand).0) && !(wins_a_name && self.letters(strand).len() > 1)
        })
    }

    pub(super) fn letters(&self, id: Id) -> FxHashSet<usize> {
        self.terms.leaves(id).into_iter().flat_map(|leaf| &self.leaves[leaf].letters).copied().collect()
    }

    /// Closes the strands of an interleave that no later child can reach, so that pairs which differ
    /// only in those become one.
    pub(super) fn close_strands(&mut self, mut pair: Pair) -> Result<Pair, Spent> {
        if self.reads_in_order {
            pair.inner = self.keep_strands(pair.inner, |letter| letter >= pair.floor)?;
        }
        if self.outer_is_interleave {
            let to_come = self.letters(pair.inner);
            self.budget.spend(to_come.len())?;
            pair.outer = self.keep_strands(pair.outer, |letter| letter >= pair.floor && to_come.contains(&letter))?;
        }
        Ok(pair)
    }

    fn keep_strands(&mut self, id: Id, can_come: impl Fn(usize) -> bool) -> Result<Id, Spent> {
        let mut strands = self.terms.strands(id);
        for strand in &mut strands {
            let letters = self.letters(*strand);
            self.budget.spend(1 + letters.len())?;
            if !letters.into_iter().any(&can_come) {
                *strand = if self.terms.is_nullable(*strand) { EMPTY } else { NOTHING };
            }
        }
        Ok(self.terms.interleave(strands))
    }

    /// Reads `letter` many times at once, up to just before one of two counters meets a bound.
    ///
    /// Until then, leaving the counted leaves leads to the same pair after any number of rounds, so
    /// the earliest exit stands for all. That holds only if nothing else competes for their names.
    pub(super) fn leap(&mut self, pair: Pair, letter: usize) -> Result<Option<(usize, u128, Id, Id)>, Spent> {
        let (Some(mine), Some(theirs)) = (self.head(pair.inner, letter), self.head(pair.outer, letter)) else {
            return Ok(None);
        };
        let bounds = [mine.occurs.min, mine.occurs.max, theirs.occurs.min, theirs.occurs.max];
        let nearest = bounds.into_iter().filter(|bound| (1..Occurs::UNBOUNDED).contains(bound)).min();
        let Some(rounds) = nearest.filter(|&bound| bound > 2).map(|bound| bound - 1) else { return Ok(None) };
        let my_others = if mine.is_interleaved || theirs.is_interleaved {
            self.letters(mine.rest)
        } else {
            self.first_letters(mine.rest)?
        };
        let their_others = self.first_letters(theirs.rest)?;
        let reader = &self.leaves[theirs.leaf];
        let is_lockstep = (self.reads_in_order || !mine.is_interleaved)
            && self.leaves[mine.leaf].letters.iter().all(|name| reader.reads(*name) && !their_others.contains(name))
            && !my_others.into_iter().any(|name| reader.reads(name))
            && (self.allows)(mine.leaf, theirs.leaf);
        Ok(is_lockstep.then(|| (mine.leaf, rounds, self.advance(&mine, rounds), self.advance(&theirs, rounds))))
    }

    fn first_letters(&mut self, id: Id) -> Result<FxHashSet<usize>, Spent> {
        let moves = self.terms.moves(id, self.budget)?;
        Ok(moves.iter().flat_map(|&(leaf, _)| &self.leaves[leaf].letters).copied().collect())
    }

    fn head(&mut self, id: Id, letter: usize) -> Option<Head> {
        let counted_leaf = |part: Id| {
            let Node::Repeat(body, occurs) = self.terms.node(part) else { return None };
            let Node::Leaf(leaf) = self.terms.node(body) else { return None };
            self.leaves[leaf].reads(letter).then_some((leaf, occurs))
        };
        let ((leaf, occurs), rest, is_interleaved) = match self.terms.node(id) {
            Node::Then(head, tail) => (counted_leaf(head)?, tail, false),
            Node::Interleave(parts) => {
                let (index, found) =
                    parts.iter().enumerate().find_map(|(at, &part)| Some((at, counted_leaf(part)?)))?;
                (found, self.terms.interleave([&parts[..index], &parts[index + 1..]].concat()), true)
            }
            _ => (counted_leaf(id)?, EMPTY, false),
        };
        Some(Head { leaf, occurs, rest, is_interleaved })
    }

    fn advance(&mut self, head: &Head, rounds: u128) -> Id {
        let leaf = self.terms.leaf(head.leaf);
        let left = self.terms.repeat(leaf, head.occurs.after(rounds));
        if head.is_interleaved {
            self.terms.interleave(vec![left, head.rest])
        } else {
            self.terms.then(left, head.rest)
        }
    }
}
