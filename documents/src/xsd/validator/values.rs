//! One simple value: its datatype and assertions, its fixed value, and what it means to the whole document.

use hedgerow_grammar::Name;
use hedgerow_schema::datatypes::{Invalid, Role, Severity, SimpleType, Valid, Value};
use hedgerow_schema::xsd::Space;
use hedgerow_schema::{Code, Finding};
use hedgerow_syntax::TextRange;

use super::Assessment;
use crate::reader::Context;
use crate::validation::wording::quote;
use crate::validation::{Reading, Sink};
use crate::xsd::definitions::{Preset, Roles, Simple, Type};
use crate::xsd::identity::{Found, Hits};

/// The value of an attribute or the text of an element.
pub(super) struct Given<'a, 'd> {
    pub of: &'d Type,
    pub text: &'a str,
    pub range: TextRange,
    pub context: &'a Context,
    pub preset: Option<&'d Preset>,
    /// Whether the text is that of the preset, because the document has none.
    pub is_supplied: bool,
    pub fixed_rule: &'static str,
    pub needs_value: bool,
    /// Makes a finding from a clause that says what is wrong.
    pub describe: &'a dyn Fn(&str) -> Finding,
}

pub(super) enum Read {
    /// It has been reported, or has no known type.
    Invalid,
    /// It is valid, and its value was not built.
    Accepted,
    Value(Box<Valid>),
}

impl Given<'_, '_> {
    pub(super) fn namespace(&self, prefix: &str) -> Option<String> {
        match self.preset.filter(|_| self.is_supplied) {
            Some(preset) => preset.namespace(prefix).map(str::to_owned),
            None => self.context.namespace(prefix).map(str::to_owned),
        }
    }
}

/// Each word of a value with the type that read it.
fn words(valid: &Valid) -> impl Iterator<Item = (&str, &SimpleType)> {
    let is_list = matches!(valid.value, Value::List(_));
    let whole = (!is_list).then_some((valid.normalized.as_str(), &valid.actual));
    whole.into_iter().chain(valid.normalized.split(' ').zip(&valid.items))
}

impl<'d> Assessment<'d> {
    #[inline]
    pub(super) fn read(&mut self, given: &Given<'_, 'd>, sink: &mut Sink) -> Read {
        let Some(simple) = given.of.simple() else { return Read::Invalid };
        let is_plain = !given.needs_value
            && !simple.has_assertions
            && given.preset.is_none_or(|preset| !preset.is_fixed || preset.is_plainly(given.text, given.of.id));
        match simple.roles {
            Roles::None if is_plain && simple.datatype.surely_accepts(given.text) => Read::Accepted,
            Roles::Each(role) if is_plain && simple.datatype.surely_accepts(given.text) => {
                given.text.split_ascii_whitespace().for_each(|word| self.play(role, word, given, sink));
                Read::Accepted
            }
            _ => self.read_value(given, simple, sink).map_or(Read::Invalid, |valid| Read::Value(Box::new(valid))),
        }
    }

    fn read_value(&mut self, given: &Given<'_, 'd>, simple: &Simple, sink: &mut Sink) -> Option<Valid> {
        let mut refusal = None;
        let mut assertions = |part: &SimpleType, valid: &Valid| {
            let (finding, invalid) = match self.failed_assertion(given, part, valid) {
                Some(failed) => *failed,
                None => return Ok(()),
            };
            refusal = Some(finding);
            Err(invalid)
        };
        let valid = match simple.datatype.validate_with(given.text, &|prefix| given.namespace(prefix), &mut assertions)
        {
            Ok(valid) => valid,
            Err(why) => {
                self.refuse_value(given, &why, refusal);
                return None;
            }
        };
        if let Some(preset) = given.preset.filter(|preset| preset.is_fixed && !given.is_supplied) {
            let reread =
                || simple.datatype.validate(&preset.literal, &|prefix| preset.namespace(prefix).map(str::to_owned));
            let fixed = preset.value.clone().or_else(|| Some(reread().ok()?.value));
            if !fixed.is_some_and(|fixed| is_same(&fixed, &valid.value)) {
                self.report_other_than_fixed(given, preset);
            }
        }
        if simple.roles != Roles::None {
            for (word, of) in words(&valid) {
                of.role().into_iter().for_each(|role| self.play(role, word, given, sink));
            }
        }
        Some(valid)
    }

    /// `of_assertion` is the finding for the last assertion that failed.
    fn refuse_value(&mut self, given: &Given, why: &Invalid, of_assertion: Option<Finding>) {
        let finding = match of_assertion.filter(|_| why.constraint == super::assertions::ON_VALUES) {
            Some(finding) => finding,
            None if why.severity == Severity::Limit => {
                Finding { code: Code::Limit, withholds_verdict: true, ..(given.describe)(&why.message) }
            }
            None => (given.describe)(&why.message),
        };
        self.report(finding, why.constraint);
        self.excuse(given.text);
    }

    fn report_other_than_fixed(&mut self, given: &Given, preset: &Preset) {
        let mut finding = (given.describe)(&preset.mismatch(given.text));
        if finding.related.iter().all(|related| related.span != preset.span) {
            finding = finding.with_related(preset.span, "fixed here");
        }
        self.report(finding, given.fixed_rule);
    }

    fn play(&mut self, role: Role, word: &str, given: &Given, sink: &mut Sink) {
        let noun = match role {
            Role::Id if self.definitions.is_1_1 && self.frames.is_empty() => {
                "ID of any element, as the root has no parent"
            }
            Role::Id => return self.define_id(word, given.range, sink),
            Role::IdRef => return self.ids.refer(word, given.range),
            Role::Entity if given.context.is_unparsed_entity(word) => return,
            Role::Entity => "unparsed entity of the doctype",
            Role::Notation => {
                let (prefix, local) = word.split_once(':').unwrap_or(("", word));
                let name = Name::new(&given.namespace(prefix).unwrap_or_default(), local);
                if self.definitions.view().definition(Space::Notation, name).is_some() {
                    return;
                }
                "notation of the schema"
            }
        };
        self.report((given.describe)(&format!("{} is no {noun}", quote(word))), "cvc-simple-type.3");
    }

    /// An ID belongs to the element that has it as an attribute or as a child. In XSD 1.1, one element may
    /// have the same ID twice.
    fn define_id(&mut self, id: &str, range: TextRange, sink: &mut Sink) {
        if self.definitions.is_1_1 {
            let own = &self.bound_ids[self.frames.last().map_or(0, |owner| owner.first_id)..];
            if !own.is_empty() && self.ids.place_of(id).is_some_and(|first| own.contains(&first)) {
                return;
            }
            self.bound_ids.push(range);
        }
        self.ids.define(id, range, "cvc-id.2", sink);
    }

    /// Gives a value to the fields of identity constraints that lead to it.
    pub(super) fn fill_fields(&mut self, hits: &Hits, given: &Given, read: &Read, is_nillable: bool, sink: &mut Sink) {
        let Some(Simple { datatype, .. }) = given.of.simple().filter(|_| !hits.is_empty()) else { return };
        self.key.clear();
        match read {
            Read::Invalid => return self.identity.fill(hits, Found::Invalid, is_nillable, given.range, sink),
            Read::Value(valid) => valid.value.push_key(&mut self.key),
            Read::Accepted if datatype.push_key(given.text, &mut self.key) => {}
            Read::Accepted => match datatype.validate(given.text, &|prefix| given.namespace(prefix)) {
                Ok(valid) => valid.value.push_key(&mut self.key),
                Err(why) => return self.refuse_value(given, &why, None),
            },
        }
        self.identity.fill(hits, Found::Value { key: &self.key, literal: given.text }, is_nillable, given.range, sink);
    }

    pub(super) fn reading(&self, of: &Type, valid: &Valid) -> Reading {
        let types = words(valid).map(|(_, part)| self.definitions.label_of_part(of, part));
        Reading { text: valid.normalized.clone(), types: types.collect() }
    }
}

/// A list of one item is not told from that item.
fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::List(items), atom) | (atom, Value::List(items)) if !matches!(atom, Value::List(_)) => {
            items[..] == *std::slice::from_ref(atom)
        }
        _ => one == other,
    }
}
