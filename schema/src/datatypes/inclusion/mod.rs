//! Decides whether some sets of texts hold every text of another, white space included.
//!
//! Each branch of the inner set is tried in three ways, from the cheapest: a proof from how the sets are written
//! (`structure`), texts guessed from their facets (`guesses`), and a search of their automata (`language`).
//!
//! Invariant: a witness has been validated against every set, with assertions left aside. A proof rests on no
//! assertion of an outer set that the inner one lacks. Roles such as `ID` are the caller's.

mod guesses;
mod language;
mod lexical;
mod numbers;
mod regex;
mod structure;

use std::fmt;

use hedgerow_grammar::{Budget, Particle, Spent, Symbol};
use rustc_hash::FxHashSet;

use super::facet::Enumeration;
use super::{Prefixes, SimpleType, Value, Variety};
use language::{Languages, Side};

/// The prefix that a witness uses if it is a name in a namespace.
pub const WITNESS_PREFIX: &str = "q";

/// A set of texts.
#[derive(Debug, Clone)]
pub enum Texts {
    Simple(SimpleType),
    Choice(Vec<Texts>),
    /// The first without the second.
    Except(Box<[Texts; 2]>),
    /// The texts whose tokens match a model. Each leaf has the set of its token.
    List(Box<Particle<Option<Texts>>>),
    /// It is known only to be the same as another of this name.
    Unknown(Symbol),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Inclusion {
    Holds,
    Fails(Witness),
    Undecided(Doubt),
}

/// A text of the inner set that no outer one has.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Witness {
    pub text: String,
    /// What [`WITNESS_PREFIX`] has to be bound to.
    pub namespace: Option<String>,
}

/// Why there is no answer. It displays as a clause.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Doubt {
    Assertion,
    UnknownDatatype,
    Spent,
    Facets,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Assertion => "their assertions differ",
            Self::UnknownDatatype => "a datatype is from a library that is not known",
            Self::Spent => "their automaton has more states than `automaton-size` allows",
            Self::Facets => "their facets give neither a proof nor a text that differs",
        })
    }
}

impl From<String> for Witness {
    fn from(text: String) -> Self {
        Self { text, namespace: None }
    }
}

impl SimpleType {
    /// The texts that this type reads as `value`, of which `literal` is one.
    pub fn fixed_to(&self, literal: &str, value: Value) -> Self {
        let mut fixed = self.derive();
        let entries = vec![(self.white_space().normalize(literal).into(), value.clone())];
        fixed.facets.enumeration = Some(Enumeration { entries, values: [value].into_iter().collect() }.into());
        fixed.into()
    }

    /// Whether `outer` accepts every text that this type does.
    pub fn within(&self, outer: &Self, states: usize) -> Inclusion {
        Texts::Simple(self.clone()).within(&[&Texts::Simple(outer.clone())], states)
    }
}

impl Texts {
    /// Whether each text of this set is in one of `outers`. The automata may have so many `states` in all.
    pub fn within(&self, outers: &[&Self], states: usize) -> Inclusion {
        let outers: Vec<_> = outers.iter().flat_map(|outer| outer.branches()).collect();
        let keys: FxHashSet<_> = outers.iter().map(Self::key).collect();
        let mut open = self.branches();
        open.retain(|branch| {
            !keys.contains(&branch.key()) && !outers.iter().any(|outer| branch.is_plainly_within(outer, states))
        });
        let separating = |branch: &Self, candidates: Vec<Witness>| {
            candidates.into_iter().find(|Witness { text, namespace }| {
                let prefixes = |prefix: &str| namespace.clone().filter(|_| prefix == WITNESS_PREFIX);
                branch.accepts(text, &prefixes) == Some(true)
                    && outers.iter().all(|outer| outer.accepts(text, &prefixes) == Some(false))
            })
        };
        if let Some(witness) = open.iter().find_map(|branch| separating(branch, branch.guesses(&outers))) {
            return Inclusion::Fails(witness);
        }
        let (mut languages, mut budget, mut doubt) = (Languages::default(), Budget::new(states), None);
        for branch in &open {
            let mut search = |side| languages.difference(branch, &outers, side, &mut budget);
            let suspects = search(Side::Over);
            if suspects.as_ref().is_ok_and(Vec::is_empty) {
                continue;
            }
            let is_spent = suspects.is_err();
            let confirmed = |found: Result<_, Spent>| separating(branch, found.ok()?);
            if let Some(witness) = confirmed(suspects).or_else(|| confirmed(search(Side::Under))) {
                return Inclusion::Fails(witness);
            }
            doubt = doubt.or(Some(if is_spent { Doubt::Spent } else { branch.doubt(&outers) }));
        }
        doubt.map_or(Inclusion::Holds, Inclusion::Undecided)
    }

    /// The parts of choices, and the members of unions that have no facets.
    fn branches(&self) -> Vec<Self> {
        match self {
            Self::Choice(parts) => parts.iter().flat_map(Self::branches).collect(),
            Self::Simple(simple) => match simple.variety() {
                Variety::Union(members) if !simple.has_own_tests() => {
                    members.iter().flat_map(|member| Self::Simple(member.clone()).branches()).collect()
                }
                _ => vec![self.clone()],
            },
            _ => vec![self.clone()],
        }
    }

    /// The sets without parts in this one.
    fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Choice(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Except(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::List(model) => {
                model.leaves().into_iter().flat_map(|leaf| &leaf.origin).flat_map(Self::leaves).collect()
            }
            leaf => vec![leaf],
        }
    }

    /// The types in this set, and after them their items and members at any depth.
    pub fn types(&self) -> Vec<SimpleType> {
        let own = |leaf: &Self| if let Self::Simple(simple) = leaf { Some(simple.clone()) } else { None };
        let mut types: Vec<_> = self.leaves().into_iter().filter_map(own).collect();
        for index in 0.. {
            match types.get(index).map(|simple| simple.variety().clone()) {
                Some(Variety::List(item)) => types.push(item),
                Some(Variety::Union(members)) => types.extend_from_slice(&members),
                Some(_) => {}
                None => break,
            }
        }
        types
    }

    fn doubt(&self, outers: &[Self]) -> Doubt {
        if outers.iter().chain([self]).flat_map(Self::leaves).any(|leaf| matches!(leaf, Self::Unknown(_))) {
            Doubt::UnknownDatatype
        } else if outers.iter().flat_map(Self::types).any(|simple| simple.assertions().next().is_some()) {
            Doubt::Assertion
        } else {
            Doubt::Facets
        }
    }

    /// `None` if that is not known.
    fn accepts(&self, text: &str, prefixes: Prefixes) -> Option<bool> {
        match self {
            Self::Simple(simple) => match simple.validate(text, prefixes) {
                Err(invalid) if invalid.is_limit() => None,
                verdict => Some(verdict.is_ok()),
            },
            Self::Choice(parts) => {
                let verdicts: Vec<_> = parts.iter().map(|part| part.accepts(text, prefixes)).collect();
                if verdicts.contains(&Some(true)) { Some(true) } else { (!verdicts.contains(&None)).then_some(false) }
            }
            Self::Except(parts) => Some(parts[0].accepts(text, prefixes)? && !parts[1].accepts(text, prefixes)?),
            Self::List(model) => language::list_accepts(model, text, prefixes),
            Self::Unknown(_) => None,
        }
    }
}
