//! The derivative of a pattern by one input, for a run that reads a document and needs no other.
//!
//! Source: Clark, "An algorithm for RELAX NG validation" (2002).
//!
//! Cost: the parts whose range of leaves holds one that the input matches. A wide choice has an index, and a wide
//! interleave is a tree, so a step through a large model reads little of it.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::pattern::{Node, Rewritten};
use super::{Pattern, Patterns};
use crate::{Budget, Spent};

/// A wider choice gets [`Starters`].
const WIDEST_SCANNED: usize = 32;

/// Each leaf that can come first in a choice, in order, with the index of a branch that it starts.
pub(super) type Starters = Arc<[(Pattern, usize)]>;

/// What a sequence asks of the parts before the one that takes an input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// They are over, and have to be complete.
    Kept,
    /// They are over, whatever they lack.
    Skipping,
    /// They stay as they are, as for an attribute.
    Free,
}

pub(super) struct Step {
    pub(super) rest: Pattern,
    /// The leaves that took the input.
    pub(super) taken: Vec<Pattern>,
}

impl Patterns {
    /// Reads an input that matches just the sorted `leaves`.
    pub(super) fn step(
        &mut self,
        root: Pattern,
        leaves: &[Pattern],
        order: Order,
        budget: &mut Budget,
    ) -> Result<Step, Spent> {
        let (mut done, mut taken) = (Rewritten::default(), Vec::new());
        let mut stack = vec![(root, None)];
        while let Some((pattern, open)) = stack.pop() {
            let rest = match open {
                None if done.contains_key(&pattern) => continue,
                None if self.is_leaf(pattern) && leaves.binary_search(&pattern).is_ok() => {
                    taken.push(pattern);
                    if pattern == Pattern::TEXT { pattern } else { Pattern::EMPTY }
                }
                None if self.is_leaf(pattern) => Pattern::NOT_ALLOWED,
                None => {
                    let open = self.open_parts(pattern, leaves, order, budget)?;
                    stack.push((pattern, Some(open.clone())));
                    stack.extend(open.into_iter().map(|index| (self.node(pattern).parts()[index], None)));
                    continue;
                }
                Some(open) => {
                    let mut ways = SmallVec::<[_; 4]>::new();
                    let weight = self.weight;
                    for index in open {
                        let rest = done[&self.node(pattern).parts()[index]];
                        let drops_first = index == 1 && matches!(self.node(pattern), Node::Sequence(_));
                        if drops_first && order != Order::Free {
                            ways.push(rest);
                        } else if rest != Pattern::NOT_ALLOWED {
                            ways.push(self.with_part_advanced(pattern, index, rest));
                        }
                    }
                    let merged = ways.iter().filter(|_| ways.len() > 1).map(|&way| self.node(way).parts().len());
                    budget.spend(self.weight - weight + merged.sum::<usize>() / 4)?;
                    self.choice(&ways)
                }
            };
            done.insert(pattern, rest);
        }
        Ok(Step { rest: done[&root], taken })
    }

    /// The leaves that can come first in `roots`, in order, without entering the patterns that `is_wanted` refuses.
    pub(super) fn first(&self, roots: &[Pattern], mut is_wanted: impl FnMut(&Self, Pattern) -> bool) -> Vec<Pattern> {
        let (mut stack, mut seen, mut found) = (roots.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(pattern) = stack.pop() {
            match self.node(pattern) {
                Node::Empty | Node::NotAllowed => {}
                _ if !is_wanted(self, pattern) || !seen.insert(pattern) => {}
                _ if self.is_leaf(pattern) => found.push(pattern),
                _ => stack.extend(self.reachable_parts(pattern, Order::Kept)),
            }
        }
        found.sort_unstable();
        found
    }

    fn is_leaf(&self, pattern: Pattern) -> bool {
        let node = self.node(pattern);
        matches!(node, Node::Attribute(..)) || node.parts().is_empty()
    }

    fn reachable_parts(&self, pattern: Pattern, order: Order) -> &[Pattern] {
        match self.node(pattern) {
            Node::Sequence(parts) if order == Order::Kept && !self.is_nullable(parts[0]) => &parts[..1],
            node => node.parts(),
        }
    }

    /// The indexes of the parts that may take one of `leaves`.
    fn open_parts(
        &mut self,
        pattern: Pattern,
        leaves: &[Pattern],
        order: Order,
        budget: &mut Budget,
    ) -> Result<SmallVec<[usize; 2]>, Spent> {
        let (leaves, parts) = (self.within(pattern, leaves), self.reachable_parts(pattern, order));
        let is_indexed = order == Order::Kept && parts.len() > WIDEST_SCANNED;
        if !is_indexed || !matches!(self.node(pattern), Node::Choice(_)) {
            budget.spend(1 + parts.len() / 8)?;
            return Ok((0..parts.len()).filter(|&index| !self.within(parts[index], leaves).is_empty()).collect());
        }
        let starters = self.starters(pattern, budget)?;
        budget.spend(1 + leaves.len() / 8)?;
        let branches = leaves.iter().flat_map(|&leaf| {
            let rest = &starters[starters.partition_point(|&(starter, _)| starter < leaf)..];
            rest.iter().take_while(move |&&(starter, _)| starter == leaf).map(|&(_, index)| index)
        });
        Ok(branches.collect())
    }

    fn starters(&mut self, choice: Pattern, budget: &mut Budget) -> Result<Starters, Spent> {
        if let Some(known) = self.starters.get(&choice) {
            return Ok(known.clone());
        }
        let mut starters = Vec::new();
        for (index, &branch) in self.node(choice).parts().iter().enumerate() {
            if self.is_leaf(branch) {
                starters.push((branch, index));
            } else {
                let first = self.first(&[branch], |_, _| budget.spend(1).is_ok());
                starters.extend(first.into_iter().map(|leaf| (leaf, index)));
            }
        }
        budget.spend(1 + starters.len() / 8)?;
        starters.sort_unstable();
        self.weight += starters.len() / 8;
        Ok(self.starters.entry(choice).or_insert(starters.into()).clone())
    }
}
