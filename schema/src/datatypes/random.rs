//! Guesses at a random literal of a type. The guesses keep to what every validator reads alike: ASCII where the
//! patterns allow it, numbers of few digits, and years of four.

use base64::Engine;

use super::builtin::{Primitive, Spelling};
use super::facet::FacetKind;
use super::facet_rules::is_lower;
use super::simple_type::{SimpleType, Variety};
use super::{Dice, NO_PREFIXES};

/// No literal is stretched beyond this many characters, bytes or items.
pub(super) const LONGEST: usize = 200_000;
const TRIES_FOR_AN_ITEM: usize = 8;

impl SimpleType {
    /// A literal that this type is likely to accept. The caller has to validate it, and may have to try again.
    pub fn guess(&self, dice: &mut Dice) -> String {
        let facets = &self.0.facets;
        if let Some((text, _)) = facets.enumeration.as_ref().and_then(|enumeration| dice.pick(&enumeration.entries)) {
            return text.to_string();
        }
        let (min, max) = facets.lengths();
        let min = min.min(LONGEST);
        let pattern = dice.pick(&facets.patterns).and_then(|step| dice.pick(step)).filter(|_| dice.chance(60));
        if let Some(text) = pattern.and_then(|pattern| pattern.random(min, dice)) {
            return text;
        }
        let mut length =
            |spread: usize| dice.between(min.max(1).min(max) as u64, max.min(min + spread) as u64) as usize;
        match self.variety() {
            Variety::Any | Variety::Unknown => dice.word().to_owned(),
            Variety::Union(members) => dice.pick(members).map_or_else(String::new, |member| member.checked_guess(dice)),
            Variety::List(item) => {
                let mut room = 8 * LONGEST;
                let items = (0..length(3)).map(|_| item.checked_guess(dice));
                let fitting =
                    items.take_while(|item| room.checked_sub(item.len()).inspect(|&left| room = left).is_some());
                fitting.collect::<Vec<_>>().join(" ")
            }
            Variety::Atomic(Primitive::HexBinary) => {
                (0..length(6)).map(|_| format!("{:02X}", dice.index(256))).collect()
            }
            Variety::Atomic(Primitive::Base64Binary) => {
                let bytes: Vec<_> = (0..length(9)).map(|_| dice.index(256) as u8).collect();
                base64::prelude::BASE64_STANDARD.encode(bytes)
            }
            Variety::Atomic(Primitive::Boolean) => {
                ["true", "false", "true", "false", "1", "0"][dice.index(6)].to_owned()
            }
            Variety::Atomic(primitive) if primitive.is_ordered() => self.ordered(*primitive, dice),
            Variety::Atomic(primitive) => {
                let mut text = self.name(*primitive, dice);
                while text.len() < min {
                    text += dice.word();
                }
                text.truncate(max);
                text
            }
        }
    }

    fn checked_guess(&self, dice: &mut Dice) -> String {
        let mut guesses = (0..TRIES_FOR_AN_ITEM).map(|_| self.guess(dice));
        let found = guesses.find(|guess| self.validate(guess, NO_PREFIXES).is_ok());
        found.or_else(|| self.example()).unwrap_or_default()
    }

    fn name(&self, primitive: Primitive, dice: &mut Dice) -> String {
        match self.0.spelling {
            Spelling::Language => ["en", "en-GB", "fr", "de", "nl", "pt-BR", "ja", "sv"][dice.index(8)].to_owned(),
            _ if primitive == Primitive::AnyUri && dice.chance(70) => format!("https://example.org/{}", dice.word()),
            _ if dice.chance(25) => format!("{}{}", dice.word(), dice.number()),
            Spelling::Any if primitive == Primitive::String => dice.words(),
            _ => dice.word().to_owned(),
        }
    }

    fn ordered(&self, primitive: Primitive, dice: &mut Dice) -> String {
        let is_bounded = self.0.facets.bounds().next().is_some();
        match primitive {
            Primitive::Decimal | Primitive::Float | Primitive::Double if !is_bounded || dice.chance(90) => {
                self.number(dice)
            }
            _ if is_bounded && dice.chance(50) => self.near_a_bound(dice),
            Primitive::Duration => {
                let (first, second) = (dice.number() % 1000, dice.between(1, 11));
                let forms = [format!("P{first}Y{second}M"), format!("P{first}DT{second}H"), format!("PT{first}M")];
                forms[dice.index(3)].clone()
            }
            _ => moment(primitive, dice) + self.timezone(dice),
        }
    }

    fn number(&self, dice: &mut Dice) -> String {
        let bounds = |lower: bool| {
            let on_side = self.0.facets.bounds().filter(move |(setting, _)| is_lower(setting.kind) == lower);
            on_side.filter_map(|(setting, _)| setting.text.parse::<f64>().ok()).filter(|bound| bound.is_finite())
        };
        let (low, high) = (bounds(true).fold(f64::MIN, f64::max), bounds(false).fold(f64::MAX, f64::min));
        let (start, reach) = (0f64.max(low).min(high), dice.number() as f64 + 1.0);
        let (low, high) =
            (if start < high && dice.chance(85) { start } else { low.max(start - reach) }, high.min(start + reach));
        let number = low + (high - low) * (dice.between(0, 1 << 30) as f64 / f64::from(1 << 30));
        let most_digits = self.0.facets.get(FacetKind::FractionDigits).and_then(|setting| setting.text.parse().ok());
        let digits = dice.index(if high - low < 0.1 { 12 } else { 3 }).min(most_digits.unwrap_or(usize::MAX));
        let text = format!("{number:.digits$}");
        if text.bytes().all(|byte| matches!(byte, b'-' | b'0' | b'.')) { text.replace('-', "") } else { text }
    }

    /// A bound with a digit or two changed.
    fn near_a_bound(&self, dice: &mut Dice) -> String {
        let bounds: Vec<_> = self.0.facets.bounds().map(|(setting, _)| &*setting.text).collect();
        let mut text = dice.pick(&bounds).copied().unwrap_or_default().to_owned();
        let digits: Vec<_> = text.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
        for _ in 0..dice.between(1, 2) {
            if let Some(&at) = dice.pick(&digits) {
                text.replace_range(at..=at, &dice.index(10).to_string());
            }
        }
        text
    }

    fn timezone(&self, dice: &mut Dice) -> &'static str {
        let is_required = self.0.facets.get(FacetKind::ExplicitTimezone).is_some_and(|rule| &*rule.text == "required");
        if is_required || dice.chance(30) { ["Z", "Z", "+01:00", "-05:00"][dice.index(4)] } else { "" }
    }
}

fn moment(primitive: Primitive, dice: &mut Dice) -> String {
    let (year, month, day) = (dice.between(1990, 2030), dice.between(1, 12), dice.between(1, 28));
    let time = format!("{:02}:{:02}:{:02}", dice.between(0, 23), dice.between(0, 59), dice.between(0, 59));
    match primitive {
        Primitive::DateTime => format!("{year}-{month:02}-{day:02}T{time}"),
        Primitive::Date => format!("{year}-{month:02}-{day:02}"),
        Primitive::GYearMonth => format!("{year}-{month:02}"),
        Primitive::GYear => year.to_string(),
        Primitive::GMonthDay => format!("--{month:02}-{day:02}"),
        Primitive::GDay => format!("---{day:02}"),
        Primitive::GMonth => format!("--{month:02}"),
        _ => time,
    }
}
