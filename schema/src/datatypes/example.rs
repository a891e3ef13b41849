//! Finds literals that a type accepts, by guessing from its facets and validating each guess.

use base64::Engine;
use bigdecimal::{BigDecimal, RoundingMode, Zero};

use super::NO_PREFIXES;
use super::builtin::Primitive;
use super::facet::FacetKind;
use super::facet_rules::is_lower;
use super::simple_type::{SimpleType, Variety};
use super::value::Value;

/// No example is stretched beyond this many bytes or items.
pub(super) const MAX_EXAMPLE_LENGTH: usize = 4096;
/// How many guesses are tried for one type.
const MAX_GUESSES: usize = 256;
/// Bounds with more fraction digits than this are not searched between.
const MAX_SCALE: i64 = 200;

type Guesses<'a> = Box<dyn Iterator<Item = String> + 'a>;

impl SimpleType {
    /// A literal that this type accepts without any prefix in scope, if one can be found.
    /// Assertions are not evaluated.
    pub fn example(&self) -> Option<String> {
        self.examples().next()
    }

    pub(super) fn examples(&self) -> impl Iterator<Item = String> {
        self.plain_guesses().filter(|guess| self.validate(guess, NO_PREFIXES).is_ok())
    }

    /// The literals that [`Self::example`] tries, simplest first. They are not validated.
    pub fn plain_guesses(&self) -> impl Iterator<Item = String> {
        self.guesses().take(MAX_GUESSES)
    }

    fn guesses(&self) -> Guesses<'_> {
        let facets = &self.0.facets;
        let (min, max) = facets.lengths();
        let enumerated = self.enumeration().map(|(text, _)| text.to_owned());
        let patterns = facets.patterns.iter().rev().flat_map(|step| step.iter());
        let sampled = patterns.flat_map(move |pattern| pattern.samples(min.max(1)));
        let length = min.max(1).min(max).min(MAX_EXAMPLE_LENGTH);
        let own: Guesses<'_> = match self.variety() {
            Variety::Any | Variety::Unknown => Box::new(std::iter::once("a".to_owned())),
            Variety::Atomic(primitive) => Box::new(self.atomic_guesses(*primitive, length).into_iter()),
            Variety::Union(members) => {
                Box::new(members.iter().flat_map(|member| member.guesses().take(MAX_GUESSES / 8)))
            }
            Variety::List(item) => {
                let lists = item.examples().map(move |item| vec![item; length].join(" "));
                Box::new(lists.chain([String::new()]))
            }
        };
        Box::new(enumerated.chain(own).chain(sampled))
    }

    fn atomic_guesses(&self, primitive: Primitive, length: usize) -> Vec<String> {
        let typical: &[&str] = match primitive {
            Primitive::String | Primitive::AnyUri | Primitive::QName | Primitive::Notation => {
                return vec![
                    "a".repeat(length),
                    "1".repeat(length),
                    format!("a{}", "-a".repeat(length / 2)),
                    "a".to_owned(),
                ];
            }
            Primitive::HexBinary => return vec!["00".repeat(length)],
            Primitive::Base64Binary => return vec![base64::prelude::BASE64_STANDARD.encode(vec![0; length])],
            Primitive::Boolean => &["true", "false", "1", "0"],
            Primitive::Decimal => &["1", "0", "-1", "1.5"],
            Primitive::Float | Primitive::Double => &["1", "0", "-1", "1.5", "INF", "-INF"],
            Primitive::Duration => &["P1D", "P1M", "PT0S", "P0M"],
            Primitive::DateTime => &["2000-01-01T00:00:00"],
            Primitive::Time => &["12:00:00"],
            Primitive::Date => &["2000-01-01"],
            Primitive::GYearMonth => &["2000-01"],
            Primitive::GYear => &["2000"],
            Primitive::GMonthDay => &["--01-01"],
            Primitive::GDay => &["---01"],
            Primitive::GMonth => &["--01"],
        };
        let mut guesses: Vec<_> = typical.iter().map(|&text| text.to_owned()).collect();
        guesses.extend(self.least_decimals().into_iter().flatten().map(|number| number.to_plain_string()));
        let mut floats = Vec::new();
        for (setting, bound) in self.0.facets.bounds() {
            guesses.push(setting.text.to_string());
            match *bound {
                Value::Float(number) => floats.push(f64::from(number)),
                Value::Double(number) => floats.push(number),
                Value::Moment(_) | Value::Duration(_) => guesses.extend(neighbours(&setting.text)),
                _ => {}
            }
        }
        let middles = floats.iter().flat_map(|a| floats.iter().map(move |b| a / 2.0 + b / 2.0));
        let beside = floats.iter().flat_map(|a| [a + 1.0, a - 1.0, a * 2.0, a / 2.0]);
        guesses.extend(beside.chain(middles).map(|number| number.to_string()));
        if primitive.is_moment() && self.0.facets.get(FacetKind::ExplicitTimezone).is_some() {
            guesses.extend(guesses.clone().into_iter().map(|guess| guess + "Z"));
        }
        guesses
    }

    /// For each number of fraction digits that could matter, the decimal nearest to zero that the
    /// bounds on its side of zero allow. If any decimal meets the bounds and the facets on digits,
    /// one of these does. `None` if the type is not decimal, or its bounds are too fine to search.
    pub(super) fn least_decimals(&self) -> Option<impl Iterator<Item = BigDecimal>> {
        let bounds = self.0.facets.bounds().filter_map(|(setting, bound)| match bound {
            Value::Decimal(number) => Some((setting.kind, number)),
            _ => None,
        });
        let bounds: Vec<_> = bounds.collect();
        let finest = bounds.iter().map(|(_, number)| number.fractional_digit_count()).max()?;
        (finest <= MAX_SCALE).then_some((0..=finest + 1).map(move |scale| {
            let nearest = bounds.iter().map(|&(kind, bound)| {
                let (rounding, step) =
                    if is_lower(kind) { (RoundingMode::Ceiling, 1) } else { (RoundingMode::Floor, -1) };
                let mut number = bound.with_scale_round(scale, rounding);
                if kind.is_exclusive() && number == *bound {
                    number += BigDecimal::new(step.into(), scale);
                }
                if is_lower(kind) { number.max(BigDecimal::zero()) } else { number.min(BigDecimal::zero()) }
            });
            nearest.max_by_key(BigDecimal::abs).unwrap_or_default()
        }))
    }
}

/// The literal with one of its numbers raised or lowered by one, last number first.
fn neighbours(text: &str) -> Vec<String> {
    let mut found = Vec::new();
    let mut end = text.len();
    for run in text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).rev() {
        let (start, width) = (end - run.len(), run.len());
        if let Ok(number) = text[start..end].parse::<u64>() {
            let near = [number.checked_add(1), number.checked_sub(1)].into_iter().flatten();
            found.extend(near.map(|near| format!("{}{near:0width$}{}", &text[..start], &text[end..])));
        }
        end = start;
    }
    found
}
