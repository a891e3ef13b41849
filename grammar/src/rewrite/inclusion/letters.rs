//! Inclusion for a caller that has split the names into letters itself, and has to know which leaf reads each child.

use rustc_hash::FxHashSet;

use super::{Leaf, Search, Terms, term};
use crate::{Budget, Particle, Spent};

/// The origin of a particle. That of a group is not looked at.
#[derive(Debug, Clone, Default)]
pub struct Letters<T> {
    /// In ascending order. A counterexample prefers low ones.
    pub letters: Vec<usize>,
    /// It leaves a letter to any leaf that does not yield and could read it at the same point.
    pub yields: bool,
    pub tag: T,
}

/// Children that the inner model accepts and the outer one does not, each as its leaf's tag and its letter.
#[derive(Debug)]
pub enum Spelling<'a, T> {
    Children(Vec<(&'a T, usize)>),
    TooLong,
}

/// As [`inclusion`](super::inclusion), but the names of leaves are not looked at. A spelling has at most `most` children.
pub fn letter_inclusion<'a, T>(
    [inner, outer]: [&'a Particle<Letters<T>>; 2],
    allows: impl Fn(&T, &T) -> bool,
    most: usize,
    budget: &mut Budget,
) -> Result<Option<Spelling<'a, T>>, Spent> {
    let (mut origins, mut leaves) = (Vec::new(), Vec::new());
    for model in [inner, outer] {
        let own: Vec<_> = model.leaves().into_iter().map(|leaf| &leaf.origin).collect();
        let winners = own.iter().filter(|leaf| !leaf.yields).flat_map(|leaf| &leaf.letters);
        let won: FxHashSet<_> =
            if own.iter().any(|leaf| leaf.yields) { winners.collect() } else { FxHashSet::default() };
        leaves.extend(own.iter().map(|leaf| Leaf {
            letters: leaf.letters.clone(),
            yielded: leaf.letters.iter().copied().filter(|letter| leaf.yields && won.contains(letter)).collect(),
        }));
        origins.extend(own);
    }
    let (mut terms, mut unread) = (Terms::new(), leaves.iter().enumerate());
    let [inner, outer] = [inner, outer].map(|model| term(model, &mut unread, &mut terms));
    let mut allows = |leaf: usize, reader: usize| allows(&origins[leaf].tag, &origins[reader].tag);
    let mut search = Search::new(&mut terms, &leaves, &mut allows, budget);
    Ok(search.counterexample(inner, outer)?.map(|trail| match search.spelled(&trail, most) {
        Some(found) => {
            Spelling::Children(found.into_iter().map(|(leaf, letter)| (&origins[leaf].tag, letter)).collect())
        }
        None => Spelling::TooLong,
    }))
}
