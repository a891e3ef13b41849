//! Where the cursor is in an XML file, however half typed, and the completions that any XML language has.

use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Child, Kind, Source, TextRange, TextSize};

use super::Offer;
use crate::navigation::SymbolKind;

pub(super) enum Place<'s> {
    /// Where a child can start. `has_bracket` says that its `<` is typed, `has_end` that its `>` is too.
    Child {
        has_bracket: bool,
        has_end: bool,
    },
    /// After `</`.
    EndTag,
    /// Where an attribute of this element can start. `has_value` says that an `=` follows.
    Attribute {
        element: Element<'s>,
        has_value: bool,
    },
    Value {
        element: Element<'s>,
        attribute: &'s str,
    },
}

pub(super) struct Cursor<'s> {
    pub(super) place: Place<'s>,
    /// The elements whose content holds the cursor, outermost first.
    pub(super) ancestors: Vec<Element<'s>>,
    /// The children of the innermost that come before the cursor.
    pub(super) before: Vec<Element<'s>>,
}

impl<'s> Cursor<'s> {
    /// `word` is the name being typed, which may be empty. `None` inside a comment and its like.
    pub(super) fn at(source: &'s Source, word: TextRange) -> Option<Self> {
        let (offset, after) = (word.start(), &source.text()[word.end().into()..]);
        let (mut parent, mut ancestors) = (source.root(), Vec::new());
        loop {
            let mut started: Vec<_> = parent.children().take_while(|child| child.range().start() < offset).collect();
            let as_element = |child: &Child<'s>| Element::cast(child.as_node()?);
            // The white space after a tag without `>` is not part of it in the tree.
            if matches!(started[..], [.., tag, space] if space.kind() == Kind::Whitespace && as_element(&tag).is_some_and(Element::is_unfinished))
            {
                started.pop();
            }
            let last = started.pop();
            let mut before: Vec<_> = started.iter().filter_map(as_element).collect();
            let place = match (last.as_ref().and_then(as_element), last.and_then(Child::as_token)) {
                (Some(element), _)
                    if offset < element.tag.range().end()
                        || (element.is_unfinished() && element.node.range() == element.tag.range()) =>
                {
                    in_tag(element, offset, after)
                }
                (Some(element), _)
                    if offset < element.node.range().end()
                        || element.node.last_child().is_some_and(|end| end.range().len() == TextSize::of("</")) =>
                {
                    ancestors.push(element);
                    parent = element.node;
                    continue;
                }
                (_, Some(token)) if token.text() == "<" => Place::Child { has_bracket: true, has_end: false },
                (_, Some(token))
                    if token.text().starts_with("</") && offset == token.range().start() + TextSize::new(2) =>
                {
                    Place::EndTag
                }
                (_, Some(token))
                    if offset < token.range().end() && !matches!(token.kind(), Kind::Whitespace | Kind::Text) =>
                {
                    return None;
                }
                (element, _) => {
                    before.extend(element);
                    Place::Child { has_bracket: false, has_end: false }
                }
            };
            return Some(Self { place, ancestors, before });
        }
    }

    /// The prefixes in force with their namespaces, innermost first. The default namespace has the empty prefix.
    pub(super) fn bindings(&self) -> Vec<(&'s str, &'s str)> {
        let own = match self.place {
            Place::Attribute { element, .. } | Place::Value { element, .. } => Some(element),
            _ => None,
        };
        let attributes = own.into_iter().chain(self.ancestors.iter().rev().copied()).flat_map(Element::attributes);
        let declared = attributes.filter_map(|attribute| {
            Some((if attribute.name == "xmlns" { "" } else { attribute.name.strip_prefix("xmlns:")? }, attribute.value))
        });
        let mut bindings: Vec<(&str, &str)> = Vec::new();
        for binding in declared.chain([("xml", "http://www.w3.org/XML/1998/namespace"), ("", "")]) {
            if bindings.iter().all(|(prefix, _)| *prefix != binding.0) {
                bindings.push(binding);
            }
        }
        bindings
    }

    /// Offers a child in the namespace of its parent. `attribute` is the one that it most needs.
    pub(super) fn child(&self, local: &str, attribute: Option<&str>, is_empty: bool) -> Option<Offer<'static>> {
        let Place::Child { has_bracket, has_end } = self.place else { return None };
        let name = self
            .ancestors
            .last()?
            .name()
            .split_once(':')
            .map_or(local.to_owned(), |(prefix, _)| format!("{prefix}:{local}"));
        let start = format!("{}{name}", if has_bracket { "" } else { "<" });
        let attribute = attribute.map(|attribute| format!(" {attribute}=\"$1\"")).unwrap_or_default();
        let snippet =
            if is_empty { format!("{start}{attribute}$0/>") } else { format!("{start}{attribute}>$0</{name}>") };
        Some(Offer::new(name, SymbolKind::Keyword, "").inserting(start, (!has_end).then_some(snippet)))
    }

    /// Offers an attribute, unless the element has it.
    pub(super) fn attribute(&self, name: &str, word: TextRange) -> Option<Offer<'static>> {
        let Place::Attribute { element, has_value } = self.place else { return None };
        let is_taken = element.attributes().any(|own| own.name == name && own.range.start() != word.start());
        let offer = Offer::new(name, SymbolKind::Attribute, "");
        (!is_taken).then(|| {
            if has_value { offer } else { offer.inserting(format!("{name}=\"\""), Some(format!("{name}=\"$1\"$0"))) }
        })
    }

    pub(super) fn end_tag(&self, source: &Source, word: TextRange) -> Option<Offer<'static>> {
        let name = self.ancestors.last()?.name();
        let close = if source.text()[word.end().into()..].starts_with('>') { "" } else { ">" };
        Some(Offer::keyword(name).inserting(format!("{name}{close}"), None))
    }
}

fn in_tag<'s>(element: Element<'s>, offset: TextSize, after: &str) -> Place<'s> {
    if offset <= element.name_range().end() {
        let has_more = !element.is_unfinished() || element.attributes().next().is_some();
        return Place::Child { has_bracket: true, has_end: has_more };
    }
    match element.attributes().find(|attribute| attribute.value_range.contains_inclusive(offset)) {
        Some(attribute) => Place::Value { element, attribute: attribute.name },
        None => Place::Attribute { element, has_value: after.trim_ascii_start().starts_with('=') },
    }
}
