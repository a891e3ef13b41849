//! Finds facets that are legal together but that no value meets.
//!
//! Each answer is a proof, so some empty types go unnoticed: patterns are compared with lengths and
//! enumerations, but not with each other or with the literals of the primitive type.

use std::cmp::Ordering;

use super::NO_PREFIXES;
use super::builtin::{Primitive, Spelling};
use super::facet::{FacetKind, Setting};
use super::facet_rules::is_lower;
use super::problem::quote;
use super::simple_type::{SimpleType, Variety};
use super::validation::Checks;
use super::value::{Value, parse_decimal};

impl SimpleType {
    /// Why no value meets this type's facets, if that is certain. Nothing is said of a type that
    /// has problems, or whose base is already empty.
    pub fn why_empty(&self) -> Option<String> {
        let base = self.base().filter(|_| !self.0.incomplete)?;
        self.contradiction().filter(|_| base.contradiction().is_none())
    }

    fn contradiction(&self) -> Option<String> {
        self.excluded_enumeration()
            .or_else(|| self.empty_range())
            .or_else(|| self.no_decimal())
            .or_else(|| self.impossible_length())
    }

    fn excluded_enumeration(&self) -> Option<String> {
        let mut first = None;
        for (text, value) in self.enumeration() {
            // Other types have several literals for a value, and a pattern may match another one.
            let outcome = match self.primitive() {
                Some(primitive) if primitive.is_text() => self.validate(text, NO_PREFIXES).map(drop),
                _ => self.check_value(value, text, Checks::All),
            };
            first.get_or_insert(outcome.err().filter(|why| !why.is_limit())?);
        }
        first.map(|why| format!("the other facets exclude every enumerated value: {}", why.message))
    }

    fn empty_range(&self) -> Option<String> {
        let facets = &self.0.facets;
        for (setting, bound) in facets.bounds() {
            // The number next to the bound, on the side that it allows.
            let up = is_lower(setting.kind);
            let least = match *bound {
                _ if !setting.kind.is_exclusive() => bound.clone(),
                Value::Float(number) => Value::Float(if up { number.next_up() } else { number.next_down() }),
                Value::Double(number) => Value::Double(if up { number.next_up() } else { number.next_down() }),
                _ => bound.clone(),
            };
            let is_float = matches!(bound, Value::Float(_) | Value::Double(_));
            if is_float && !setting.kind.admits(least.compare(bound, self.version())) {
                return Some(format!("no number meets {setting}"));
            }
            for (upper, top) in facets.bounds().filter(|(upper, _)| up && !is_lower(upper.kind)) {
                let order = least.compare(top, self.version());
                let is_closed = !upper.kind.is_exclusive() && (is_float || !setting.kind.is_exclusive());
                if order == Some(Ordering::Greater) || (order == Some(Ordering::Equal) && !is_closed) {
                    return Some(format!("no value lies between {setting} and {upper}"));
                }
            }
        }
        None
    }

    fn no_decimal(&self) -> Option<String> {
        // Reading the number back drops its trailing zeros, which must not count as digits.
        let mut numbers = self.least_decimals()?.filter_map(|number| parse_decimal(&number.to_plain_string()));
        let meets_facets = |number| {
            let value = Value::Decimal(number);
            self.0.facets.settings().all(|setting| self.breach(setting, &value).is_none())
        };
        if numbers.any(meets_facets) {
            return None;
        }
        let is_whole = self.0.spelling == Spelling::Integer;
        let settings = self.0.facets.settings().filter(|setting| match setting.kind {
            FacetKind::FractionDigits => !is_whole,
            kind if kind.is_bound() => !self.is_superseded(setting),
            kind => kind != FacetKind::WhiteSpace,
        });
        let settings: Vec<_> = settings.map(ToString::to_string).collect();
        Some(format!("no {} meets {}", if is_whole { "whole number" } else { "number" }, settings.join(" and ")))
    }

    /// Whether another bound on the same side is tighter.
    fn is_superseded(&self, bound: &Setting) -> bool {
        let inward = if is_lower(bound.kind) { Ordering::Greater } else { Ordering::Less };
        self.0.facets.bounds().any(|(other, _)| {
            is_lower(other.kind) == is_lower(bound.kind)
                && other.limit.compare(&bound.limit, self.version()) == Some(inward)
        })
    }

    fn impossible_length(&self) -> Option<String> {
        let (min, max) = self.0.facets.lengths();
        match self.variety() {
            Variety::List(item)
                if min > 0 && matches!(item.variety(), Variety::Union(members) if members.is_empty()) =>
            {
                Some("the list needs an item, but its item type has no values".to_owned())
            }
            Variety::Atomic(Primitive::String) if max == 0 && self.0.spelling != Spelling::Any => {
                Some(format!("the length must be 0, but a value of {self} is never empty"))
            }
            Variety::Atomic(primitive) if primitive.is_text() => self.0.facets.patterns.iter().find_map(|step| {
                let misses =
                    step.iter().map(|pattern| pattern.lengths()).all(|(least, most)| least > max || most < min);
                let others = if step.len() > 1 { " or its alternatives" } else { "" };
                misses.then(|| {
                    format!("no string of an allowed length matches the pattern {}{others}", quote(step[0].source()))
                })
            }),
            _ => None,
        }
    }
}
