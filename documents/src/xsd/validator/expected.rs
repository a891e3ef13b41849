//! What may come next, for messages and for completion.

use hedgerow_grammar::Name;
use hedgerow_schema::datatypes::{Primitive, SimpleType, Variety};
use hedgerow_schema::xsd::{Component, Tag};
use indexmap::IndexMap;

use super::governing::Governing;
use super::{Assessment, Frame};
use crate::validation::{Declaration, Expected, ExpectedAttribute, ExpectedElement};
use crate::xsd::definitions::{AttributeUse, Children, Content, Leaf, Preset, Type, Wildcard};

fn listed_values(datatype: &SimpleType) -> Vec<String> {
    let enumerated: Vec<_> = datatype.enumeration().map(|(literal, _)| literal.to_owned()).collect();
    match datatype.variety() {
        _ if !enumerated.is_empty() => enumerated,
        Variety::Atomic(Primitive::Boolean) => vec!["true".to_owned(), "false".to_owned()],
        Variety::List(item) => listed_values(item),
        Variety::Union(members) => members.iter().flat_map(listed_values).collect(),
        _ => Vec::new(),
    }
}

fn values(of: &Type, preset: Option<&Preset>) -> Vec<String> {
    match preset.filter(|preset| preset.is_fixed) {
        Some(fixed) => vec![fixed.literal.to_string()],
        None => of.simple().map(|simple| listed_values(&simple.datatype)).unwrap_or_default(),
    }
}

impl<'d> Assessment<'d> {
    fn global_elements(&self) -> impl Iterator<Item = ExpectedElement> {
        let is_concrete = |definition: &Component| definition.tag() == Tag::Element && !definition.is_abstract();
        self.definitions.schema.definitions().filter(is_concrete).filter_map(|element| {
            Some(ExpectedElement {
                name: element.name()?,
                declaration: Declaration::at(self.definitions.span(element)),
            })
        })
    }

    pub(super) fn expected_roots(&self) -> Expected {
        Expected { elements: self.global_elements().collect(), ..Expected::default() }
    }

    pub(super) fn expected_in(&self, frame: &Frame<'d>) -> Expected {
        let values = || values(frame.of, frame.element.and_then(|element| element.preset.as_ref()));
        let ending = Expected { end: true, ..Expected::default() };
        match &frame.of.content {
            Content::Empty => ending,
            _ if frame.is_nilled => ending,
            Content::Elements(children) => Expected { values: values(), ..self.expected_children(frame, children) },
            _ => Expected { text: true, values: values(), ..ending },
        }
    }

    fn expected_children(&self, frame: &Frame, children: &Children) -> Expected {
        let (automaton, end) = (&children.automaton, children.automaton.may_end(&frame.states));
        let (mut elements, mut wildcards) = (IndexMap::<Name, _>::new(), Vec::<&Wildcard>::new());
        for (_, leaf) in children.leaves.iter().filter(|&(&leaf, _)| automaton.may_reach(&frame.states, leaf)) {
            match leaf {
                Leaf::Wildcard(wildcard) => wildcards.push(wildcard),
                Leaf::Element { names, .. } => {
                    let declared =
                        names.listed().filter_map(|name| Some((name, self.definitions.declaration_at(leaf, name)?)));
                    elements.extend(
                        declared
                            .filter(|(_, element)| !element.is_abstract)
                            .map(|(name, element)| (name, element.span)),
                    );
                }
            }
        }
        wildcards.extend(children.open.iter().filter(|open| end || !open.is_suffix).map(|open| &open.wildcard));
        Expected {
            elements: elements
                .into_iter()
                .map(|(name, span)| ExpectedElement { name, declaration: Declaration::at(span) })
                .collect(),
            wildcards: wildcards.iter().filter_map(|wildcard| wildcard.names.namespaces().cloned()).collect(),
            text: children.is_mixed,
            values: Vec::new(),
            end,
        }
    }

    pub(super) fn allowed_attributes(&self, Governing { element, of, .. }: &Governing<'d>) -> Vec<ExpectedAttribute> {
        let is_nillable = element.is_some_and(|element| element.is_nillable);
        let nil =
            is_nillable.then(|| self.definitions.global_attribute(Name::new(self.definitions.xsi.as_str(), "nil")));
        let describe = |usage: &AttributeUse| ExpectedAttribute {
            name: usage.name,
            is_required: usage.is_required,
            values: values(self.definitions.get(usage.of), usage.preset.as_ref()),
            declaration: usage.span.map(Declaration::at).unwrap_or_default(),
        };
        of.attributes.uses.iter().chain(nil.flatten()).map(describe).collect()
    }
}
