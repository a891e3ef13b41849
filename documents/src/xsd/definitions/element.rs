//! Element declarations.

use hedgerow_grammar::Name;
use hedgerow_schema::Span;
use hedgerow_schema::xsd::{Handle, Key, Tag};

use super::{Definitions, ElementId, Preset, TypeId};
use crate::xsd::identity::Constraints;
use crate::xsd::xpath::Test;

pub(in crate::xsd) struct Element {
    pub id: ElementId,
    pub name: Option<Name>,
    pub handle: Handle,
    pub span: Span,
    pub declared: TypeId,
    pub is_abstract: bool,
    pub is_nillable: bool,
    pub preset: Option<Preset>,
    /// The first whose test holds, or that has none, gives the type.
    pub alternatives: Vec<(Option<Test>, TypeId)>,
    pub constraints: Option<Constraints>,
}

impl Element {
    pub(in crate::xsd) fn fixed(&self) -> Option<&Preset> {
        self.preset.as_ref().filter(|preset| preset.is_fixed)
    }
}

impl Definitions {
    pub(super) fn compile_element(&self, id: ElementId, handle: Handle) -> Element {
        let (view, declaration) = (self.view(), self.schema.component(handle));
        let declared = view.element_type(declaration);
        let alternatives = declaration.children().filter(|child| child.tag() == Tag::Alternative);
        let alternatives =
            alternatives.map(|one| (Test::of(one, self), self.type_id(view.given_type(one, Key::Type).flatten())));
        Element {
            id,
            name: declaration.name(),
            handle,
            span: self.span(declaration),
            declared: self.type_id(declared),
            is_abstract: declaration.is_abstract(),
            is_nillable: declaration.node.flag(Key::Nillable) == Some(true),
            preset: self.preset(declaration, declared),
            alternatives: alternatives.collect(),
            constraints: Constraints::of(declaration, self),
        }
    }
}
