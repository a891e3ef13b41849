//! What the schema allows at the cursor: elements, attributes, listed values, and the end tag.

use hedgerow_analysis::fixes::escaped;
use hedgerow_analysis::navigation::{Completions, Cursor, Offer, Place, SymbolKind, word_at};
use hedgerow_grammar::Name;
use hedgerow_schema::XML_NAMESPACE;
use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Kind, TextRange, TextSize, chars};

use super::OpenDocument;
use super::mended::Mended;
use crate::validation::{Declaration, Prospect};

impl OpenDocument {
    pub fn completions(&self, offset: TextSize) -> Completions {
        let word = word_at(self.buffer.source.text(), offset);
        let Some(cursor) = Cursor::at(&self.buffer.source, word) else { return Completions::default() };
        let (range, offers) = match cursor.place {
            Place::EndTag => (word, cursor.end_tag(&self.buffer.source, word).into_iter().collect()),
            Place::Child { has_bracket, .. } => self.content(&cursor, word, has_bracket),
            Place::Attribute { element, .. } => (word, self.attributes(&cursor, element, word)),
            Place::Value { element, attribute } => self.values(&cursor, element, attribute, offset),
        };
        Completions::ranked(offers, self.buffer.source.text(), range, offset)
    }

    fn content(&self, cursor: &Cursor, word: TextRange, has_bracket: bool) -> (TextRange, Vec<Offer<'static>>) {
        let parent = cursor.ancestors.last();
        let mut texts =
            parent.into_iter().flat_map(|parent| parent.node.tokens()).filter(|token| token.kind() == Kind::Text);
        let text = texts.find(|text| !has_bracket && text.range().intersect(word).is_some()).map(|text| {
            let start = text.range().start() + TextSize::new(chars::space_len(text.text()) as u32);
            TextRange::at(start, TextSize::of(chars::trim(text.text()))).cover(word)
        });
        let typed = text.unwrap_or(word);
        let mended =
            Mended::before(&self.buffer.source, &cursor.ancestors, typed.start() - TextSize::new(has_bracket.into()));
        let prospect = self.prospect(&mended, mended.end());
        if !has_bracket && !prospect.content.values.is_empty() {
            return (typed, prospect.content.values.iter().map(|value| offer_value(value)).collect());
        }
        let elements = prospect.content.elements.iter().filter_map(|element| {
            let (name, binding) = match element.declaration.span {
                Some(span) if self.is_in_dtd(span) => (element.name.to_string(), String::new()),
                _ => spelling(element.name, &prospect, true),
            };
            let offer = cursor.element(&name, &binding)?.of_kind(SymbolKind::Element, "");
            Some(self.documented(offer, &element.declaration))
        });
        let end_tag = parent.filter(|parent| prospect.content.end && !parent.is_intact()).map(|parent| {
            let label = format!("/{}", parent.name());
            Offer::keyword(&label).inserting(format!("{}{label}>", if has_bracket { "" } else { "<" }), None)
        });
        (word, elements.chain(end_tag).collect())
    }

    fn attributes(&self, cursor: &Cursor, element: Element, word: TextRange) -> Vec<Offer<'static>> {
        let mut prospect = self.prospect_in_tag(cursor, element);
        prospect.attributes.sort_by_key(|attribute| !attribute.is_required);
        let offers = prospect.attributes.iter().filter_map(|attribute| {
            let (name, binding) = spelling(attribute.name, &prospect, false);
            let detail = if attribute.is_required { "required" } else { "" };
            let offer = cursor.bound_attribute(&name, &binding, word)?.of_kind(SymbolKind::Attribute, detail);
            Some(self.documented(offer, &attribute.declaration))
        });
        offers.collect()
    }

    fn values(
        &self,
        cursor: &Cursor,
        element: Element,
        name: &str,
        offset: TextSize,
    ) -> (TextRange, Vec<Offer<'static>>) {
        let prospect = self.prospect_in_tag(cursor, element);
        let expected = prospect.attributes.iter().filter(|one| spelling(one.name, &prospect, false).0 == name);
        let range = element.attributes().map(|own| own.value_range).find(|range| range.contains_inclusive(offset));
        let offers = expected.flat_map(|attribute| &attribute.values).map(|value| offer_value(value));
        (range.unwrap_or(TextRange::empty(offset)), offers.collect())
    }

    fn prospect_in_tag(&self, cursor: &Cursor, element: Element) -> Prospect {
        let mut mended = Mended::before(&self.buffer.source, &cursor.ancestors, element.node.range().start());
        let after_name = mended.end() + element.name_range().len();
        mended.add_start_tag(element);
        self.prospect(&mended, after_name)
    }

    fn documented(&self, offer: Offer<'static>, declaration: &Declaration) -> Offer<'static> {
        match declaration.span.and_then(|span| Some((self.source(span.file)?, span.range))) {
            Some((source, range)) => offer.declared_at(source, range),
            None => offer,
        }
    }
}

/// A name as it has to be written at the cursor, and the declaration of its namespace if it needs one.
fn spelling(name: Name, prospect: &Prospect, is_element: bool) -> (String, String) {
    let (namespace, local) = (name.namespace.as_str(), name.local.as_str());
    let bound = || prospect.prefixes.iter().map(|(prefix, own)| (&**prefix, &**own)).chain([("xml", XML_NAMESPACE)]);
    let default = bound().find(|(prefix, _)| is_element && prefix.is_empty()).map_or("", |(_, own)| own);
    if namespace == default {
        return (local.to_owned(), String::new());
    }
    if let Some((prefix, _)) = bound().find(|&(prefix, own)| own == namespace && !prefix.is_empty()) {
        return (format!("{prefix}:{local}"), String::new());
    }
    if is_element {
        return (local.to_owned(), format!(" xmlns=\"{}\"", escaped(namespace)));
    }
    let is_free = |prefix: &String| bound().all(|(taken, _)| taken != prefix);
    let prefix = (1..).map(|number| format!("ns{number}")).find(is_free).unwrap_or_default();
    (format!("{prefix}:{local}"), format!(" xmlns:{prefix}=\"{}\"", escaped(namespace)))
}

fn offer_value(value: &str) -> Offer<'static> {
    Offer::keyword(value).inserting(escaped(value), None)
}
