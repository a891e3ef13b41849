//! The literals of numbers.

use std::cmp::Ordering;
use std::str::FromStr;

use bigdecimal::BigDecimal;
use num_bigint::BigInt;

use super::super::Version;

pub(super) fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Splits off the longest run of digits at the start.
pub(super) fn leading_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

/// A decimal literal without the zeros that do not count.
#[derive(Clone, Copy)]
pub(in super::super) struct Numeral<'t> {
    /// Zero is not.
    pub is_negative: bool,
    pub whole: &'t str,
    pub fraction: &'t str,
}

impl<'t> Numeral<'t> {
    pub(in super::super) fn read(text: &'t str) -> Option<Self> {
        let (whole, rest) = leading_digits(unsigned(text));
        let fraction = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
        if whole.len() + fraction.len() == 0 || !all_digits(fraction) {
            return None;
        }
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        Some(Self { is_negative: text.starts_with('-') && whole.len() + fraction.len() > 0, whole, fraction })
    }

    pub(in super::super) fn compare(self, other: Self) -> Ordering {
        let size = |numeral: Self| (numeral.whole.len(), numeral.whole, numeral.fraction);
        match (self.is_negative, other.is_negative) {
            (false, false) => size(self).cmp(&size(other)),
            (true, true) => size(other).cmp(&size(self)),
            _ => other.is_negative.cmp(&self.is_negative),
        }
    }
}

/// Reads a decimal literal. The scale of the result is the least that holds it exactly.
pub(in super::super) fn parse_decimal(text: &str) -> Option<BigDecimal> {
    let Numeral { is_negative, whole, fraction } = Numeral::read(text)?;
    let digits: BigInt = ["0", whole, fraction].concat().parse().ok()?;
    Some(BigDecimal::new(if is_negative { -digits } else { digits }, fraction.len() as i64))
}

/// Reads a literal as the nearest `f32` or `f64`. One that is too large becomes an infinity.
pub(super) fn parse_float<F: FromStr>(text: &str, version: Version) -> Result<F, String> {
    if text == "+INF" && version == Version::V1_0 {
        return Err("XSD 1.0 writes positive infinity as `INF`".to_owned());
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let is_number = Numeral::read(mantissa).is_some() && all_digits(unsigned(exponent));
    let value = (is_number || text == "NaN" || unsigned(text) == "INF").then(|| text.parse().ok());
    value.flatten().ok_or_else(|| "expected a number such as `1.5E3`, or `INF`, `-INF` or `NaN`".to_owned())
}
