//! The texts that datatypes, values and lists match.
//!
//! A list is matched by carrying the set of positions that its tokens can have reached through its pattern.

use std::collections::BTreeSet;

use hedgerow_grammar::{Budget, Occurs};

use super::{Holds, PatternId, Schema, Shape};
use crate::datatypes::{NO_PREFIXES, Primitive, Severity, SimpleType, Value};

const STEPS: usize = 10_000;

type Positions = BTreeSet<usize>;

/// The value of a text if it has one. `None` if that is not known, as for a QName, which depends on its document.
fn value_of(simple: &SimpleType, text: &str) -> Option<Option<Value>> {
    match simple.validate(text, NO_PREFIXES) {
        _ if matches!(simple.primitive(), Some(Primitive::QName | Primitive::Notation)) => None,
        Err(invalid) if invalid.severity == Severity::Limit => None,
        verdict => Some(verdict.ok().map(|valid| valid.value)),
    }
}

impl Schema {
    /// Whether a datatype, a value or a list matches `text`, if that is known.
    pub(super) fn matches_text(&self, id: PatternId, text: &str) -> Option<bool> {
        self.matches(id, text, &mut Budget::new(STEPS))
    }

    /// A text that a datatype, a value or a list matches, if one can be found.
    pub(super) fn example(&self, id: PatternId) -> Option<String> {
        self.candidate(id, &mut Budget::new(STEPS)).filter(|text| self.matches_text(id, text) == Some(true))
    }

    fn candidate(&self, id: PatternId, budget: &mut Budget) -> Option<String> {
        budget.spend(1).ok()?;
        match self[id].shape {
            Shape::Value { text, .. } => Some(text.to_string()),
            Shape::Data { datatype, .. } if self.datatype(datatype).accepts_any_text => Some("x".to_owned()),
            Shape::Data { datatype, .. } => self.datatype(datatype).simple.as_ref()?.example(),
            Shape::List(inner) => self.candidate(inner, budget),
            Shape::Choice(_) => self.parts(id).find_map(|part| self.candidate(part, budget)),
            _ => Some(self.parts(id).map(|part| self.candidate(part, budget)).collect::<Option<Vec<_>>>()?.join(" ")),
        }
    }

    fn matches(&self, id: PatternId, text: &str, budget: &mut Budget) -> Option<bool> {
        let simple = |datatype| self.datatype(datatype).simple.as_ref();
        match self[id].shape {
            Shape::Value { datatype, text: own, .. } => {
                Some(value_of(simple(datatype)?, text)? == value_of(simple(datatype)?, own.as_str())?)
            }
            Shape::Data { datatype, except } => {
                let is_excepted = except.map_or(Some(false), |except| self.matches_all(except, &[text], budget));
                Some(value_of(simple(datatype)?, text)?.is_some() && !is_excepted?)
            }
            Shape::List(inner) => self.matches_all(inner, &text.split_ascii_whitespace().collect::<Vec<_>>(), budget),
            _ => None,
        }
    }

    fn matches_all(&self, id: PatternId, tokens: &[&str], budget: &mut Budget) -> Option<bool> {
        Some(self.advance(id, tokens, Positions::from([0]), budget)?.contains(&tokens.len()))
    }

    /// Where a match of `id` can end that starts at one of `starts`.
    fn advance(&self, id: PatternId, tokens: &[&str], starts: Positions, budget: &mut Budget) -> Option<Positions> {
        budget.spend(1 + starts.len()).ok()?;
        let mut ends = Positions::new();
        match self[id].shape {
            _ if self[id].holds == Holds::NOTHING => {}
            _ if self[id].holds == Holds::EMPTY => return Some(starts),
            Shape::Choice(_) => {
                for part in self.parts(id) {
                    ends.extend(self.advance(part, tokens, starts.clone(), budget)?);
                }
            }
            Shape::Repeat(part, occurs) => {
                ends.extend(starts.iter().filter(|_| occurs.min == 0));
                let mut fresh = starts;
                while !fresh.is_empty() {
                    fresh = self.advance(part, tokens, fresh, budget)?;
                    fresh.retain(|&end| ends.insert(end) && occurs != Occurs::OPTIONAL);
                }
            }
            _ if self.parts(id).next().is_some() => {
                return self.parts(id).try_fold(starts, |starts, part| self.advance(part, tokens, starts, budget));
            }
            _ => {
                for &start in starts.range(..tokens.len()) {
                    ends.extend(self.matches(id, tokens[start], budget)?.then_some(start + 1));
                }
            }
        }
        Some(ends)
    }
}
