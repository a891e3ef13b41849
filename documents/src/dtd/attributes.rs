//! The attributes of one start tag, against their declarations.

use hedgerow_grammar::Name;
use hedgerow_schema::dtd::{AttributeKind, DeclaredAttribute, Dtd, Presence, collapse_spaces};
use hedgerow_schema::{Finding, Span};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::element::not_standalone;
use crate::reader::{Attribute, StartTag};
use crate::validation::wording::{self, quote};
use crate::validation::{Declaration, ExpectedAttribute, Ids, Reading, Sink, TypedAttribute};

pub(super) struct AttributeRules<'d> {
    dtd: &'d Dtd,
    declared: IndexMap<&'d str, DeclaredAttribute<'d>, FxBuildHasher>,
    required: usize,
}

/// To a DTD, a namespace declaration is an attribute like any other.
pub(super) fn all<'t>(tag: &StartTag<'t>) -> impl Iterator<Item = Attribute<'t>> + use<'t> {
    tag.attributes().chain(tag.namespace_declarations())
}

impl<'d> AttributeRules<'d> {
    pub(super) fn of(dtd: &'d Dtd, element: &str) -> Self {
        let declared: IndexMap<_, _, _> = dtd.attributes(element).map(|one| (one.name, one)).collect();
        Self { dtd, required: declared.values().filter(|one| one.presence == Presence::Required).count(), declared }
    }

    /// `element` is the declaration of the tag's element.
    pub(super) fn check(&self, tag: &StartTag, element: impl Fn() -> Span, sink: &mut Sink) {
        let mut required = 0;
        for attribute in all(tag) {
            match self.declared.get(attribute.name.written) {
                Some(declared) => {
                    required += usize::from(declared.presence == Presence::Required);
                    self.fault(tag, &attribute, declared).into_iter().for_each(|fault| sink.report(fault));
                }
                // The next version of a DTD meets the defaults of the last, which are not the document's fault.
                None if self.dtd.has_gaps() || attribute.is_default || sink.is_full() => {}
                None => {
                    let allowed: Vec<_> = self.declared.keys().map(|name| Name::unqualified(name)).collect();
                    let finding = wording::unexpected_attribute(tag, &attribute, &allowed, Some(element()));
                    sink.report(finding.with_constraint("ValueType"));
                }
            }
        }
        if required < self.required {
            let given: rustc_hash::FxHashSet<_> = all(tag).map(|attribute| attribute.name.written).collect();
            for missing in
                self.declared.values().filter(|one| one.presence == Presence::Required && !given.contains(one.name))
            {
                let finding = wording::missing_attribute(tag, &[Name::unqualified(missing.name)], Some(missing.span));
                sink.report(finding.with_constraint("RequiredAttr"));
            }
        }
    }

    fn fault(&self, tag: &StartTag, attribute: &Attribute, declared: &DeclaredAttribute) -> Option<Finding> {
        if tag.context.is_standalone() && declared.is_external && (attribute.is_default || attribute.is_collapsed) {
            let what = if attribute.is_default { "gets its default" } else { "loses spaces" };
            let what = format!("the attribute `{}` {what}", declared.name);
            return Some(not_standalone(tag.context.span(attribute.name_range), &what, declared.span));
        }
        let value = if declared.kind == AttributeKind::Text {
            attribute.value.into()
        } else {
            collapse_spaces(attribute.value)
        };
        // A default that does not fit its type has its finding in the DTD.
        let misfit = if attribute.is_default { None } else { misfit(&value, declared) };
        let (why, constraint) = misfit.or_else(|| self.unknown_entity(tag, &value, declared))?;
        Some(wording::invalid_attribute(tag, attribute, why, Some(declared.span)).with_constraint(constraint))
    }

    fn unknown_entity(
        &self,
        tag: &StartTag,
        value: &str,
        declared: &DeclaredAttribute,
    ) -> Option<(String, &'static str)> {
        let is_checked =
            matches!(declared.kind, AttributeKind::Tokenized("ENTITY" | "ENTITIES")) && !self.dtd.has_gaps();
        let unknown = is_checked.then(|| value.split(' ').find(|name| !tag.context.is_unparsed_entity(name)))??;
        Some((format!("{} is not the name of an unparsed entity", quote(unknown)), "entname"))
    }

    pub(super) fn note_ids(&self, attribute: &Attribute, ids: &mut Ids, sink: &mut Sink) {
        let Some(kind @ AttributeKind::Tokenized(keyword)) =
            self.declared.get(attribute.name.written).map(|one| one.kind)
        else {
            return;
        };
        let (value, range) = (collapse_spaces(attribute.value), attribute.value_range);
        match keyword {
            _ if !keyword.starts_with("ID") || kind.misfit(&value).is_some() => {}
            "ID" => ids.define(&value, range, "id", sink),
            _ => value.split(' ').for_each(|id| ids.refer(id, range)),
        }
    }

    pub(super) fn typed(&self, attribute: &Attribute) -> Option<TypedAttribute> {
        let declared = self.declared.get(attribute.name.written)?;
        let name = match declared.kind {
            AttributeKind::Text => "CDATA",
            AttributeKind::Tokenized(keyword) => keyword,
            AttributeKind::Notation => "NOTATION",
            AttributeKind::Enumeration => "enumeration",
        };
        let value = Reading { text: attribute.value.to_owned(), types: vec![name.to_owned()] };
        let declaration = Declaration::at(declared.span);
        Some(TypedAttribute { name: declared.name.to_owned(), range: attribute.name_range, value, declaration })
    }

    pub(super) fn expected(&self) -> Vec<ExpectedAttribute> {
        let expected = self.declared.values().map(|declared| ExpectedAttribute {
            name: Name::unqualified(declared.name),
            is_required: declared.presence == Presence::Required,
            values: match (declared.presence, declared.kind) {
                (Presence::Fixed, _) => declared.default.iter().cloned().collect(),
                (_, AttributeKind::Tokenized("ENTITY" | "ENTITIES")) => {
                    self.dtd.unparsed_entities().iter().map(ToString::to_string).collect()
                }
                _ => declared.values.iter().map(ToString::to_string).collect(),
            },
            declaration: Declaration::at(declared.span),
        });
        expected.collect()
    }
}

/// Why a value does not fit its declaration, and the rule.
fn misfit(value: &str, declared: &DeclaredAttribute) -> Option<(String, &'static str)> {
    if let Some(fixed) = declared.default.as_deref().filter(|_| declared.presence == Presence::Fixed) {
        return (value != fixed).then(|| (wording::other_value(value, &[fixed]), "FixedAttr"));
    }
    let constraint = match declared.kind {
        AttributeKind::Text => return None,
        AttributeKind::Notation | AttributeKind::Enumeration => {
            let constraint = if declared.kind == AttributeKind::Notation { "notatn" } else { "enum" };
            return (!declared.values.contains(&value))
                .then(|| (wording::other_value(value, &declared.values), constraint));
        }
        AttributeKind::Tokenized("ID") => "id",
        AttributeKind::Tokenized("IDREF" | "IDREFS") => "idref",
        AttributeKind::Tokenized("ENTITY" | "ENTITIES") => "entname",
        AttributeKind::Tokenized(_) => "nmtok",
    };
    let has_colon = constraint != "nmtok" && value.contains(':');
    let what = declared.kind.misfit(value).or(has_colon.then_some("a name without a colon"))?;
    Some((format!("{} is not {what}", quote(value)), constraint))
}
