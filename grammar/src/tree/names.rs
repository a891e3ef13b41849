//! The Boolean algebra of name classes.
//!
//! A class treats alike all the names of a namespace that it does not mention, and all the namespaces that it does
//! not mention. So each operation decides the mentioned names, the mentioned namespaces and "the rest".

use super::{Map, Set};
use crate::{Name, NameClass, Namespaces, Symbol};

/// A largest set of names that some classes do not tell apart.
#[derive(Debug, Clone)]
pub struct Atom {
    pub names: NameClass,
    /// The indexes of the classes that contain these names, in ascending order.
    pub classes: Vec<usize>,
}

#[derive(Default)]
struct Pieces {
    names: Vec<Name>,
    namespaces: Vec<Symbol>,
    has_rest: bool,
}

impl NameClass {
    pub fn is_empty(&self) -> bool {
        self.listed().next().is_none() && !self.is_wildcard()
    }

    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, |ours, theirs| ours || theirs)
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.combine(other, |ours, theirs| ours && !theirs)
    }

    /// Splits the names of `classes` into disjoint atoms. It takes time for each name and each wildcard together,
    /// never for each pair of names.
    pub fn atoms(classes: &[&Self]) -> Vec<Atom> {
        let mut mentioned = Map::<Name, Vec<usize>>::default();
        for (index, class) in classes.iter().enumerate() {
            class.listed().for_each(|name| mentioned.entry(name).or_default().push(index));
            class.excluded().iter().for_each(|&name| _ = mentioned.entry(name).or_default());
        }
        let wildcards: Vec<_> = (0..classes.len()).filter(|&index| classes[index].is_wildcard()).collect();
        let wildcards_that = |holds: &dyn Fn(&Self) -> bool| -> Vec<usize> {
            wildcards.iter().copied().filter(|&index| holds(classes[index])).collect()
        };
        let namespaces: Set<_> = classes.iter().flat_map(|class| class.mentioned_namespaces()).copied().collect();

        let mut pieces = Map::<Vec<usize>, Pieces>::default();
        for (&name, listing) in &mentioned {
            let mut holders = wildcards_that(&|class| class.contains(name));
            holders.extend(listing);
            holders.sort_unstable();
            holders.dedup();
            pieces.entry(holders).or_default().names.push(name);
        }
        for &namespace in &namespaces {
            pieces.entry(wildcards_that(&|class| class.is_open_to(namespace))).or_default().namespaces.push(namespace);
        }
        pieces.entry(wildcards_that(&Self::has_rest)).or_default().has_rest = true;

        let atom = |(classes, pieces): (Vec<usize>, Pieces)| {
            let is_wildcard = pieces.has_rest || !pieces.namespaces.is_empty();
            let open = if pieces.has_rest {
                Namespaces::AllBut(namespaces.iter().copied().filter(|n| !pieces.namespaces.contains(n)).collect())
            } else {
                Namespaces::Only(pieces.namespaces)
            };
            let mut excluded = Vec::new();
            if is_wildcard {
                excluded.extend(mentioned.keys().filter(|name| open.contains(name.namespace)));
            }
            Atom { names: Self::from_parts(pieces.names, open, excluded), classes }
        };
        pieces.into_iter().filter(|(classes, _)| !classes.is_empty()).map(atom).collect()
    }

    fn combine(&self, other: &Self, keeps: fn(bool, bool) -> bool) -> Self {
        let both = [self, other];
        let has_rest = keeps(self.has_rest(), other.has_rest());
        let mentioned: Set<_> = both.iter().flat_map(|class| class.mentioned_namespaces()).copied().collect();
        let unlike_rest = mentioned.into_iter().filter(|&n| keeps(self.is_open_to(n), other.is_open_to(n)) != has_rest);
        let namespaces = if has_rest { Namespaces::AllBut } else { Namespaces::Only }(unlike_rest.collect());

        let names: Set<_> = both.iter().flat_map(|c| c.listed().chain(c.excluded().iter().copied())).collect();
        let is_kept = |name: &Name| keeps(self.contains(*name), other.contains(*name));
        let exceptions = names.into_iter().filter(|name| is_kept(name) != namespaces.contains(name.namespace));
        let (listed, excluded) = exceptions.partition(is_kept);
        Self::from_parts(listed, namespaces, excluded)
    }

    fn mentioned_namespaces(&self) -> &[Symbol] {
        self.namespaces().map_or(&[], |(Namespaces::Only(listed) | Namespaces::AllBut(listed))| listed)
    }

    fn is_open_to(&self, namespace: Symbol) -> bool {
        self.namespaces().is_some_and(|open| open.contains(namespace))
    }

    fn has_rest(&self) -> bool {
        matches!(self.namespaces(), Some(Namespaces::AllBut(_)))
    }
}
