//! Regular expressions over numbered letters, the form in which models are rewritten.
//!
//! Invariant: groups are flat and have at least two parts, and neither the empty sequence nor the
//! empty choice is part of anything. The constructors never merge two letters.

use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use crate::Occurs;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Letter(usize),
    Sequence,
    Choice,
    Interleave,
    /// Has exactly one part.
    Repeat(Occurs),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Expr(Rc<Node>);

#[derive(PartialEq, Eq)]
struct Node {
    /// Comes first, so that it settles most comparisons.
    hash: u64,
    kind: Kind,
    parts: Vec<Expr>,
    size: usize,
    is_nullable: bool,
    has_counters: bool,
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Expr {
    fn new(kind: Kind, parts: Vec<Self>) -> Self {
        let is_nullable = match kind {
            Kind::Letter(_) => false,
            Kind::Repeat(Occurs { min: 0, .. }) => true,
            Kind::Choice => parts.iter().any(Self::is_nullable),
            _ => parts.iter().all(Self::is_nullable),
        };
        let shares_particle = matches!(kind, Kind::Repeat(_)) && parts[0].counted().1 == Occurs::ONCE;
        let size = parts.iter().map(Self::size).fold(usize::from(!shares_particle), usize::saturating_add);
        let has_counters =
            matches!(kind, Kind::Repeat(occurs) if !occurs.is_plain()) || parts.iter().any(Self::has_counters);
        Self(Rc::new(Node {
            hash: FxBuildHasher.hash_one((kind, &parts)),
            kind,
            parts,
            size,
            is_nullable,
            has_counters,
        }))
    }

    pub(super) fn letter(letter: usize) -> Self {
        Self::new(Kind::Letter(letter), Vec::new())
    }

    pub(super) fn empty() -> Self {
        Self::new(Kind::Sequence, Vec::new())
    }

    pub(super) fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::of(Kind::Sequence, parts)
    }

    pub(super) fn choice(branches: impl IntoIterator<Item = Self>) -> Self {
        Self::of(Kind::Choice, branches)
    }

    pub(super) fn of(kind: Kind, parts: impl IntoIterator<Item = Self>) -> Self {
        match kind {
            Kind::Letter(letter) => return Self::letter(letter),
            Kind::Repeat(occurs) => return Self::sequence(parts).repeat(occurs),
            _ => {}
        }
        let (mut flat, mut occurs) = (Vec::new(), Occurs::ONCE);
        for part in parts {
            if part.is_empty() {
                occurs = if kind == Kind::Choice { Occurs::OPTIONAL } else { occurs };
            } else if part.is_nothing() && kind != Kind::Choice {
                return part;
            } else {
                flat.extend_from_slice(part.split(kind));
            }
        }
        match flat.len() {
            0 if kind != Kind::Choice => Self::empty(),
            1 => flat.remove(0).repeat(occurs),
            _ => Self::new(kind, flat).repeat(occurs),
        }
    }

    pub(super) fn repeat(&self, occurs: Occurs) -> Self {
        if occurs.max == 0 || (self.is_nothing() && occurs.min == 0) {
            return Self::empty();
        }
        if occurs == Occurs::ONCE || self.is_empty() || self.is_nothing() || (occurs.max == 1 && self.is_nullable()) {
            return self.clone();
        }
        if let Kind::Repeat(inner) = self.kind()
            && let Some(merged) = inner.nested_in(occurs)
        {
            return self.parts()[0].repeat(merged);
        }
        Self::new(Kind::Repeat(occurs), vec![self.clone()])
    }

    pub(super) fn map_parts(&self, change: impl FnMut(&Self) -> Self) -> Self {
        Self::of(self.kind(), self.parts().iter().map(change).collect::<Vec<_>>())
    }

    pub(super) fn kind(&self) -> Kind {
        self.0.kind
    }

    pub(super) fn parts(&self) -> &[Self] {
        &self.0.parts
    }

    /// The parts that this contributes to a group of the given kind.
    pub(super) fn split(&self, kind: Kind) -> &[Self] {
        if self.kind() == kind { self.parts() } else { std::slice::from_ref(self) }
    }

    pub(super) fn items(&self) -> &[Self] {
        self.split(Kind::Sequence)
    }

    pub(super) fn counted(&self) -> (&Self, Occurs) {
        if let Kind::Repeat(occurs) = self.kind() { (&self.parts()[0], occurs) } else { (self, Occurs::ONCE) }
    }

    /// The number of particles that it takes to write.
    pub(super) fn size(&self) -> usize {
        self.0.size
    }

    pub(super) fn is_nullable(&self) -> bool {
        self.0.is_nullable
    }

    /// Whether it has a count that a DTD cannot write.
    pub(super) fn has_counters(&self) -> bool {
        self.0.has_counters
    }

    pub(super) fn is_empty(&self) -> bool {
        self.kind() == Kind::Sequence && self.parts().is_empty()
    }

    fn is_nothing(&self) -> bool {
        self.kind() == Kind::Choice && self.parts().is_empty()
    }
}
