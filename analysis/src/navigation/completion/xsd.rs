//! Completion in an XSD: what the schema for schemas allows, and the components in scope.

use hedgerow_grammar::Name;
use hedgerow_schema::files::FileId;
use hedgerow_schema::xsd::{self, Component, Key, Schema, Space, Tag, View};
use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Source, TextRange};

use super::Offer;
use super::cursor::{Cursor, Place};
use crate::hover::documentation;
use crate::navigation::SymbolKind;

/// Of these, the first that an element allows is typed along with it.
const MOST_NEEDED: [Key; 8] =
    [Key::Value, Key::Base, Key::ItemType, Key::SchemaLocation, Key::Xpath, Key::Test, Key::Name, Key::Ref];

fn tag(element: Element) -> Tag {
    Tag::parse(element.local_name())
}

pub(super) fn offers<'s>(schema: &'s Schema, file: FileId, source: &Source, word: TextRange) -> Vec<Offer<'s>> {
    let Some(cursor) = Cursor::at(source, word) else { return Vec::new() };
    let mut around = cursor.ancestors.iter().rev().map(|&element| tag(element));
    let (parent, grandparent, version) =
        (around.next().unwrap_or(Tag::Unknown), around.next().unwrap_or(Tag::Unknown), schema.version());
    match cursor.place {
        Place::EndTag => cursor.end_tag(source, word).into_iter().collect(),
        _ if cursor.ancestors.iter().any(|&element| matches!(tag(element), Tag::Documentation | Tag::Appinfo)) => {
            Vec::new()
        }
        Place::Child { .. } => {
            let before: Vec<_> = cursor.before.iter().map(|&element| tag(element)).collect();
            let children = xsd::next_children(parent, grandparent, &before, version).into_iter().filter_map(|child| {
                let allowed = xsd::allowed_attributes(child, parent, version);
                let is_leaf = xsd::next_children(child, parent, &[], version) == [Tag::Annotation]
                    || matches!(child, Tag::Element | Tag::Attribute);
                cursor.child(
                    child.as_str(),
                    MOST_NEEDED.into_iter().find(|key| allowed.contains(key)).map(Key::as_str),
                    is_leaf,
                )
            });
            children.collect()
        }
        Place::Attribute { element, .. } => xsd::allowed_attributes(tag(element), parent, version)
            .into_iter()
            .filter_map(|key| cursor.attribute(key.as_str(), word))
            .collect(),
        Place::Value { element, attribute } => {
            let (tag, key) = (tag(element), Key::parse(attribute));
            let keywords = xsd::keywords(tag, key, version).iter().map(|word| Offer::keyword(word));
            let wanted = match (tag, parent) {
                (Tag::Attribute | Tag::List | Tag::Union, _) | (_, Tag::SimpleType) => Some(SymbolKind::SimpleType),
                (Tag::Extension | Tag::Restriction, Tag::ComplexContent) => Some(SymbolKind::ComplexType),
                _ => None,
            };
            let here = key.space(tag).zip(schema.roots().find(|root| root.span().file == file));
            keywords
                .chain(here.into_iter().flat_map(|(space, root)| components(schema, root, &cursor, space, wanted)))
                .collect()
        }
    }
}

/// The components of a space that can be named at the cursor, the schema's own first.
fn components<'s>(
    schema: &'s Schema,
    root: Component<'s>,
    cursor: &Cursor,
    space: Space,
    wanted_type: Option<SymbolKind>,
) -> Vec<Offer<'s>> {
    let (view, bindings) = (View::new(schema), cursor.bindings());
    let is_chameleon = root.document().target_namespace().is_empty();
    let spell = |name: Name| {
        let means = |bound: &str| {
            bound == name.namespace.as_str()
                || (bound.is_empty() && is_chameleon && name.namespace == root.target_namespace())
        };
        let prefix = bindings.iter().filter(|(_, bound)| means(bound)).map(|(prefix, _)| *prefix).min()?;
        Some(if prefix.is_empty() { name.local.to_string() } else { format!("{prefix}:{}", name.local) })
    };
    let mut names = view.names(space);
    names.retain(|name| root.may_refer_to(name.namespace));
    names.sort_by_cached_key(|name| {
        (name.namespace != root.target_namespace(), name.namespace.as_str(), name.local.as_str())
    });
    names.dedup();
    let offers = names.into_iter().filter_map(|name| {
        let definition = view.definition(space, name);
        let kind = match (definition, space) {
            (Some(definition), _) => crate::navigation::xsd::kind(definition.tag()),
            (None, Space::Type) if name.local.as_str() == "anyType" => SymbolKind::ComplexType,
            (None, Space::Type) => SymbolKind::SimpleType,
            (None, _) => SymbolKind::Attribute,
        };
        let offer = Offer::new(
            spell(name).filter(|_| space != Space::Type || wanted_type.is_none_or(|wanted| wanted == kind))?,
            kind,
            space.noun(),
        );
        Some(match definition.and_then(|definition| definition.child(&[Tag::Annotation])) {
            Some(annotation) => offer.documented(move || {
                documentation::of_annotation(
                    &annotation.document().source,
                    schema.locate(annotation.span_of(annotation.node.range)).range,
                )
            }),
            None => offer,
        })
    });
    offers.collect()
}
