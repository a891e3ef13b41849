//! The attributes and unparsed entities that a DTD declares, as documents meet them.

use hedgerow_grammar::Symbol;
use rustc_hash::FxHashSet;

use super::{AttributeKind, Dtd, Presence};
use crate::Span;
use crate::datatypes::WhiteSpace;
use crate::infoset::Reader;

#[derive(Debug)]
pub struct DeclaredAttribute<'d> {
    pub name: &'d str,
    pub span: Span,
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
            let default = attribute.default.and_then(|place| {
                let span = self.span(place);
                Reader::new(span, Some(self)).attribute_value(self.texts.at(place), span.range)
            });
            let spaces =
                if attribute.kind == AttributeKind::Text { WhiteSpace::Preserve } else { WhiteSpace::Collapse };
            DeclaredAttribute {
                name: self.texts.at(attribute.name),
                span: self.span(attribute.name),
                kind: attribute.kind,
                values: attribute.values.iter().map(|&value| self.texts.at(value)).collect(),
                presence: attribute.presence,
                default: default.map(|value| spaces.normalize(&value).into_owned()),
            }
        })
    }

    /// In the order of reading.
    pub fn unparsed_entities(&self) -> &[Symbol] {
        &self.unparsed_entities
    }
}
