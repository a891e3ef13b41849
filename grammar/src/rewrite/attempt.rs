//! Makes the candidates for one region, and lets none pass that is not proved right.

use rustc_hash::FxHashMap;

use super::automaton::minimal;
use super::expr::Expr;
use super::language::Languages;
use super::orbits::{self, Cut, Failure};
use super::replacement::copy;
use super::rules::{simplify, spell_out};
use super::spelling::{Grain, Spelling};
use super::tree::{Clash, Region, Tree};
use super::{Hold, Options, Replacement, Source, apply};
use crate::{Budget, Occurs, Particle, Spent};

/// `a, a?` reads as well as `a{1,2}`, and suits a model that has no counters so far.
const ONCE_OR_TWICE: Occurs = Occurs { min: 1, max: 2 };

pub(super) struct Workshop<'w, 'a, O> {
    pub(super) tree: &'w Tree<'a, O>,
    pub(super) options: &'w Options<'w, O>,
    /// All conflicts of the original model.
    pub(super) conflicts: &'w [Clash],
    pub(super) budget: &'w mut Budget,
}

/// Why a region has no replacement.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    NoneExists,
    /// The replacement would leave this conflict, or more of its kind than there were.
    Clash(Clash),
    Spent,
}

impl From<Spent> for Obstacle {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

pub(super) type Outcome<'a, O> = Result<Replacement<'a, O>, Obstacle>;

/// A region as an expression.
pub(super) struct Draft<'w, 'a, O> {
    region: Region,
    spelling: Spelling<'w, 'a, O>,
    pub(super) expr: Expr,
    pub(super) languages: Languages,
}

impl<'w, 'a, O> Workshop<'w, 'a, O> {
    /// Tries `solve` on ever finer spellings of the region, and gives the first success or the last failure.
    pub(super) fn at_each_grain(
        &mut self,
        region: &Region,
        solve: fn(&mut Self, &mut Draft<'w, 'a, O>) -> Outcome<'a, O>,
    ) -> Outcome<'a, O> {
        let (mut previous, mut obstacle) = (None, Obstacle::Spent);
        for grain in Grain::ALL {
            self.budget.spend(self.tree.span(region).len() + self.conflicts.len())?;
            let (spelling, expr) = Spelling::of(self.tree, region, self.conflicts, grain);
            let is_repeated = previous.replace(expr.clone()).is_some_and(|previous| previous == expr);
            if is_repeated && matches!(obstacle, Obstacle::NoneExists) {
                continue;
            }
            let languages = Languages::new(spelling.letter_count());
            match solve(self, &mut Draft { region: region.clone(), spelling, expr, languages }) {
                Ok(replacement) => return Ok(replacement),
                Err(failure) => obstacle = failure,
            }
        }
        Err(obstacle)
    }

    pub(super) fn equivalent(&mut self, draft: &mut Draft<'w, 'a, O>) -> Outcome<'a, O> {
        let expr = draft.expr.clone();
        let by_rules = self.polished(draft, &expr)?;
        let by_rules = self.smallest(draft, by_rules);
        if by_rules.is_ok() && expr.has_counters() {
            return by_rules;
        }
        // A counter around the region can often stay as it is.
        let (body, occurs) = expr.counted();
        if !occurs.is_plain()
            && let Ok(replacement) = self.construct(draft, body, occurs)
        {
            return Ok(replacement);
        }
        match (by_rules, self.construct(draft, &expr, Occurs::ONCE)) {
            (Ok(by_rules), Ok(built)) if built.added < by_rules.added => Ok(built),
            (Ok(by_rules), _) => Ok(by_rules),
            (_, built) => built,
        }
    }

    fn construct(&mut self, draft: &mut Draft<'w, 'a, O>, body: &Expr, occurs: Occurs) -> Outcome<'a, O> {
        let states = minimal(body, &mut draft.languages, self.budget)?;
        let mut built = Vec::new();
        for cut in Cut::each() {
            match orbits::expression(&states, cut, self.budget).map(|expr| expr.repeat(occurs)) {
                Ok(expr) if !built.contains(&expr) => built.push(expr),
                Err(Failure::NoneExists) => return Err(Obstacle::NoneExists),
                _ => {}
            }
        }
        let mut candidates = Vec::new();
        for expr in &built {
            candidates.extend(self.polished(draft, expr)?);
        }
        candidates.extend(built);
        self.smallest(draft, candidates)
    }

    fn polished(&mut self, draft: &mut Draft<'w, 'a, O>, expr: &Expr) -> Result<Vec<Expr>, Spent> {
        let simple = simplify(expr, self.budget)?;
        let pruned = draft.languages.prune(&simple, self.budget)?;
        Ok(vec![simplify(&pruned, self.budget)?, simple])
    }

    /// The smallest candidate that passes both checks.
    fn smallest(&mut self, draft: &mut Draft<'w, 'a, O>, mut candidates: Vec<Expr>) -> Outcome<'a, O> {
        let avoids_counters = !draft.expr.has_counters() && !draft.spelling.has_interleave;
        let is_unwanted = |occurs| !self.options.has_counters || (avoids_counters && occurs == ONCE_OR_TWICE);
        candidates = candidates.iter().filter_map(|expr| spell_out(expr, &is_unwanted).ok()).collect();
        candidates.sort_by_key(Expr::size);
        candidates.dedup();
        let mut obstacle = Obstacle::Spent;
        for candidate in candidates {
            match self.checked(draft, &candidate) {
                Ok(replacement) => {
                    let mut is_within = |inner, outer| draft.languages.is_within(inner, outer, self.budget) == Ok(true);
                    if is_within(&candidate, &draft.expr) && is_within(&draft.expr, &candidate) {
                        return Ok(replacement);
                    }
                }
                Err(failure) => obstacle = failure,
            }
        }
        Err(obstacle)
    }

    /// The replacement of the draft's region by `expr`, if that removes the region's conflicts.
    pub(super) fn checked(&mut self, draft: &Draft<'w, 'a, O>, expr: &Expr) -> Outcome<'a, O> {
        let (tree, region) = (self.tree, &draft.region);
        let with = draft.spelling.write(expr, self.budget)?;
        let node = tree[region.node].particle;
        let is_spliced = region.parts.is_some()
            && with.occurs == Occurs::ONCE
            && matches!(with.origin, Source::New)
            && with.group_kind() == node.group_kind();
        let before: usize = tree.tops(region).iter().map(|&top| self.size(&copy(tree[top].particle))).sum();
        let added = self.size(&with).cast_signed() - isize::from(is_spliced) - before.cast_signed();
        let mut path: Vec<_> = tree.ancestors(region.node).map(|(_, index)| index).collect();
        path.reverse();
        let removed = self.conflicts.iter().filter(|&&clash| self.is_removed(clash, region));
        let conflicts = removed.map(|&clash| tree.rivals(clash)).collect();
        let replacement = Replacement { path, node, parts: region.parts.clone(), with, added, conflicts };
        self.check_together(&[(region, &replacement)])?;
        Ok(replacement)
    }

    pub(super) fn is_removed(&self, clash: Clash, region: &Region) -> bool {
        let span = self.tree.span(region);
        self.tree.can_merge(clash) && span.contains(&clash.0) && span.contains(&clash.1)
    }

    /// Checks that, for each two declarations, no more conflicts are left than the changes leave alone.
    pub(super) fn check_together(&mut self, changes: &[(&Region, &Replacement<'a, O>)]) -> Result<(), Obstacle> {
        let tree = self.tree;
        let shapes =
            |(one, other): Clash| (tree[one].shape.min(tree[other].shape), tree[one].shape.max(tree[other].shape));
        let mut allowed = FxHashMap::<_, usize>::default();
        let left =
            self.conflicts.iter().filter(|&&clash| !changes.iter().any(|(region, _)| self.is_removed(clash, region)));
        left.for_each(|&clash| *allowed.entry(shapes(clash)).or_default() += 1);
        let rewritten = apply(tree[0].particle, changes.iter().map(|&(_, replacement)| replacement));
        for clash in tree.conflicts(&rewritten, self.options.precedence, self.budget)? {
            let count = allowed.entry(shapes(clash)).or_default();
            *count = count.checked_sub(1).ok_or(Obstacle::Clash(clash))?;
        }
        Ok(())
    }

    fn size(&self, particle: &Particle<Source<'a, O>>) -> usize {
        match particle.origin {
            Source::Copy(original) if (self.options.hold)(original) == Hold::Together => 1,
            _ => 1 + particle.parts().iter().map(|part| self.size(part)).sum::<usize>(),
        }
    }
}
