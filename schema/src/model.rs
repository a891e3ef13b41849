//! The content model that every schema language lowers to, with the source of each particle.

use hedgerow_grammar::{Name, Particle, Symbol};

use crate::Span;

/// A content model with its groups, base types and entities expanded.
#[derive(Debug)]
pub struct ContentModel {
    pub particle: Particle<Origin>,
    pub steps: Steps,
}

/// Where a particle is written, and how it came into the model.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    pub span: Span,
    /// The innermost reference that was followed to reach it.
    pub via: Option<StepId>,
    pub written: Written,
}

/// What the author wrote.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Written {
    Group,
    /// An element of this name. Its class may also hold the names that can substitute for it.
    /// `index` is the front end's own handle on the declaration.
    Element {
        name: Name,
        index: u32,
    },
    Wildcard {
        index: u32,
    },
    /// Half typed or unresolved. It stands for one child that competes with nothing, so that every
    /// conflict found around it is real.
    Unknown(Option<Symbol>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StepKind {
    BaseType,
    Group,
    Entity,
}

/// A reference that was followed.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub kind: StepKind,
    pub name: Symbol,
    pub span: Span,
    pub outer: Option<StepId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StepId(u32);

#[derive(Debug, Default)]
pub struct Steps(Vec<Step>);

impl Steps {
    pub(crate) fn push(&mut self, step: Step) -> StepId {
        self.0.push(step);
        StepId(self.0.len() as u32 - 1)
    }

    /// The references that lead to a particle, outermost first.
    pub fn trail(&self, origin: &Origin) -> Vec<&Step> {
        let step = |id: Option<StepId>| id.map(|StepId(index)| &self.0[index as usize]);
        let mut trail: Vec<_> = std::iter::successors(step(origin.via), |inner| step(inner.outer)).collect();
        trail.reverse();
        trail
    }
}
