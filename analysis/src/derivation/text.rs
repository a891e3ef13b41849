//! The differences in the text of two types, and in sets of values.

use hedgerow_grammar::change::Kind;
use hedgerow_schema::Span;
use hedgerow_schema::datatypes::NO_PREFIXES;
use hedgerow_schema::datatypes::inclusion::Inclusion;

use super::children::amount;
use super::difference::{Comparison, Side};
use crate::neutral::{self, Model, Text, ValuesId, values_within};

/// What one comparison of two sets of values may cost.
const MOST_STEPS: usize = 200_000;

/// The sets that an element's text can be from. There are none if it can have white space at most.
fn texts(side: Side) -> Vec<ValuesId> {
    let in_content = side.own.content.leaves().into_iter().filter_map(|leaf| match leaf.origin.kind {
        neutral::Kind::Text => Some(ValuesId::ANY),
        neutral::Kind::Value(values) => Some(values),
        _ => None,
    });
    match side.text {
        Text::None | Text::Space => in_content.collect(),
        Text::Mixed => vec![ValuesId::ANY],
        Text::Value(values) => vec![values],
    }
}

/// `None` if it cannot be decided.
fn are_within((inner_model, inner): (&Model, &[ValuesId]), (model, outer): (&Model, &[ValuesId])) -> Option<bool> {
    let outer: Vec<_> = outer.iter().map(|&values| (model, values)).collect();
    let mut verdict = Some(true);
    for &values in inner {
        match values_within((inner_model, values), &outer, MOST_STEPS) {
            Inclusion::Holds => {}
            Inclusion::Fails(_) => return Some(false),
            Inclusion::Undecided(_) => verdict = None,
        }
    }
    verdict
}

impl Comparison<'_> {
    /// It has to follow the comparison of the children.
    pub(super) fn compare_text(&mut self) {
        let (old, new, places) = (texts(self.old), texts(self.new), [self.old.span, self.new.span]);
        let may_lack_text = |side: Side, sets: &[ValuesId]| {
            sets.iter().any(|&values| side.model.accepts(values, "", NO_PREFIXES) == Some(true))
        };
        // With a first child comes the white space around it, which is no change of its own.
        let (kind, message) = match (old.is_empty(), new.is_empty()) {
            (false, false) => return self.compare_values("its text", [&old, &new], places),
            (true, true) if self.old.text == self.new.text || !self.found.is_empty() => return,
            (true, true) if self.new.text == Text::None => (Kind::TextRestriction, "it can no longer hold white space"),
            (true, true) => (Kind::TextExtension, "it can now hold white space"),
            (true, false) if may_lack_text(self.new, &new) => (Kind::TextExtension, "it can now hold text"),
            (true, false) => (Kind::ValueChange, "it now holds a value"),
            (false, true) if may_lack_text(self.old, &old) => (Kind::TextRestriction, "it can no longer hold text"),
            (false, true) => (Kind::ValueChange, "it no longer holds a value"),
        };
        self.note(kind, places, message.to_owned());
    }

    pub(super) fn compare_values(&mut self, subject: &str, [old, new]: [&[ValuesId]; 2], places: [Span; 2]) {
        if self.is_derivation() && old == new {
            return;
        }
        let (old, new) = ((self.old.model, old), (self.new.model, new));
        // The rules of derivation leave a derived type no values that its base lacks.
        let narrows = if self.is_derivation() { Some(true) } else { are_within(new, old) };
        let widens = are_within(old, new);
        let kinds = [Kind::ValueRestriction, Kind::ValueExtension, Kind::ValueChange];
        if let Some(kind) = Kind::by_inclusion(narrows == Some(true), widens == Some(true), kinds) {
            let verb = if narrows.and(widens).is_some() { "takes" } else { "may take" };
            self.note(kind, places, format!("{subject} {verb} {} values", amount(kind, kinds)));
        }
    }
}
