//! One model of a loaded schema, whatever its language.
//!
//! Invariant: a document without `xsi:type` is valid just if its root matches one of [`Model::roots`], except for what
//! is not regular. That is only marked: assertions, type alternatives, identity constraints, and the roles of values
//! (`SimpleType::contains`). The parts of a faulty schema that have no clear meaning are marked as unknown.
//!
//! An element matches an [`Element`] if its name is among the `names` and it fits the [`Type`], with `Element::text` in
//! the place of `Type::text`. If it `is_nillable`, it may instead have `xsi:nil="true"`, the attributes, and no content.
//! The names of a DTD are as written, prefix and all, and `xmlns` is an attribute there. Only `xml:` is resolved.
//!
//! Cost: linear in the content models with their groups expanded, which a budget bounds. The model owns all its data,
//! and its spans count from the start of their files.

mod content;
mod declarations;
mod dtd;
mod inclusion;
mod lookup;
mod relaxng;
mod renaming;
mod values;
mod xsd;

use std::sync::OnceLock;

use hedgerow_grammar::{Budget, Name, Spent, Symbol};
use hedgerow_schema::files::Limit;
pub use hedgerow_schema::xsd::{Method, Process, Version};
use hedgerow_schema::{Code, Finding, Limits, Span};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::Loaded;
pub use content::{Child, Content, Kind, OpenContent, Part, Text, Wildcard};
pub use declarations::{Alternative, Assertion, Attribute, Element, Identity, IdentityKind, Preset, Type};
pub use inclusion::values_within;
pub use lookup::Named;
pub use values::{Literal, Values};
pub use xsd::Sources;

/// All content models together may have so many times the particles that one may have.
const LARGEST_MODELS: usize = 8;

type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Dtd,
    /// In 1.1, where an element particle and a wildcard could both take a child, the element particle does.
    Xsd(Version),
    RelaxNg,
}

#[derive(Debug)]
pub struct Model {
    pub language: Language,
    /// Those under which the schema was loaded.
    pub limits: Limits,
    /// What the root of a document may match. Only in RELAX NG can two of them share a name.
    pub roots: Vec<ElementId>,
    /// The unparsed entities of a DTD, which values with the role of an entity name.
    pub unparsed_entities: Vec<Symbol>,
    /// The prefixes that the schema's author uses, each with its namespace.
    pub prefixes: Vec<(Symbol, Symbol)>,
    global_elements: Map<Name, ElementId>,
    global_attributes: Map<Name, AttributeId>,
    /// Filled at the first look-up.
    named_types: OnceLock<Map<Name, TypeId>>,
    elements: Vec<Element>,
    types: Vec<Type>,
    attributes: Vec<Attribute>,
    children: Vec<Child>,
    values: Vec<Values>,
}

macro_rules! tables {
    ($($id:ident: $item:ident in $table:ident by $add:ident,)*) => {$(
        /// An index for a [`Model`]. They are dense, and their order is the same on every run.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Index<$id> for Model {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }

        impl Model {
            pub fn $table(&self) -> impl ExactSizeIterator<Item = $id> + DoubleEndedIterator + Clone + use<> {
                (0..self.$table.len() as u32).map($id)
            }

            fn $add(&mut self, item: $item) -> $id {
                self.$table.push(item);
                $id(self.$table.len() as u32 - 1)
            }
        }
    )*};
}

tables! {
    ElementId: Element in elements by add_element,
    TypeId: Type in types by add_type,
    AttributeId: Attribute in attributes by add_attribute,
    ChildId: Child in children by add_child,
    ValuesId: Values in values by add_values,
}

impl Model {
    /// The error is a `limit` finding, or the reason why the schema was not loaded.
    pub fn of(loaded: &Loaded) -> Result<Self, Box<Finding>> {
        match loaded {
            Loaded::Dtd(dtd) => Ok(Self::of_dtd(dtd)),
            Loaded::Xsd(schema) => Ok(Self::of_xsd(schema)?.0),
            Loaded::RelaxNg(schema) => Self::of_relaxng(schema),
            Loaded::Refused(refusal) => Err(Box::new(refusal.0.clone())),
        }
    }

    fn new(language: Language, limits: Limits) -> Self {
        Self {
            language,
            limits,
            roots: Vec::new(),
            unparsed_entities: Vec::new(),
            prefixes: Vec::new(),
            global_elements: Map::default(),
            global_attributes: Map::default(),
            named_types: OnceLock::new(),
            elements: Vec::new(),
            types: Vec::new(),
            attributes: Vec::new(),
            children: Vec::new(),
            values: vec![Values::Any],
        }
    }

    fn budget(limits: Limits) -> Budget {
        Budget::new(limits.group_expansion.saturating_mul(LARGEST_MODELS))
    }
}

fn too_large(span: Span) -> impl FnOnce(Spent) -> Box<Finding> {
    move |Spent| {
        let headline = "with their groups expanded, the content models up to this one are too large to work with";
        Box::new(Finding::error(Code::Limit, span, headline).with_help(Limit::GroupExpansion.help()))
    }
}
