//! A new part for a model, with where each of its pieces comes from.

use std::ops::Range;

use super::Rivals;
use crate::{Particle, Term};

/// What a particle of a rewritten model stands for.
#[derive(Debug)]
pub enum Source<'a, O> {
    /// A group that has to be written anew.
    New,
    /// The term is that of this leaf or group, untouched. Only the counts may differ. One original can
    /// have several copies, and a copy of a leaf also stands for the interchangeable ones that are gone.
    Copy(&'a Particle<O>),
}

#[derive(Debug)]
pub struct Replacement<'a, O> {
    /// The indexes of the parts that lead from the root to `node`.
    pub path: Vec<usize>,
    pub node: &'a Particle<O>,
    /// The neighbouring parts of `node` that are replaced, or `None` for `node` itself with its counts.
    pub parts: Option<Range<usize>>,
    pub with: Particle<Source<'a, O>>,
    /// By how many particles the model grows. One that is held together counts once, and a new group
    /// does not count if its parts can stand directly in `node`.
    pub added: isize,
    /// The conflicts that it removes.
    pub conflicts: Vec<Rivals<'a, O>>,
}

/// The model with some replacements made, which must be its own and must not overlap.
pub fn apply<'a: 'r, 'r, O>(
    model: &'a Particle<O>,
    replacements: impl IntoIterator<Item = &'r Replacement<'a, O>>,
) -> Particle<Source<'a, O>> {
    let mut replacements: Vec<_> = replacements.into_iter().collect();
    // From the right, so that the paths of those still to come stay true.
    replacements.sort_by_key(|change| std::cmp::Reverse(change.place()));
    let mut result = copy(model);
    for change in replacements {
        let node = change.path.iter().fold(&mut result, |node, &index| &mut open(node)[index]);
        let with = map(&change.with, &|particle| match particle.origin {
            Source::New => Source::New,
            Source::Copy(original) => Source::Copy(original),
        });
        match change.parts.clone() {
            Some(parts) => drop(open(node).splice(parts, [with])),
            None => *node = with,
        }
    }
    result
}

impl<O> Replacement<'_, O> {
    /// The path of the first particle that is replaced.
    pub(super) fn place(&self) -> Vec<usize> {
        self.path.iter().copied().chain(self.parts.as_ref().map(|parts| parts.start)).collect()
    }
}

fn open<'p, 'a, O>(group: &'p mut Particle<Source<'a, O>>) -> &'p mut Vec<Particle<Source<'a, O>>> {
    group.origin = Source::New;
    match &mut group.term {
        Term::Sequence(parts) | Term::Choice(parts) | Term::Interleave(parts) => parts,
        Term::Leaf(_) => unreachable!("the path of a replacement leads through groups of its own model"),
    }
}

pub(super) fn copy<O>(original: &Particle<O>) -> Particle<Source<'_, O>> {
    map(original, &Source::Copy)
}

fn map<'a, A, B>(particle: &'a Particle<A>, origin: &impl Fn(&'a Particle<A>) -> B) -> Particle<B> {
    let parts = particle.parts().iter().map(|part| map(part, origin)).collect();
    let term = match &particle.term {
        Term::Leaf(names) => Term::Leaf(names.clone()),
        Term::Sequence(_) => Term::Sequence(parts),
        Term::Choice(_) => Term::Choice(parts),
        Term::Interleave(_) => Term::Interleave(parts),
    };
    Particle { term, occurs: particle.occurs, origin: origin(particle) }
}
