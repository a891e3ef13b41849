//! The schemas that `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation` name.

use std::sync::LazyLock;

use hedgerow_grammar::Symbol;
use hedgerow_schema::Span;

use super::association::{Reference, find};
use crate::reader::{Document, Layout, Read, StartTag};

static XSI: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("http://www.w3.org/2001/XMLSchema-instance"));

pub(super) struct Hint<'t> {
    pub(super) namespace: &'t str,
    pub(super) location: &'t str,
    pub(super) span: Span,
}

impl<'t> Hint<'t> {
    #[inline]
    pub(super) fn all(tag: &StartTag<'t>, layout: &Layout) -> Vec<Self> {
        if tag.has_attribute_in(*XSI) { Self::read(tag, layout) } else { Vec::new() }
    }

    fn read(tag: &StartTag<'t>, layout: &Layout) -> Vec<Self> {
        let mut hints = Vec::new();
        for attribute in tag.attributes().filter(|attribute| attribute.name.name.namespace == *XSI) {
            let span = tag.context.span(layout.in_document(attribute.value_range));
            let mut words = attribute.value.split_ascii_whitespace();
            match (attribute.name.local, attribute.value.trim_ascii()) {
                (_, "") => {}
                ("noNamespaceSchemaLocation", location) => hints.push(Self { namespace: "", location, span }),
                ("schemaLocation", _) => hints.extend(std::iter::from_fn(|| {
                    Some(Self { namespace: words.next()?, location: words.next()?, span })
                })),
                _ => {}
            }
        }
        hints
    }

    pub(super) fn follow(&self, document: Document) -> Read<Reference> {
        find(document, self.location, Some(self.namespace).filter(|namespace| !namespace.is_empty()), self.span)
    }
}
