//! Accepts the usual literals without building their values.
//!
//! Invariant: what is accepted here is valid. Nothing is rejected here: a literal that is not accepted
//! goes to [`SimpleType::validate`], which decides and gives the reason.
//!
//! Cost: linear in the literal, however large a number is, and no allocation unless white space inside
//! it has to be normalized.

use rustc_hash::FxHashSet;

use super::Checks;
use crate::datatypes::builtin::{Primitive, Spelling};
use crate::datatypes::facet::{FacetKind, Limit, Setting, WhiteSpace};
use crate::datatypes::names::check_uri;
use crate::datatypes::value::{Duration, Moment, Numeral, Value};
use crate::datatypes::{NO_PREFIXES, SimpleType, Variety, Version};

/// A type's facets in the form in which they are quickest to apply.
pub(in crate::datatypes) struct Shortcut {
    takes_any_text: bool,
    spaces: WhiteSpace,
    /// Whether a facet with one value, other than `whiteSpace`, is in effect.
    has_limits: bool,
    lengths: (usize, usize),
    total_digits: usize,
    fraction_digits: usize,
    /// A decimal of fewer whole digits than this is within its upper bound, if it is not negative.
    safe_digits: usize,
    /// Whether every decimal above zero is within the lower bound.
    takes_small_numbers: bool,
    enumerated: Option<FxHashSet<Box<str>>>,
}

impl Shortcut {
    fn new(simple: &SimpleType) -> Self {
        let facets = &simple.0.facets;
        let count = |kind| match facets.get(kind).map(|setting| &setting.limit) {
            Some(Limit::Count(count)) => usize::try_from(count).unwrap_or(usize::MAX),
            _ => usize::MAX,
        };
        let bounds =
            |kinds: [FacetKind; 2]| kinds.into_iter().filter_map(|kind| Numeral::read(&facets.get(kind)?.text));
        let upper = bounds([FacetKind::MaxInclusive, FacetKind::MaxExclusive]);
        let mut lower = bounds([FacetKind::MinInclusive, FacetKind::MinExclusive]);
        let has_limits = facets.settings().any(|setting| setting.kind != FacetKind::WhiteSpace);
        let enumerated =
            facets.enumeration.as_ref().map(|_| simple.enumeration().map(|(text, _)| text.into()).collect());
        let is_bare = !has_limits && enumerated.is_none() && facets.patterns.is_empty();
        Self {
            takes_any_text: match simple.variety() {
                Variety::Any | Variety::Unknown => true,
                _ => is_bare && simple.primitive() == Some(Primitive::String) && simple.0.spelling == Spelling::Any,
            },
            spaces: simple.white_space(),
            has_limits,
            lengths: facets.lengths(),
            total_digits: count(FacetKind::TotalDigits),
            fraction_digits: count(FacetKind::FractionDigits),
            safe_digits: upper.map(|max| if max.is_negative { 0 } else { max.whole.len() }).min().unwrap_or(usize::MAX),
            takes_small_numbers: lower.all(|min| min.is_negative || (min.whole.len() + min.fraction.len() == 0)),
            enumerated,
        }
    }

    fn admits_length(&self, length: impl FnOnce() -> usize) -> bool {
        !self.has_limits || (self.lengths.0..=self.lengths.1).contains(&length())
    }
}

/// How many bytes a normalized literal of `base64Binary` stands for. `None` if it is none.
fn base64_length(text: &str) -> Option<usize> {
    let digits = text.trim_end_matches(['=', ' ']);
    let padding = text[digits.len()..].matches('=').count();
    let mut count = 0;
    for byte in digits.bytes().filter(|&byte| byte != b' ') {
        count += (byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/')).then_some(1)?;
    }
    // The bits of the last digit that belong to no byte have to be zero.
    let is_clean = match padding {
        0 => true,
        1 => digits.ends_with(|last| "AEIMQUYcgkosw048".contains(last)),
        2 => digits.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    (is_clean && (count + padding).is_multiple_of(4)).then_some(count * 3 / 4)
}

impl SimpleType {
    fn shortcut(&self) -> &Shortcut {
        self.0.shortcut.get_or_init(|| Box::new(Shortcut::new(self)))
    }

    /// Whether every literal is valid, assertions aside.
    pub fn takes_any_text(&self) -> bool {
        self.shortcut().takes_any_text
    }

    /// A quick test that a literal is valid, assertions aside. `false` means only that
    /// [`Self::validate`] has to decide.
    pub fn surely_accepts(&self, literal: &str) -> bool {
        let shortcut = self.shortcut();
        if shortcut.takes_any_text {
            return true;
        }
        let (text, patterns) = (&*shortcut.spaces.normalize(literal), &self.0.facets.patterns);
        let fits = match self.variety() {
            Variety::Any | Variety::Unknown => true,
            Variety::Atomic(primitive) => {
                self.0.spelling.check(text).is_ok() && self.has_value(*primitive, text, shortcut)
            }
            Variety::List(item) => {
                let words = text.split_terminator(' ');
                shortcut.admits_length(|| words.clone().count()) && words.clone().all(|word| item.surely_accepts(word))
            }
            // The facets of a union apply to what its first fitting member makes of the literal.
            Variety::Union(members) => {
                patterns.is_empty()
                    && shortcut.enumerated.is_none()
                    && members.iter().any(|member| member.surely_accepts(text))
            }
        };
        fits && shortcut.enumerated.as_ref().is_none_or(|literals| literals.contains(text))
            && patterns.iter().all(|step| step.iter().any(|pattern| pattern.is_match(text) == Ok(true)))
    }

    fn has_value(&self, primitive: Primitive, text: &str, shortcut: &Shortcut) -> bool {
        match primitive {
            Primitive::String => shortcut.admits_length(|| text.chars().count()),
            Primitive::AnyUri => {
                shortcut.admits_length(|| text.chars().count())
                    && (self.version() == Version::V1_1 || check_uri(text).is_ok())
            }
            Primitive::HexBinary => {
                shortcut.admits_length(|| text.len() / 2)
                    && text.len().is_multiple_of(2)
                    && text.bytes().all(|byte| byte.is_ascii_hexdigit())
            }
            Primitive::Decimal => Numeral::read(text).is_some_and(|number| {
                let digits = (number.whole.len() + number.fraction.len(), number.fraction.len());
                let is_small = !number.is_negative && digits.0 > 0 && number.whole.len() < shortcut.safe_digits;
                digits.0 <= shortcut.total_digits
                    && digits.1 <= shortcut.fraction_digits
                    && ((is_small && shortcut.takes_small_numbers) || self.broken_bound(text).is_none())
            }),
            Primitive::Boolean | Primitive::Float | Primitive::Double => {
                let value = Value::parse(primitive, text, self.version(), NO_PREFIXES);
                value.is_ok_and(|value| !shortcut.has_limits || self.check_value(&value, text, Checks::All).is_ok())
            }
            Primitive::Base64Binary => base64_length(text).is_some_and(|length| shortcut.admits_length(|| length)),
            Primitive::QName | Primitive::Notation => false,
            _ if shortcut.has_limits => false,
            Primitive::Duration => Duration::is_literal(text),
            _ => Moment::is_literal(primitive, text, self.version()),
        }
    }

    /// A bound of a decimal type that a numeral lies beyond.
    pub(super) fn broken_bound(&self, text: &str) -> Option<&Setting> {
        let number = Numeral::read(text).filter(|_| self.primitive() == Some(Primitive::Decimal))?;
        let mut bounds = self.0.facets.bounds().map(|(setting, _)| setting);
        bounds.find(|bound| !bound.kind.admits(Numeral::read(&bound.text).map(|limit| number.compare(limit))))
    }
}
