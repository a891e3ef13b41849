//! The literals of numbers.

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

/// The digits before and after the point of a decimal literal.
fn decimal_parts(text: &str) -> Option<(&str, &str)> {
    let (whole, fraction) = unsigned(text).split_once('.').unwrap_or((unsigned(text), ""));
    (whole.len() + fraction.len() > 0 && all_digits(whole) && all_digits(fraction)).then_some((whole, fraction))
}

/// Reads a decimal literal. The scale of the result is the least that holds it exactly.
pub(in super::super) fn parse_decimal(text: &str) -> Option<BigDecimal> {
    let (whole, fraction) = decimal_parts(text)?;
    let fraction = fraction.trim_end_matches('0');
    let digits: BigInt = ["0", whole, fraction].concat().parse().ok()?;
    Some(BigDecimal::new(if text.starts_with('-') { -digits } else { digits }, fraction.len() as i64))
}

/// Reads a literal as the nearest `f32` or `f64`. One that is too large becomes an infinity.
pub(super) fn parse_float<F: FromStr>(text: &str, version: Version) -> Result<F, String> {
    if text == "+INF" && version == Version::V1_0 {
        return Err("XSD 1.0 writes positive infinity as `INF`".to_owned());
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let is_number = decimal_parts(mantissa).is_some() && all_digits(unsigned(exponent));
    let value = (is_number || text == "NaN" || unsigned(text) == "INF").then(|| text.parse().ok());
    value.flatten().ok_or_else(|| "expected a number such as `1.5E3`, or `INF`, `-INF` or `NaN`".to_owned())
}
