//! A content model as it is written: each reference to a group or an entity is a particle of its own.

use hedgerow_grammar::rewrite::Hold;
use hedgerow_grammar::{Occurs, Particle, Term};
use hedgerow_schema::Span;
use hedgerow_schema::model::{ContentModel, Origin, Step, StepKind, Written};

use crate::phrases;

/// The index of a piece, in preorder.
pub(super) type Id = usize;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Leaf,
    Group,
    /// Its parts are what it brings in. An entity can bring several members of a list.
    Reference,
    /// What joins a base type's content and its extension's. It is written nowhere.
    Joint,
}

pub(super) struct Piece {
    pub(super) role: Role,
    /// Its start tag or first token, from the start of the file.
    pub(super) span: Span,
    /// The reference that is written at `span`. A leaf has one if it is all that the reference brings.
    pub(super) step: Option<Step>,
    pub(super) origin: Origin,
    /// Where a leaf is written, and each reference on the way there.
    pub(super) places: Vec<Span>,
    pub(super) label: String,
    pub(super) parent: Option<Id>,
}

/// All that a rewrite depends on, and nothing that moves with the text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Mark {
    pub(super) id: Id,
    pub(super) key: usize,
    /// A child that matches the leaf gets the top-level declaration of its name.
    pub(super) is_global: bool,
    pub(super) hold: Hold,
}

pub(super) type Node = Particle<Mark>;

pub(super) struct Outline {
    pub(super) model: Node,
    pub(super) pieces: Vec<Piece>,
}

/// What differs between schema languages.
pub(super) trait Reading {
    /// The same place, from the start of its file.
    fn locate(&self, span: Span) -> Span;
    /// Equal for leaves that are interchangeable if they have the same names. `None` if it is not known.
    fn key(&mut self, leaf: &Particle<Origin>) -> Option<usize>;
    /// Whether the counts of what a reference brings are written at the reference.
    fn has_counts(&self, reference: &Step) -> bool;

    fn is_global(&self, _leaf: &Particle<Origin>) -> bool {
        false
    }
}

struct Builder<'b> {
    model: &'b ContentModel,
    reading: &'b mut dyn Reading,
    pieces: Vec<Piece>,
}

impl Outline {
    pub(super) fn of(model: &ContentModel, reading: &mut dyn Reading) -> Self {
        let (mut builder, root) = (Builder { model, reading, pieces: Vec::new() }, &model.particle);
        let model = if matches!(root.parts(), [_, own] if own.origin.span == root.origin.span && is_base(model, root)) {
            let id = builder.add(Role::Joint, root, None, None);
            let term = root.term.with_parts(builder.parts(root, root.parts(), 0, id));
            Particle { term, occurs: root.occurs, origin: Mark { id, key: 0, is_global: false, hold: Hold::Free } }
        } else {
            builder.run(root, std::slice::from_ref(root), root.occurs, 0, None)
        };
        Self { model, pieces: builder.pieces }
    }

    pub(super) fn node(&self, id: Id) -> &Node {
        let mut node = &self.model;
        while node.origin.id != id {
            node = &node.parts()[node.parts().partition_point(|part| part.origin.id <= id) - 1];
        }
        node
    }

    /// A piece and all that holds it, from there up.
    pub(super) fn lineage(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }
}

fn is_base(model: &ContentModel, root: &Particle<Origin>) -> bool {
    let inherited = &root.parts()[0].origin;
    matches!(inherited.written, Written::Unknown(_))
        || model.steps.trail(inherited).first().is_some_and(|step| step.kind == StepKind::BaseType)
}

impl std::ops::Index<Id> for Outline {
    type Output = Piece;

    fn index(&self, id: Id) -> &Piece {
        &self.pieces[id]
    }
}

impl Builder<'_> {
    /// The reference that brings a particle into a text that is itself `depth` references deep.
    fn step(&self, particle: &Particle<Origin>, depth: usize) -> Option<Step> {
        self.model.steps.trail(&particle.origin).get(depth).map(|&&step| step)
    }

    fn add(&mut self, role: Role, particle: &Particle<Origin>, step: Option<Step>, parent: Option<Id>) -> Id {
        let origin = particle.origin;
        let span = self.reading.locate(step.map_or(origin.span, |step| step.span));
        let (mut places, mut label) = (Vec::new(), String::new());
        if role == Role::Leaf {
            let references = self.model.steps.trail(&origin).into_iter().map(|step| step.span);
            places = references.chain([origin.span]).map(|span| self.reading.locate(span)).collect();
            label = phrases::leaf(particle);
        }
        self.pieces.push(Piece { role, span, step, origin, places, label, parent });
        self.pieces.len() - 1
    }

    fn parts(&mut self, group: &Particle<Origin>, parts: &[Particle<Origin>], depth: usize, parent: Id) -> Vec<Node> {
        let reference = |part: &Particle<Origin>| {
            self.step(part, depth).filter(|step| step.kind == StepKind::Entity).map(|step| step.span)
        };
        let runs: Vec<_> =
            parts.chunk_by(|one, next| reference(one).is_some() && reference(one) == reference(next)).collect();
        runs.into_iter().map(|run| self.run(group, run, run[0].occurs, depth, Some(parent))).collect()
    }

    /// One part of `group`, which then has the counts `occurs`, or several that one entity brings.
    fn run(
        &mut self,
        group: &Particle<Origin>,
        run: &[Particle<Origin>],
        occurs: Occurs,
        depth: usize,
        parent: Option<Id>,
    ) -> Node {
        let (first, step) = (&run[0], self.step(&run[0], depth));
        let role = match step {
            _ if run.len() == 1 && matches!(first.term, Term::Leaf(_)) => Role::Leaf,
            Some(_) => Role::Reference,
            None => Role::Group,
        };
        let id = self.add(role, first, step, parent);
        let key = if role == Role::Leaf { self.reading.key(first) } else { Some(0) };
        let (term, occurs) = match step.filter(|_| role == Role::Reference) {
            None => (first.term.with_parts(self.parts(first, first.parts(), depth, id)), occurs),
            Some(_) if run.len() > 1 => (group.term.with_parts(self.parts(group, run, depth + 1, id)), Occurs::ONCE),
            Some(step) => {
                let (outer, inner) =
                    if self.reading.has_counts(&step) { (occurs, Occurs::ONCE) } else { (Occurs::ONCE, occurs) };
                (Term::Sequence(vec![self.run(group, run, inner, depth + 1, Some(id))]), outer)
            }
        };
        let is_global = role == Role::Leaf && self.reading.is_global(first);
        let hold = match role {
            _ if key.is_none() || step.is_some_and(|step| step.kind == StepKind::BaseType) => Hold::Locked,
            Role::Reference => Hold::Together,
            _ => Hold::Free,
        };
        Particle { term, occurs, origin: Mark { id, key: key.unwrap_or(usize::MAX - id), is_global, hold } }
    }
}
