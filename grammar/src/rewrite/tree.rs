//! The original model as an array in preorder, so that a node or a run of parts is a range of ids.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::expr::Kind;
use super::{Hold, Options, Rivals, Source};
use crate::{Budget, NameClass, Occurs, Overlaps, Particle, Precedence, Spent, Term, determinism};

pub(super) type NodeId = usize;
/// Two leaves that compete.
pub(super) type Clash = (NodeId, NodeId);

pub(super) struct Node<'a, O> {
    pub(super) particle: &'a Particle<O>,
    /// The parent, and this node's index among its parts.
    pub(super) parent: Option<(NodeId, usize)>,
    /// Empty under a maximum of zero.
    pub(super) children: Vec<NodeId>,
    /// The id after the last descendant.
    pub(super) end: NodeId,
    /// Equal for terms that are interchangeable.
    pub(super) shape: usize,
    pub(super) hold: Hold,
    /// Whether the term, without the node's own counts, matches the empty sequence.
    pub(super) is_nullable: bool,
}

pub(super) struct Tree<'a, O> {
    pub(super) nodes: Vec<Node<'a, O>>,
    ids: FxHashMap<*const Particle<O>, NodeId>,
}

/// A node with its counts, or some neighbouring parts of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Region {
    pub(super) node: NodeId,
    pub(super) parts: Option<Range<usize>>,
}

#[derive(Default)]
struct Shapes<'a> {
    known: IndexSet<(Kind, Vec<(usize, Occurs)>), FxBuildHasher>,
    /// For each key, the classes that it was seen with, and the first leaf of each.
    classes: FxHashMap<usize, Vec<(&'a NameClass, NodeId)>>,
}

impl<O> Particle<O> {
    /// `None` for a leaf.
    pub(super) fn group_kind(&self) -> Option<Kind> {
        match self.term {
            Term::Leaf(_) => None,
            Term::Sequence(_) => Some(Kind::Sequence),
            Term::Choice(_) => Some(Kind::Choice),
            Term::Interleave(_) => Some(Kind::Interleave),
        }
    }
}

impl<'a, O> Tree<'a, O> {
    pub(super) fn of(model: &'a Particle<O>, options: &Options<O>) -> Self {
        let mut tree = Self { nodes: Vec::new(), ids: FxHashMap::default() };
        tree.add(model, None, options, &mut Shapes::default());
        tree
    }

    fn add(
        &mut self,
        particle: &'a Particle<O>,
        parent: Option<(NodeId, usize)>,
        options: &Options<O>,
        shapes: &mut Shapes<'a>,
    ) -> NodeId {
        let (id, hold) = (self.nodes.len(), (options.hold)(particle));
        self.ids.insert(particle, id);
        self.nodes.push(Node { particle, parent, children: Vec::new(), end: id, shape: 0, hold, is_nullable: false });
        let parts = particle.parts().iter().enumerate().filter(|_| particle.occurs.max > 0);
        self.nodes[id].children = parts.map(|(at, part)| self.add(part, Some((id, at)), options, shapes)).collect();
        let kind = particle.group_kind().unwrap_or_else(|| {
            let classes = shapes.classes.entry((options.key)(particle)).or_default();
            let first = classes.iter().find(|(names, _)| *names == particle.names()).map(|&(_, first)| first);
            Kind::Letter(first.unwrap_or_else(|| {
                classes.push((particle.names(), id));
                id
            }))
        });
        let parts: Vec<_> = self.present(&self[id].children).map(|part| &self[part]).collect();
        let may_be_empty = |part: &&Node<O>| part.is_nullable || part.particle.occurs.min == 0;
        let is_nullable = match kind {
            Kind::Sequence | Kind::Interleave => parts.iter().all(may_be_empty),
            _ => parts.iter().any(may_be_empty),
        };
        let parts = parts.iter().map(|part| (part.shape, part.particle.occurs)).collect();
        let end = self.nodes.len();
        let node = &mut self.nodes[id];
        (node.shape, node.end, node.is_nullable) = (shapes.known.insert_full((kind, parts)).0, end, is_nullable);
        id
    }

    /// Those of `ids` that can occur.
    pub(super) fn present(&self, ids: &[NodeId]) -> impl Iterator<Item = NodeId> {
        ids.iter().copied().filter(|&id| self[id].particle.occurs.max > 0)
    }

    fn id_of(&self, particle: &Particle<O>) -> NodeId {
        self.ids[&std::ptr::from_ref(particle)]
    }

    /// The nodes above `id`, nearest first, each with the index of the part that leads back.
    pub(super) fn ancestors(&self, id: NodeId) -> impl Iterator<Item = (NodeId, usize)> {
        std::iter::successors(self[id].parent, |&(parent, _)| self[parent].parent)
    }

    /// The outermost nodes of a region.
    pub(super) fn tops<'r>(&'r self, region: &'r Region) -> &'r [NodeId] {
        region.parts.clone().map_or(std::slice::from_ref(&region.node), |parts| &self[region.node].children[parts])
    }

    pub(super) fn span(&self, region: &Region) -> Range<NodeId> {
        let tops = self.tops(region);
        tops[0]..self[tops[tops.len() - 1]].end
    }

    /// A locked particle in or around the region.
    pub(super) fn lock(&self, region: &Region) -> Option<NodeId> {
        let span = self.span(region);
        let around = self.ancestors(span.start).map(|(parent, _)| parent);
        around.chain(span).find(|&id| self[id].hold == Hold::Locked)
    }

    pub(super) fn can_merge(&self, (one, other): Clash) -> bool {
        self[one].shape == self[other].shape
    }

    pub(super) fn rivals(&self, (one, other): Clash) -> Rivals<'a, O> {
        (self[one].particle, self[other].particle)
    }

    /// The conflicts of a rewritten model, as the original leaves that its leaves stand for.
    pub(super) fn conflicts(
        &self,
        rewritten: &Particle<Source<'a, O>>,
        precedence: Precedence,
        budget: &mut Budget,
    ) -> Result<Vec<Clash>, Spent> {
        let overlaps = Overlaps::of(rewritten);
        budget.spend(overlaps.leaves().len())?;
        let found = determinism(&overlaps, precedence, budget);
        let original = |leaf: &Particle<Source<O>>| match leaf.origin {
            Source::Copy(original) => self.id_of(original),
            Source::New => unreachable!("only groups are new"),
        };
        let clashes = found.conflicts.iter().map(|conflict| (original(conflict.earlier), original(conflict.later)));
        if found.is_complete { Ok(clashes.collect()) } else { Err(Spent) }
    }
}

impl<'a, O> std::ops::Index<NodeId> for Tree<'a, O> {
    type Output = Node<'a, O>;

    fn index(&self, id: NodeId) -> &Node<'a, O> {
        &self.nodes[id]
    }
}
