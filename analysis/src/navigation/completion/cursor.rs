//! Where the cursor is in an XML file, however half typed, and the completions that any XML language has.

use hedgerow_schema::XML_NAMESPACE;
use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Child, Kind, Source, TextRange, TextSize};

use super::Offer;
use crate::navigation::SymbolKind;

pub enum Place<'s> {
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

pub struct Cursor<'s> {
    pub place: Place<'s>,
    /// The elements whose content holds the cursor, outermost first.
    pub ancestors: Vec<Element<'s>>,
    /// The children of the innermost that come before the cursor.
    pub(super) before: Vec<Element<'s>>,
}

impl<'s> Cursor<'s> {
    /// `word` is the name being typed, which may be empty. `None` inside a comment and its like.
    pub fn at(source: &'s Source, word: TextRange) -> Option<Self> {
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
                (Some(element), _) if offset < element.node.range().end() || is_left_open(element, source) => {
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
        for binding in declared.chain([("xml", XML_NAMESPACE), ("", "")]) {
            if bindings.iter().all(|(prefix, _)| *prefix != binding.0) {
                bindings.push(binding);
            }
        }
        bindings
    }

    /// Offers a child in the namespace of its parent. `attribute` is the one that it most needs.
    pub(super) fn child(&self, local: &str, attribute: Option<&str>, is_empty: bool) -> Option<Offer<'static>> {
        let prefix = self.ancestors.last()?.name().split_once(':');
        let name = prefix.map_or(local.to_owned(), |(prefix, _)| format!("{prefix}:{local}"));
        let attribute = attribute.map(|attribute| format!(" {attribute}=\"$1\"")).unwrap_or_default();
        self.tag(&name, "", &if is_empty { format!("{attribute}$0/>") } else { format!("{attribute}>$0</{name}>") })
    }

    /// Offers an element. `binding` follows its name, and declares its namespace.
    pub fn element(&self, name: &str, binding: &str) -> Option<Offer<'static>> {
        self.tag(name, binding, &format!("$1>$0</{name}>"))
    }

    /// `rest` is a snippet for what follows the name and its binding.
    fn tag(&self, name: &str, binding: &str, rest: &str) -> Option<Offer<'static>> {
        let Place::Child { has_bracket, has_end } = self.place else { return None };
        let start = format!("{}{name}{binding}", if has_bracket { "" } else { "<" });
        let snippet = (!has_end).then(|| format!("{}{rest}", literal(&start)));
        Some(Offer::keyword(name).inserting(start, snippet))
    }

    /// Offers an attribute, unless the element has it.
    pub(super) fn attribute(&self, name: &str, word: TextRange) -> Option<Offer<'static>> {
        self.bound_attribute(name, "", word)
    }

    /// `binding` declares the attribute's prefix, after a space.
    pub fn bound_attribute(&self, name: &str, binding: &str, word: TextRange) -> Option<Offer<'static>> {
        let Place::Attribute { element, has_value } = self.place else { return None };
        let is_taken = element.attributes().any(|own| own.name == name && own.range.start() != word.start());
        let start = format!("{binding} {name}").trim_start().to_owned();
        let (text, snippet) = match has_value {
            true => (start, None),
            false => (format!("{start}=\"\""), Some(format!("{}=\"$1\"$0", literal(&start)))),
        };
        (!is_taken).then(|| Offer::new(name, SymbolKind::Attribute, "").inserting(text, snippet))
    }

    pub fn end_tag(&self, source: &Source, word: TextRange) -> Option<Offer<'static>> {
        let name = self.ancestors.last()?.name();
        let close = if source.text()[word.end().into()..].starts_with('>') { "" } else { ">" };
        Some(Offer::keyword(name).inserting(format!("{name}{close}"), None))
    }
}

/// A text as it stands in a snippet.
fn literal(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$")
}

/// Whether nothing ends the element, or only a `</` does.
fn is_left_open(element: Element, source: &Source) -> bool {
    element.node.last_child().is_some_and(|last| match last.kind() {
        Kind::EndTag => false,
        Kind::WrongEndTag => last.range().len() == TextSize::of("</"),
        _ => !source.text()[element.tag.range()].ends_with("/>"),
    })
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
