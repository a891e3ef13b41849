//! Durations and their partial order.

use std::cmp::Ordering;

use bigdecimal::BigDecimal;
use num_bigint::BigInt;

use super::moment::{SECONDS_PER_DAY, days_before_month};
use super::number::{leading_digits, parse_decimal};

/// The years and months from whose first day the specification measures durations.
const REFERENCE_MONTHS: [(i32, i32); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];

/// A number of months and a number of seconds, with the same sign.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Duration {
    months: BigInt,
    seconds: BigDecimal,
}

impl Duration {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let fields = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
        if fields.is_empty() || fields.ends_with('T') {
            return None;
        }
        let (mut date, mut time) = fields.split_once('T').unwrap_or((fields, ""));
        let months = field(&mut date, 'Y') * 12 + field(&mut date, 'M');
        let whole = field(&mut date, 'D') * SECONDS_PER_DAY + field(&mut time, 'H') * 3600 + field(&mut time, 'M') * 60;
        let mut seconds = BigDecimal::new(whole, 0);
        if !time.is_empty() {
            let number = time.strip_suffix('S')?;
            let is_digit = |c: char| c.is_ascii_digit();
            seconds += parse_decimal(number).filter(|_| number.starts_with(is_digit) && number.ends_with(is_digit))?;
        }
        let sign = if text.starts_with('-') { -1 } else { 1 };
        date.is_empty().then(|| Self { months: months * sign, seconds: seconds * BigDecimal::from(sign) })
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

/// Takes a number followed by `unit` from the start of `rest`. An absent field is zero.
fn field(rest: &mut &str, unit: char) -> BigInt {
    let (digits, after) = leading_digits(rest);
    let Some((after, number)) = after.strip_prefix(unit).zip(digits.parse().ok()) else { return BigInt::ZERO };
    *rest = after;
    number
}
