//! Decides whether one content model accepts all the children that another does.
//!
//! The names are split into finitely many letters, and the two automata are explored together and
//! lazily (`search`). Most pairs are settled by their shapes (`covering`), and `shortcuts` keeps
//! interleaves and counted leaves small.
//!
//! Weak spot: a large count on a group is walked round by round unless the shapes, or a
//! comparison of single rounds, prove inclusion.

mod covering;
mod lengths;
mod letters;
mod search;
mod shortcuts;
mod terms;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::{Budget, Name, NameClass, Namespaces, Particle, Precedence, Spent, Symbol, Term, Word};
pub use letters::{Letters, Spelling, letter_inclusion};
pub(super) use search::{Leaf, Search};
pub(super) use terms::{Id, Terms};

/// Children that the inner model accepts and the outer one does not.
#[derive(Debug)]
pub struct Counterexample<'a, I, O> {
    /// A shortest such sequence.
    pub children: Word,
    /// The inner and the outer leaf, if the outer model stopped at a pairing that was refused.
    pub veto: Option<(&'a Particle<I>, &'a Particle<O>)>,
}

/// Finds children that `inner` accepts and `outer` does not. `None` proves that there are none.
///
/// `precedence` picks between an element and a wildcard within either model. `allows` says whether a
/// child that a leaf of `inner` reads may be read by a leaf of `outer`; it is asked at most once for each
/// pair, and also about pairs that share a name but never meet. A leaf without names matches nothing.
pub fn inclusion<'a, I, O>(
    inner: &'a Particle<I>,
    outer: &'a Particle<O>,
    precedence: Precedence,
    mut allows: impl FnMut(&'a Particle<I>, &'a Particle<O>) -> bool,
    budget: &mut Budget,
) -> Result<Option<Counterexample<'a, I, O>>, Spent> {
    let (mine, theirs) = (inner.leaves(), outer.leaves());
    let classes: Vec<_> = mine.iter().map(|leaf| leaf.names()).chain(theirs.iter().map(|leaf| leaf.names())).collect();
    let names = alphabet(&classes);
    let mut leaves = Vec::new();
    for model in [&classes[..mine.len()], &classes[mine.len()..]] {
        leaves.extend(read_letters(model, &names, precedence, budget)?);
    }
    let mut terms = Terms::new();
    let mut unread = leaves.iter().enumerate();
    let (inner, outer) = (term(inner, &mut unread, &mut terms), term(outer, &mut unread, &mut terms));
    let pairing = |leaf: usize, reader: usize| (mine[leaf], theirs[reader - mine.len()]);
    let mut verdicts = FxHashMap::default();
    let mut allows_once = |leaf, reader| {
        let (mine, theirs) = pairing(leaf, reader);
        *verdicts.entry((leaf, reader)).or_insert_with(|| allows(mine, theirs))
    };
    let mut search = Search::new(&mut terms, &leaves, &mut allows_once, budget);
    Ok(search.counterexample(inner, outer)?.map(|trail| Counterexample {
        children: search.word(&trail, &Vec::from_iter(names)),
        veto: trail.veto.map(|(leaf, reader)| pairing(leaf, reader)),
    }))
}

/// Every name that is spelled out, another from each namespace that is, and one from elsewhere.
fn alphabet(classes: &[&NameClass]) -> IndexSet<Name, FxBuildHasher> {
    let mut names: IndexSet<_, _> = classes.iter().flat_map(|class| class.listed()).collect();
    let wildcards: Vec<_> = classes.iter().filter_map(|class| class.namespaces()).collect();
    if wildcards.is_empty() {
        return names;
    }
    let listed = wildcards.into_iter().flat_map(|(Namespaces::Only(listed) | Namespaces::AllBut(listed))| listed);
    let namespaces: IndexSet<Symbol, FxBuildHasher> = listed.copied().collect();
    let excluded = classes.iter().flat_map(|class| class.excluded());
    let taken: Vec<Name> = names.iter().copied().chain(excluded.clone().copied()).collect();
    let regions = namespaces.iter().map(|&namespace| Namespaces::Only(vec![namespace]));
    for region in regions.chain([Namespaces::AllBut(namespaces.iter().copied().collect())]) {
        names.extend(NameClass::wildcard(region, taken.clone()).example());
    }
    names.extend(excluded.copied());
    names
}

fn read_letters(
    model: &[&NameClass],
    names: &IndexSet<Name, FxBuildHasher>,
    precedence: Precedence,
    budget: &mut Budget,
) -> Result<Vec<Leaf>, Spent> {
    let winners = model.iter().filter(|class| precedence == Precedence::ElementsFirst && !class.is_wildcard());
    let declared: FxHashSet<Name> = winners.flat_map(|class| class.listed()).collect();
    let leaves = model.iter().map(|class| {
        let mut letters: Vec<usize> = if class.is_wildcard() {
            (0..names.len()).filter(|&letter| class.contains(names[letter])).collect()
        } else {
            class.listed().filter_map(|name| names.get_index_of(&name)).collect()
        };
        budget.spend(letters.len())?;
        letters.sort_unstable();
        let yielded = letters.iter().filter(|&&letter| class.is_wildcard() && declared.contains(&names[letter]));
        Ok(Leaf { yielded: yielded.copied().collect(), letters })
    });
    leaves.collect()
}

fn term<'l, O>(model: &Particle<O>, unread: &mut impl Iterator<Item = (usize, &'l Leaf)>, terms: &mut Terms) -> Id {
    let present = model.parts().iter().filter(|part| model.occurs.max > 0 && part.occurs.max > 0);
    let parts = present.map(|part| term(part, unread, terms)).collect();
    let body = match model.term {
        _ if model.occurs.max == 0 => terms::EMPTY,
        Term::Leaf(_) => match unread.next() {
            Some((index, leaf)) if !leaf.letters.is_empty() => terms.leaf(index),
            _ => terms::NOTHING,
        },
        Term::Sequence(_) => terms.sequence(parts),
        Term::Choice(_) => terms.choice(parts),
        Term::Interleave(_) => terms.interleave(parts),
    };
    terms.repeat(body, model.occurs)
}
