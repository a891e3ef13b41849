//! Dates, times and their parts, as points on the proleptic Gregorian time line.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use bigdecimal::BigDecimal;
use num_bigint::BigInt;

use super::super::Version;
use super::super::builtin::Primitive;
use super::super::names::require;
use super::number::{leading_digits, parse_decimal};

pub(super) const SECONDS_PER_DAY: i32 = 86_400;
const MAX_OFFSET_MINUTES: i32 = 14 * 60;
/// Stands in for an absent year. It is a leap year, so that `--02-29` exists.
const REFERENCE_YEAR: Year = Year { digits: "1972", sign: 1, shift: 0 };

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

    pub(in super::super) fn is_literal(primitive: Primitive, text: &str, version: Version) -> bool {
        Fields::read(primitive, text, version).is_ok()
    }

    pub(super) fn parse(primitive: Primitive, text: &str, version: Version) -> Result<Self, String> {
        let Fields { year, month, day, hour, minute, second, timezone } = Fields::read(primitive, text, version)?;
        let hour = if primitive == Primitive::Time { hour % 24 } else { hour };
        let year = year.digits.parse::<BigInt>().unwrap_or_default() * year.sign + year.shift;
        let days = days_before_month(&(year * 12 + (month - 1))) + (day - 1);
        let whole = days * SECONDS_PER_DAY + (hour * 60 + minute - timezone.unwrap_or(0)) * 60;
        Ok(Self { primitive, seconds: BigDecimal::new(whole, 0) + parse_decimal(second).unwrap_or_default(), timezone })
    }

    /// A moment without a timezone is ordered against one with a timezone only if every timezone
    /// that it could have gives the same answer.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        let is_certain = self.timezone.is_some() == other.timezone.is_some()
            || (&self.seconds - &other.seconds).abs() > MAX_OFFSET_MINUTES * 60;
        (self.primitive == other.primitive && is_certain).then(|| self.seconds.cmp(&other.seconds))
    }
}

/// The parts of a literal. Reading them allocates nothing.
struct Fields<'t> {
    year: Year<'t>,
    month: i32,
    day: i32,
    hour: i32,
    minute: i32,
    second: &'t str,
    timezone: Option<i32>,
}

/// The year `digits * sign + shift`.
struct Year<'t> {
    digits: &'t str,
    sign: i32,
    shift: i32,
}

impl<'t> Fields<'t> {
    fn read(primitive: Primitive, text: &'t str, version: Version) -> Result<Self, String> {
        let layout = layout(primitive);
        let mut reader = Reader { rest: text, layout };
        let (mut year, mut month, mut day) = (REFERENCE_YEAR, 1, 1);
        let (mut hour, mut minute, mut second) = (0, 0, "0");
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
        let is_on_the_hour = || minute == 0 && second.trim_matches(['0', '.']).is_empty();
        require(hour < 24 || is_on_the_hour(), "the only time with hour 24 is 24:00:00")?;
        if day > 28 && day > year.days_in(month) {
            return Err(format!("that month has no day {day}"));
        }
        Ok(Self { year, month, day, hour, minute, second, timezone })
    }
}

impl Year<'_> {
    fn days_in(&self, month: i32) -> i32 {
        // The calendar repeats after 400 years, so the last four digits decide.
        let year = self.digits[self.digits.len() - 4..].parse::<i32>().unwrap_or_default() * self.sign + self.shift;
        match month {
            2 => 28 + i32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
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

impl<'t> Reader<'t> {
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
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = *self.rest.as_bytes() else { return Err(self.malformed()) };
        let number = i32::from((tens - b'0') * 10 + (ones - b'0'));
        self.rest = &self.rest[2..];
        if range.contains(&number) {
            return Ok(number);
        }
        Err(format!("the {what} must be from {:02} to {}", range.start(), range.end()))
    }

    fn year(&mut self, version: Version) -> Result<Year<'t>, String> {
        let is_negative = self.eat('-');
        let (digits, rest) = leading_digits(self.rest);
        if digits.len() < 4 {
            return Err(self.malformed());
        }
        require(digits.len() == 4 || !digits.starts_with('0'), "a year of over four digits cannot start with 0")?;
        require(version == Version::V1_1 || digits != "0000", "XSD 1.0 has no year 0000")?;
        self.rest = rest;
        // XSD 1.0 writes the year before 0001 as -0001, where 1.1 writes 0000.
        let (sign, shift) = if is_negative { (-1, i32::from(version == Version::V1_0)) } else { (1, 0) };
        Ok(Year { digits, sign, shift })
    }

    fn second(&mut self) -> Result<&'t str, String> {
        let start = self.rest;
        self.two_digits("second", 0..=59)?;
        if self.eat('.') {
            let (digits, rest) = leading_digits(self.rest);
            require(!digits.is_empty(), "a digit must follow the decimal point")?;
            self.rest = rest;
        }
        Ok(&start[..start.len() - self.rest.len()])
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
