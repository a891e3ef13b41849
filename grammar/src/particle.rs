//! Content models: regular expressions over name classes, with counters and interleave.

use std::fmt;

use crate::NameClass;

/// How often a particle occurs. It displays as the suffix of the compact notation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Occurs {
    pub min: u128,
    /// [`Occurs::UNBOUNDED`] for no upper bound.
    pub max: u128,
}

impl Occurs {
    pub const UNBOUNDED: u128 = u128::MAX;
    pub const ONCE: Self = Self { min: 1, max: 1 };
    pub const OPTIONAL: Self = Self { min: 0, max: 1 };
    pub const STAR: Self = Self { min: 0, max: Self::UNBOUNDED };
    pub const PLUS: Self = Self { min: 1, max: Self::UNBOUNDED };

    pub fn is_unbounded(self) -> bool {
        self.max == Self::UNBOUNDED
    }
}

impl fmt::Display for Occurs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::ONCE => Ok(()),
            Self::OPTIONAL => f.write_str("?"),
            Self::STAR => f.write_str("*"),
            Self::PLUS => f.write_str("+"),
            Self { min, max: Self::UNBOUNDED } => write!(f, "{{{min},}}"),
            Self { min, max } if min == max => write!(f, "{{{min}}}"),
            Self { min, max } => write!(f, "{{{min},{max}}}"),
        }
    }
}

/// A term with its counts. `origin` is the caller's record of where the particle was written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Particle<O> {
    pub term: Term<O>,
    pub occurs: Occurs,
    pub origin: O,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Term<O> {
    /// One child with any of these names.
    Leaf(NameClass),
    /// With no parts, it matches only the empty sequence.
    Sequence(Vec<Particle<O>>),
    /// With no parts, it matches nothing.
    Choice(Vec<Particle<O>>),
    Interleave(Vec<Particle<O>>),
}

impl<O> Term<O> {
    /// The same kind of term with other parts. A leaf keeps its names instead.
    pub fn with_parts<P>(&self, parts: Vec<Particle<P>>) -> Term<P> {
        match self {
            Self::Leaf(names) => Term::Leaf(names.clone()),
            Self::Sequence(_) => Term::Sequence(parts),
            Self::Choice(_) => Term::Choice(parts),
            Self::Interleave(_) => Term::Interleave(parts),
        }
    }
}

impl<O> Particle<O> {
    pub fn parts(&self) -> &[Self] {
        match &self.term {
            Term::Leaf(_) => &[],
            Term::Sequence(parts) | Term::Choice(parts) | Term::Interleave(parts) => parts,
        }
    }

    /// The names of a leaf. A group has none of its own.
    pub fn names(&self) -> &NameClass {
        static NOTHING: NameClass = NameClass::NOTHING;
        match &self.term {
            Term::Leaf(names) => names,
            _ => &NOTHING,
        }
    }

    /// The leaves from left to right, without those under a maximum of zero.
    pub fn leaves(&self) -> Vec<&Self> {
        let mut leaves = Vec::new();
        self.collect_leaves(&mut leaves);
        leaves
    }

    fn collect_leaves<'a>(&'a self, leaves: &mut Vec<&'a Self>) {
        match &self.term {
            _ if self.occurs.max == 0 => {}
            Term::Leaf(_) => leaves.push(self),
            _ => self.parts().iter().for_each(|part| part.collect_leaves(leaves)),
        }
    }
}
