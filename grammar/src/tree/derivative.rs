//! What is left of a pattern after one child or one attribute.
//!
//! Source: Brzozowski (1964), with interleave and attributes as in Clark (2002).
//!
//! Invariant: a derivative other than `NOT_ALLOWED` can be completed if every leaf of the pattern can.
//!
//! Cost: the derivatives by all children are found in one pass and cached, so a choice of n costs n and not n².
//! A pattern can have exponentially many derivatives in a row, so each pass draws on a [`Budget`].

use std::sync::Arc;

use super::pattern::{Node, Rewritten};
use super::step::Order;
use super::{NonTerminal, Pattern, Patterns, ValueKey};
use crate::{Budget, NameClass, Occurs, Spent};

/// A leaf that a child can match.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Input {
    Text,
    Value(ValueKey),
    Element(NonTerminal),
}

/// Each input that can come first, in order, with what is left after it.
pub(super) type Moves = Arc<[(Input, Pattern)]>;

pub(super) fn element_moves(moves: &Moves) -> impl Iterator<Item = (NonTerminal, Pattern)> {
    moves.iter().filter_map(|&(input, rest)| if let Input::Element(child) = input { Some((child, rest)) } else { None })
}

impl Patterns {
    pub(super) fn moves(&mut self, root: Pattern, budget: &mut Budget) -> Result<Moves, Spent> {
        if let Some(known) = self.moves.get(&root) {
            return Ok(known.clone());
        }
        let mut stack = vec![root];
        while let Some(&pattern) = stack.last() {
            if self.moves.contains_key(&pattern) {
                stack.pop();
                continue;
            }
            let (leading, height) = (self.leading_parts(pattern), stack.len());
            stack.extend(leading.iter().map(|&(part, _)| part).filter(|part| !self.moves.contains_key(part)));
            if stack.len() == height {
                let moves = self.join_moves(pattern, &leading, budget)?;
                self.moves.insert(pattern, moves);
            }
        }
        Ok(self.moves[&root].clone())
    }

    /// What is left after a child that matches just the leaves `inputs`.
    pub(super) fn after(
        &mut self,
        pattern: Pattern,
        inputs: impl IntoIterator<Item = Input>,
        budget: &mut Budget,
    ) -> Result<Pattern, Spent> {
        let moves = self.moves(pattern, budget)?;
        let (mut rests, mut steps) = (Vec::new(), 1);
        for input in inputs {
            rests.extend(moves.binary_search_by_key(&input, |&(input, _)| input).map(|index| moves[index].1));
            steps += 1;
        }
        budget.spend(steps)?;
        rests.dedup();
        Ok(self.choice(&rests))
    }

    /// The attribute patterns in `roots`, each with its value.
    pub fn attributes(&self, roots: &[Pattern]) -> Vec<(Pattern, &NameClass, Pattern)> {
        let leaf =
            |part| if let Node::Attribute(names, value) = self.node(part) { Some((part, names, *value)) } else { None };
        self.below(roots, Self::has_attribute).into_iter().filter_map(leaf).collect()
    }

    /// What is left after an attribute that matches just the attribute patterns `matched`.
    pub fn after_attribute(
        &mut self,
        root: Pattern,
        matched: &[Pattern],
        budget: &mut Budget,
    ) -> Result<Pattern, Spent> {
        let mut matched = matched.to_vec();
        matched.sort_unstable();
        Ok(self.step(root, &matched, Order::Free, budget)?.rest)
    }

    /// What is left once no further attribute can match the attribute patterns that `is_closed` picks.
    pub fn close_attributes(
        &mut self,
        root: Pattern,
        is_closed: impl Fn(Pattern) -> bool,
        budget: &mut Budget,
    ) -> Result<Pattern, Spent> {
        let mut done = Rewritten::default();
        let rest = self.rewrite(root, &mut done, |patterns, pattern| match patterns.node(pattern) {
            Node::Attribute(..) if is_closed(pattern) => Some(Pattern::NOT_ALLOWED),
            Node::Attribute(..) => Some(pattern),
            _ => (!patterns.has_attribute(pattern)).then_some(pattern),
        });
        budget.spend(done.len()).map(|()| rest)
    }

    /// What is left of `whole` when its part number `index` has advanced to `rest` and the others have not moved.
    pub(super) fn with_part_advanced(&mut self, whole: Pattern, index: usize, rest: Pattern) -> Pattern {
        match *self.node(whole) {
            Node::Sequence(mut parts) => {
                parts[index] = rest;
                self.sequence(&parts)
            }
            Node::Interleave(ref parts) => {
                let mut parts = parts.to_vec();
                parts[index] = rest;
                self.interleave(&parts)
            }
            Node::Repeat(part, occurs) => {
                let max = if occurs.is_unbounded() { occurs.max } else { occurs.max - 1 };
                let again = self.repeat(part, Occurs { min: occurs.min.saturating_sub(1), max });
                self.sequence(&[rest, again])
            }
            _ => rest,
        }
    }

    /// The parts that can take the first child, each with the pattern that it is a part of, and its index there.
    fn leading_parts(&self, mut whole: Pattern) -> Vec<(Pattern, Option<(Pattern, usize)>)> {
        match self.node(whole) {
            Node::Attribute(..) => Vec::new(),
            // Walking the whole sequence here spares each of its tails a list of moves.
            Node::Sequence(_) => {
                let mut leading = Vec::new();
                while let Node::Sequence([first, rest]) = *self.node(whole) {
                    leading.push((first, Some((whole, 0))));
                    if !self.is_nullable(first) {
                        return leading;
                    }
                    whole = rest;
                }
                leading.push((whole, None));
                leading
            }
            node => node.parts().iter().enumerate().map(|(index, &part)| (part, Some((whole, index)))).collect(),
        }
    }

    fn join_moves(
        &mut self,
        pattern: Pattern,
        leading: &[(Pattern, Option<(Pattern, usize)>)],
        budget: &mut Budget,
    ) -> Result<Moves, Spent> {
        let (mut moves, cost) = match *self.node(pattern) {
            Node::Text => (vec![(Input::Text, Pattern::TEXT)], 1),
            Node::Value(key) => (vec![(Input::Value(key), Pattern::EMPTY)], 1),
            Node::Element(child) => (vec![(Input::Element(child), Pattern::EMPTY)], 1),
            Node::Interleave(ref parts) => (Vec::new(), parts.len()),
            _ => (Vec::new(), 1),
        };
        for &(part, place) in leading {
            let inner = self.moves[&part].clone();
            for run in inner.chunk_by(|one, next| one.1 == next.1) {
                budget.spend(cost + run.len())?;
                let rest = place.map_or(run[0].1, |(whole, index)| self.with_part_advanced(whole, index, run[0].1));
                moves.extend(run.iter().map(|&(input, _)| (input, rest)));
            }
        }
        moves.sort();
        moves.dedup();
        let merged = moves.chunk_by(|one, next| one.0 == next.0).map(|run| match run {
            [only] => *only,
            _ => (run[0].0, self.choice(&run.iter().map(|&(_, rest)| rest).collect::<Vec<_>>())),
        });
        Ok(merged.collect())
    }
}
