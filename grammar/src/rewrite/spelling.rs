//! Turns a region of a model into an expression over letters, and an expression back into particles.
//!
//! A letter can stand for a whole subtree. Expressions that are equal over such letters are equal
//! over names too, except within an interleave, where only a leaf is a letter. The converse needs
//! [`Grain::Leaves`].

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::expr::{Expr, Kind};
use super::replacement::copy;
use super::tree::{Clash, NodeId, Region, Tree};
use super::{Hold, Source};
use crate::{Budget, Occurs, Particle, Spent, Term};

/// Which subtrees are single letters, unless they have a conflict within.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// Those held together, and those whose leaves occur only in copies of them, with their counters.
    Coarse,
    /// The latter alone, without counters and only if they cannot be empty.
    Medium,
    Leaves,
}

impl Grain {
    pub(super) const ALL: [Self; 3] = [Self::Coarse, Self::Medium, Self::Leaves];
}

pub(super) struct Spelling<'t, 'a, O> {
    tree: &'t Tree<'a, O>,
    grain: Grain,
    /// The shapes of the nodes around both leaves of a conflict.
    conflicted: FxHashSet<usize>,
    /// How many nodes of the region have each shape.
    census: FxHashMap<usize, usize>,
    /// Each letter's shape, and the counts that are part of the letter.
    letters: IndexSet<(usize, Occurs), FxBuildHasher>,
    /// The nodes whose term an expression spells.
    originals: FxHashMap<Expr, Vec<NodeId>>,
    pub(super) has_interleave: bool,
}

impl<'t, 'a, O> Spelling<'t, 'a, O> {
    pub(super) fn of(tree: &'t Tree<'a, O>, region: &Region, conflicts: &[Clash], grain: Grain) -> (Self, Expr) {
        let mut census = FxHashMap::default();
        tree.span(region).for_each(|id| *census.entry(tree[id].shape).or_default() += 1);
        let around = conflicts
            .iter()
            .filter(|&&clash| tree.can_merge(clash))
            .flat_map(|&(earlier, later)| tree.ancestors(earlier).filter(move |&(parent, _)| later < tree[parent].end));
        let conflicted = around.map(|(parent, _)| tree[parent].shape).collect();
        let (letters, originals) = Default::default();
        let mut spelling = Self { tree, grain, conflicted, census, letters, originals, has_interleave: false };
        let expr = match region.parts.as_ref().and(tree[region.node].particle.group_kind()) {
            Some(kind) => spelling.group(kind, tree.tops(region), false),
            None => spelling.particle(region.node, false),
        };
        spelling.originals.values_mut().for_each(|nodes| nodes.sort_unstable());
        (spelling, expr)
    }

    pub(super) fn letter_count(&self) -> usize {
        self.letters.len()
    }

    fn group(&mut self, kind: Kind, parts: &[NodeId], is_interleaved: bool) -> Expr {
        let (tree, is_interleave) = (self.tree, kind == Kind::Interleave);
        self.has_interleave |= is_interleave;
        let parts = tree.present(parts).map(|part| self.particle(part, is_interleaved || is_interleave));
        Expr::of(kind, parts.collect::<Vec<_>>())
    }

    fn particle(&mut self, id: NodeId, is_interleaved: bool) -> Expr {
        let node = &self.tree[id];
        let occurs = node.particle.occurs;
        let may_close = self.grain != Grain::Leaves && !is_interleaved && !self.conflicted.contains(&node.shape);
        let is_coarse = self.grain == Grain::Coarse;
        let is_apart = may_close && (is_coarse || !node.is_nullable) && self.keeps_to_itself(id);
        let stays_closed = is_apart || (may_close && is_coarse && node.hold == Hold::Together);
        let term = match node.particle.group_kind() {
            Some(kind) if !stays_closed => {
                let term = self.group(kind, &node.children, is_interleaved);
                let is_own_group = term.kind() == kind && node.children.len() > 1;
                if !is_own_group && node.hold == Hold::Free {
                    return term.repeat(occurs);
                }
                term
            }
            _ if is_apart && is_coarse && !occurs.is_plain() && self.census[&node.shape] == 1 => {
                let letter = self.letter(node.shape, Occurs { min: occurs.min.max(1), ..occurs });
                self.originals.entry(letter.clone()).or_default().push(id);
                return letter.repeat(Occurs { min: occurs.min.min(1), max: 1 });
            }
            _ => self.letter(node.shape, Occurs::ONCE),
        };
        self.originals.entry(term.clone()).or_default().push(id);
        term.repeat(occurs)
    }

    fn letter(&mut self, shape: usize, occurs: Occurs) -> Expr {
        Expr::letter(self.letters.insert_full((shape, occurs)).0)
    }

    /// Whether the node has leaves, and the region has none like them outside the node's copies.
    fn keeps_to_itself(&self, id: NodeId) -> bool {
        let mut own = FxHashMap::<usize, usize>::default();
        let leaves = self.tree.nodes[id..self.tree[id].end].iter().filter(|node| node.particle.group_kind().is_none());
        leaves.for_each(|leaf| *own.entry(leaf.shape).or_default() += 1);
        let copies = self.census[&self.tree[id].shape];
        !own.is_empty() && own.iter().all(|(shape, count)| self.census[shape] == count * copies)
    }

    pub(super) fn write(&self, expr: &Expr, budget: &mut Budget) -> Result<Particle<Source<'a, O>>, Spent> {
        self.write_part(expr, &mut FxHashSet::default(), budget)
    }

    fn write_part(
        &self,
        expr: &Expr,
        used: &mut FxHashSet<NodeId>,
        budget: &mut Budget,
    ) -> Result<Particle<Source<'a, O>>, Spent> {
        let (body, occurs) = if self.originals.contains_key(expr) { (expr, Occurs::ONCE) } else { expr.counted() };
        let Some(originals) = self.originals.get(body) else {
            budget.spend(1)?;
            let parts = body.split(body.kind()).iter().map(|part| self.write_part(part, used, budget));
            let term = match body.kind() {
                Kind::Choice => Term::Choice(parts.collect::<Result<_, _>>()?),
                Kind::Interleave => Term::Interleave(parts.collect::<Result<_, _>>()?),
                Kind::Sequence => Term::Sequence(parts.collect::<Result<_, _>>()?),
                _ => Term::Sequence(vec![self.write_part(body, used, budget)?]),
            };
            return Ok(Particle { term, occurs, origin: Source::New });
        };
        // In their old order, so that each original keeps its comments if it can.
        let id = originals.iter().copied().find(|&id| used.insert(id)).unwrap_or(originals[0]);
        budget.spend(self.tree[id].end - id + originals.len())?;
        let own = if let Kind::Letter(letter) = body.kind() { self.letters[letter].1 } else { Occurs::ONCE };
        let copy = Particle { occurs: own, ..copy(self.tree[id].particle) };
        Ok(match own.nested_in(occurs) {
            Some(occurs) => Particle { occurs, ..copy },
            None => Particle { term: Term::Sequence(vec![copy]), occurs, origin: Source::New },
        })
    }
}
