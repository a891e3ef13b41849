//! The attributes of a growing element.

use hedgerow_analysis::neutral::{AttributeId, Process, Type, ValuesId};
use hedgerow_grammar::Name;
use hedgerow_schema::XML_NAMESPACE;
use hedgerow_schema::xsd;

use super::Growth;
use crate::sample::sizes::DETOUR;
use crate::sample::{Attribute, Node};

/// Whether parsers give an attribute a meaning that its set of values does not tell.
fn is_special(name: Name, values: ValuesId) -> bool {
    match name.namespace.as_str() {
        "" => name.local.as_str().split(':').next() == Some("xmlns"),
        XML_NAMESPACE => values == ValuesId::ANY,
        other => other == xsd::INSTANCE_NAMESPACE,
    }
}

impl Growth<'_> {
    pub(super) fn attributes(&mut self, of: &Type, node: &mut Node) {
        let model = self.sizes.model;
        let percent = (150 / of.attributes.len().max(1) as u64).clamp(1, 40);
        for &id in &of.attributes {
            let is_mentioned = self.variety.as_ref().is_some_and(|variety| variety.hints.mentions(&model[id].names));
            let is_taken = match &mut self.variety {
                _ if model[id].is_required => true,
                Some(variety) if is_mentioned => {
                    variety.dice.chance(variety.trust) && self.sizes.attribute(id) < DETOUR
                }
                _ => self.fancies(percent) && self.sizes.attribute(id) < DETOUR,
            };
            let attribute = is_taken.then(|| self.attribute(id)).flatten();
            let is_fit = |one: &Attribute| {
                (model[id].is_required || !is_special(one.name, model[id].values))
                    && node.attributes.iter().all(|known| known.name != one.name)
            };
            node.attributes.extend(attribute.filter(is_fit));
        }
        if let Some(wildcard) = of.attribute_wildcard.as_ref().filter(|wildcard| wildcard.process != Process::Strict)
            && self.fancies(4)
            && let Some(name) = wildcard.names.example().filter(|&name| !is_special(name, ValuesId::ANY))
            && let Some(value) = model.wildcard_values(wildcard, name).and_then(|values| self.text(values, name))
        {
            node.attributes.push(Attribute { name, value });
        }
    }

    pub(super) fn attribute(&mut self, id: AttributeId) -> Option<Attribute> {
        let declared = &self.sizes.model[id];
        let name = self.name(&declared.names)?;
        Some(Attribute { name, value: self.text(declared.values, name)? })
    }
}
