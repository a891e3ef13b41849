//! Reads an XML tree as a processor sees it: with namespaces, entities and default attributes.

mod entities;
pub(crate) mod text;

use std::borrow::Cow;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{Kind, TextRange, chars, pseudo_attribute, xml};
use smallvec::SmallVec;

use crate::dtd::Dtd;
use crate::{Code, Finding, Limit, Limits, Span};
use entities::Expansion;

pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// An element in a file's tree, or in the tree of an entity.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub(crate) raw: xml::Element<'a>,
    /// The reference through which it came. All its ranges are taken to be this one.
    pub(crate) reference: Option<TextRange>,
}

impl<'a> Placed<'a> {
    pub(crate) fn in_file(raw: xml::Element<'a>) -> Self {
        Self { raw, reference: None }
    }

    pub(crate) fn range(self, range: TextRange) -> TextRange {
        self.reference.unwrap_or(range)
    }
}

pub(crate) struct Element<'a> {
    /// `None` if its prefix is not declared.
    pub(crate) namespace: Option<Symbol>,
    pub(crate) local: &'a str,
    /// Without the namespace declarations.
    pub(crate) attributes: SmallVec<[Attribute<'a>; 4]>,
    /// Its tags are well-formed, and every entity in them could be expanded.
    pub(crate) is_intact: bool,
}

pub(crate) struct Attribute<'a> {
    /// With its prefix.
    pub(crate) name: &'a str,
    pub(crate) value: Cow<'a, str>,
    pub(crate) range: TextRange,
    pub(crate) value_range: TextRange,
}

#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    Element(Placed<'a>),
    /// White space, character data or a CDATA section, and its range.
    Text(hedgerow_syntax::Token<'a>, TextRange),
    /// Broken markup, or an entity that could not be expanded.
    Broken(TextRange),
    /// Its siblings may not be where the author meant them.
    Misnested,
}

#[derive(Clone)]
pub(crate) struct Reader<'a> {
    /// The file and the anchor of the ranges.
    pub(crate) frame: Span,
    doctype: Option<&'a Dtd>,
    /// The prefixes in scope, innermost last.
    bindings: Vec<(&'a str, Symbol)>,
    /// The entities being expanded.
    expanding: Vec<&'a str>,
    depth: usize,
    limits: Limits,
    /// Whether the file may be XML 1.1, which allows `xmlns:p=""`.
    may_undeclare: bool,
    expansion: Expansion,
    pub(crate) findings: Vec<Finding>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(frame: Span, doctype: Option<&'a Dtd>) -> Self {
        let bindings = vec![("xml", Symbol::new(XML_NAMESPACE)), ("", Symbol::empty())];
        Self {
            frame,
            doctype,
            bindings,
            expanding: Vec::new(),
            depth: 0,
            limits: Limits::default(),
            may_undeclare: true,
            expansion: Expansion::UNMEASURED,
            findings: Vec::new(),
        }
    }

    /// Applies the user's limits to the reading of `text`, the part of the file that will be read.
    pub(crate) fn limited(self, limits: Limits, text: &str) -> Self {
        Self { limits, expansion: Expansion::of(text, self.doctype, limits), ..self }
    }

    /// Applies the rules of the XML version that a file's text declares.
    pub(crate) fn versioned(self, text: &str) -> Self {
        let version =
            text.trim_start_matches('\u{FEFF}').strip_prefix("<?xml").and_then(|it| pseudo_attribute(it, "version"));
        Self { may_undeclare: version.is_some_and(|(version, _)| version == "1.1"), ..self }
    }

    /// Whether entities are refused, because those of the whole text would pass the limit.
    pub(crate) fn refuses_entities(&self) -> bool {
        self.expansion == Expansion::Excessive
    }

    /// A reader with the same prefixes in scope, for ranges from another anchor.
    pub(crate) fn fork(&self, frame: Span) -> Self {
        Self { frame, findings: Vec::new(), bindings: self.bindings.clone(), expanding: Vec::new(), ..*self }
    }

    /// The namespace of a prefix. The empty prefix has the default namespace.
    pub(crate) fn namespace(&self, prefix: &str) -> Option<Symbol> {
        let bound = self
            .bindings
            .iter()
            .rfind(|(known, _)| known.len() == prefix.len() && known.bytes().eq(prefix.bytes()))
            .map(|&(_, namespace)| namespace);
        bound.filter(|namespace| prefix.is_empty() || !namespace.is_empty())
    }

    /// The prefixes in scope with their namespaces, outermost first.
    pub(crate) fn bindings(&self) -> &[(&'a str, Symbol)] {
        &self.bindings
    }

    /// Runs `visit` with the element's namespace declarations in scope.
    pub(crate) fn within<T>(&mut self, placed: Placed<'a>, visit: impl FnOnce(&mut Self, &Element<'a>) -> T) -> T {
        let outer = self.bindings.len();
        let mut element = Element { namespace: None, local: "", attributes: SmallVec::new(), is_intact: true };
        self.enter(placed, &mut element);
        self.depth += 1;
        let result = visit(self, &element);
        self.depth -= 1;
        self.bindings.truncate(outer);
        result
    }

    fn enter(&mut self, placed: Placed<'a>, element: &mut Element<'a>) {
        let (name, written) = placed.raw.name_and_attributes();
        let is_well_formed = placed.raw.is_intact();
        element.is_intact = is_well_formed;
        written.for_each(|attribute| self.add_attribute(placed, element, attribute));
        if let Some(doctype) = self.doctype {
            let range = placed.raw.name_range();
            for (name, value) in doctype.defaults(name) {
                if placed.raw.attributes().all(|written| written.name != name) {
                    self.add_attribute(placed, element, xml::Attribute { name, value, range, value_range: range });
                }
            }
        }
        let prefix;
        (prefix, element.local) = chars::split_prefix(name);
        element.namespace = self.namespace(prefix);
        if is_well_formed && element.namespace.is_none() {
            self.findings.push(undeclared_prefix(prefix, self.frame.with_range(placed.range(placed.raw.name_range()))));
        }
        for attribute in element.attributes.iter().filter(|_| is_well_formed) {
            let (prefix, _) = chars::split_prefix(attribute.name);
            if !prefix.is_empty() && self.namespace(prefix).is_none() {
                self.findings.push(undeclared_prefix(prefix, self.frame.with_range(attribute.range)));
            }
        }
    }

    fn add_attribute(&mut self, placed: Placed<'a>, element: &mut Element<'a>, written: xml::Attribute<'a>) {
        let (name, range, value_range) = (written.name, placed.range(written.range), placed.range(written.value_range));
        let expanded = self.attribute_value(written.value, value_range);
        element.is_intact &= expanded.is_some();
        let value = expanded.unwrap_or(Cow::Borrowed(written.value));
        match name.strip_prefix("xmlns").and_then(|rest| rest.strip_prefix(':').or(rest.is_empty().then_some(""))) {
            Some(prefix) => {
                if value.is_empty() && !prefix.is_empty() && element.is_intact && !self.may_undeclare {
                    let message = format!("in XML 1.0, the prefix `{prefix}` cannot be bound to an empty namespace");
                    self.findings.push(Finding::error(Code::Syntax, self.frame.with_range(range), message));
                }
                self.bindings.push((prefix, Symbol::new(&value)));
            }
            None => element.attributes.push(Attribute { name, value, range, value_range }),
        }
    }

    /// Visits what an element holds, with the entities expanded.
    pub(crate) fn content(&mut self, parent: Placed<'a>, visit: &mut dyn FnMut(&mut Self, Content<'a>)) {
        if self.depth > self.limits.nesting {
            let span = self.frame.with_range(parent.range(parent.raw.name_range()));
            let message = format!("elements nest more than {} deep here, so they were not read", self.limits.nesting);
            self.findings.push(
                Finding::error(Code::Limit, span, message).with_help(Limit::Nesting.help()).with_cause("nesting"),
            );
            return visit(self, Content::Misnested);
        }
        parent.raw.content().for_each(|child| self.child(child, parent.reference, visit));
    }

    fn child(
        &mut self,
        child: hedgerow_syntax::Child<'a>,
        reference: Option<TextRange>,
        visit: &mut dyn FnMut(&mut Self, Content<'a>),
    ) {
        let range = reference.unwrap_or(child.range());
        match child.kind() {
            Kind::Element => {
                if let Some(raw) = child.as_node().and_then(xml::Element::cast) {
                    visit(self, Content::Element(Placed { raw, reference }));
                }
            }
            Kind::Whitespace | Kind::Text | Kind::CData => {
                child.as_token().into_iter().for_each(|token| visit(self, Content::Text(token, range)))
            }
            Kind::Error => visit(self, Content::Broken(range)),
            Kind::WrongEndTag => visit(self, Content::Misnested),
            Kind::EntityReference => {
                let name = child.as_token().map_or("", |token| token.text().trim_matches(['&', ';']));
                self.entity_content(name, range, visit);
            }
            _ => {}
        }
    }

    /// Reads all that an element holds only to check its prefixes and entities.
    pub(crate) fn skim(&mut self, parent: Placed<'a>) {
        if self.doctype.is_none() && self.is_plain(parent.raw, self.depth, &mut "") {
            return;
        }
        self.content(parent, &mut |reader, content| {
            if let Content::Element(child) = content {
                reader.within(child, |reader, _| reader.skim(child));
            }
        });
    }

    /// Whether an element's content has no entity, no attribute and no undeclared prefix, as most documentation has not.
    fn is_plain(&self, parent: xml::Element<'a>, depth: usize, declared: &mut &'a str) -> bool {
        let mut is_plain = |element: xml::Element<'a>| {
            let (name, mut attributes) = element.name_and_attributes();
            let (prefix, _) = chars::split_prefix(name);
            let is_declared = prefix == std::mem::replace(declared, prefix) || self.namespace(prefix).is_some();
            is_declared && attributes.next().is_none() && self.is_plain(element, depth + 1, declared)
        };
        depth <= self.limits.nesting
            && parent.node.children().all(|child| match child.as_node().and_then(xml::Element::cast) {
                Some(element) => is_plain(element),
                None => child.kind() != Kind::EntityReference,
            })
    }
}

pub(crate) fn undeclared_prefix(prefix: &str, span: Span) -> Finding {
    Finding::error(Code::Unresolved, span, format!("the prefix `{prefix}` is not declared"))
        .with_help(format!("declare it with `xmlns:{prefix}=\"…\"` on the root element"))
        .with_cause(format!("prefix {prefix}"))
}
