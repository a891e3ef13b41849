//! A content model without the accidents of its grouping, which still knows where each part is written.
//!
//! Invariant: groups are flat and have at least two parts, a leaf is one name or one wildcard, and neither the
//! empty sequence nor the empty choice is part of anything. So every leaf occurs in some match. Two outlines
//! have the same key if they differ only in the order of their choices and interleaves.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Budget, NameClass, Occurs, Particle, Spent, Term};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Leaf(NameClass),
    Sequence,
    Choice,
    Interleave,
    /// Has exactly one part.
    Repeat(Occurs),
}

pub(super) type Outline<'a, O> = Rc<Node<'a, O>>;

pub(super) struct Node<'a, O> {
    pub(super) shape: Shape,
    pub(super) parts: Vec<Outline<'a, O>>,
    pub(super) key: usize,
    pub(super) is_nullable: bool,
    pub(super) written: &'a Particle<O>,
}

impl<'a, O> Node<'a, O> {
    pub(super) fn is_empty(&self) -> bool {
        self.shape == Shape::Sequence && self.parts.is_empty()
    }

    pub(super) fn is_nothing(&self) -> bool {
        self.shape == Shape::Choice && self.parts.is_empty()
    }

    /// The parts that this contributes to a group of the given shape.
    pub(super) fn members<'n>(self: &'n Rc<Self>, group: &Shape) -> &'n [Rc<Self>] {
        if self.shape == *group { &self.parts } else { std::slice::from_ref(self) }
    }

    pub(super) fn body(self: &Rc<Self>) -> (&Rc<Self>, Occurs) {
        if let Shape::Repeat(occurs) = self.shape { (&self.parts[0], occurs) } else { (self, Occurs::ONCE) }
    }

    pub(super) fn leaves(&self) -> Vec<&NameClass> {
        let (mut leaves, mut todo) = (Vec::new(), vec![self]);
        while let Some(node) = todo.pop() {
            match &node.shape {
                Shape::Leaf(names) => leaves.push(names),
                _ => todo.extend(node.parts.iter().map(|part| &**part)),
            }
        }
        leaves
    }

    pub(super) fn particle(&self) -> Particle<()> {
        let parts = self.parts.iter().map(|part| part.particle()).collect();
        let (term, occurs) = match &self.shape {
            Shape::Leaf(names) => (Term::Leaf(names.clone()), Occurs::ONCE),
            Shape::Sequence => (Term::Sequence(parts), Occurs::ONCE),
            Shape::Choice => (Term::Choice(parts), Occurs::ONCE),
            Shape::Interleave => (Term::Interleave(parts), Occurs::ONCE),
            Shape::Repeat(occurs) => (Term::Sequence(parts), *occurs),
        };
        Particle { term, occurs, origin: () }
    }
}

/// Makes outlines whose keys can be compared.
#[derive(Default)]
pub(super) struct Outliner(FxHashMap<(Shape, Vec<usize>), usize>);

impl Outliner {
    pub(super) fn outline<'a, O>(
        &mut self,
        model: &'a Particle<O>,
        budget: &mut Budget,
    ) -> Result<Outline<'a, O>, Spent> {
        if model.occurs.max == 0 {
            return Ok(self.node(Shape::Sequence, Vec::new(), model));
        }
        let present = model.parts().iter().filter(|part| part.occurs.max > 0);
        let mut parts = present.map(|part| self.outline(part, budget)).collect::<Result<Vec<_>, _>>()?;
        let names = model.names();
        let rest = names.namespaces().map(|open| NameClass::wildcard(open.clone(), names.excluded().to_vec()));
        let leaves = names.listed().map(NameClass::one).chain(rest);
        parts.extend(leaves.map(|names| self.node(Shape::Leaf(names), Vec::new(), model)));
        let shape = match model.term {
            Term::Leaf(_) | Term::Choice(_) => Shape::Choice,
            Term::Sequence(_) => Shape::Sequence,
            Term::Interleave(_) => Shape::Interleave,
        };
        let body = self.group(shape, &parts, model);
        budget.spend(1 + body.parts.len())?;
        Ok(self.repeat(body, model.occurs, model))
    }

    pub(super) fn group<'a, O>(
        &mut self,
        shape: Shape,
        parts: &[Outline<'a, O>],
        written: &'a Particle<O>,
    ) -> Outline<'a, O> {
        let is_choice = shape == Shape::Choice;
        if let Some(nothing) = parts.iter().find(|part| !is_choice && part.is_nothing()) {
            return nothing.clone();
        }
        let mut seen = FxHashSet::default();
        let members = parts.iter().filter(|part| !part.is_empty()).flat_map(|part| part.members(&shape));
        let mut members: Vec<_> = members.filter(|member| !is_choice || seen.insert(member.key)).cloned().collect();
        let body = match members.len() {
            0 if !is_choice => self.node(Shape::Sequence, members, written),
            1 => members.remove(0),
            _ => self.node(shape, members, written),
        };
        let is_optional = is_choice && parts.iter().any(|part| part.is_empty());
        self.repeat(body, if is_optional { Occurs::OPTIONAL } else { Occurs::ONCE }, written)
    }

    fn repeat<'a, O>(&mut self, body: Outline<'a, O>, occurs: Occurs, written: &'a Particle<O>) -> Outline<'a, O> {
        let (core, inner) = body.body();
        match inner.nested_in(occurs) {
            _ if body.is_nothing() && occurs.min == 0 => self.node(Shape::Sequence, Vec::new(), written),
            _ if occurs == Occurs::ONCE || body.is_empty() || body.is_nothing() => body,
            _ if occurs.max == 1 && body.is_nullable => body,
            Some(merged) => self.node(Shape::Repeat(merged), vec![core.clone()], written),
            None => self.node(Shape::Repeat(occurs), vec![body], written),
        }
    }

    fn node<'a, O>(&mut self, shape: Shape, parts: Vec<Outline<'a, O>>, written: &'a Particle<O>) -> Outline<'a, O> {
        let mut keys: Vec<_> = parts.iter().map(|part| part.key).collect();
        if shape != Shape::Sequence {
            keys.sort_unstable();
        }
        let fresh = self.0.len();
        let key = *self.0.entry((shape.clone(), keys)).or_insert(fresh);
        let nullable = parts.iter().filter(|part| part.is_nullable).count();
        let is_nullable = match shape {
            Shape::Leaf(_) | Shape::Choice => nullable > 0,
            Shape::Repeat(occurs) => nullable > 0 || occurs.min == 0,
            Shape::Sequence | Shape::Interleave => nullable == parts.len(),
        };
        Rc::new(Node { shape, parts, key, is_nullable, written })
    }
}
