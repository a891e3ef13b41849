//! A schema's components in the form that validation needs.
//!
//! Invariant: an element or a type is compiled when a document first needs it, and refers to others only
//! by id. So a small document costs little however large the schema is, no compilation waits for another,
//! and what is compiled is read without a lock.

mod attributes;
mod children;
mod element;
mod naming;
mod simple;
mod types;

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::xsd::{self, Component, Handle, Schema, Space, Version, View};
use hedgerow_schema::{Limits, Span};
use rustc_hash::FxHashMap;

use crate::validation::Options;

pub(super) use attributes::{AttributeUse, Preset};
pub(super) use children::{Children, Leaf, Wildcard};
pub(super) use element::Element;
pub(super) use simple::{Roles, Simple};
pub(super) use types::{Content, Source, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ElementId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TypeId(usize);

struct Arena<K, T> {
    ids: Mutex<FxHashMap<K, usize>>,
    slots: boxcar::Vec<(K, OnceLock<Box<T>>)>,
}

impl<K: Copy + Eq + Hash, T> Arena<K, T> {
    fn new() -> Self {
        Self { ids: Mutex::default(), slots: boxcar::Vec::new() }
    }

    fn id(&self, key: K) -> usize {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry(key).or_insert_with(|| self.slots.push((key, OnceLock::new())))
    }

    fn get(&self, id: usize, compile: impl FnOnce(K) -> T) -> &T {
        let (key, slot) = &self.slots[id];
        slot.get_or_init(|| Box::new(compile(*key)))
    }
}

pub(super) struct Definitions {
    pub(super) schema: Arc<Schema>,
    pub(super) limits: Limits,
    pub(super) is_1_1: bool,
    /// Whether another version of the schema may forgive what this one reports.
    pub(super) has_rival: bool,
    /// The namespace of `xsi:`.
    pub(super) xsi: Symbol,
    pub(super) any_type: TypeId,
    pub(super) no_type: TypeId,
    elements: Arena<Handle, Element>,
    types: Arena<Source, Type>,
    attributes: Arena<Name, AttributeUse>,
}

impl Definitions {
    pub(super) fn new(schema: &Arc<Schema>, options: &Options) -> Self {
        let types = Arena::new();
        Self {
            schema: schema.clone(),
            limits: options.limits,
            has_rival: options.derived.is_some(),
            is_1_1: schema.version() == Version::V1_1,
            xsi: Symbol::new(xsd::INSTANCE_NAMESPACE),
            any_type: TypeId(types.id(Source::of(Some(xsd::Type::any())))),
            no_type: TypeId(types.id(Source::None)),
            elements: Arena::new(),
            types,
            attributes: Arena::new(),
        }
    }

    pub(super) fn view(&self) -> View<'_> {
        View::new(&self.schema)
    }

    /// A component's start tag, counted from the start of its file.
    pub(super) fn span(&self, component: Component) -> Span {
        self.schema.locate(component.span())
    }

    fn element_id(&self, declaration: Component) -> Option<ElementId> {
        Some(ElementId(self.elements.id(declaration.handle()?)))
    }

    pub(super) fn element(&self, id: ElementId) -> &Element {
        self.elements.get(id.0, |handle| self.compile_element(id, handle))
    }

    pub(super) fn global_element(&self, name: Name) -> Option<&Element> {
        Some(self.element(self.element_id(self.view().definition(Space::Element, name)?)?))
    }

    fn type_id(&self, of: Option<xsd::Type>) -> TypeId {
        TypeId(self.types.id(Source::of(of)))
    }

    pub(super) fn get(&self, id: TypeId) -> &Type {
        self.types.get(id.0, |source| self.compile_type(id, source))
    }

    pub(super) fn global_type(&self, name: Name) -> Option<&Type> {
        let found = match xsd::is_built_in_type(name, self.schema.version()) {
            true => xsd::Type::BuiltIn(name),
            false => xsd::Type::Defined(self.view().definition(Space::Type, name)?),
        };
        Some(self.get(self.type_id(Some(found))))
    }

    /// The type as the schema has it. `None` if it is not known.
    pub(super) fn written(&self, id: TypeId) -> Option<xsd::Type<'_>> {
        match self.types.slots[id.0].0 {
            Source::BuiltIn(name) => Some(xsd::Type::BuiltIn(name)),
            Source::Defined(handle) => Some(xsd::Type::Defined(self.schema.component(handle))),
            Source::OfAttribute(_) | Source::None => None,
        }
    }
}
