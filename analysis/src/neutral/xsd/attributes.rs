//! Attribute declarations, uses and wildcards.

use hedgerow_grammar::NameClass;
use hedgerow_schema::datatypes::SimpleType;
use hedgerow_schema::xsd::{self, AttributeUse, Component};

use super::Lowering;
use super::elements::preset;
use crate::neutral::{Attribute, AttributeId, Type, Values, Wildcard};

impl<'s> Lowering<'s> {
    pub(super) fn global_attribute(&mut self, at: Component<'s>) {
        if let Some(name) = at.name() {
            let id = self.attribute(AttributeUse { name, at, declaration: Some(at), via: at });
            self.model.global_attributes.insert(name, id);
        }
    }

    pub(super) fn attributes_of(&mut self, of: xsd::Type<'s>, own: &mut Type) {
        let all = self.view.attributes(of);
        own.has_gaps |= all.has_gaps;
        own.attributes = all.uses.iter().map(|&used| self.attribute(used)).collect();
        own.attribute_wildcard = all.wildcard.map(|wildcard| {
            let defined = self.model.global_attributes.keys().copied().filter(|_| wildcard.excludes_defined);
            let taken = NameClass::of(all.uses.iter().map(|used| used.name).chain(defined));
            let span = wildcard.at.map(|at| self.span(at)).or(own.span).unwrap_or(self.nowhere);
            Wildcard { names: wildcard.names.difference(&taken), process: wildcard.process, span }
        });
    }

    fn attribute(&mut self, used: AttributeUse<'s>) -> AttributeId {
        if let Some(&known) = self.attributes.get(&(used.at, used.name)) {
            return known;
        }
        let of = used.declaration.map(|declaration| self.view.attribute_type(declaration));
        let declared = match of {
            Some(of) => self.values(of),
            None => self
                .model
                .add_values(Values::Simple(SimpleType::of_built_in_attribute(used.name, self.view.schema.version()))),
        };
        let simple = self.simple_of(declared);
        let preset = used.value_holder().and_then(|holder| preset(holder, &simple));
        let fixed = preset.as_ref().filter(|preset| preset.is_fixed);
        let attribute = Attribute {
            names: NameClass::one(used.name),
            span: self.span(used.at),
            is_required: used.is_required(),
            values: fixed.map_or(declared, |fixed| self.model.add_values(Values::One(simple, fixed.literal.clone()))),
            type_id: of.map(|of| self.type_id(of)),
            preset,
        };
        let id = self.model.add_attribute(attribute);
        *self.attributes.entry((used.at, used.name)).or_insert(id)
    }
}
