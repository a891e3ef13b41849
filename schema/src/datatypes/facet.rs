//! Facets as an author writes them, and as they are in effect on a type.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use hedgerow_syntax::chars;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::pattern::Pattern;
use super::value::Value;
use super::{Prefixes, Version};

/// The kinds that take one value come first, because they index [`Facets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FacetKind {
    Length,
    MinLength,
    MaxLength,
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
    TotalDigits,
    FractionDigits,
    WhiteSpace,
    ExplicitTimezone,
    Pattern,
    Enumeration,
    Assertion,
}

/// How many kinds take one value.
pub(super) const SINGLE_KINDS: usize = FacetKind::Pattern as usize;

/// Each kind in order, with its name and the names of its rules on restrictions and on values.
const KINDS: [(FacetKind, &str, &str, &str); 14] = [
    (FacetKind::Length, "length", "length-valid-restriction", "cvc-length-valid"),
    (FacetKind::MinLength, "minLength", "minLength-valid-restriction", "cvc-minLength-valid"),
    (FacetKind::MaxLength, "maxLength", "maxLength-valid-restriction", "cvc-maxLength-valid"),
    (FacetKind::MinInclusive, "minInclusive", "minInclusive-valid-restriction", "cvc-minInclusive-valid"),
    (FacetKind::MinExclusive, "minExclusive", "minExclusive-valid-restriction", "cvc-minExclusive-valid"),
    (FacetKind::MaxInclusive, "maxInclusive", "maxInclusive-valid-restriction", "cvc-maxInclusive-valid"),
    (FacetKind::MaxExclusive, "maxExclusive", "maxExclusive-valid-restriction", "cvc-maxExclusive-valid"),
    (FacetKind::TotalDigits, "totalDigits", "totalDigits-valid-restriction", "cvc-totalDigits-valid"),
    (FacetKind::FractionDigits, "fractionDigits", "fractionDigits-valid-restriction", "cvc-fractionDigits-valid"),
    (FacetKind::WhiteSpace, "whiteSpace", "whiteSpace-valid-restriction", "cvc-datatype-valid"),
    (FacetKind::ExplicitTimezone, "explicitTimezone", "timezone-valid-restriction", "cvc-explicitTimezone-valid"),
    (FacetKind::Pattern, "pattern", "src-pattern-value", "cvc-pattern-valid"),
    (FacetKind::Enumeration, "enumeration", "enumeration-valid-restriction", "cvc-enumeration-valid"),
    (FacetKind::Assertion, "assertion", "cos-assertions-restriction", "cvc-assertions-valid"),
];

impl FacetKind {
    /// The kinds that the version has.
    pub fn all(version: Version) -> impl Iterator<Item = Self> {
        let kinds = KINDS.iter().map(|row| row.0);
        kinds.filter(move |kind| version == Version::V1_1 || !matches!(kind, Self::ExplicitTimezone | Self::Assertion))
    }

    /// The kind whose element has this local name.
    pub fn named(name: &str, version: Version) -> Option<Self> {
        Self::all(version).find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        KINDS[self as usize].1
    }

    pub(super) fn restriction_rule(self) -> &'static str {
        KINDS[self as usize].2
    }

    pub(super) fn validation_rule(self) -> &'static str {
        KINDS[self as usize].3
    }

    pub(super) fn is_bound(self) -> bool {
        matches!(self, Self::MinInclusive | Self::MinExclusive | Self::MaxInclusive | Self::MaxExclusive)
    }

    pub(super) fn is_exclusive(self) -> bool {
        matches!(self, Self::MinExclusive | Self::MaxExclusive)
    }

    /// Whether a facet of this kind admits what compares with its value as `order`.
    pub(super) fn admits(self, order: Option<Ordering>) -> bool {
        order.is_some_and(|order| match self {
            Self::MinLength | Self::MinInclusive | Self::WhiteSpace => order.is_ge(),
            Self::MaxLength | Self::MaxInclusive | Self::TotalDigits | Self::FractionDigits => order.is_le(),
            Self::MinExclusive => order.is_gt(),
            Self::MaxExclusive => order.is_lt(),
            _ => order.is_eq(),
        })
    }
}

/// A facet as it is written in a restriction.
#[derive(Clone, Copy)]
pub struct Facet<'a> {
    pub kind: FacetKind,
    /// The `value` attribute, or the `test` of an assertion.
    pub value: &'a str,
    pub fixed: bool,
    pub prefixes: Prefixes<'a>,
}

/// What happens to white space before a literal is read, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

impl WhiteSpace {
    pub(super) fn name(self) -> &'static str {
        ["preserve", "replace", "collapse"][self as usize]
    }

    pub fn normalize(self, text: &str) -> Cow<'_, str> {
        const BREAKS: [char; 3] = ['\t', '\n', '\r'];
        let text = if self == Self::Collapse { chars::trim(text) } else { text };
        match self {
            _ if self == Self::Preserve || text.bytes().all(|byte| byte > b' ') => text.into(),
            Self::Replace if text.contains(BREAKS) => text.replace(BREAKS, " ").into(),
            Self::Collapse if text.contains(BREAKS) || text.contains("  ") => {
                let words = text.split([' ', '\t', '\n', '\r']).filter(|word| !word.is_empty());
                words.collect::<Vec<_>>().join(" ").into()
            }
            _ => text.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Timezone {
    Optional,
    Required,
    Prohibited,
}

/// The value of a facet that takes only one.
#[derive(Debug, PartialEq)]
pub(super) enum Limit {
    Count(BigUint),
    Bound(Value),
    WhiteSpace(WhiteSpace),
    Timezone(Timezone),
}

impl Limit {
    /// Orders by size. Different timezone rules are incomparable.
    pub(super) fn compare(&self, other: &Self, version: Version) -> Option<Ordering> {
        match (self, other) {
            (Self::Count(a), Self::Count(b)) => Some(a.cmp(b)),
            (Self::Bound(a), Self::Bound(b)) => a.compare(b, version),
            (Self::WhiteSpace(a), Self::WhiteSpace(b)) => Some(a.cmp(b)),
            _ => (self == other).then_some(Ordering::Equal),
        }
    }
}

/// A facet that takes one value, once it has been read.
#[derive(Debug)]
pub(super) struct Setting {
    pub kind: FacetKind,
    pub limit: Limit,
    pub text: Box<str>,
    pub fixed: bool,
}

impl Setting {
    pub(super) fn new(kind: FacetKind, limit: Limit, text: &str, fixed: bool) -> Self {
        Self { kind, limit, text: text.into(), fixed }
    }

    pub(super) fn white_space(spaces: WhiteSpace, fixed: bool) -> Self {
        Self::new(FacetKind::WhiteSpace, Limit::WhiteSpace(spaces), spaces.name(), fixed)
    }

    /// Whether this admits no more than `wider`, a facet of the same kind.
    pub(super) fn narrows(&self, wider: &Self, version: Version) -> bool {
        self.limit == wider.limit
            || wider.limit == Limit::Timezone(Timezone::Optional)
            || wider.kind.admits(self.limit.compare(&wider.limit, version))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` {}", self.kind.name(), self.text)
    }
}

#[derive(Debug, Default)]
pub(super) struct Enumeration {
    /// The normalized literals with their values, as written and without repeats.
    pub entries: Vec<(Box<str>, Value)>,
    pub values: FxHashSet<Value>,
}

/// The facets in effect on a type: its own, and the inherited ones that they do not replace.
#[derive(Clone, Debug, Default)]
pub(super) struct Facets {
    settings: [Option<Arc<Setting>>; SINGLE_KINDS],
    /// A literal must match one pattern of each derivation step.
    pub patterns: Vec<Arc<[Pattern]>>,
    pub enumeration: Option<Arc<Enumeration>>,
    /// The tests of each derivation step.
    pub assertions: Vec<Arc<[Box<str>]>>,
}

impl Facets {
    /// The facets of a new list, and of each primitive type but `xs:string`.
    pub(super) fn collapsing() -> Self {
        let mut facets = Self::default();
        facets.set(Setting::white_space(WhiteSpace::Collapse, true));
        facets
    }

    pub(super) fn get(&self, kind: FacetKind) -> Option<&Setting> {
        self.settings.get(kind as usize)?.as_deref()
    }

    pub(super) fn set(&mut self, setting: Setting) {
        let index = setting.kind as usize;
        self.settings[index] = Some(Arc::new(setting));
    }

    pub(super) fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.settings.iter().filter_map(Option::as_deref)
    }

    pub(super) fn bounds(&self) -> impl Iterator<Item = (&Setting, &Value)> {
        self.settings().filter_map(|setting| match &setting.limit {
            Limit::Bound(value) => Some((setting, value)),
            _ => None,
        })
    }

    /// The least and the greatest length allowed, saturated at `usize::MAX`.
    pub(super) fn lengths(&self) -> (usize, usize) {
        let count = |kind| match &self.get(FacetKind::Length).or(self.get(kind))?.limit {
            Limit::Count(count) => Some(usize::try_from(count).unwrap_or(usize::MAX)),
            _ => None,
        };
        (count(FacetKind::MinLength).unwrap_or(0), count(FacetKind::MaxLength).unwrap_or(usize::MAX))
    }
}
