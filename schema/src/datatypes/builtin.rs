//! The built-in types. Each is built on first use and then shared.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::Version;
use super::facet::{FacetKind, Facets, Limit, Setting, Timezone, WhiteSpace};
use super::names::{check_language, check_local_name, check_name, check_name_token, require};
use super::simple_type::{SimpleType, Variety};
use super::value::{Value, parse_decimal};

/// The types whose value spaces all other atomic types narrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    String,
    Boolean,
    Decimal,
    Float,
    Double,
    Duration,
    DateTime,
    Time,
    Date,
    GYearMonth,
    GYear,
    GMonthDay,
    GDay,
    GMonth,
    HexBinary,
    Base64Binary,
    AnyUri,
    QName,
    Notation,
}

impl Primitive {
    pub(super) fn is_moment(self) -> bool {
        use Primitive::*;
        matches!(self, DateTime | Time | Date | GYearMonth | GYear | GMonthDay | GDay | GMonth)
    }

    pub(super) fn is_ordered(self) -> bool {
        self.is_moment() || matches!(self, Self::Decimal | Self::Float | Self::Double | Self::Duration)
    }

    /// Whether a value has only one literal, once white space is normalized.
    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::String | Self::AnyUri)
    }
}

/// A meaning that a value has beyond its type, which only a whole document or schema can check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Id,
    IdRef,
    Entity,
    Notation,
}

/// The patterns of the built-in types, as code, so that using them compiles nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    Any,
    Language,
    NameToken,
    Name,
    LocalName,
    Integer,
    YearMonth,
    DayTime,
}

impl Spelling {
    pub(super) fn check(self, text: &str) -> Result<(), String> {
        let date_part = || text.split('T').next().unwrap_or(text);
        match self {
            Self::Any => Ok(()),
            Self::Language => check_language(text),
            Self::NameToken => check_name_token(text),
            Self::Name => check_name(text),
            Self::LocalName => check_local_name(text),
            Self::Integer => {
                let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
                require(!digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()), "expected a whole number")
            }
            Self::YearMonth => require(!text.contains(['D', 'T']), "only years and months are allowed"),
            Self::DayTime => require(!date_part().contains(['Y', 'M']), "years and months are not allowed"),
        }
    }

    /// Whether every literal that `other` allows is one that this allows.
    pub(super) fn includes(self, other: Self) -> bool {
        use Spelling::*;
        self == other
            || matches!((self, other), (Any, _) | (NameToken, Name) | (NameToken | Name, LocalName))
            || matches!((self, other), (NameToken | Name | LocalName, Language))
    }
}

/// How a built-in type differs from its base.
#[derive(Clone, Copy)]
enum Step {
    Special,
    Primitive(Primitive),
    Spaces(WhiteSpace),
    Spelled(Spelling),
    Marked(Role),
    ListOf(&'static str),
    Range(Option<&'static str>, Option<&'static str>),
    Zoned,
}

const ANY_SIMPLE: &str = "anySimpleType";
const ANY_ATOMIC: &str = "anyAtomicType";
const NEW_IN_1_1: [&str; 5] = [ANY_ATOMIC, "error", "yearMonthDuration", "dayTimeDuration", "dateTimeStamp"];

/// Name, base and difference.
const TABLE: &[(&str, &str, Step)] = &[
    (ANY_SIMPLE, "anyType", Step::Special),
    (ANY_ATOMIC, ANY_SIMPLE, Step::Special),
    ("error", ANY_SIMPLE, Step::Special),
    ("string", ANY_ATOMIC, Step::Primitive(Primitive::String)),
    ("boolean", ANY_ATOMIC, Step::Primitive(Primitive::Boolean)),
    ("decimal", ANY_ATOMIC, Step::Primitive(Primitive::Decimal)),
    ("float", ANY_ATOMIC, Step::Primitive(Primitive::Float)),
    ("double", ANY_ATOMIC, Step::Primitive(Primitive::Double)),
    ("duration", ANY_ATOMIC, Step::Primitive(Primitive::Duration)),
    ("dateTime", ANY_ATOMIC, Step::Primitive(Primitive::DateTime)),
    ("time", ANY_ATOMIC, Step::Primitive(Primitive::Time)),
    ("date", ANY_ATOMIC, Step::Primitive(Primitive::Date)),
    ("gYearMonth", ANY_ATOMIC, Step::Primitive(Primitive::GYearMonth)),
    ("gYear", ANY_ATOMIC, Step::Primitive(Primitive::GYear)),
    ("gMonthDay", ANY_ATOMIC, Step::Primitive(Primitive::GMonthDay)),
    ("gDay", ANY_ATOMIC, Step::Primitive(Primitive::GDay)),
    ("gMonth", ANY_ATOMIC, Step::Primitive(Primitive::GMonth)),
    ("hexBinary", ANY_ATOMIC, Step::Primitive(Primitive::HexBinary)),
    ("base64Binary", ANY_ATOMIC, Step::Primitive(Primitive::Base64Binary)),
    ("anyURI", ANY_ATOMIC, Step::Primitive(Primitive::AnyUri)),
    ("QName", ANY_ATOMIC, Step::Primitive(Primitive::QName)),
    ("NOTATION", ANY_ATOMIC, Step::Primitive(Primitive::Notation)),
    ("normalizedString", "string", Step::Spaces(WhiteSpace::Replace)),
    ("token", "normalizedString", Step::Spaces(WhiteSpace::Collapse)),
    ("language", "token", Step::Spelled(Spelling::Language)),
    ("NMTOKEN", "token", Step::Spelled(Spelling::NameToken)),
    ("Name", "token", Step::Spelled(Spelling::Name)),
    ("NCName", "Name", Step::Spelled(Spelling::LocalName)),
    ("ID", "NCName", Step::Marked(Role::Id)),
    ("IDREF", "NCName", Step::Marked(Role::IdRef)),
    ("ENTITY", "NCName", Step::Marked(Role::Entity)),
    ("integer", "decimal", Step::Spelled(Spelling::Integer)),
    ("yearMonthDuration", "duration", Step::Spelled(Spelling::YearMonth)),
    ("dayTimeDuration", "duration", Step::Spelled(Spelling::DayTime)),
    ("dateTimeStamp", "dateTime", Step::Zoned),
    ("NMTOKENS", ANY_SIMPLE, Step::ListOf("NMTOKEN")),
    ("IDREFS", ANY_SIMPLE, Step::ListOf("IDREF")),
    ("ENTITIES", ANY_SIMPLE, Step::ListOf("ENTITY")),
    ("nonPositiveInteger", "integer", Step::Range(None, Some("0"))),
    ("negativeInteger", "nonPositiveInteger", Step::Range(None, Some("-1"))),
    ("nonNegativeInteger", "integer", Step::Range(Some("0"), None)),
    ("positiveInteger", "nonNegativeInteger", Step::Range(Some("1"), None)),
    ("long", "integer", Step::Range(Some("-9223372036854775808"), Some("9223372036854775807"))),
    ("unsignedLong", "nonNegativeInteger", Step::Range(None, Some("18446744073709551615"))),
    ("int", "long", Step::Range(Some("-2147483648"), Some("2147483647"))),
    ("unsignedInt", "unsignedLong", Step::Range(None, Some("4294967295"))),
    ("short", "int", Step::Range(Some("-32768"), Some("32767"))),
    ("unsignedShort", "unsignedInt", Step::Range(None, Some("65535"))),
    ("byte", "short", Step::Range(Some("-128"), Some("127"))),
    ("unsignedByte", "unsignedShort", Step::Range(None, Some("255"))),
];

fn exists(name: &str, version: Version) -> bool {
    version == Version::V1_1 || !NEW_IN_1_1.contains(&name)
}

fn row_of(name: &str, version: Version) -> Option<usize> {
    static ROWS: LazyLock<FxHashMap<&str, (usize, bool)>> = LazyLock::new(|| {
        TABLE.iter().enumerate().map(|(index, row)| (row.0, (index, exists(row.0, Version::V1_0)))).collect()
    });
    ROWS.get(name).filter(|(_, is_in_1_0)| *is_in_1_0 || version == Version::V1_1).map(|&(index, _)| index)
}

impl SimpleType {
    /// The built-in type with this local name in the XSD namespace, if the version has one.
    pub fn builtin(name: &str, version: Version) -> Option<Self> {
        static BUILT: [[OnceLock<SimpleType>; TABLE.len()]; 2] =
            [const { [const { OnceLock::new() }; TABLE.len()] }; 2];
        let index = row_of(name, version)?;
        Some(BUILT[version as usize][index].get_or_init(|| build(TABLE[index], version)).clone())
    }

    pub fn is_builtin(name: &str, version: Version) -> bool {
        row_of(name, version).is_some()
    }

    /// The local names of the version's built-in simple types.
    pub fn builtin_names(version: Version) -> impl Iterator<Item = &'static str> {
        TABLE.iter().map(|row| row.0).filter(move |name| exists(name, version))
    }

    /// `xs:anySimpleType`.
    pub fn any(version: Version) -> Self {
        listed(ANY_SIMPLE, version)
    }
}

pub(super) fn listed(name: &str, version: Version) -> SimpleType {
    SimpleType::builtin(name, version).expect("the name is in the table of built-in types")
}

fn build((name, base, step): (&'static str, &str, Step), version: Version) -> SimpleType {
    if name == ANY_SIMPLE {
        return SimpleType::root(version, Variety::Any, Some(name));
    }
    let base = listed(if exists(base, version) { base } else { ANY_SIMPLE }, version);
    let mut new = base.derive();
    new.builtin = Some(name);
    match step {
        Step::Special if name == ANY_ATOMIC => {}
        Step::Special => new.variety = Variety::Union([].into()),
        Step::Primitive(primitive) => {
            new.variety = Variety::Atomic(primitive);
            new.role = (primitive == Primitive::Notation).then_some(Role::Notation);
            if primitive != Primitive::String {
                new.facets = Facets::collapsing();
            }
        }
        Step::Spaces(spaces) => new.facets.set(Setting::white_space(spaces, false)),
        Step::Spelled(spelling) => {
            new.spelling = spelling;
            if spelling == Spelling::Integer {
                new.facets.set(Setting::new(FacetKind::FractionDigits, Limit::Count(0u8.into()), "0", true));
            }
        }
        Step::Marked(role) => new.role = Some(role),
        Step::ListOf(item) => {
            new = SimpleType::list(&listed(item, version)).0.derive();
            new.builtin = Some(name);
            new.base = Some(base);
            new.facets.set(Setting::new(FacetKind::MinLength, Limit::Count(1u8.into()), "1", false));
        }
        Step::Range(min, max) => {
            for (kind, text) in [(FacetKind::MinInclusive, min), (FacetKind::MaxInclusive, max)] {
                if let Some((text, number)) = text.zip(text.and_then(parse_decimal)) {
                    new.facets.set(Setting::new(kind, Limit::Bound(Value::Decimal(number)), text, false));
                }
            }
        }
        Step::Zoned => {
            let required = Limit::Timezone(Timezone::Required);
            new.facets.set(Setting::new(FacetKind::ExplicitTimezone, required, "required", true));
        }
    }
    new.into()
}
