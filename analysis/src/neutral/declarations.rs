//! Elements, types and attributes.

use std::sync::Arc;

use hedgerow_grammar::{Name, NameClass, Symbol};
use hedgerow_schema::Span;
use hedgerow_schema::xsd::Path;

use super::{
    AttributeId, Content, ElementId, Kind, Literal, Method, Model, OpenContent, Text, TypeId, ValuesId, Wildcard,
};

/// A declaration, an element pattern, or what a wildcard makes of the names that it has no declaration for.
#[derive(Debug, Clone)]
pub struct Element {
    /// One name, except in RELAX NG and for a wildcard.
    pub names: NameClass,
    /// Its start tag, or what stands for that in its syntax.
    pub span: Span,
    pub type_id: TypeId,
    /// That of its type, narrowed by a fixed value and widened by the empty text that takes a preset.
    pub text: Text,
    pub is_global: bool,
    /// It stands for the undeclared names of a wildcard, and `span` is that of the first such wildcard.
    pub is_undeclared: bool,
    /// It is neither a root nor among the elements of any [`super::Child`].
    pub is_abstract: bool,
    pub is_nillable: bool,
    /// It may have `xsi:nil="false"`. An element with a fixed value can be declared nillable, and is never nil.
    pub may_deny_nil: bool,
    pub preset: Option<Preset>,
    /// The RELAX NG definition that is just this element.
    pub definition: Option<Symbol>,
    /// The heads of its substitution groups.
    pub heads: Vec<ElementId>,
    /// What it forbids on the way from its type to an `xsi:type`.
    pub blocked: Vec<Method>,
    /// The first whose test holds replaces `type_id`.
    pub alternatives: Vec<Alternative>,
    pub identities: Vec<Identity>,
}

/// The attributes and content that elements share. A DTD has one without a name for each element. In RELAX NG it is
/// named after a definition that is all of an element's content.
#[derive(Debug, Clone)]
pub struct Type {
    pub name: Option<Name>,
    /// `None` if it is built in.
    pub span: Option<Span>,
    pub base: Option<(Method, TypeId)>,
    /// The item type of a list or the members of a union, where this type itself names them.
    pub members: Vec<TypeId>,
    pub is_simple: bool,
    /// An element of this type is valid only with `xsi:type`.
    pub is_abstract: bool,
    /// What it forbids on the way to an `xsi:type`.
    pub blocked: Vec<Method>,
    /// Those that depend on nothing else, inherited ones too. Each has one name, and no two have the same.
    pub attributes: Vec<AttributeId>,
    /// Any number of further attributes. Its names leave out those of `attributes`.
    pub attribute_wildcard: Option<Wildcard>,
    pub text: Text,
    /// The children, inherited ones too. In RELAX NG also the attributes and text that depend on them or on each other.
    pub content: Content,
    pub open_content: Option<OpenContent>,
    /// Those of a complex type, inherited ones too. `SimpleType::assertions` has those on values.
    pub assertions: Vec<Assertion>,
    /// Something in it is half typed or unresolved.
    pub has_gaps: bool,
}

#[derive(Debug, Clone)]
pub struct Attribute {
    /// One name, except in a [`Kind::Attribute`].
    pub names: NameClass,
    pub span: Span,
    /// In a [`Kind::Attribute`] it is true, and the particle has the counts.
    pub is_required: bool,
    /// What it accepts, which for a fixed value is only that.
    pub values: ValuesId,
    /// Its type in an XSD.
    pub type_id: Option<TypeId>,
    pub preset: Option<Preset>,
}

/// A default or a fixed value.
#[derive(Debug, Clone)]
pub struct Preset {
    pub literal: Literal,
    pub is_fixed: bool,
}

#[derive(Debug, Clone)]
pub struct Assertion {
    pub test: Arc<str>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Alternative {
    /// `None` always holds.
    pub test: Option<Arc<str>>,
    pub span: Span,
    pub type_id: TypeId,
}

#[derive(Debug, Clone)]
pub struct Identity {
    pub name: Name,
    pub kind: IdentityKind,
    pub span: Span,
    /// As written.
    pub selector: Arc<str>,
    pub fields: Vec<Arc<str>>,
    /// The alternatives of the selector, and of each field.
    pub selector_paths: Arc<[Path]>,
    pub field_paths: Arc<[Vec<Path>]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IdentityKind {
    Unique,
    Key,
    /// With the name of what it refers to.
    Keyref(Name),
}

fn only_name(names: &NameClass) -> Option<Name> {
    let mut listed = names.listed();
    listed.next().filter(|_| listed.next().is_none() && !names.is_wildcard())
}

impl Element {
    pub(super) fn new(names: NameClass, span: Span, type_id: TypeId) -> Self {
        Self {
            names,
            span,
            type_id,
            text: Text::None,
            is_global: false,
            is_undeclared: false,
            is_abstract: false,
            is_nillable: false,
            may_deny_nil: false,
            preset: None,
            definition: None,
            heads: Vec::new(),
            blocked: Vec::new(),
            alternatives: Vec::new(),
            identities: Vec::new(),
        }
    }

    /// Its name, if it has exactly one.
    pub fn name(&self) -> Option<Name> {
        only_name(&self.names)
    }
}

impl Attribute {
    /// Its name, if it has exactly one.
    pub fn name(&self) -> Option<Name> {
        only_name(&self.names)
    }
}

impl Type {
    /// One without attributes and content. `place` is for its empty content model.
    pub(super) fn new(name: Option<Name>, span: Option<Span>, place: Span) -> Self {
        Self {
            name,
            span,
            base: None,
            members: Vec::new(),
            is_simple: false,
            is_abstract: false,
            blocked: Vec::new(),
            attributes: Vec::new(),
            attribute_wildcard: None,
            text: Text::None,
            content: super::content::empty(place),
            open_content: None,
            assertions: Vec::new(),
            has_gaps: false,
        }
    }

    /// Whether `content` is about child elements alone, as it always is outside RELAX NG.
    pub fn is_separable(&self) -> bool {
        self.content.leaves().iter().all(|leaf| matches!(leaf.origin.kind, Kind::Child(_) | Kind::Unknown))
    }
}

impl Model {
    pub fn type_of(&self, element: ElementId) -> &Type {
        &self[self[element].type_id]
    }

    /// The steps from a type up to `xs:anyType`.
    pub fn bases(&self, derived: TypeId) -> impl Iterator<Item = (Method, TypeId)> {
        // The bases of a faulty schema may form a cycle.
        std::iter::successors(self[derived].base, |&(_, base)| self[base].base).take(self.types.len())
    }

    /// Whether `xsi:type` may name `derived` on an element, going by the chain of bases.
    pub fn may_retype(&self, element: ElementId, derived: TypeId) -> bool {
        let declared = self[element].type_id;
        let is_open = |&(method, _): &(Method, TypeId)| {
            let method = if method == Method::Extension { method } else { Method::Restriction };
            !self[element].blocked.contains(&method) && !self[declared].blocked.contains(&method)
        };
        self[derived].name.is_some()
            && !self[derived].is_abstract
            && (derived == declared || self.bases(derived).take_while(is_open).any(|(_, base)| base == declared))
    }
}
