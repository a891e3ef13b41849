//! Types, simple and complex alike: the attributes, the content and the assertions of an element.

use std::sync::OnceLock;

use hedgerow_grammar::Name;
use hedgerow_schema::Span;
use hedgerow_schema::datatypes::SimpleType;
use hedgerow_schema::xsd::{self, Component, ContentKind, Handle, Tag};

use super::attributes::Attributes;
use super::{Children, Definitions, Simple, TypeId};
use crate::xsd::xpath::Test;

/// What a type is compiled from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::xsd) enum Source {
    BuiltIn(Name),
    Defined(Handle),
    /// That of a built-in attribute.
    OfAttribute(Name),
    /// What is skipped has no type, and neither has what the schema gets wrong.
    None,
}

impl Source {
    pub(super) fn of(written: Option<xsd::Type>) -> Self {
        match written {
            Some(xsd::Type::BuiltIn(name)) => Self::BuiltIn(name),
            Some(xsd::Type::Defined(definition)) => definition.handle().map_or(Self::None, Self::Defined),
            None => Self::None,
        }
    }
}

pub(in crate::xsd) struct Type {
    pub id: TypeId,
    pub span: Option<Span>,
    pub is_simple: bool,
    pub is_abstract: bool,
    /// It is `xs:error`.
    pub is_error: bool,
    pub content: Content,
    pub attributes: Attributes,
    /// Its own and those of its bases.
    pub asserts: Vec<Test>,
    pub(super) label: OnceLock<String>,
}

pub(in crate::xsd) enum Content {
    Empty,
    Simple(Simple),
    Elements(Children),
    /// Anything may stand, and nothing in it is validated.
    Skipped,
    /// The model is past a limit.
    TooLarge,
}

impl Type {
    pub(in crate::xsd) fn simple(&self) -> Option<&Simple> {
        if let Content::Simple(simple) = &self.content { Some(simple) } else { None }
    }

    pub(in crate::xsd) fn is_mixed(&self) -> bool {
        matches!(&self.content, Content::Elements(children) if children.is_mixed)
    }
}

impl Definitions {
    pub(super) fn compile_type(&self, id: TypeId, source: Source) -> Type {
        let (view, written) = (self.view(), self.written(id));
        let definition = written.and_then(xsd::Type::definition);
        let content = match (source, written.and_then(|written| view.content_kind(written))) {
            (Source::OfAttribute(name), _) => {
                Content::Simple(Simple::new(SimpleType::of_built_in_attribute(name, self.schema.version())))
            }
            (_, None) => Content::Skipped,
            (_, Some(ContentKind::Empty)) => Content::Empty,
            (_, Some(ContentKind::Simple)) => Content::Simple(Simple::new(view.simple_type(written))),
            (_, Some(kind)) => self.compile_children(definition, kind == ContentKind::Mixed),
        };
        Type {
            id,
            span: definition.map(|definition| self.span(definition)),
            is_simple: written.is_some_and(xsd::Type::is_simple),
            is_abstract: definition.is_some_and(Component::is_abstract),
            is_error: matches!(source, Source::BuiltIn(name) if name.local.as_str() == "error"),
            content,
            attributes: self.compile_attributes(written),
            asserts: self.tests(written, Tag::Assert),
            label: OnceLock::new(),
        }
    }

    /// The `assert` or `assertion` elements of a type and its bases, those of the bases first.
    pub(super) fn tests(&self, of: Option<xsd::Type>, tag: Tag) -> Vec<Test> {
        let Some(of) = of.filter(|_| self.is_1_1) else { return Vec::new() };
        let view = self.view();
        let chain = match tag {
            Tag::Assert => std::iter::once(of).chain(view.bases(of).map(|(_, base)| base)).collect(),
            _ => self.simple_chain(of),
        };
        let definitions = chain.into_iter().rev().filter_map(xsd::Type::definition);
        let parts = definitions.flat_map(|definition| definition.derivation().unwrap_or(definition).children());
        parts.filter(|part| part.tag() == tag).filter_map(|part| Test::of(part, self)).collect()
    }
}
