//! A content model as XSD 1.0 compares it: without its pointless groups (`cos-particle-restrict`, clause 2).

use hedgerow_grammar::{Name, Occurs, Particle, Term};
use hedgerow_schema::model::{Origin, Written};

use crate::phrases;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Element(Name),
    /// An element that others can substitute for. It counts as a choice of them all, in no order.
    Head(Name),
    Wildcard,
    Sequence,
    Choice,
    All,
}

#[derive(Clone, Copy)]
pub(super) struct Spot<'m> {
    pub(super) particle: &'m Particle<Origin>,
    pub(super) kind: Kind,
    pub(super) occurs: Occurs,
}

pub(super) struct Outline<'m> {
    pub(super) spot: Spot<'m>,
    pub(super) parts: Vec<Self>,
}

impl<'m> Spot<'m> {
    pub(super) fn of(particle: &'m Particle<Origin>) -> Self {
        let kind = match (&particle.term, particle.origin.written) {
            (Term::Sequence(_), _) => Kind::Sequence,
            (Term::Choice(_), _) => Kind::Choice,
            (Term::Interleave(_), _) => Kind::All,
            (Term::Leaf(names), Written::Element { name, .. }) => {
                match (names.listed().next(), names.listed().nth(1)) {
                    (Some(only), None) if only == name || particle.occurs == Occurs::ONCE => Kind::Element(only),
                    _ => Kind::Head(name),
                }
            }
            (Term::Leaf(_), _) => Kind::Wildcard,
        };
        Self { particle, kind, occurs: particle.occurs }
    }

    /// An element's name, or that of a head's first member.
    pub(super) fn first_name(self) -> Option<Name> {
        if let Kind::Element(name) = self.kind { Some(name) } else { self.particle.names().listed().next() }
    }

    pub(super) fn describe(self) -> String {
        match self.kind {
            Kind::Element(name) | Kind::Head(name) => phrases::tag(name),
            Kind::Wildcard => "the wildcard".to_owned(),
            Kind::Sequence => "the sequence".to_owned(),
            Kind::Choice => "the choice".to_owned(),
            Kind::All => "the `all` group".to_owned(),
        }
    }
}

impl<'m> Outline<'m> {
    /// `None` if nothing is left of it.
    pub(super) fn of(particle: &'m Particle<Origin>) -> Option<Self> {
        let (spot, mut parts) = (Spot::of(particle), Vec::with_capacity(particle.parts().len()));
        for part in particle.parts().iter().filter_map(Self::of) {
            if part.spot.kind == spot.kind && part.spot.occurs == Occurs::ONCE {
                parts.extend(part.parts);
            } else {
                parts.push(part);
            }
        }
        match (spot.kind, parts.len()) {
            (Kind::Sequence | Kind::All, 0) => None,
            (Kind::Choice, 0) if spot.occurs.min == 0 => None,
            (_, 1) if spot.occurs == Occurs::ONCE => parts.pop(),
            _ => Some(Self { spot, parts }),
        }
    }

    /// One of the elements that a head stands for, as a branch of its choice.
    pub(super) fn member(&self, name: Name) -> Self {
        Self { spot: Spot { kind: Kind::Element(name), occurs: Occurs::ONCE, ..self.spot }, parts: Vec::new() }
    }

    pub(super) fn shares_name_with(&self, other: &Self) -> bool {
        let theirs = other.spot.particle.leaves();
        let is_shared =
            |mine: &Particle<Origin>| theirs.iter().any(|leaf| leaf.names().shared_with(mine.names()).is_some());
        self.spot.particle.leaves().into_iter().any(is_shared)
    }
}
