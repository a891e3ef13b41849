//! The position automaton of a content model, with counters, read off the model's tree.
//!
//! Source: Glushkov's construction with counters (Kilpeläinen and Tuhkanen 2007). No table is built. The
//! ways from one leaf to another are found by climbing from both: through the sequence in which they
//! meet, or around a repetition that the one ends and the other starts.
//!
//! Invariant: a state at a leaf has one counter for each counted particle around it, outermost first, and
//! one for each member of its `all` group.
//!
//! Cost: building is linear in the model, and finding the moves between two leaves is linear in its depth
//! for each move. Neither depends on the counts.

mod states;

use hedgerow_grammar::{Occurs, Particle, Term};
use smallvec::SmallVec;

use states::Count;
pub(super) use states::{Move, State, States};

/// A leaf, or one of the two places that are none.
pub(super) type Position = u32;

/// Before the first child.
const START: Position = u32::MAX;
/// In the open content that follows the model.
const SUFFIX: Position = u32::MAX - 1;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Leaf,
    Sequence,
    Choice,
    All,
    /// A leaf of an `all` group.
    Member,
}

/// Nodes are numbered in document order, so the members of an `all` group follow it directly.
struct Node {
    kind: Kind,
    parent: u32,
    depth: u32,
    count: Count,
    /// A member's counter belongs to its group.
    has_counter: bool,
    /// How many earlier and later parts of its sequence cannot be left out.
    required_before: u32,
    required_after: u32,
    /// How many counters a state has for this node and those around it.
    counters: u32,
}

impl Node {
    fn is_required(&self) -> bool {
        !self.count.may_end()
    }
}

pub(super) struct Automaton {
    nodes: Vec<Node>,
}

impl Automaton {
    /// `on_leaf` is told the position of each leaf, in order.
    pub(super) fn new<O>(model: Option<&Particle<O>>, on_leaf: &mut dyn FnMut(Position, &Particle<O>)) -> Self {
        let mut automaton = Self { nodes: Vec::new() };
        if let Some(model) = model {
            automaton.add(model, START, on_leaf);
        }
        automaton
    }

    fn push(&mut self, kind: Kind, occurs: Occurs, parent: u32) -> u32 {
        let (depth, outer) = self.nodes.get(parent as usize).map_or((0, 0), |up| (up.depth + 1, up.counters));
        let count = Count::of(occurs);
        let has_counter = kind != Kind::Member && count.needs_counter();
        let counters = outer + u32::from(has_counter);
        self.nodes.push(Node {
            kind,
            parent,
            depth,
            count,
            has_counter,
            required_before: 0,
            required_after: 0,
            counters,
        });
        self.nodes.len() as u32 - 1
    }

    fn add<O>(&mut self, particle: &Particle<O>, parent: u32, on_leaf: &mut dyn FnMut(Position, &Particle<O>)) -> u32 {
        let kind = match particle.term {
            Term::Leaf(_) => Kind::Leaf,
            Term::Sequence(_) => Kind::Sequence,
            Term::Choice(_) => Kind::Choice,
            Term::Interleave(_) => Kind::All,
        };
        let id = self.push(kind, particle.occurs, parent);
        let may_be_empty = match kind {
            Kind::Leaf => {
                on_leaf(id, particle);
                false
            }
            // XSD lets an `all` group hold only leaves, and other `all` groups that occur once.
            Kind::All => {
                let members = particle.leaves();
                for member in &members {
                    let position = self.push(Kind::Member, member.occurs, id);
                    self.nodes[position as usize].counters += members.len() as u32;
                    on_leaf(position, member);
                }
                members.iter().all(|member| member.occurs.min == 0)
            }
            _ => {
                let parts: Vec<_> = particle.parts().iter().map(|part| self.add(part, id, on_leaf)).collect();
                let required = parts.iter().filter(|&&part| self.node(part).is_required()).count();
                if kind == Kind::Sequence {
                    self.count_required(&parts, required as u32);
                }
                if kind == Kind::Sequence { required == 0 } else { required < parts.len() }
            }
        };
        if may_be_empty {
            // Rounds that match nothing make up any minimum.
            self.nodes[id as usize].count = Count::of(Occurs { min: 0, ..particle.occurs });
        }
        id
    }

    fn count_required(&mut self, parts: &[u32], total: u32) {
        let mut before = 0;
        for &part in parts {
            let node = &mut self.nodes[part as usize];
            node.required_before = before;
            before += u32::from(node.is_required());
            node.required_after = total - before;
        }
    }

    fn node(&self, id: u32) -> &Node {
        &self.nodes[id as usize]
    }

    /// A node and those around it, from the inside.
    fn outward(&self, from: u32) -> impl Iterator<Item = (u32, &Node)> {
        let with_node = |id: u32| Some((id, self.nodes.get(id as usize)?));
        std::iter::successors(with_node(from), move |(_, node)| with_node(node.parent))
    }

    /// The move that keeps the counters of `within` and around it, and enters what lies between it and `to`.
    fn enter(&self, within: u32, to: Position, tick: Option<u32>) -> Move {
        let mut entered = Vec::new();
        for (id, node) in self.outward(to).take_while(|&(id, _)| id != within) {
            if node.kind == Kind::Member {
                let size = node.counters - self.node(node.parent).counters;
                let count = |member| if member == id { node.count.less_one() } else { self.node(member).count };
                entered.extend((node.parent + 1..=node.parent + size).rev().map(count));
            } else if node.has_counter {
                entered.push(node.count.less_one());
            }
        }
        entered.reverse();
        let keep = self.nodes.get(within as usize).map_or(0, |node| node.counters);
        Move { to, keep, tick, entered: entered.into() }
    }

    /// Every way in which the leaf `to` can follow `from`.
    pub(super) fn moves(&self, from: Position, to: Position) -> SmallVec<[Move; 1]> {
        let mut moves = SmallVec::new();
        if from == START && self.may_start(to) {
            moves.push(self.enter(START, to, None));
        }
        if from >= SUFFIX {
            return moves;
        }
        let (source, target) = (self.node(from), self.node(to));
        if target.kind == Kind::Member && source.parent == target.parent {
            let tick = Some(self.node(target.parent).counters + to - target.parent - 1);
            moves.push(Move { to, keep: target.counters, tick, entered: Box::default() });
        }
        let (mut left, mut entered) = (from, to);
        while left != START {
            let (one, other) = (self.node(left), self.node(entered));
            if left == entered && one.kind != Kind::Member && one.count.repeats() {
                let again = self.enter(left, to, one.has_counter.then(|| one.counters - 1));
                moves.extend((!moves.contains(&again)).then_some(again));
            } else if left < entered
                && one.parent == other.parent
                && self.node(one.parent).kind == Kind::Sequence
                && other.required_before == one.required_before + u32::from(one.is_required())
            {
                moves.push(self.enter(one.parent, to, None));
            }
            let (leaves, enters) = (one.depth >= other.depth, other.depth >= one.depth);
            if (leaves && one.required_after > 0) || (enters && other.required_before > 0) {
                break;
            }
            left = if leaves { one.parent } else { left };
            entered = if enters { other.parent } else { entered };
        }
        moves
    }

    pub(super) fn may_reach(&self, states: &States, leaf: Position) -> bool {
        states.all().iter().any(|state| match state.at {
            START => self.may_start(leaf),
            at => self.moves(at, leaf).iter().any(|step| state.allows(step)),
        })
    }

    fn may_start(&self, leaf: Position) -> bool {
        self.outward(leaf).all(|(_, node)| node.required_before == 0)
    }

    #[inline]
    pub(super) fn may_end(&self, states: &States) -> bool {
        states.all().iter().any(|state| match state.at {
            START => self.nodes.first().is_none_or(|root| !root.is_required()),
            at => state.has_met_minimums() && self.outward(at).all(|(_, node)| node.required_after == 0),
        })
    }

    /// A state at a leaf that asks nothing of the counters, to go on from after an error. `None` in an
    /// `all` group, where the state before the error serves better.
    pub(super) fn resume_at(&self, leaf: Position) -> Option<State> {
        let node = self.node(leaf);
        (node.kind == Kind::Leaf).then(|| State::lenient(leaf, node.counters as usize))
    }
}
