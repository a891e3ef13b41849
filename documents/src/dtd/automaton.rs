//! Follows the children of an element through its content model, deterministic or not.
//!
//! Source: Thompson's construction (1968), made deterministic as children arrive. The names of one choice share a node.
//!
//! Invariant: a state is the set of nodes that the last child led to, so all the names of `(a | b | c)*` lead to one.
//!
//! Cost: one lookup for a child that has been seen in this state, and one walk of the model for any other.

use hedgerow_grammar::{Particle, Spent, Symbol, Term};
use hedgerow_schema::dtd::Place;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State(u32);

impl State {
    pub(super) const START: Self = Self(0);
}

type NodeId = usize;

const END: NodeId = 0;

#[derive(Default)]
struct Node {
    /// Any of them leads to `next`.
    names: IndexSet<Symbol, FxBuildHasher>,
    next: NodeId,
    /// Reached without a child.
    others: Vec<NodeId>,
    /// The last walk that came by.
    walk: usize,
}

pub(super) struct Automaton {
    nodes: Vec<Node>,
    /// With whether the content may end there, once that is known.
    states: IndexMap<Vec<NodeId>, Option<bool>, FxBuildHasher>,
    moves: FxHashMap<(State, Symbol), State>,
    walks: usize,
    /// How many more nodes its states may hold.
    room: usize,
}

impl Automaton {
    pub(super) fn new(model: &Particle<Place>, room: usize) -> Self {
        let mut automaton = Self {
            nodes: vec![Node::default()],
            states: IndexMap::default(),
            moves: FxHashMap::default(),
            walks: 0,
            room,
        };
        let start = automaton.counted(model, END);
        automaton.states.insert(vec![start], None);
        automaton
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node from which `particle` leads to `next`. A DTD counts only with `?`, `*` and `+`.
    fn counted(&mut self, particle: &Particle<Place>, next: NodeId) -> NodeId {
        let after = if particle.occurs.max == 1 { next } else { self.add(Node::default()) };
        let start = self.once(particle, after);
        if after != next {
            self.nodes[after].others = vec![start, next];
        }
        match particle.occurs.min {
            0 if after != next => after,
            0 => self.add(Node { others: vec![start, next], ..Node::default() }),
            _ => start,
        }
    }

    fn once(&mut self, particle: &Particle<Place>, next: NodeId) -> NodeId {
        if let Term::Sequence(parts) = &particle.term {
            return parts.iter().rev().fold(next, |next, part| self.counted(part, next));
        }
        let mut node =
            Node { names: particle.names().listed().map(|name| name.local).collect(), next, ..Node::default() };
        for part in particle.parts() {
            match &part.term {
                Term::Leaf(names) if part.occurs == hedgerow_grammar::Occurs::ONCE => {
                    node.names.extend(names.listed().map(|name| name.local));
                }
                _ => node.others.push(self.counted(part, next)),
            }
        }
        self.add(node)
    }

    /// The nodes that `state` reaches without a child, or with `skipping` after any children, in the model's order.
    fn reached(&mut self, state: State, skipping: bool) -> Vec<NodeId> {
        self.walks += 1;
        let (mut todo, mut reached) = (self.states.keys()[state.0 as usize].clone(), Vec::new());
        while let Some(id) = todo.pop() {
            let node = &mut self.nodes[id];
            if std::mem::replace(&mut node.walk, self.walks) != self.walks {
                reached.push(id);
                todo.extend((skipping && !node.names.is_empty()).then_some(node.next));
                todo.extend(node.others.iter().rev());
            }
        }
        reached
    }

    fn follow(&mut self, state: State, name: Symbol, skipping: bool) -> Result<Option<State>, Spent> {
        let reached = self.reached(state, skipping).into_iter().map(|id| &self.nodes[id]);
        let mut next: Vec<_> = reached.filter(|node| node.names.contains(&name)).map(|node| node.next).collect();
        next.sort_unstable();
        next.dedup();
        if next.is_empty() {
            return Ok(None);
        }
        self.room = self.room.checked_sub(next.len()).ok_or(Spent)?;
        let entry = self.states.entry(next);
        let state = State(entry.index() as u32);
        entry.or_default();
        Ok(Some(state))
    }

    #[inline]
    pub(super) fn step(&mut self, state: State, name: Symbol) -> Result<Option<State>, Spent> {
        if let Some(&next) = self.moves.get(&(state, name)) {
            return Ok(Some(next));
        }
        let next = self.follow(state, name, false)?;
        self.moves.extend(next.map(|next| ((state, name), next)));
        Ok(next)
    }

    /// The state after `name`, supposing that children before it are missing.
    pub(super) fn skip_to(&mut self, state: State, name: Symbol) -> Option<State> {
        self.follow(state, name, true).ok()?
    }

    pub(super) fn may_end(&mut self, state: State) -> bool {
        let may_end = self.states[state.0 as usize].unwrap_or_else(|| self.reached(state, false).contains(&END));
        *self.states[state.0 as usize].insert(may_end)
    }

    pub(super) fn next_names(&mut self, state: State) -> IndexSet<Symbol, FxBuildHasher> {
        self.reached(state, false).into_iter().flat_map(|id| self.nodes[id].names.iter().copied()).collect()
    }
}
