//! The attributes of an element: uses, the wildcard, defaults, and what its descendants inherit.

use hedgerow_grammar::Name;
use hedgerow_schema::datatypes::Role;
use hedgerow_schema::xsd::{Descent, Process};
use hedgerow_schema::{Code, Finding, Span};

use super::values::{Given, Read};
use super::{Assessment, Sight};
use crate::reader::{Attribute, QName, StartTag};
use crate::validation::wording::{invalid_attribute, missing_attribute, unexpected_attribute, with_declaration};
use crate::validation::{Declaration, Sink, TypedAttribute};
use crate::xsd::definitions::{AttributeUse, Type, Wildcard};
use crate::xsd::identity::Found;
use crate::xsd::xpath::Typed;

/// Up to this many uses, a scan is quicker than a hash.
const FEW_USES: usize = 8;
const OF_XSI: [&str; 4] = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];

pub(super) struct Inherited {
    pub name: Name,
    pub value: Box<str>,
}

/// The name of an attribute that the start tag does not write.
pub(super) fn unwritten(name: Name) -> QName<'static> {
    QName { written: name.local.as_str(), local: name.local.as_str(), namespace: name.namespace.as_str(), name }
}

fn about_attribute(tag: &StartTag, attribute: &Attribute, predicate: &str, declared: Option<Span>) -> Finding {
    let headline = format!("the attribute `{}` of `<{}>` {predicate}", attribute.name.written, tag.name.written);
    with_declaration(Finding::error(Code::Attribute, tag.context.span(attribute.name_range), headline), declared)
}

impl<'d> Assessment<'d> {
    #[inline]
    pub(super) fn check_attributes(&mut self, tag: &StartTag, of: &'d Type, sight: Sight, sink: &mut Sink) {
        let (attributes, stamp, mut has_wild_id) = (&of.attributes, tag.index + 1, false);
        if self.present.len() < attributes.uses.len() {
            self.present.resize(attributes.uses.len(), 0);
        }
        for attribute in tag.attributes() {
            let name = attribute.name.name;
            let index = match attributes.uses.len() {
                ..=FEW_USES => attributes.uses.iter().position(|usage| usage.name == name),
                _ => attributes.by_name.get(&name).copied(),
            };
            let usage = match index {
                Some(index) => {
                    self.present[index] = stamp;
                    Some(&attributes.uses[index])
                }
                None => self.undeclared_attribute(tag, &attribute, of, &mut has_wild_id),
            };
            match usage {
                Some(usage) => self.check_attribute(tag, &attribute, (usage, false), sight, sink),
                None => self.untyped_attribute(&attribute, of, sight, sink),
            }
        }
        for &index in &attributes.missed {
            if self.present[index] != stamp {
                self.absent_attribute(tag, &attributes.uses[index], sight, sink);
            }
        }
    }

    fn untyped_attribute(&mut self, attribute: &Attribute, of: &Type, sight: Sight, sink: &mut Sink) {
        let is_lax =
            |wildcard: &Wildcard| wildcard.process == Process::Lax && wildcard.names.contains(attribute.name.name);
        if self.identity.has_targets() && of.attributes.wildcard.as_ref().is_some_and(is_lax) {
            let hits = self.identity.hits(Some(attribute.name.name));
            self.identity.fill(&hits, Found::Undeclared, false, attribute.name_range, sink);
        }
        if sight != Sight::None {
            self.engine().tree.attribute(attribute.name, attribute.value, None);
        }
    }

    fn absent_attribute(&mut self, tag: &StartTag, usage: &'d AttributeUse, sight: Sight, sink: &mut Sink) {
        let Some(preset) = usage.preset.as_ref().filter(|_| !usage.is_required) else {
            return self.report(missing_attribute(tag, &[usage.name], usage.span), "cvc-complex-type.4");
        };
        // The schema's own check has found the value valid.
        let is_inert = self.definitions.get(usage.of).simple().is_none_or(|simple| simple.is_inert());
        if !is_inert
            || usage.is_inheritable
            || sight != Sight::None
            || self.identity.has_targets()
            || sink.wants_types()
        {
            let (name, range) = (unwritten(usage.name), tag.name_range);
            let supplied = Attribute {
                name,
                value: &preset.literal,
                name_range: range,
                value_range: range,
                is_default: true,
                is_collapsed: false,
            };
            self.check_attribute(tag, &supplied, (usage, true), sight, sink);
        }
    }

    /// The declaration for an attribute that the type has no use for, if it is to be validated.
    fn undeclared_attribute(
        &mut self,
        tag: &StartTag,
        attribute: &Attribute,
        of: &'d Type,
        has_wild_id: &mut bool,
    ) -> Option<&'d AttributeUse> {
        let (definitions, name) = (self.definitions, attribute.name.name);
        if of.id == definitions.no_type {
            return None;
        }
        let (global, local) = self.ways.attribute(of.id, name);
        if name.namespace == definitions.xsi && OF_XSI.contains(&attribute.name.local) {
            return global;
        }
        let wildcard = of.attributes.wildcard.as_ref();
        let Some(wildcard) =
            wildcard.filter(|any| any.names.contains(name) && !(any.excludes_defined && global.is_some()))
        else {
            let allowed: Vec<_> = of.attributes.uses.iter().map(|usage| usage.name).collect();
            let finding = unexpected_attribute(tag, attribute, &allowed, self.frames.last()?.declared());
            self.report(finding, if of.is_simple { "cvc-type.3.1.1" } else { "cvc-complex-type.3.2.2" });
            self.excuse(attribute.value);
            return None;
        };
        if wildcard.process == Process::Strict && global.is_none() {
            let predicate = "matches a strict wildcard, but the schema does not declare it";
            self.report(about_attribute(tag, attribute, predicate, wildcard.span), "cvc-complex-type.3.2.2");
        }
        let global = global.filter(|_| wildcard.process != Process::Skip)?;
        let is_id = |usage: &AttributeUse| {
            definitions.get(usage.of).simple().is_some_and(|it| it.datatype.role() == Some(Role::Id))
        };
        if !definitions.is_1_1
            && is_id(global)
            && (std::mem::replace(has_wild_id, true) || of.attributes.uses.iter().any(is_id))
        {
            let predicate = "is a second attribute of type `ID`, which XSD 1.0 does not allow";
            self.report(about_attribute(tag, attribute, predicate, global.span), "cvc-complex-type.5");
        } else if local.is_some_and(|local| self.descent(global.of, local, None) != Descent::Valid) {
            let predicate = "gets a type through a wildcard that is not derived from its type in the base type";
            self.report(about_attribute(tag, attribute, predicate, global.span), "cvc-complex-type.5");
        }
        Some(global)
    }

    #[inline]
    fn check_attribute(
        &mut self,
        tag: &StartTag,
        attribute: &Attribute,
        (usage, is_supplied): (&'d AttributeUse, bool),
        sight: Sight,
        sink: &mut Sink,
    ) {
        let (of, name, text) = (self.definitions.get(usage.of), attribute.name.name, attribute.value);
        let given = Given {
            of,
            text,
            range: attribute.value_range,
            context: tag.context,
            preset: usage.preset.as_ref(),
            is_supplied,
            fixed_rule: "cvc-attribute.4",
            needs_value: sight != Sight::None || sink.wants_types(),
            describe: &|why| invalid_attribute(tag, attribute, why, usage.span),
        };
        let read = self.read(&given, sink);
        if self.identity.has_targets() {
            let hits = self.identity.hits(Some(name));
            self.fill_fields(&hits, &given, &read, false, sink);
        }
        if usage.is_inheritable {
            self.inherited.push(Inherited { name, value: text.into() });
        }
        if let Read::Value(valid) = &read
            && let Some(typed) = sink.typed(tag.index)
        {
            typed.attributes.push(TypedAttribute {
                name: attribute.name.written.to_owned(),
                range: attribute.name_range,
                value: self.reading(of, valid),
                declaration: usage.span.map(Declaration::at).unwrap_or_default(),
            });
        }
        if sight != Sight::None {
            let typed = if let Read::Value(valid) = read { Some((of.id, Typed::Value(valid))) } else { None };
            self.engine().tree.attribute(attribute.name, text, typed);
        }
    }
}
