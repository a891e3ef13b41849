//! What can be told from how sets of texts are written, whatever the size of their automata.

use std::cmp::Ordering;

use hedgerow_grammar::rewrite::{Letters, letter_inclusion};
use hedgerow_grammar::{Budget, Particle, notation};

use super::super::builtin::Spelling;
use super::super::facet::{Limit, Setting};
use super::super::facet_rules::is_lower;
use super::super::{FacetKind, Primitive, SimpleType, Value, Variety};
use super::{Inclusion, Texts};

impl Texts {
    /// Sets with equal keys are equal.
    pub fn key(&self) -> String {
        match self {
            Self::Simple(simple) if simple.accepts_any_text() => "any".to_owned(),
            Self::Simple(simple) => simple.key(),
            Self::Choice(parts) => {
                let mut keys: Vec<_> = parts.iter().map(Self::key).collect();
                keys.sort_unstable();
                format!("choice({})", keys.join(" | "))
            }
            Self::Except(parts) => format!("except({}, {})", parts[0].key(), parts[1].key()),
            Self::List(model) => {
                format!("list({})", notation(model, &|leaf| leaf.origin.as_ref().map(Self::key).unwrap_or_default()))
            }
            Self::Unknown(name) => format!("unknown({name:?})"),
        }
    }

    /// "No" only means that the automata have to be asked.
    pub(super) fn is_plainly_within(&self, outer: &Self, states: usize) -> bool {
        let holds = |inner: &Self, outer: &Self| inner.within(&[outer], states) == Inclusion::Holds;
        match (self, outer) {
            (_, Self::Simple(outer)) if outer.accepts_any_text() => true,
            (Self::Except(mine), Self::Except(theirs)) => holds(&mine[0], &theirs[0]) && holds(&theirs[1], &mine[1]),
            (Self::Except(mine), _) => mine[0].key() == outer.key(),
            (Self::List(mine), Self::List(theirs)) => {
                let is_same = |mine: &Option<String>, theirs: &Option<String>| mine == theirs;
                matches!(
                    letter_inclusion([&keyed(mine), &keyed(theirs)], is_same, 0, &mut Budget::new(states)),
                    Ok(None)
                )
            }
            (Self::Simple(inner), Self::Simple(outer)) => match (inner.variety(), outer.variety()) {
                (Variety::List(mine), Variety::List(theirs)) => {
                    !outer.has_own_tests()
                        && outer.0.facets.settings().all(|setting| inner.implies(setting))
                        && mine.within(theirs, states) == Inclusion::Holds
                }
                _ => false,
            },
            _ => false,
        }
    }
}

/// The model of a list with one letter for all tokens, and the key of its set at each leaf.
fn keyed(model: &Particle<Option<Texts>>) -> Particle<Letters<Option<String>>> {
    let origin = Letters { letters: vec![0], yields: false, tag: model.origin.as_ref().map(Texts::key) };
    Particle { term: model.term.with_parts(model.parts().iter().map(keyed).collect()), occurs: model.occurs, origin }
}

impl SimpleType {
    fn key(&self) -> String {
        let variety = match self.variety() {
            Variety::Any | Variety::Unknown => "any".to_owned(),
            Variety::Atomic(Primitive::String) => format!("{:?}", self.0.spelling),
            Variety::Atomic(primitive) => format!("{primitive:?} {:?} {:?}", self.0.spelling, self.version()),
            Variety::List(item) => format!("list({})", item.key()),
            Variety::Union(members) => members.iter().map(|member| format!("({})", member.key())).collect(),
        };
        let settings: Vec<_> = self.facets().map(|(kind, text, _)| (kind, text)).collect();
        let mut values: Vec<_> = self.enumeration().map(|(_, value)| format!("{value:?}")).collect();
        values.sort_unstable();
        let (patterns, assertions) = (Vec::from_iter(self.patterns()), Vec::from_iter(self.assertions()));
        format!("{variety} {settings:?} {values:?} {patterns:?} {assertions:?}")
    }

    /// Whether it has a pattern, an enumeration or an assertion, apart from those of its items or members.
    pub(super) fn has_own_tests(&self) -> bool {
        let facets = &self.0.facets;
        !facets.patterns.is_empty() || facets.enumeration.is_some() || !facets.assertions.is_empty()
    }

    fn accepts_any_text(&self) -> bool {
        matches!(self.variety(), Variety::Any | Variety::Atomic(Primitive::String))
            && self.0.spelling == Spelling::Any
            && !self.has_own_tests()
            && self.0.facets.lengths() == (0, usize::MAX)
    }

    /// Whether a text that both types accept has the same value in both.
    pub(super) fn reads_like(&self, other: &Self) -> bool {
        // The versions number the years before 1 differently.
        self.primitive().is_some_and(|own| {
            Some(own) == other.primitive() && (!own.is_moment() || self.version() == other.version())
        }) && self.white_space() == other.white_space()
    }

    /// Whether each value of this type meets a facet of a type that reads texts alike.
    pub(super) fn implies(&self, setting: &Setting) -> bool {
        let facets = &self.0.facets;
        if facets.enumeration.is_some() {
            return self.enumeration().all(|(_, value)| self.breach(setting, value).is_none());
        }
        match (&setting.limit, setting.kind) {
            (Limit::Bound(bound), kind) => facets.bounds().any(|(own, own_bound)| {
                let order = own_bound.compare(bound, self.version());
                is_lower(own.kind) == is_lower(kind)
                    && (kind.admits(order) || (own.kind.is_exclusive() && order == Some(Ordering::Equal)))
            }),
            (Limit::Count(count), kind @ (FacetKind::Length | FacetKind::MinLength | FacetKind::MaxLength))
                if let Ok(count) = usize::try_from(count) =>
            {
                <[usize; 2]>::from(facets.lengths()).iter().all(|length| kind.admits(Some(length.cmp(&count))))
            }
            (_, kind) => facets.get(kind).is_some_and(|own| own.narrows(setting, self.version())),
        }
    }

    pub(super) fn has_only(&self, values: &[&Value]) -> bool {
        self.0.facets.enumeration.is_some() && self.enumeration().all(|(_, value)| values.contains(&value))
    }
}
