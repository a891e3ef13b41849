//! Questions about the languages of expressions, and the simplification that rests on them.

use super::expr::{Expr, Kind};
use super::inclusion::{Id, Leaf, Search, Terms};
use crate::{Budget, Occurs, Spent};

/// Pruning asks for a proof at every particle, which pays only for small expressions.
const LARGEST_TO_PRUNE: usize = 48;
/// What one such proof may take. A cut that needs more is not made.
const STEPS_PER_CUT: usize = 4_096;
/// What any other proof may take, beyond a share for each particle. The rest is kept for other conflicts.
const STEPS_PER_PROOF: usize = 1_000_000;
const STEPS_PER_PARTICLE: usize = 200;

impl Budget {
    /// Runs `work` with growing allowances of at most `most` steps, and pays for each in full.
    fn lend<T>(&mut self, most: usize, mut work: impl FnMut(&mut Self) -> Result<T, Spent>) -> Result<T, Spent> {
        let mut allowance = most.min(256);
        loop {
            self.spend(allowance)?;
            match work(&mut Self::new(allowance)) {
                Err(Spent) if allowance < most => allowance = most.min(allowance.saturating_mul(4)),
                outcome => return outcome,
            }
        }
    }
}

/// The automaton states of all expressions over one alphabet, shared between questions.
pub(super) struct Languages {
    pub(super) terms: Terms,
    leaves: Vec<Leaf>,
}

impl Languages {
    pub(super) fn new(letters: usize) -> Self {
        let leaves = (0..letters).map(|letter| Leaf { letters: vec![letter], yielded: Vec::new() }).collect();
        Self { terms: Terms::new(), leaves }
    }

    pub(super) fn term(&mut self, expr: &Expr) -> Id {
        let parts: Vec<Id> = expr.parts().iter().map(|part| self.term(part)).collect();
        match expr.kind() {
            Kind::Letter(letter) => self.terms.leaf(letter),
            Kind::Sequence => self.terms.sequence(parts),
            Kind::Choice => self.terms.choice(parts),
            Kind::Interleave => self.terms.interleave(parts),
            Kind::Repeat(occurs) => self.terms.repeat(parts[0], occurs),
        }
    }

    pub(super) fn is_within(&mut self, inner: &Expr, outer: &Expr, budget: &mut Budget) -> Result<bool, Spent> {
        let size = inner.size().saturating_add(outer.size());
        budget.spend(size)?;
        self.prove(inner, outer, STEPS_PER_PROOF.saturating_add(size.saturating_mul(STEPS_PER_PARTICLE)), budget)
    }

    fn prove(&mut self, inner: &Expr, outer: &Expr, most: usize, budget: &mut Budget) -> Result<bool, Spent> {
        let (inner, outer) = (self.term(inner), self.term(outer));
        budget.lend(most, |allowance| {
            let mut allows = |_, _| true;
            Ok(Search::new(&mut self.terms, &self.leaves, &mut allows, allowance)
                .counterexample(inner, outer)?
                .is_none())
        })
    }

    /// Drops every branch, optional part and repeat that the rest of the expression covers.
    pub(super) fn prune(&mut self, expr: &Expr, budget: &mut Budget) -> Result<Expr, Spent> {
        let mut current = expr.clone();
        'shrink: while current.size() <= LARGEST_TO_PRUNE {
            for narrower in cuts(&current) {
                budget.spend(current.size())?;
                if self.prove(&current, &narrower, STEPS_PER_CUT, budget) == Ok(true) {
                    current = narrower;
                    continue 'shrink;
                }
            }
            break;
        }
        Ok(current)
    }
}

/// The expressions that lack one piece of `expr`, and so accept no more than it does.
fn cuts(expr: &Expr) -> Vec<Expr> {
    let (kind, parts) = (expr.kind(), expr.parts());
    let with = |index: usize, part: Option<Expr>| {
        Expr::of(kind, parts[..index].iter().cloned().chain(part).chain(parts[index + 1..].iter().cloned()))
    };
    let mut found = Vec::new();
    if let Kind::Repeat(occurs) = kind {
        let tighter = [Occurs::ONCE, Occurs::OPTIONAL].into_iter();
        found.extend(
            tighter.filter(|&count| count != occurs && count.is_within(occurs)).map(|count| parts[0].repeat(count)),
        );
    } else {
        let droppable = (0..parts.len()).rev().filter(|&index| kind == Kind::Choice || parts[index].is_nullable());
        found.extend(droppable.map(|index| with(index, None)));
    }
    for (index, part) in parts.iter().enumerate() {
        found.extend(cuts(part).into_iter().map(|cut| with(index, Some(cut))));
    }
    found
}
