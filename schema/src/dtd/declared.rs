//! The attributes and unparsed entities that a DTD declares, as documents meet them.

use std::borrow::Cow;

use hedgerow_grammar::Symbol;
use rustc_hash::FxHashSet;

use super::{AttributeKind, Dtd, Place, Presence, collapse_spaces};
use crate::infoset::Reader;
use crate::{Finding, Span};

#[derive(Debug)]
pub struct DeclaredAttribute<'d> {
    pub name: &'d str,
    pub span: Span,
    /// Whether it is declared in the external subset or in a parameter entity.
    pub is_external: bool,
    pub kind: AttributeKind,
    /// The notations or name tokens in parentheses.
    pub values: Vec<&'d str>,
    pub presence: Presence,
    /// The default or fixed value, normalized.
    pub default: Option<String>,
}

impl Dtd {
    /// The binding declaration of each attribute of an element, in the order of reading.
    pub fn attributes(&self, element: &str) -> impl Iterator<Item = DeclaredAttribute<'_>> {
        let mut seen = FxHashSet::default();
        let declared = self.attributes.get(element).into_iter().flatten();
        declared.filter(move |attribute| seen.insert(self.texts.at(attribute.name))).map(|attribute| {
            let default = attribute.default.and_then(|place| self.default_value(place, &mut Vec::new()));
            let is_text = attribute.kind == AttributeKind::Text;
            DeclaredAttribute {
                name: self.texts.at(attribute.name),
                span: self.span(attribute.name),
                is_external: self.is_external(attribute.name),
                kind: attribute.kind,
                values: attribute.values.iter().map(|&value| self.texts.at(value)).collect(),
                presence: attribute.presence,
                default: default
                    .map(|value| if is_text { value.into_owned() } else { collapse_spaces(&value).into_owned() }),
            }
        })
    }

    /// The default at `place` with its references replaced.
    pub(super) fn default_value(&self, place: Place, findings: &mut Vec<Finding>) -> Option<Cow<'_, str>> {
        let written = self.texts.at(place);
        if !written.bytes().any(|byte| byte == b'&' || byte < b' ') {
            return Some(written.into());
        }
        let span = self.span(place);
        let mut reader = Reader::new(span, Some(self));
        let value = reader.attribute_value(written, span.range);
        findings.append(&mut reader.findings);
        value
    }

    /// In the order of reading.
    pub fn unparsed_entities(&self) -> &[Symbol] {
        &self.unparsed_entities
    }
}
