//! Sets of names: one element name, a substitution group, a wildcard.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Name, Symbol};

/// A finite set of namespaces, or the complement of one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Namespaces {
    Only(Vec<Symbol>),
    AllBut(Vec<Symbol>),
}

impl Namespaces {
    pub fn contains(&self, namespace: Symbol) -> bool {
        match self {
            Self::Only(listed) => listed.contains(&namespace),
            Self::AllBut(listed) => !listed.contains(&namespace),
        }
    }

    fn is_empty(&self) -> bool {
        matches!(self, Self::Only(listed) if listed.is_empty())
    }

    fn shared_with(&self, other: &Self) -> Option<Symbol> {
        match (self, other) {
            (Self::Only(listed), rest) | (rest, Self::Only(listed)) => {
                listed.iter().copied().find(|&namespace| rest.contains(namespace))
            }
            _ => std::iter::once(Symbol::empty())
                .chain(made_up("urn:other"))
                .find(|&namespace| self.contains(namespace) && other.contains(namespace)),
        }
    }
}

/// `stem`, `stem2`, `stem3` and so on without end.
fn made_up(stem: &str) -> impl Iterator<Item = Symbol> {
    std::iter::once(Symbol::new(stem)).chain((2u64..).map(move |n| Symbol::new(&format!("{stem}{n}"))))
}

/// The names that a particle matches: some listed names, and whole namespaces less some names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NameClass(Repr);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Repr {
    Nothing,
    One(Name),
    Many(Arc<Many>),
}

#[derive(Debug, PartialEq, Eq)]
struct Many {
    listed: IndexSet<Name, FxBuildHasher>,
    namespaces: Namespaces,
    excluded: Vec<Name>,
}

impl Hash for NameClass {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Equality ignores the order of the listed names.
        self.listed().fold(0, |sum, name| sum ^ FxBuildHasher.hash_one(name)).hash(state);
        self.excluded().hash(state);
    }
}

impl NameClass {
    /// The class without names. It stands for a particle whose names are not known.
    pub const NOTHING: Self = Self(Repr::Nothing);

    pub fn one(name: Name) -> Self {
        Self(Repr::One(name))
    }

    /// The given names. Examples prefer those that come first.
    pub fn of(names: impl IntoIterator<Item = Name>) -> Self {
        let listed = names.into_iter().collect();
        Self(Repr::Many(Arc::new(Many { listed, namespaces: Namespaces::Only(Vec::new()), excluded: Vec::new() })))
    }

    /// Every name in `namespaces` but the `excluded`.
    pub fn wildcard(namespaces: Namespaces, excluded: Vec<Name>) -> Self {
        Self(Repr::Many(Arc::new(Many { listed: IndexSet::default(), namespaces, excluded })))
    }

    /// The `listed` names, and every name in `namespaces` but the `excluded`.
    pub(crate) fn from_parts(listed: Vec<Name>, namespaces: Namespaces, excluded: Vec<Name>) -> Self {
        match listed[..] {
            [] if namespaces.is_empty() => Self::NOTHING,
            [name] if namespaces.is_empty() => Self::one(name),
            _ => Self(Repr::Many(Arc::new(Many { listed: listed.into_iter().collect(), namespaces, excluded }))),
        }
    }

    /// The names that the class leaves out of its namespaces.
    pub fn excluded(&self) -> &[Name] {
        match &self.0 {
            Repr::Many(many) => &many.excluded,
            _ => &[],
        }
    }

    pub fn contains(&self, name: Name) -> bool {
        match &self.0 {
            Repr::Nothing => false,
            Repr::One(only) => *only == name,
            Repr::Many(many) => {
                many.listed.contains(&name)
                    || (many.namespaces.contains(name.namespace) && !many.excluded.contains(&name))
            }
        }
    }

    /// The names that the class spells out.
    pub fn listed(&self) -> impl Iterator<Item = Name> {
        let (one, many) = match &self.0 {
            Repr::Nothing => (None, None),
            Repr::One(name) => (Some(*name), None),
            Repr::Many(many) => (None, Some(many.listed.iter().copied())),
        };
        one.into_iter().chain(many.into_iter().flatten())
    }

    pub(crate) fn lists(&self, name: Name) -> bool {
        if let Repr::Many(many) = &self.0 { many.listed.contains(&name) } else { self.contains(name) }
    }

    /// The listed name at an index.
    pub fn listed_at(&self, index: usize) -> Option<Name> {
        if let Repr::Many(many) = &self.0 { many.listed.get_index(index).copied() } else { self.listed().nth(index) }
    }

    pub(crate) fn listed_count(&self) -> usize {
        if let Repr::Many(many) = &self.0 { many.listed.len() } else { self.listed().count() }
    }

    /// The namespaces that the class is open to, if there are any.
    pub fn namespaces(&self) -> Option<&Namespaces> {
        match &self.0 {
            Repr::Many(many) if !many.namespaces.is_empty() => Some(&many.namespaces),
            _ => None,
        }
    }

    /// Whether the class has infinitely many names.
    pub fn is_wildcard(&self) -> bool {
        self.namespaces().is_some()
    }

    /// A name of the class, made up if it lists none.
    pub fn example(&self) -> Option<Name> {
        self.shared_with(self)
    }

    /// A name that both classes contain.
    pub fn shared_with(&self, other: &Self) -> Option<Name> {
        let listed = |from: &Self, within: &Self| from.listed().find(|&name| within.contains(name));
        listed(self, other).or_else(|| listed(other, self)).or_else(|| {
            let namespace = self.namespaces()?.shared_with(other.namespaces()?)?;
            made_up("anyName")
                .map(|local| Name { namespace, local })
                .find(|&name| self.contains(name) && other.contains(name))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all_but(namespaces: &[&str]) -> NameClass {
        NameClass::wildcard(Namespaces::AllBut(namespaces.iter().map(|n| Symbol::new(n)).collect()), Vec::new())
    }

    #[test]
    fn other_and_local_wildcards_are_disjoint() {
        let local = NameClass::wildcard(Namespaces::Only(vec![Symbol::empty()]), Vec::new());
        assert_eq!(all_but(&["", "urn:mine"]).shared_with(&local), None);
    }

    #[test]
    fn a_made_up_name_avoids_every_exclusion() {
        let picky = NameClass::wildcard(Namespaces::AllBut(Vec::new()), vec![Name::new("urn:other2", "anyName")]);
        assert_eq!(all_but(&["", "urn:other"]).shared_with(&picky), Some(Name::new("urn:other2", "anyName2")));
    }

    #[test]
    fn an_excluded_name_is_not_shared() {
        let name = Name::unqualified("a");
        let wildcard = NameClass::wildcard(Namespaces::AllBut(Vec::new()), vec![name]);
        assert_eq!(wildcard.shared_with(&NameClass::one(name)), None);
        assert_eq!(all_but(&[]).shared_with(&NameClass::one(name)), Some(name));
    }
}
