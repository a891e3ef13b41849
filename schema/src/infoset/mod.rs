//! Reads an XML tree as a processor sees it: with namespaces, entities and default attributes.

mod entities;
pub(crate) mod text;

use std::borrow::Cow;

use hedgerow_grammar::{Budget, Symbol};
use hedgerow_syntax::{Kind, MAX_DEPTH, TextRange, xml};
use smallvec::SmallVec;

use crate::dtd::Dtd;
use crate::{Code, Finding, Span};

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// The bytes of entity text that one reader may expand.
const ENTITY_BUDGET: usize = 1 << 20;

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
    budget: Budget,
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
            budget: Budget::new(ENTITY_BUDGET),
            findings: Vec::new(),
        }
    }

    /// A reader with the same prefixes in scope, for ranges from another anchor.
    pub(crate) fn fork(&self, frame: Span) -> Self {
        Self {
            frame,
            findings: Vec::new(),
            bindings: self.bindings.clone(),
            expanding: Vec::new(),
            budget: self.budget.clone(),
            ..*self
        }
    }

    /// The namespace of a prefix. The empty prefix has the default namespace.
    pub(crate) fn namespace(&self, prefix: &str) -> Option<Symbol> {
        let bound = self.bindings.iter().rfind(|(known, _)| *known == prefix).map(|&(_, namespace)| namespace);
        bound.filter(|namespace| prefix.is_empty() || !namespace.is_empty())
    }

    /// The prefixes in scope with their namespaces, outermost first.
    pub(crate) fn bindings(&self) -> &[(&'a str, Symbol)] {
        &self.bindings
    }

    /// Runs `visit` with the element's namespace declarations in scope.
    pub(crate) fn within<T>(&mut self, placed: Placed<'a>, visit: impl FnOnce(&mut Self, &Element<'a>) -> T) -> T {
        let outer = self.bindings.len();
        let element = self.enter(placed);
        self.depth += 1;
        let result = visit(self, &element);
        self.depth -= 1;
        self.bindings.truncate(outer);
        result
    }

    fn enter(&mut self, placed: Placed<'a>) -> Element<'a> {
        let (name, name_range) = (placed.raw.name(), placed.range(placed.raw.name_range()));
        let is_well_formed = placed.raw.is_intact();
        let mut element =
            Element { namespace: None, local: name, attributes: SmallVec::new(), is_intact: is_well_formed };
        let defaults = self.doctype.into_iter().flat_map(|doctype| doctype.defaults(name));
        let defaults = defaults.filter(|&(name, _)| placed.raw.attributes().all(|written| written.name != name));
        let defaults =
            defaults.map(|(name, value)| xml::Attribute { name, value, range: name_range, value_range: name_range });
        for xml::Attribute { name, value, range, value_range } in placed.raw.attributes().chain(defaults) {
            let (range, value_range) = (placed.range(range), placed.range(value_range));
            let expanded = self.attribute_value(value, value_range);
            element.is_intact &= expanded.is_some();
            let value = expanded.unwrap_or(Cow::Borrowed(value));
            match name.strip_prefix("xmlns").and_then(|rest| rest.strip_prefix(':').or(rest.is_empty().then_some(""))) {
                Some(prefix) => self.bindings.push((prefix, Symbol::new(&value))),
                None => element.attributes.push(Attribute { name, value, range, value_range }),
            }
        }
        let prefix;
        (prefix, element.local) = name.split_once(':').unwrap_or(("", name));
        element.namespace = self.namespace(prefix);
        if is_well_formed {
            let prefixed = element
                .attributes
                .iter()
                .filter_map(|attribute| Some((attribute.name.split_once(':')?.0, attribute.range)));
            let undeclared = prefixed.filter(|(prefix, _)| self.namespace(prefix).is_none());
            let undeclared: Vec<_> =
                element.namespace.is_none().then_some((prefix, name_range)).into_iter().chain(undeclared).collect();
            for (prefix, range) in undeclared {
                self.findings.push(undeclared_prefix(prefix, self.frame.with_range(range)));
            }
        }
        element
    }

    /// Visits what an element holds, with the entities expanded.
    pub(crate) fn content(&mut self, parent: Placed<'a>, visit: &mut dyn FnMut(&mut Self, Content<'a>)) {
        if self.depth > MAX_DEPTH {
            let message = format!("through entities, elements nest more than {MAX_DEPTH} deep here");
            self.findings.push(Finding::error(
                Code::Limit,
                self.frame.with_range(parent.range(parent.raw.name_range())),
                message,
            ));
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
        self.content(parent, &mut |reader, content| {
            if let Content::Element(child) = content {
                reader.within(child, |reader, _| reader.skim(child));
            }
        });
    }
}

pub(crate) fn undeclared_prefix(prefix: &str, span: Span) -> Finding {
    Finding::error(Code::Unresolved, span, format!("the prefix `{prefix}` is not declared"))
        .with_help(format!("declare it with `xmlns:{prefix}=\"…\"` on the root element"))
        .with_cause(format!("prefix {prefix}"))
}
