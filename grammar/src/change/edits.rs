//! Names what was done to one content model to get another, by the most specific kinds.
//!
//! The two outlines are taken apart together: as sequences, as choices, as interleaves, and then by their counts.
//! A pair that cannot be taken apart, or whose parts have no specific kind, is named by language inclusion.
//!
//! Invariant: the edits turn the old model into one with the language of the new. A pair of parts that is proved
//! to have one language has no edits, however it is grouped.
//!
//! Cost: that of `alignment` at each level where the outlines differ. Inclusion is asked only about parts with
//! the same names or without a specific kind. No counter is unrolled.

use rustc_hash::FxHashSet;

use super::Kind;
use super::alignment::{Match, align, free};
use super::outline::{Outline, Outliner, Shape};
use crate::rewrite::inclusion;
use crate::{Budget, NameClass, Occurs, Particle, Precedence, Spent};

/// What one attempt to simplify the edits of a pair may cost. The edits are true without it.
const STEPS_PER_PROOF: usize = 200_000;

/// One difference between two models.
#[derive(Debug)]
pub struct Edit<'a, O> {
    pub kind: Kind,
    /// The part in the old model, or for an addition the particle that it was added to.
    pub old: &'a Particle<O>,
    /// The part in the new model, or for a removal the particle that it was removed from.
    pub new: &'a Particle<O>,
    /// What the part was. `None` if it is added.
    pub before: Option<Particle<()>>,
    /// What it has become. `None` if it is removed.
    pub after: Option<Particle<()>>,
    /// Numbers the places at which sequences gained members.
    gap: Option<usize>,
}

/// The edits that lead from `old` to `new`. There are none if both accept the same children.
pub fn edits<'a, O>(
    old: &'a Particle<O>,
    new: &'a Particle<O>,
    budget: &mut Budget,
) -> Result<Vec<Edit<'a, O>>, Spent> {
    let mut outliner = Outliner::default();
    let (old, new) = (outliner.outline(old, budget)?, outliner.outline(new, budget)?);
    let mut comparison = Comparison { outliner, budget, edits: Vec::new(), gaps: 0 };
    comparison.compare((&old, &new), Edges { start: true, end: true })?;
    let mut edits = comparison.edits;
    let additions: Vec<_> = edits.iter().filter_map(|edit| Some((edit.kind, edit.gap?))).collect();
    let is_one_place = |pair: &[(Kind, usize)]| pair[0] == pair[1] || (pair[0].0 == pair[1].0 && is_edge(pair[0].0));
    if !additions.windows(2).all(is_one_place) {
        edits.iter_mut().filter(|edit| edit.gap.is_some()).for_each(|edit| edit.kind = Kind::Interleave);
    }
    Ok(edits)
}

fn is_edge(kind: Kind) -> bool {
    matches!(kind, Kind::Prepend | Kind::Postpend)
}

/// Whether no old child can come before a part, and whether none can come after it.
#[derive(Clone, Copy)]
struct Edges {
    start: bool,
    end: bool,
}

impl Edges {
    fn and(self, start: bool, end: bool) -> Self {
        Self { start: self.start && start, end: self.end && end }
    }

    fn addition(self) -> Kind {
        match self {
            Self { end: true, .. } => Kind::Postpend,
            Self { start: true, .. } => Kind::Prepend,
            _ => Kind::Insertion,
        }
    }
}

type Pair<'p, 'a, O> = (&'p Outline<'a, O>, &'p Outline<'a, O>);

struct Comparison<'a, 'b, O> {
    outliner: Outliner,
    budget: &'b mut Budget,
    edits: Vec<Edit<'a, O>>,
    gaps: usize,
}

impl<'a, O> Comparison<'a, '_, O> {
    fn compare(&mut self, pair @ (old, new): Pair<'_, 'a, O>, edges: Edges) -> Result<(), Spent> {
        if old.key == new.key {
            return Ok(());
        }
        let known = self.edits.len();
        if old.is_nothing() || new.is_nothing() || !self.take_apart(pair, edges)? {
            let kind = kind_by_language(pair, self.budget)?;
            self.edits.extend(kind.map(|kind| changed(kind, pair)));
            return Ok(());
        }
        let is_vague = self.edits[known..].iter().any(|edit| edit.kind == Kind::ContentChange);
        if is_vague || may_be_equivalent(pair) {
            match self.budget.share(STEPS_PER_PROOF, |budget| kind_by_language(pair, budget)) {
                Ok(None) => self.edits.truncate(known),
                Ok(Some(kind)) if is_vague && kind != Kind::ContentChange => {
                    self.edits.truncate(known);
                    self.edits.push(changed(kind, pair));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Compares smaller pairs in place of this one, if there are any.
    fn take_apart(&mut self, pair @ (old, new): Pair<'_, 'a, O>, edges: Edges) -> Result<bool, Spent> {
        let is_either = |shape: &Shape| old.shape == *shape || new.shape == *shape;
        for shape in [Shape::Sequence, Shape::Choice, Shape::Interleave].into_iter().filter(is_either) {
            let (olds, news) = (old.members(&shape), new.members(&shape));
            let matches = align(olds, news, shape == Shape::Sequence, self.budget)?;
            if !matches!(&matches[..], [only] if only.old.len() == olds.len() && only.new.len() == news.len()) {
                self.compare_members(pair, shape, &matches, edges)?;
                return Ok(true);
            }
        }
        let ((old_body, mut old_counts), (new_body, mut new_counts)) = (old.body(), new.body());
        if (old_counts, new_counts) == (Occurs::ONCE, Occurs::ONCE) {
            return Ok(false);
        }
        // The minimum of a body that can be empty says nothing, so it may as well be that of the other side.
        if old_body.is_nullable {
            old_counts.min = if new_body.is_nullable { 0 } else { new_counts.min.min(old_counts.max) };
        }
        if new_body.is_nullable {
            new_counts.min = old_counts.min.min(new_counts.max);
        }
        let kinds = [Kind::CountRestriction, Kind::CountExtension, Kind::CountChange];
        let kind = Kind::by_inclusion(new_counts.is_within(old_counts), old_counts.is_within(new_counts), kinds);
        self.edits.extend(kind.map(|kind| changed(kind, pair)));
        let is_single = old_counts.max == 1 && new_counts.max == 1;
        self.compare((old_body, new_body), edges.and(is_single, is_single)).map(|()| true)
    }

    fn compare_members(
        &mut self,
        pair @ (old, new): Pair<'_, 'a, O>,
        shape: Shape,
        matches: &[Match],
        edges: Edges,
    ) -> Result<(), Spent> {
        let (olds, news) = (old.members(&shape), new.members(&shape));
        let (mut is_removed, mut is_added) = (vec![true; olds.len()], vec![true; news.len()]);
        let mut moved = Vec::new();
        for (index, found) in matches.iter().enumerate() {
            let before = self.join(&shape, olds, &found.old, &mut is_removed);
            let after = self.join(&shape, news, &found.new, &mut is_added);
            moved.push((found.old[0], (before.key, after.key)));
            let edges = match shape {
                Shape::Sequence => edges.and(index == 0, index + 1 == matches.len()),
                Shape::Choice => edges,
                _ => edges.and(false, false),
            };
            self.compare((&before, &after), edges)?;
        }
        for gone in free(&is_removed).into_iter().map(|index| &olds[index]) {
            let kind = if shape == Shape::Choice { Kind::ChoiceRestriction } else { Kind::Deletion };
            self.edits.push(Edit { before: Some(gone.particle()), ..at(kind, (gone, new)) });
        }
        for index in free(&is_added) {
            let gap = matches.partition_point(|found| found.new[0] < index);
            let (kind, gap) = match shape {
                Shape::Sequence => (edges.and(gap == 0, gap == matches.len()).addition(), Some(self.gaps + gap)),
                Shape::Choice => (Kind::ChoiceExtension, None),
                _ => (Kind::Interleave, Some(self.gaps)),
            };
            self.edits.push(Edit { after: Some(news[index].particle()), gap, ..at(kind, (old, &news[index])) });
        }
        self.gaps += matches.len() + 1;
        if shape == Shape::Sequence {
            self.edits.extend(kind_of_order(moved).map(|kind| changed(kind, pair)));
        }
        Ok(())
    }

    /// Some members as one group. They are no longer free.
    fn join(
        &mut self,
        shape: &Shape,
        members: &[Outline<'a, O>],
        chosen: &[usize],
        is_free: &mut [bool],
    ) -> Outline<'a, O> {
        chosen.iter().for_each(|&index| is_free[index] = false);
        let chosen: Vec<_> = chosen.iter().map(|&index| members[index].clone()).collect();
        self.outliner.group(shape.clone(), &chosen, chosen[0].written)
    }
}

fn at<'a, O>(kind: Kind, (old, new): Pair<'_, 'a, O>) -> Edit<'a, O> {
    Edit { kind, old: old.written, new: new.written, before: None, after: None, gap: None }
}

fn changed<'a, O>(kind: Kind, (old, new): Pair<'_, 'a, O>) -> Edit<'a, O> {
    Edit { before: Some(old.particle()), after: Some(new.particle()), ..at(kind, (old, new)) }
}

/// `members` has the old position and the identity of each, in the new order.
fn kind_of_order(mut members: Vec<(usize, (usize, usize))>) -> Option<Kind> {
    let identities = |members: &[(usize, _)]| members.iter().map(|&(_, identity)| identity).collect::<Vec<_>>();
    let new = identities(&members);
    members.sort_unstable();
    let old = identities(&members);
    let is_rotation = || old.repeat(2).windows(new.len()).any(|rotated| rotated == new);
    (old != new).then(|| if is_rotation() { Kind::Permutation } else { Kind::Reordering })
}

/// A quick test that most pairs with different languages fail.
fn may_be_equivalent<O>((old, new): Pair<O>) -> bool {
    let (olds, news) = (old.leaves(), new.leaves());
    let names = |leaves: &[&NameClass]| leaves.iter().flat_map(|leaf| leaf.listed()).collect::<FxHashSet<_>>();
    old.is_nullable == new.is_nullable
        && (olds.iter().chain(&news).any(|leaf| leaf.is_wildcard()) || names(&olds) == names(&news))
}

fn kind_by_language<O>((old, new): Pair<O>, budget: &mut Budget) -> Result<Option<Kind>, Spent> {
    let (before, after) = (old.particle(), new.particle());
    let mut is_within = |inner, outer| inclusion(inner, outer, Precedence::Equal, |_, _| true, budget);
    let (narrows, widens) = (is_within(&after, &before)?.is_none(), is_within(&before, &after)?.is_none());
    let is_wildcard = |side: &Outline<O>| matches!(&side.shape, Shape::Leaf(names) if names.is_wildcard());
    let longest_is_one = |side: &Outline<O>| {
        !side.is_nothing() && side.members(&Shape::Choice).iter().all(|branch| matches!(branch.shape, Shape::Leaf(_)))
    };
    let kinds = match (is_wildcard(old) || is_wildcard(new)) && longest_is_one(old) && longest_is_one(new) {
        true => [Kind::WildcardRestriction, Kind::WildcardExtension, Kind::ContentChange],
        false => [Kind::ContentRestriction, Kind::ContentExtension, Kind::ContentChange],
    };
    Ok(Kind::by_inclusion(narrows, widens, kinds))
}
