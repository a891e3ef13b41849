//! Dates, times and their parts, as points on the proleptic Gregorian time line.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use bigdecimal::{BigDecimal, Zero};
use num_bigint::BigInt;

use super::super::Version;
use super::super::builtin::Primitive;
use super::super::names::require;
use super::number::{all_digits, leading_digits, parse_decimal};

pub(super) const SECONDS_PER_DAY: i32 = 86_400;
const MAX_OFFSET_MINUTES: i32 = 14 * 60;
/// Stands in for an absent year. It is a leap year, so that `--02-29` exists.
const REFERENCE_YEAR: i32 = 1972;

/// A value of `dateTime`, `date`, `time` or one of the five Gregorian fragments.
#[derive(Clone, Debug)]
pub struct Moment {
    pub(super) primitive: Primitive,
    /// When it starts: in UTC if it has a timezone, and in local time if not.
    pub(super) seconds: BigDecimal,
    timezone: Option<i32>,
}

impl Moment {
    /// The offset from UTC in minutes.
    pub fn timezone(&self) -> Option<i32> {
        self.timezone
    }

    pub(super) fn parse(primitive: Primitive, text: &str, version: Version) -> Result<Self, String> {
        let layout = layout(primitive);
        let mut reader = Reader { rest: text, layout };
        let (mut year, mut month, mut day) = (BigInt::from(REFERENCE_YEAR), 1, 1);
        let (mut hour, mut minute, mut second) = (0, 0, BigDecimal::zero());
        for part in layout.as_bytes().chunk_by(|a, b| a == b) {
            match part[0] {
                b'Y' => year = reader.year(version)?,
                b'M' => month = reader.two_digits("month", 1..=12)?,
                b'D' => day = reader.two_digits("day", 1..=31)?,
                b'h' => hour = reader.two_digits("hour", 0..=24)?,
                b'm' => minute = reader.two_digits("minute", 0..=59)?,
                b's' => second = reader.second()?,
                _ => part.iter().try_for_each(|&separator| reader.expect(separator.into()))?,
            }
        }
        let timezone = reader.timezone()?;
        require(hour < 24 || (minute == 0 && second.is_zero()), "the only time with hour 24 is 24:00:00")?;
        if primitive == Primitive::Time {
            hour %= 24;
        }
        let months = &year * 12 + (month - 1);
        let days = days_before_month(&months) + (day - 1);
        if day > 28 && days >= days_before_month(&(months + 1)) {
            return Err(format!("that month has no day {day}"));
        }

        let whole = days * SECONDS_PER_DAY + (hour * 60 + minute - timezone.unwrap_or(0)) * 60;
        Ok(Self { primitive, seconds: BigDecimal::new(whole, 0) + second, timezone })
    }

    /// A moment without a timezone is ordered against one with a timezone only if every timezone
    /// that it could have gives the same answer.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        let is_certain = self.timezone.is_some() == other.timezone.is_some()
            || (&self.seconds - &other.seconds).abs() > MAX_OFFSET_MINUTES * 60;
        (self.primitive == other.primitive && is_certain).then(|| self.seconds.cmp(&other.seconds))
    }
}

fn layout(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Time => "hh:mm:ss",
        Primitive::Date => "YYYY-MM-DD",
        Primitive::GYearMonth => "YYYY-MM",
        Primitive::GYear => "YYYY",
        Primitive::GMonthDay => "--MM-DD",
        Primitive::GDay => "---DD",
        Primitive::GMonth => "--MM",
        _ => "YYYY-MM-DDThh:mm:ss",
    }
}

/// The days from a fixed origin to the first day of the month that is `months` after January of year 0.
pub(super) fn days_before_month(months: &BigInt) -> BigInt {
    const CYCLE_MONTHS: i32 = 400 * 12;
    const CYCLE_DAYS: i32 = 146_097;
    // Years are counted from March, which puts the leap day last.
    let months: BigInt = months - 2;
    let within = i32::try_from(&months % CYCLE_MONTHS).unwrap_or_default().rem_euclid(CYCLE_MONTHS);
    let (year, month) = (within / 12, within % 12);
    (months - within) / CYCLE_MONTHS * CYCLE_DAYS + (year * 365 + year / 4 - year / 100 + (153 * month + 2) / 5)
}

struct Reader<'a> {
    rest: &'a str,
    layout: &'static str,
}

impl Reader<'_> {
    fn malformed(&self) -> String {
        format!("expected the form {}, with an optional timezone", self.layout)
    }

    fn eat(&mut self, c: char) -> bool {
        self.rest.strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, c: char) -> Result<(), String> {
        if self.eat(c) { Ok(()) } else { Err(self.malformed()) }
    }

    fn two_digits(&mut self, what: &str, range: RangeInclusive<i32>) -> Result<i32, String> {
        let digits = self.rest.get(..2).filter(|digits| all_digits(digits));
        let number = digits.and_then(|digits| digits.parse().ok()).ok_or_else(|| self.malformed())?;
        self.rest = &self.rest[2..];
        if range.contains(&number) {
            return Ok(number);
        }
        Err(format!("the {what} must be from {:02} to {}", range.start(), range.end()))
    }

    fn year(&mut self, version: Version) -> Result<BigInt, String> {
        let is_negative = self.eat('-');
        let (digits, rest) = leading_digits(self.rest);
        let year: BigInt = digits.parse().ok().filter(|_| digits.len() >= 4).ok_or_else(|| self.malformed())?;
        require(digits.len() == 4 || !digits.starts_with('0'), "a year of over four digits cannot start with 0")?;
        require(version == Version::V1_1 || !year.is_zero(), "XSD 1.0 has no year 0000")?;
        self.rest = rest;
        // XSD 1.0 writes the year before 0001 as -0001, where 1.1 writes 0000.
        Ok(if is_negative { u8::from(version == Version::V1_0) - year } else { year })
    }

    fn second(&mut self) -> Result<BigDecimal, String> {
        let start = self.rest;
        self.two_digits("second", 0..=59)?;
        if self.eat('.') {
            let (digits, rest) = leading_digits(self.rest);
            require(!digits.is_empty(), "a digit must follow the decimal point")?;
            self.rest = rest;
        }
        parse_decimal(&start[..start.len() - self.rest.len()]).ok_or_else(|| self.malformed())
    }

    /// Reads the rest of the literal.
    fn timezone(&mut self) -> Result<Option<i32>, String> {
        let sign = if self.rest.starts_with('-') { -1 } else { 1 };
        let offset = if self.eat('+') || self.eat('-') {
            let hours = self.two_digits("timezone's hour", 0..=14)?;
            self.expect(':')?;
            let minutes = hours * 60 + self.two_digits("timezone's minute", 0..=59)?;
            require(minutes <= MAX_OFFSET_MINUTES, "the timezone must be from -14:00 to +14:00")?;
            Some(sign * minutes)
        } else {
            self.eat('Z').then_some(0)
        };
        if self.rest.is_empty() { Ok(offset) } else { Err(self.malformed()) }
    }
}
