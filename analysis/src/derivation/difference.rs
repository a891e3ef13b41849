//! How two types, or two elements, differ by themselves. What differs inside their children is left to the caller.

use hedgerow_grammar::change::Kind;
use hedgerow_grammar::{Budget, Name, Spent};
use hedgerow_schema::Span;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::neutral::{Element, ElementId, IdentityKind, Model, Preset, Text, Type, TypeId};

const LONGEST_EXCERPT: usize = 80;

/// One difference between two types.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Difference {
    pub kind: Kind,
    /// The attribute that it is about, if it is about one.
    pub attribute: Option<Name>,
    /// The part in the old schema, or for an addition what it was added to.
    pub old: Span,
    /// The part in the new schema, or for a removal what it was removed from.
    pub new: Span,
    /// A clause such as "`c` is added at the end".
    pub message: String,
}

/// A type as an element uses it.
#[derive(Clone, Copy)]
pub(super) struct Side<'m> {
    pub(super) model: &'m Model,
    pub(super) own: &'m Type,
    pub(super) text: Text,
    /// Stands for the type as a whole.
    pub(super) span: Span,
}

impl<'m> Side<'m> {
    pub(super) fn of_type(model: &'m Model, id: TypeId) -> Self {
        let own = &model[id];
        Self { model, own, text: own.text, span: own.span.unwrap_or(own.content.origin.span) }
    }

    fn of_element(model: &'m Model, element: &Element) -> Self {
        let own = &model[element.type_id];
        Self { model, own, text: element.text, span: own.span.unwrap_or(element.span) }
    }
}

pub(super) struct Comparison<'m> {
    pub(super) old: Side<'m>,
    pub(super) new: Side<'m>,
    pub(super) found: Vec<Difference>,
}

/// The differences between an element and its next version.
pub fn differences(
    (old_model, old): (&Model, ElementId),
    (new_model, new): (&Model, ElementId),
    budget: &mut Budget,
) -> Result<Vec<Difference>, Spent> {
    let (old, new) = (&old_model[old], &new_model[new]);
    let mut comparison = Comparison::of(Side::of_element(old_model, old), Side::of_element(new_model, new), budget)?;
    comparison.compare_declarations(old, new);
    Ok(comparison.found)
}

impl<'m> Comparison<'m> {
    pub(super) fn of(old: Side<'m>, new: Side<'m>, budget: &mut Budget) -> Result<Self, Spent> {
        let mut comparison = Self { old, new, found: Vec::new() };
        comparison.compare_children(budget)?;
        comparison.compare_text();
        comparison.compare_attributes(budget)?;
        comparison.compare_dependencies(budget)?;
        let tests = |side: Side| side.own.assertions.iter().map(|it| (it.test.to_string(), it.span)).collect();
        comparison.compare_constraints("the assertion", [tests(old), tests(new)], [old.span, new.span]);
        Ok(comparison)
    }

    /// Whether this is a step from a base to a type derived from it.
    pub(super) fn is_derivation(&self) -> bool {
        std::ptr::eq(self.old.model, self.new.model)
    }

    pub(super) fn note(&mut self, kind: Kind, [old, new]: [Span; 2], message: String) -> &mut Difference {
        self.found.push_mut(Difference { kind, attribute: None, old, new, message })
    }

    fn compare_declarations(&mut self, old: &Element, new: &Element) {
        let places = [old.span, new.span];
        match (old.may_deny_nil, new.may_deny_nil) {
            (true, false) => _ = self.note(Kind::NilRestriction, places, "it can no longer be nil".to_owned()),
            (false, true) => _ = self.note(Kind::NilExtension, places, "it can now be nil".to_owned()),
            _ => {}
        }
        match (self.old.own.is_abstract, self.new.own.is_abstract) {
            (false, true) => _ = self.note(Kind::ContentRestriction, places, "its type is now abstract".to_owned()),
            (true, false) => _ = self.note(Kind::ContentExtension, places, "its type is no longer abstract".to_owned()),
            _ => {}
        }
        if let Some(change) = preset_change(&old.preset, &new.preset) {
            self.note(Kind::DefaultChange, places, format!("it {change}"));
        }
        self.compare_constraints("the identity constraint", [identities(old), identities(new)], places);
        let tables = [alternatives(self.old.model, old), alternatives(self.new.model, new)];
        self.compare_constraints("the type alternative", tables, places);
    }

    /// Each constraint is given by its text. `holders` are what has them.
    fn compare_constraints(&mut self, noun: &str, [old, new]: [Vec<(String, Span)>; 2], holders: [Span; 2]) {
        type Constraints = IndexMap<String, Span, FxBuildHasher>;
        let key = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let [old, new] =
            [old, new].map(|all| Constraints::from_iter(all.iter().map(|(text, span)| (key(text), *span))));
        for (text, &span) in old.iter().filter(|(text, _)| !new.contains_key(*text)) {
            self.note(Kind::ConstraintChange, [span, holders[1]], format!("{noun} {} is removed", quoted(text)));
        }
        for (text, &span) in new.iter().filter(|(text, _)| !old.contains_key(*text)) {
            self.note(Kind::ConstraintChange, [holders[0], span], format!("{noun} {} is added", quoted(text)));
        }
    }
}

/// In backticks, and cut at a space if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_EXCERPT) {
        Some((end, _)) => format!("`{} …`", text[..end].rsplit_once(' ').map_or(&text[..end], |(start, _)| start)),
        None => format!("`{text}`"),
    }
}

/// Their names are left out, since no document can tell.
fn identities(element: &Element) -> Vec<(String, Span)> {
    let described = element.identities.iter().map(|identity| {
        let kind = match identity.kind {
            IdentityKind::Unique => "unique",
            IdentityKind::Key => "key",
            IdentityKind::Keyref(_) => "keyref",
        };
        (format!("{kind} {} ({})", identity.selector, identity.fields.join(", ")), identity.span)
    });
    described.collect()
}

/// The first that holds counts, so each has its number.
fn alternatives(model: &Model, element: &Element) -> Vec<(String, Span)> {
    let described = element.alternatives.iter().zip(1..).map(|(alternative, number)| {
        let name = model[alternative.type_id].name.map_or("an anonymous type", |name| name.local.as_str());
        (format!("{number}: {} gives {name}", alternative.test.as_deref().unwrap_or("true()")), alternative.span)
    });
    described.collect()
}

/// What follows the subject of a message, if an absent value is now filled in otherwise.
pub(super) fn preset_change(old: &Option<Preset>, new: &Option<Preset>) -> Option<String> {
    match (old.as_ref().map(|preset| &preset.literal), new.as_ref().map(|preset| &preset.literal)) {
        (None, None) => None,
        (Some(old), None) => Some(format!("no longer defaults to `{}`", old.text)),
        (None, Some(new)) => Some(format!("now defaults to `{}`", new.text)),
        (Some(old), Some(new)) if old.text == new.text || (old.value.is_some() && old.value == new.value) => None,
        (Some(old), Some(new)) => Some(format!("defaults to `{}` instead of `{}`", new.text, old.text)),
    }
}
