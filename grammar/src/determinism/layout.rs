//! A model as an array of nodes with parents and shortest lengths, its counts on nodes of their own.

use crate::{NameClass, Occurs, Particle, Term};

pub(super) type NodeId = usize;

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    /// The leaf's index from the left, and its names.
    Leaf(usize, &'a NameClass),
    Sequence,
    Choice,
    Interleave,
    /// Has exactly one child.
    Repeat(Occurs),
}

pub(super) struct Node<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) parent: Option<NodeId>,
    pub(super) children: Vec<NodeId>,
    /// The length of a shortest match, or `None` if nothing matches.
    pub(super) shortest: Option<u128>,
}

impl Node<'_> {
    pub(super) fn is_nullable(&self) -> bool {
        self.shortest == Some(0)
    }
}

pub(super) struct Layout<'a> {
    /// Children come before their parents, so the root is last.
    nodes: Vec<Node<'a>>,
    leaf_count: usize,
}

impl<'a> Layout<'a> {
    pub(super) fn of<O>(model: &'a Particle<O>) -> Self {
        let mut layout = Self { nodes: Vec::new(), leaf_count: 0 };
        if layout.add(model).is_none() {
            layout.push(Kind::Sequence, Vec::new());
        }
        layout
    }

    pub(super) fn root(&self) -> NodeId {
        self.nodes.len() - 1
    }

    /// The nodes above `id`, nearest first, each with the child through which it was reached.
    pub(super) fn ancestors(&self, id: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
        let up = |child: NodeId| Some((self[child].parent?, child));
        std::iter::successors(up(id), move |&(parent, _)| up(parent))
    }

    fn add<O>(&mut self, particle: &'a Particle<O>) -> Option<NodeId> {
        if particle.occurs.max == 0 {
            return None;
        }
        let children = particle.parts().iter().filter_map(|part| self.add(part)).collect();
        let kind = match &particle.term {
            Term::Leaf(names) => {
                self.leaf_count += 1;
                Kind::Leaf(self.leaf_count - 1, names)
            }
            Term::Sequence(_) => Kind::Sequence,
            Term::Choice(_) => Kind::Choice,
            Term::Interleave(_) => Kind::Interleave,
        };
        let term = self.push(kind, children);
        Some(if particle.occurs == Occurs::ONCE { term } else { self.push(Kind::Repeat(particle.occurs), vec![term]) })
    }

    fn push(&mut self, kind: Kind<'a>, children: Vec<NodeId>) -> NodeId {
        let mut lengths = children.iter().map(|&child| self[child].shortest);
        let shortest = match kind {
            Kind::Leaf(..) => Some(1),
            Kind::Choice => lengths.flatten().min(),
            Kind::Sequence | Kind::Interleave => lengths.try_fold(0, |sum: u128, next| Some(sum.saturating_add(next?))),
            Kind::Repeat(Occurs { min: 0, .. }) => Some(0),
            Kind::Repeat(Occurs { min, .. }) => lengths.next().flatten().map(|once| once.saturating_mul(min)),
        };
        let id = self.nodes.len();
        children.iter().for_each(|&child| self.nodes[child].parent = Some(id));
        self.nodes.push(Node { kind, parent: None, children, shortest });
        id
    }
}

impl<'a> std::ops::Index<NodeId> for Layout<'a> {
    type Output = Node<'a>;

    fn index(&self, id: NodeId) -> &Node<'a> {
        &self.nodes[id]
    }
}
