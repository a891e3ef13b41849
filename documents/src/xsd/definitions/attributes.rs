//! Attribute uses and declarations, and default and fixed values.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::Span;
use hedgerow_schema::datatypes::{Value, Variety};
use hedgerow_schema::xsd::{self, Component, Key, Process, Space};
use rustc_hash::FxHashMap;

use super::{Definitions, Source, TypeId, Wildcard};
use crate::validation::wording::other_value;

/// A default or a fixed value.
pub(in crate::xsd) struct Preset {
    pub is_fixed: bool,
    pub literal: Box<str>,
    /// `None` if the declared type leaves open what the literal means.
    pub value: Option<Value>,
    pub span: Span,
    declared: TypeId,
    prefixes: Vec<(Symbol, Symbol)>,
}

impl Preset {
    /// Whether a text has this value because it is written alike, for the same type.
    pub(in crate::xsd) fn is_plainly(&self, text: &str, of: TypeId) -> bool {
        of == self.declared && *self.literal == *text
    }

    /// The clause for a text that differs from this fixed value.
    pub(in crate::xsd) fn mismatch(&self, text: &str) -> String {
        format!("{}, the fixed value", other_value(text, &[&self.literal]))
    }

    /// The namespace of a prefix where the literal is written.
    pub(in crate::xsd) fn namespace(&self, prefix: &str) -> Option<&'static str> {
        self.prefixes.iter().rfind(|(known, _)| known.as_str() == prefix).map(|(_, namespace)| namespace.as_str())
    }
}

pub(in crate::xsd) struct AttributeUse {
    pub name: Name,
    pub span: Option<Span>,
    pub of: TypeId,
    pub is_required: bool,
    pub is_inheritable: bool,
    pub preset: Option<Preset>,
}

#[derive(Default)]
pub(in crate::xsd) struct Attributes {
    pub uses: Vec<AttributeUse>,
    pub by_name: FxHashMap<Name, usize>,
    pub wildcard: Option<Wildcard>,
    /// The indexes of the uses that matter when they are absent: those that are required or have a value.
    pub missed: Vec<usize>,
}

impl Definitions {
    pub(super) fn preset(&self, holder: Component, declared: Option<xsd::Type>) -> Option<Preset> {
        let key = holder.value_key()?;
        let datatype = self.view().simple_type(declared);
        let is_open = matches!(datatype.variety(), Variety::Any | Variety::Unknown);
        Some(Preset {
            is_fixed: key == Key::Fixed,
            literal: holder.node.literal(key)?.into(),
            value: holder.read(key, &datatype)?.ok().filter(|_| !is_open).map(|valid| valid.value),
            span: self.span(holder),
            declared: self.type_id(declared),
            prefixes: holder.prefixes_at(key).collect(),
        })
    }

    pub(super) fn compile_attributes(&self, of: Option<xsd::Type>) -> Attributes {
        let all = of
            .map_or_else(|| xsd::Attributes { has_gaps: true, ..Default::default() }, |of| self.view().attributes(of));
        let uses: Vec<_> = all.uses.iter().map(|&usage| self.compile_use(usage)).collect();
        let anything = || xsd::Wildcard { process: Process::Skip, ..xsd::Wildcard::of_any_type() };
        let is_missed =
            |usage: &AttributeUse| usage.is_required || (usage.preset.is_some() && usage.name.namespace != self.xsi);
        Attributes {
            by_name: uses.iter().enumerate().map(|(index, usage)| (usage.name, index)).collect(),
            wildcard: all.has_gaps.then(anything).or(all.wildcard).map(|wildcard| self.compile_wildcard(wildcard)),
            missed: (0..uses.len()).filter(|&index| is_missed(&uses[index])).collect(),
            uses,
        }
    }

    fn compile_use(&self, usage: xsd::AttributeUse) -> AttributeUse {
        let declared = usage.declaration.and_then(|declaration| self.view().attribute_type(declaration));
        AttributeUse {
            name: usage.name,
            span: Some(self.span(usage.declaration.unwrap_or(usage.at))),
            of: if usage.declaration.is_some() { self.type_id(declared) } else { self.built_in_type(usage.name) },
            is_required: usage.is_required(),
            is_inheritable: usage.is_inheritable(),
            preset: usage.value_holder().and_then(|holder| self.preset(holder, declared)),
        }
    }

    fn built_in_type(&self, attribute: Name) -> TypeId {
        TypeId(self.types.id(Source::OfAttribute(attribute)))
    }

    /// The top-level declaration of an attribute. Those of `xsi:` are always there, and those of `xml:` if
    /// the schema imports their namespace.
    pub(in crate::xsd) fn global_attribute(&self, name: Name) -> Option<&AttributeUse> {
        let declaration = self.view().definition(Space::Attribute, name).filter(|_| name.namespace != self.xsi);
        let is_built_in = || {
            xsd::is_built_in(Space::Attribute, name, self.schema.version())
                && (name.namespace == self.xsi
                    || self.schema.broken_links().any(|link| link.namespace == name.namespace))
        };
        let compile = |name| match declaration {
            Some(at) => self.compile_use(xsd::AttributeUse { name, at, declaration, via: at }),
            None => {
                let of = self.built_in_type(name);
                AttributeUse { name, span: None, of, is_required: false, is_inheritable: false, preset: None }
            }
        };
        (declaration.is_some() || is_built_in()).then(|| self.attributes.get(self.attributes.id(name), compile))
    }

    /// The type with which a complex type or one of its bases declares an attribute.
    pub(in crate::xsd) fn local_attribute_type(&self, within: TypeId, name: Name) -> Option<TypeId> {
        self.lineage(within).find_map(|of| Some(of.attributes.uses[*of.attributes.by_name.get(&name)?].of))
    }
}
