//! What is left of a model after some children: the states of its automaton, made on demand.
//!
//! Source: partial derivatives (Antimirov, 1996). A counter counts down and an interleave loses its
//! parts, so neither is expanded before a search gets there.
//!
//! Invariant: equal terms have one id, and every term but [`NOTHING`] matches something.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Budget, Occurs, Spent};

pub(crate) type Id = usize;
pub(crate) const NOTHING: Id = 0;
pub(crate) const EMPTY: Id = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Leaf(usize),
    Then(Id, Id),
    Choice(Rc<[Id]>),
    Interleave(Rc<[Id]>),
    Repeat(Id, Occurs),
}

/// Each leaf that can read the next child, in ascending order, with what is left after it.
pub(crate) type Moves = Rc<[(usize, Id)]>;

pub(crate) struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    shortest: Vec<u128>,
    moves: FxHashMap<Id, Moves>,
}

impl Terms {
    pub(crate) fn new() -> Self {
        let nodes = [Node::Choice(Rc::new([])), Node::Interleave(Rc::new([]))].into_iter().collect();
        Self { nodes, shortest: vec![u128::MAX, 0], moves: FxHashMap::default() }
    }

    pub(super) fn node(&self, id: Id) -> Node {
        self.nodes[id].clone()
    }

    /// The length of a shortest match.
    pub(super) fn shortest(&self, id: Id) -> u128 {
        self.shortest[id]
    }

    pub(crate) fn is_nullable(&self, id: Id) -> bool {
        self.shortest[id] == 0
    }

    fn intern(&mut self, node: Node, shortest: u128) -> Id {
        let (id, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.shortest.push(shortest);
        }
        id
    }

    pub(crate) fn leaf(&mut self, leaf: usize) -> Id {
        self.intern(Node::Leaf(leaf), 1)
    }

    pub(super) fn then(&mut self, head: Id, tail: Id) -> Id {
        match (head, tail) {
            (NOTHING, _) | (_, NOTHING) => NOTHING,
            (EMPTY, only) | (only, EMPTY) => only,
            _ => self.intern(Node::Then(head, tail), self.shortest[head].saturating_add(self.shortest[tail])),
        }
    }

    /// Neighbouring repeats of one term become one count, and `(x, y){n}, x` becomes `x, (y, x){n}`, so
    /// that no search has to walk through a count to see that two such forms are equal.
    pub(crate) fn sequence(&mut self, mut parts: Vec<Id>) -> Id {
        let mut done: Vec<Id> = Vec::new();
        parts.reverse();
        while let Some(part) = parts.pop() {
            let (body, occurs) = self.counted(part);
            let (last_body, last_occurs) = self.counted(done.last().copied().unwrap_or(EMPTY));
            if let Some(sum) = last_occurs.plus(occurs).filter(|_| last_body == body && body != EMPTY) {
                done.pop();
                done.push(self.repeat(body, sum));
            } else if let Node::Then(head, tail) = self.nodes[last_body]
                && head == part
                && last_occurs != Occurs::ONCE
            {
                done.pop();
                let rotated = self.chain(self.items(tail), head);
                parts.extend([self.repeat(rotated, last_occurs), head]);
            } else {
                done.push(part);
            }
        }
        self.chain(done, EMPTY)
    }

    fn chain(&mut self, items: Vec<Id>, end: Id) -> Id {
        items.into_iter().rfold(end, |tail, head| self.then(head, tail))
    }

    pub(crate) fn choice(&mut self, branches: Vec<Id>) -> Id {
        let mut flat = Vec::new();
        for branch in branches {
            match &self.nodes[branch] {
                Node::Choice(inner) => flat.extend(inner.iter()),
                _ => flat.push(branch),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let Some(shortest) = flat.iter().map(|&branch| self.shortest[branch]).min() else { return NOTHING };
        if flat.len() == 1 { flat[0] } else { self.intern(Node::Choice(flat.into()), shortest) }
    }

    pub(crate) fn interleave(&mut self, parts: Vec<Id>) -> Id {
        let mut flat: Vec<Id> = parts.into_iter().flat_map(|part| self.strands(part)).collect();
        flat.sort_unstable();
        match *flat {
            [NOTHING, ..] => NOTHING,
            [only] => only,
            _ => {
                let shortest = flat.iter().map(|&part| self.shortest[part]).fold(0, u128::saturating_add);
                self.intern(Node::Interleave(flat.into()), shortest)
            }
        }
    }

    pub(crate) fn repeat(&mut self, body: Id, mut occurs: Occurs) -> Id {
        if occurs == Occurs::ONCE {
            return body;
        }
        if self.is_nullable(body) {
            occurs.min = 0;
        }
        if occurs.max == 0 || body == EMPTY || (body == NOTHING && occurs.min == 0) {
            return EMPTY;
        }
        if body == NOTHING || occurs.min > occurs.max {
            return NOTHING;
        }
        if let Node::Repeat(core, inner) = self.nodes[body]
            && let Some(merged) = inner.nested_in(occurs)
        {
            return self.repeat(core, merged);
        }
        self.intern(Node::Repeat(body, occurs), self.shortest[body].saturating_mul(occurs.min))
    }

    pub(super) fn counted(&self, id: Id) -> (Id, Occurs) {
        if let Node::Repeat(body, occurs) = self.nodes[id] { (body, occurs) } else { (id, Occurs::ONCE) }
    }

    /// The parts of an interleave. Any other term is its own only strand.
    pub(super) fn strands(&self, id: Id) -> Vec<Id> {
        if let Node::Interleave(parts) = &self.nodes[id] { parts.to_vec() } else { vec![id] }
    }

    /// The parts of a sequence, however it is nested.
    pub(super) fn items(&self, id: Id) -> Vec<Id> {
        let (mut items, mut todo) = (Vec::new(), vec![id]);
        while let Some(id) = todo.pop() {
            match self.nodes[id] {
                Node::Then(head, tail) => todo.extend([tail, head]),
                _ if id == EMPTY => {}
                _ => items.push(id),
            }
        }
        items
    }

    pub(super) fn leaves(&self, id: Id) -> Vec<usize> {
        let mut leaves = Vec::new();
        let mut reached = IndexSet::<Id, FxBuildHasher>::from_iter([id]);
        let mut next = 0;
        while let Some(&id) = reached.get_index(next) {
            match &self.nodes[id] {
                Node::Leaf(leaf) => leaves.push(*leaf),
                Node::Then(head, tail) => reached.extend([*head, *tail]),
                Node::Choice(parts) | Node::Interleave(parts) => reached.extend(parts.iter().copied()),
                Node::Repeat(body, _) => reached.extend([*body]),
            }
            next += 1;
        }
        leaves
    }

    pub(crate) fn moves(&mut self, id: Id, budget: &mut Budget) -> Result<Moves, Spent> {
        if let Some(known) = self.moves.get(&id) {
            return budget.spend(known.len()).map(|()| known.clone());
        }
        let mut rests = BTreeMap::new();
        self.collect_moves(id, EMPTY, &mut rests, budget)?;
        let moves: Moves = rests.into_iter().map(|(leaf, rests)| (leaf, self.choice(rests))).collect();
        self.moves.insert(id, moves.clone());
        Ok(moves)
    }

    fn collect_moves(
        &mut self,
        mut id: Id,
        after: Id,
        rests: &mut BTreeMap<usize, Vec<Id>>,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        loop {
            budget.spend(2)?;
            match self.node(id) {
                Node::Leaf(leaf) => rests.entry(leaf).or_default().push(after),
                Node::Then(head, tail) => {
                    let rest = self.then(tail, after);
                    self.collect_moves(head, rest, rests, budget)?;
                    if self.is_nullable(head) {
                        id = tail;
                        continue;
                    }
                }
                Node::Choice(branches) => {
                    branches.iter().try_for_each(|&branch| self.collect_moves(branch, after, rests, budget))?;
                }
                Node::Repeat(body, occurs) => {
                    let again = self.repeat(body, occurs.after(1));
                    let rest = self.then(again, after);
                    self.collect_moves(body, rest, rests, budget)?;
                }
                Node::Interleave(parts) => {
                    for (index, &part) in parts.iter().enumerate() {
                        for &(leaf, left) in self.moves(part, budget)?.iter() {
                            budget.spend(parts.len())?;
                            let mut parts = parts.to_vec();
                            parts[index] = left;
                            let others = self.interleave(parts);
                            rests.entry(leaf).or_default().push(self.then(others, after));
                        }
                    }
                }
            }
            return Ok(());
        }
    }
}
