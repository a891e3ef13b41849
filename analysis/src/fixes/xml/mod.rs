//! Reads and writes elements of a schema document as text, so that what a fix leaves alone stays as it is.

mod draft;
mod remains;

use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_schema::xsd::{Component, Schema};
use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Child, Kind, Source, TextRange, TextSize};

use super::edit::{Edit, indentation, line_before, newline, reindented, separator};
pub(super) use draft::Draft;
pub(super) use remains::Remains;

/// Prefixes with their namespaces as written. The default namespace has the empty prefix.
pub(super) type Bindings<'a> = std::collections::BTreeMap<&'a str, &'a str>;

/// An element in a file.
#[derive(Clone)]
pub(super) struct Markup<'a> {
    pub(super) file: FileId,
    pub(super) source: &'a Source,
    pub(super) element: Element<'a>,
    /// From the root down.
    ancestors: Vec<Element<'a>>,
}

/// How the children of a new element are set out.
#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    /// Empty if all stays on one line.
    pub(super) newline: &'static str,
    step: &'a str,
}

impl<'a> Markup<'a> {
    /// The innermost element that holds a span.
    pub(super) fn around(source: &'a Source, span: Span) -> Option<Self> {
        let below = |node: hedgerow_syntax::Node<'a>| {
            node.nodes().find(|child| child.range().contains_range(span.range)).and_then(Element::cast)
        };
        let mut ancestors: Vec<_> = std::iter::successors(below(source.root()), |outer| below(outer.node)).collect();
        Some(Self { file: span.file, source, element: ancestors.pop()?, ancestors })
    }

    /// The element with this start tag. `None` if it is broken, or comes from an entity.
    pub(super) fn at(source: &'a Source, tag: Span) -> Option<Self> {
        Self::around(source, tag).filter(|found| found.element.tag.range() == tag.range && found.element.is_intact())
    }

    pub(super) fn of(schema: &'a Schema, component: Component) -> Option<Self> {
        let tag = schema.locate(component.span());
        Self::at(&schema.document(tag.file)?.source, tag)
    }

    pub(super) fn parent(&self) -> Option<Self> {
        let (&element, above) = self.ancestors.split_last()?;
        Some(Self { element, ancestors: above.to_vec(), ..*self })
    }

    pub(super) fn root(&self) -> Self {
        Self { element: *self.ancestors.first().unwrap_or(&self.element), ancestors: Vec::new(), ..*self }
    }

    pub(super) fn children(&self) -> impl Iterator<Item = Self> {
        let ancestors = [&self.ancestors[..], &[self.element]].concat();
        let elements = self.element.node.nodes().filter_map(Element::cast);
        elements.map(move |element| Self { element, ancestors: ancestors.clone(), ..*self })
    }

    pub(super) fn child(&self, locals: &[&str]) -> Option<Self> {
        self.children().find(|child| locals.contains(&child.local()))
    }

    /// What stands between the tags, without white space.
    pub(super) fn content(&self) -> impl Iterator<Item = Child<'a>> + use<'a> {
        let text = self.source.text();
        self.element.content().filter(|child| !text[child.range()].trim_ascii().is_empty())
    }

    pub(super) fn local(&self) -> &'a str {
        self.element.local_name()
    }

    pub(super) fn namespace(&self) -> Option<&'a str> {
        self.bindings().get(self.element.name().split_once(':').map_or("", |(prefix, _)| prefix)).copied()
    }

    /// The name of another element of the same vocabulary.
    pub(super) fn sibling_name(&self, local: &str) -> String {
        let name = self.element.name();
        format!("{}{local}", &name[..name.len() - self.local().len()])
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&'a str> {
        self.element.attributes().find(|attribute| attribute.name == name).map(|attribute| attribute.value)
    }

    pub(super) fn range(&self) -> TextRange {
        self.element.node.range()
    }

    pub(super) fn text(&self) -> &'a str {
        &self.source.text()[self.range()]
    }

    /// A part of the file, with the indentation of its first line taken off the others.
    pub(super) fn excerpt(&self, range: TextRange) -> String {
        let text = self.source.text();
        reindented(&text[range], indentation(text, range.start()), "")
    }

    /// The bindings in force in this element.
    pub(super) fn bindings(&self) -> Bindings<'a> {
        let attributes = self.ancestors.iter().chain([&self.element]).flat_map(|element| element.attributes());
        let declared = attributes.filter_map(|attribute| {
            let prefix = attribute.name.strip_prefix("xmlns:").or((attribute.name == "xmlns").then_some(""))?;
            Some((prefix, attribute.value))
        });
        [("", "")].into_iter().chain(declared).collect()
    }

    /// What to put before a local name in `namespace`, and the attribute to add if no prefix is bound
    /// to it. `None` for no namespace under a default one.
    pub(super) fn qualifier(&self, namespace: &str, stem: &str) -> Option<(String, Option<String>)> {
        let bindings = self.bindings();
        match bindings.iter().find(|(_, bound)| **bound == escaped(namespace)) {
            Some((&"", _)) => Some((String::new(), None)),
            Some((prefix, _)) => Some((format!("{prefix}:"), None)),
            None if namespace.is_empty() => None,
            None => numbered(stem)
                .find(|prefix| !bindings.contains_key(prefix.as_str()))
                .map(|prefix| (format!("{prefix}:"), Some(format!("xmlns:{prefix}")))),
        }
    }

    pub(super) fn layout(&self) -> Layout<'a> {
        let text = self.source.text();
        let start = self.range().start();
        if !line_before(text, start).trim_ascii().is_empty() && !self.text().contains(['\r', '\n']) {
            return Layout { newline: "", step: "" };
        }
        let first_child = self.element.node.nodes().find(|node| node.kind() == Kind::Element);
        let nodes = self.ancestors.iter().chain([&self.element]).map(|element| element.node).chain(first_child);
        let indents: Vec<_> = nodes.map(|node| indentation(text, node.range().start())).collect();
        let mut steps = indents.windows(2).rev().filter_map(|pair| pair[1].strip_prefix(pair[0]));
        Layout { newline: newline(text), step: steps.find(|step| !step.is_empty()).unwrap_or("  ") }
    }

    /// Replaces the text from this element's start up to `end`.
    pub(super) fn replace_up_to(&self, end: TextSize, text: &str) -> Edit {
        let start = self.range().start();
        let text = reindented(text, "", indentation(self.source.text(), start));
        Edit { file: self.file, range: TextRange::new(start, end), text }
    }

    pub(super) fn replace(&self, draft: &Draft) -> Edit {
        self.replace_up_to(self.range().end(), &draft.render(self.layout()))
    }

    pub(super) fn insert_before(&self, sibling: &str) -> Edit {
        let start = self.range().start();
        Edit::insert(self.file, start, format!("{sibling}{}", separator(self.source.text(), start)))
    }

    pub(super) fn insert_after(&self, sibling: &str) -> Edit {
        let (text, start) = (self.source.text(), self.range().start());
        let sibling = reindented(sibling, "", indentation(text, start));
        Edit::insert(self.file, self.range().end(), separator(text, start) + &sibling)
    }

    /// Sets one attribute, and touches nothing else.
    pub(super) fn set(&self, name: &str, value: &str) -> Edit {
        match self.element.attributes().find(|attribute| attribute.name == name) {
            Some(old) => Edit { file: self.file, range: old.value_range, text: escaped(value) },
            None => Edit::insert(self.file, self.attributes_end(), format!(" {name}=\"{}\"", escaped(value))),
        }
    }

    fn attributes_end(&self) -> TextSize {
        self.element.attributes().last().map_or(self.element.name_range(), |last| last.range).end()
    }
}

/// `stem`, `stem2`, `stem3` and so on.
pub(super) fn numbered(stem: &str) -> impl Iterator<Item = String> {
    std::iter::once(stem.to_owned()).chain((2u32..).map(move |number| format!("{stem}{number}")))
}

/// A value as it stands between quotes of either kind.
pub fn escaped(value: &str) -> String {
    value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;").replace('\'', "&apos;")
}
