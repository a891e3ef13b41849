//! Validation of a literal against a simple type (`cvc-datatype-valid`).

mod shortcut;

use num_bigint::BigUint;

pub(super) use shortcut::Shortcut;

use super::Prefixes;
use super::builtin::Primitive;
use super::facet::{Enumeration, FacetKind, Limit, Setting, Timezone};
use super::pattern::Pattern;
use super::problem::{Invalid, Severity, quote};
use super::simple_type::{SimpleType, Variety};
use super::value::Value;

/// The time that it takes to build a number grows with the square of its digits.
const MOST_DIGITS: usize = 10_000;

/// Evaluates the assertions of a type on a value that meets its other facets.
type Assertions<'a> = &'a mut dyn FnMut(&SimpleType, &Valid) -> Result<(), Invalid>;

/// A literal that its type accepts.
#[derive(Clone, Debug)]
pub struct Valid {
    pub value: Value,
    /// The literal after white space is normalized.
    pub normalized: String,
    /// For a union, the index of the first member that accepts the literal.
    pub member: Option<usize>,
    /// The type that gave the value: the validating type, or its member that is not a union.
    pub actual: SimpleType,
    /// For a list, the type that gave the value of each item.
    pub items: Vec<SimpleType>,
}

/// Which of a type's own facets to apply.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Checks {
    All,
    AllButBounds,
    None,
}

impl SimpleType {
    /// Reads a literal as a value of this type. Assertions are not evaluated.
    pub fn validate(&self, literal: &str, prefixes: Prefixes<'_>) -> Result<Valid, Invalid> {
        self.read(literal, prefixes, Checks::All)
    }

    /// The same, asking `assertions` about each type, item type and member that has some. A member whose
    /// assertions fail leaves the literal to the next one.
    pub fn validate_with(
        &self,
        literal: &str,
        prefixes: Prefixes<'_>,
        assertions: Assertions,
    ) -> Result<Valid, Invalid> {
        let valid = self.checked(self.read_lexically(literal, prefixes, assertions)?, Checks::All)?;
        if !self.0.facets.assertions.is_empty() {
            assertions(self, &valid)?;
        }
        Ok(valid)
    }

    pub(super) fn read(&self, literal: &str, prefixes: Prefixes<'_>, checks: Checks) -> Result<Valid, Invalid> {
        self.checked(self.read_lexically(literal, prefixes, &mut |_, _| Ok(()))?, checks)
    }

    fn checked(&self, valid: Valid, checks: Checks) -> Result<Valid, Invalid> {
        if checks == Checks::None || matches!(self.variety(), Variety::Unknown) {
            return Ok(valid);
        }
        // Without all its item or member types, the value may not be the one that the author means.
        if !(self.0.incomplete && self.any_part(&|part| matches!(part.variety(), Variety::Unknown))) {
            self.check_value(&valid.value, &valid.normalized, checks)?;
        }
        self.0.facets.patterns.iter().try_for_each(|step| check_patterns(step, &valid.normalized))?;
        Ok(valid)
    }

    fn read_lexically(&self, literal: &str, prefixes: Prefixes<'_>, assertions: Assertions) -> Result<Valid, Invalid> {
        let text = self.white_space().normalize(literal);
        let mut items = Vec::new();
        let value = match self.variety() {
            Variety::Any | Variety::Unknown => Value::String(literal.into()),
            Variety::Union(members) => return read_union(members, literal, prefixes, assertions),
            Variety::Atomic(primitive) if has_huge_number(*primitive, &text) => return Err(self.refuse_huge(&text)),
            Variety::Atomic(primitive) => {
                let value = self
                    .0
                    .spelling
                    .check(&text)
                    .and_then(|()| Value::parse(*primitive, &text, self.version(), prefixes));
                value.map_err(|why| {
                    Invalid::new("cvc-datatype-valid.1.2.1", format!("{} is not a valid {self}: {why}", quote(&text)))
                })?
            }
            Variety::List(item) => {
                let mut values = Vec::new();
                for (index, word) in text.split_terminator(' ').enumerate() {
                    let valid = item.validate_with(word, prefixes, assertions).map_err(|why| Invalid {
                        message: format!("in item {} of the list, {}", index + 1, why.message),
                        ..why
                    })?;
                    values.push(valid.value);
                    items.push(valid.actual);
                }
                Value::List(values.into())
            }
        };
        Ok(Valid { value, normalized: text.into_owned(), member: None, actual: self.clone(), items })
    }

    /// Says what is wrong with a literal whose value is too dear to build, if that shows without the value.
    fn refuse_huge(&self, text: &str) -> Invalid {
        let mut shortened = String::new();
        for part in text.split_inclusive(|c: char| !c.is_ascii_digit()) {
            let (start, end) = part.split_at(part.floor_char_boundary(part.len().saturating_sub(8)));
            shortened.extend([&start[..start.len().min(100)], end]);
        }
        let malformed = self.read(&shortened, super::NO_PREFIXES, Checks::None).err();
        let out_of_bounds = || {
            let setting = self.broken_bound(text)?;
            let message = format!("{} is beyond {setting}", quote(text));
            Some(Invalid::new(setting.kind.validation_rule(), message))
        };
        malformed.or_else(out_of_bounds).unwrap_or_else(|| Invalid {
            severity: Severity::Limit,
            constraint: "cvc-datatype-valid",
            message: format!("{} could not be checked: it has a number of over {MOST_DIGITS} digits", quote(text)),
        })
    }

    /// Applies the facets that look at the value alone. `text` is only for messages.
    pub(super) fn check_value(&self, value: &Value, text: &str, checks: Checks) -> Result<(), Invalid> {
        if let Some(enumeration) = &self.0.facets.enumeration
            && !enumeration.values.contains(value)
        {
            return Err(not_enumerated(enumeration, text));
        }
        let mut settings = self.0.facets.settings().filter(|setting| checks == Checks::All || !setting.kind.is_bound());
        match settings.find_map(|setting| Some((setting.kind, self.breach(setting, value)?))) {
            Some((kind, breach)) => Err(Invalid::new(kind.validation_rule(), format!("{} {breach}", quote(text)))),
            None => Ok(()),
        }
    }

    /// How the value fails the facet, if it does.
    pub(super) fn breach(&self, setting: &Setting, value: &Value) -> Option<String> {
        let kind = setting.kind;
        match (&setting.limit, value) {
            (Limit::Count(limit), _) => {
                let (count, unit) = value.measure(kind)?;
                let plural = if count == 1 { "" } else { "s" };
                (!kind.admits(Some(BigUint::from(count).cmp(limit))))
                    .then(|| format!("has {count} {unit}{plural}, but `{}` is {limit}", kind.name()))
            }
            (Limit::Bound(bound), _) => {
                let order = value.compare(bound, self.version());
                let relation = match kind {
                    _ if order.is_none() => "cannot be compared with",
                    FacetKind::MinInclusive => "is less than",
                    FacetKind::MinExclusive => "is not greater than",
                    FacetKind::MaxInclusive => "is greater than",
                    _ => "is not less than",
                };
                (!kind.admits(order)).then(|| format!("{relation} {setting}"))
            }
            (Limit::Timezone(Timezone::Required), Value::Moment(moment)) if moment.timezone().is_none() => {
                Some("needs a timezone, such as `Z` or `+01:00`".to_owned())
            }
            (Limit::Timezone(Timezone::Prohibited), Value::Moment(moment)) if moment.timezone().is_some() => {
                Some("must not have a timezone".to_owned())
            }
            _ => None,
        }
    }
}

fn has_huge_number(primitive: Primitive, text: &str) -> bool {
    text.len() > MOST_DIGITS
        && primitive.is_ordered()
        && !matches!(primitive, Primitive::Float | Primitive::Double)
        && text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > MOST_DIGITS)
}

fn read_union(
    members: &[SimpleType],
    literal: &str,
    prefixes: Prefixes<'_>,
    assertions: Assertions,
) -> Result<Valid, Invalid> {
    const REASONS_SHOWN: usize = 3;
    let mut reasons = Vec::new();
    for (index, member) in members.iter().enumerate() {
        match member.validate_with(literal, prefixes, assertions) {
            Ok(valid) => return Ok(Valid { member: Some(index), ..valid }),
            Err(why) if why.is_limit() => return Err(why),
            Err(why) if members.len() <= REASONS_SHOWN && !matches!(member.variety(), Variety::Union(_)) => {
                reasons.push(why.message);
            }
            Err(_) => {}
        }
    }
    let detail = match members.len() {
        0 => ", because it has none".to_owned(),
        count if count == reasons.len() => format!(" ({})", reasons.join("; ")),
        _ => String::new(),
    };
    Err(Invalid::new("cvc-datatype-valid.1.2.3", format!("{} fits no member of the union{detail}", quote(literal))))
}

fn check_patterns(alternatives: &[Pattern], text: &str) -> Result<(), Invalid> {
    let mut limit = None;
    for pattern in alternatives {
        match pattern.is_match(text) {
            Ok(true) => return Ok(()),
            Ok(false) => {}
            Err(why) => limit = Some(why),
        }
    }
    Err(limit.unwrap_or_else(|| {
        let patterns = either(alternatives.iter().map(Pattern::source));
        Invalid::new(
            FacetKind::Pattern.validation_rule(),
            format!("{} does not match the pattern {patterns}", quote(text)),
        )
    }))
}

fn not_enumerated(enumeration: &Enumeration, text: &str) -> Invalid {
    let allowed = either(enumeration.entries.iter().map(|(literal, _)| &**literal));
    let message = format!("{} is not among the allowed values: {allowed}", quote(text));
    Invalid::new(FacetKind::Enumeration.validation_rule(), message)
}

/// Lists the first few alternatives and counts the rest.
fn either<'a>(mut alternatives: impl ExactSizeIterator<Item = &'a str>) -> String {
    let mut shown: Vec<_> = alternatives.by_ref().take(8).map(quote).collect();
    let last = match alternatives.len() {
        0 => shown.pop().unwrap_or_default(),
        rest => format!("{rest} more"),
    };
    if shown.is_empty() { last } else { format!("{} or {last}", shown.join(", ")) }
}
