//! The literals of the built-in types, as patterns of XSD.

use super::super::builtin::Spelling;
use super::super::{Primitive, Version};
use super::language::Side;

pub(super) const DECIMAL: &str = r"[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";
pub(super) const ZONED: &str = r".*(Z|[+\-][0-9]{2}:[0-9]{2})";
const ANYTHING: &str = r"[\s\S]*";
const LOCAL_NAME: &str = r"[\i-[:]][\c-[:]]*";
const ZONE: &str = r"(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";
const TIME: &str = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)";
const MONTH: &str = "(0[1-9]|1[0-2])";
/// All but 29 February.
const MONTH_AND_DAY: &str = "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";

pub(super) fn of_spelling(spelling: Spelling) -> &'static str {
    match spelling {
        Spelling::Any => ANYTHING,
        Spelling::Language => "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
        Spelling::NameToken => r"\c+",
        Spelling::Name => r"\i\c*",
        Spelling::LocalName => LOCAL_NAME,
        Spelling::Integer => r"[+\-]?[0-9]+",
        Spelling::YearMonth => "[^DT]*",
        Spelling::DayTime => "[^YMT]*(T.*)?",
    }
}

/// The sides differ for prefixes, which a document has to declare, for the rarer forms of a URI, and for 29 February
/// before the year 1.
pub(super) fn of_primitive(primitive: Primitive, version: Version, side: Side) -> String {
    let is_old = version == Version::V1_0;
    let digits = match version {
        Version::V1_0 => "([1-9][0-9]{3,}|0([1-9][0-9]{2}|0[1-9][0-9]|00[1-9]))",
        Version::V1_1 => "([1-9][0-9]{3,}|0[0-9]{3})",
    };
    match primitive {
        Primitive::AnyUri if is_old && side == Side::Under => {
            let safe = r"([^%#\[\]]|%[0-9a-fA-F]{2})";
            format!(r"([a-zA-Z][a-zA-Z0-9+\-.]*:{safe}+|[^%#:/?\[\]]*([/?]{safe}*)?)(#{safe}*)?")
        }
        Primitive::String | Primitive::AnyUri => ANYTHING.to_owned(),
        Primitive::Boolean => "true|false|1|0".to_owned(),
        Primitive::Decimal => DECIMAL.to_owned(),
        Primitive::Float | Primitive::Double => {
            format!(r"{DECIMAL}([eE][+\-]?[0-9]+)?|NaN|{}?INF", if is_old { "-" } else { r"[+\-]" })
        }
        Primitive::Duration => {
            let seconds = r"[0-9]+(\.[0-9]+)?S";
            let time = format!("T([0-9]+H([0-9]+M)?({seconds})?|[0-9]+M({seconds})?|{seconds})");
            format!("-?P(([0-9]+Y([0-9]+M)?([0-9]+D)?|[0-9]+M([0-9]+D)?|[0-9]+D)({time})?|{time})")
        }
        Primitive::DateTime => format!("{}T{TIME}{ZONE}", date(digits, version, side)),
        Primitive::Date => format!("{}{ZONE}", date(digits, version, side)),
        Primitive::Time => format!("{TIME}{ZONE}"),
        Primitive::GYearMonth => format!("-?{digits}-{MONTH}{ZONE}"),
        Primitive::GYear => format!("-?{digits}{ZONE}"),
        Primitive::GMonthDay => format!("--({MONTH_AND_DAY}|02-29){ZONE}"),
        Primitive::GDay => format!("---(0[1-9]|[12][0-9]|3[01]){ZONE}"),
        Primitive::GMonth => format!("--{MONTH}{ZONE}"),
        Primitive::HexBinary => "([0-9a-fA-F]{2})*".to_owned(),
        Primitive::Base64Binary => {
            let digit = "([A-Za-z0-9+/] ?)";
            format!("({digit}{{4}})*({digit}{{2}}[AEIMQUYcgkosw048] ?=|{digit}[AQgw] ?= ?=)?")
        }
        Primitive::QName | Primitive::Notation => {
            format!("({}:)?{LOCAL_NAME}", if side == Side::Over { LOCAL_NAME } else { "xml" })
        }
    }
}

fn date(digits: &str, version: Version, side: Side) -> String {
    let fours = "(0[48]|[2468][048]|[13579][26])";
    let leap = format!("(([1-9][0-9]+|0[0-9]){fours}|([1-9][0-9]*)?{fours}00|[1-9][0-9]*0000)");
    let leap_years = match (version, side) {
        (Version::V1_1, _) => format!("-?({leap}|0000)"),
        (Version::V1_0, Side::Over) => format!("({leap}|-{digits})"),
        (Version::V1_0, Side::Under) => leap,
    };
    format!("(-?{digits}-{MONTH_AND_DAY}|{leap_years}-02-29)")
}
