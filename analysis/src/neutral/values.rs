//! Sets of texts.

use std::collections::BTreeSet;
use std::sync::Arc;

use hedgerow_grammar::{Symbol, Term};
use hedgerow_schema::datatypes::{Facet, FacetKind, NO_PREFIXES, Prefixes, Severity, SimpleType, Value, Version};

use super::{Content, Kind, Model, ValuesId};

#[derive(Debug, Clone)]
pub enum Values {
    /// Every text. Its only index is [`ValuesId::ANY`].
    Any,
    /// The types of a DTD are those of XSD with the same names, and its enumerations restrict `xs:NMTOKEN`.
    Simple(SimpleType),
    /// The texts that the type reads as the value of the literal.
    One(SimpleType, Literal),
    /// With no parts, it has no texts.
    Choice(Vec<ValuesId>),
    /// The first without the second.
    Except(ValuesId, ValuesId),
    /// The texts whose tokens match a model, whose leaves are [`Kind::Value`].
    List(Box<Content>),
    /// A datatype, with its parameters, from a library that is not known, or something faulty. For one value of it, with
    /// that value's text.
    Unknown(Symbol, Option<Symbol>),
}

#[derive(Debug, Clone)]
pub struct Literal {
    pub text: Arc<str>,
    /// With the prefixes of the schema resolved. `None` if its type rejects the text.
    pub value: Option<Value>,
}

impl ValuesId {
    pub const ANY: Self = Self(0);
}

impl Literal {
    pub(super) fn read(text: &str, simple: &SimpleType, prefixes: Prefixes) -> Self {
        Self { text: text.into(), value: simple.validate(text, prefixes).ok().map(|valid| valid.value) }
    }
}

pub(super) fn built_in(name: &str) -> SimpleType {
    SimpleType::builtin(name, Version::V1_0).unwrap_or_else(|| SimpleType::unknown(Version::V1_0))
}

pub(super) fn enumeration<'t>(base: &str, texts: impl IntoIterator<Item = &'t str>) -> SimpleType {
    let facet = |value| Facet { kind: FacetKind::Enumeration, value, fixed: false, prefixes: NO_PREFIXES };
    built_in(base).restrict(&texts.into_iter().map(facet).collect::<Vec<_>>()).0
}

type Positions = BTreeSet<usize>;

impl Model {
    /// The texts that a built-in type reads as nothing: for `string` the empty one, for `token` all white space.
    pub(super) fn add_blank(&mut self, built_in_name: &str) -> ValuesId {
        let simple = built_in(built_in_name);
        let literal = Literal::read("", &simple, NO_PREFIXES);
        self.add_values(Values::One(simple, literal))
    }

    /// Whether a text is in a set, if that is known. Assertions and roles are left aside.
    pub fn accepts(&self, values: ValuesId, text: &str, prefixes: Prefixes) -> Option<bool> {
        let read = |simple: &SimpleType| match simple.validate(text, prefixes) {
            Err(invalid) if invalid.severity == Severity::Limit => None,
            verdict => Some(verdict.ok().map(|valid| valid.value)),
        };
        match &self[values] {
            Values::Any => Some(true),
            Values::Simple(simple) => Some(read(simple)?.is_some()),
            Values::One(simple, literal) => Some(read(simple)?.is_some_and(|own| Some(&own) == literal.value.as_ref())),
            Values::Choice(parts) => {
                let mut verdict = Some(false);
                for &part in parts {
                    match self.accepts(part, text, prefixes) {
                        Some(true) => return Some(true),
                        other => verdict = verdict.and(other),
                    }
                }
                verdict
            }
            Values::Except(kept, dropped) => {
                Some(self.accepts(*kept, text, prefixes)? && !self.accepts(*dropped, text, prefixes)?)
            }
            Values::List(model) => {
                let tokens: Vec<_> = text.split_ascii_whitespace().collect();
                Some(self.ends(model, &tokens, Positions::from([0]), prefixes)?.contains(&tokens.len()))
            }
            Values::Unknown(..) => None,
        }
    }

    /// Where a match of a list's particle can end that starts at one of `starts`. Its counts are `?`, `*` or `+`.
    fn ends(
        &self,
        particle: &Content,
        tokens: &[&str],
        mut starts: Positions,
        prefixes: Prefixes,
    ) -> Option<Positions> {
        let mut all = if particle.occurs.min == 0 { starts.clone() } else { Positions::new() };
        while !starts.is_empty() {
            let mut once = Positions::new();
            match (&particle.term, particle.origin.kind) {
                (Term::Leaf(_), Kind::Value(values)) => {
                    for &start in starts.range(..tokens.len()) {
                        once.extend(self.accepts(values, tokens[start], prefixes)?.then_some(start + 1));
                    }
                }
                (Term::Choice(parts), _) => {
                    for part in parts {
                        once.extend(self.ends(part, tokens, starts.clone(), prefixes)?);
                    }
                }
                (Term::Sequence(parts), _) => {
                    once = parts.iter().try_fold(starts, |at, part| self.ends(part, tokens, at, prefixes))?;
                }
                _ => return None,
            }
            once.retain(|&end| all.insert(end) && particle.occurs.is_unbounded());
            starts = once;
        }
        Some(all)
    }
}
