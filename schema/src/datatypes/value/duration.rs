//! Durations and their partial order.

use std::cmp::Ordering;

use bigdecimal::BigDecimal;
use num_bigint::BigInt;

use super::moment::{SECONDS_PER_DAY, days_before_month};
use super::number::{Numeral, leading_digits, parse_decimal};

/// The years and months from whose first day the specification measures durations.
const REFERENCE_MONTHS: [(i32, i32); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];

/// A number of months and a number of seconds, with the same sign.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Duration {
    pub(super) months: BigInt,
    pub(super) seconds: BigDecimal,
}

impl Duration {
    pub(in super::super) fn is_literal(text: &str) -> bool {
        fields(text).is_some()
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let (whole, seconds) = fields(text)?;
        let [years, months, days, hours, minutes] = whole.map(|digits| digits.parse::<BigInt>().unwrap_or_default());
        let seconds =
            BigDecimal::new(days * SECONDS_PER_DAY + hours * 3600 + minutes * 60, 0) + parse_decimal(seconds)?;
        let sign = if text.starts_with('-') { -1 } else { 1 };
        Some(Self { months: (years * 12 + months) * sign, seconds: seconds * BigDecimal::from(sign) })
    }

    /// One duration is shorter than another if it ends sooner from each reference month.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.months == other.months {
            return Some(self.seconds.cmp(&other.seconds));
        }
        let orders = REFERENCE_MONTHS.map(|start| self.end(start).cmp(&other.end(start)));
        (orders[0].is_ne() && orders.iter().all(|&order| order == orders[0])).then_some(orders[0])
    }

    fn end(&self, (year, month): (i32, i32)) -> BigDecimal {
        let days = days_before_month(&(&self.months + (year * 12 + month - 1)));
        BigDecimal::new(days * SECONDS_PER_DAY, 0) + &self.seconds
    }
}

/// The numbers of years, months, days, hours and minutes, and that of seconds.
fn fields(text: &str) -> Option<([&str; 5], &str)> {
    let fields = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
    if fields.is_empty() || fields.ends_with('T') {
        return None;
    }
    let (mut date, mut time) = fields.split_once('T').unwrap_or((fields, ""));
    let [years, months, days] = ['Y', 'M', 'D'].map(|unit| field(&mut date, unit));
    let [hours, minutes] = ['H', 'M'].map(|unit| field(&mut time, unit));
    let seconds = if time.is_empty() { "0" } else { time.strip_suffix('S')? };
    let is_digit = |c: char| c.is_ascii_digit();
    let is_number = seconds.starts_with(is_digit) && seconds.ends_with(is_digit) && Numeral::read(seconds).is_some();
    (date.is_empty() && is_number).then_some(([years, months, days, hours, minutes], seconds))
}

/// Takes a number followed by `unit` from the start of `rest`. An absent field is zero.
fn field<'t>(rest: &mut &'t str, unit: char) -> &'t str {
    let (digits, after) = leading_digits(rest);
    let Some(after) = after.strip_prefix(unit).filter(|_| !digits.is_empty()) else { return "0" };
    *rest = after;
    digits
}
