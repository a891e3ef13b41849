//! Element declarations.

use hedgerow_grammar::NameClass;
use hedgerow_schema::datatypes::SimpleType;
use hedgerow_schema::xsd::{Component, Key, Tag};

use super::Lowering;
use crate::neutral::values::built_in;
use crate::neutral::{Alternative, Element, ElementId, Identity, IdentityKind, Literal, Method, Preset, Text, Values};

pub(super) fn blocked(at: Component) -> Vec<Method> {
    [Method::Extension, Method::Restriction].into_iter().filter(|method| at.blocks(method.as_str())).collect()
}

pub(super) fn preset(holder: Component, simple: &SimpleType) -> Option<Preset> {
    let key = holder.value_key()?;
    let value = holder.read(key, simple)?.ok().map(|valid| valid.value);
    Some(Preset { literal: Literal { text: holder.node.literal(key)?.into(), value }, is_fixed: key == Key::Fixed })
}

impl<'s> Lowering<'s> {
    pub(super) fn global_elements(&mut self, declarations: impl Iterator<Item = Component<'s>> + Clone) {
        for declaration in declarations.clone() {
            let Some((name, id)) = declaration.name().zip(self.element(declaration)) else { continue };
            self.model.global_elements.insert(name, id);
            self.model.roots.extend((!declaration.is_abstract()).then_some(id));
        }
        for declaration in declarations {
            let heads = self.view.heads(declaration).filter_map(|head| self.sources.element_id(head)).collect();
            if let Some(id) = self.sources.element_id(declaration) {
                self.model.elements[id.index()].heads = heads;
            }
        }
    }

    /// `None` if it has no name.
    pub(super) fn element(&mut self, declaration: Component<'s>) -> Option<ElementId> {
        if let Some(known) = self.sources.element_id(declaration) {
            return Some(known);
        }
        let (name, of) = (declaration.name()?, self.view.element_type(declaration));
        let simple = || match self.view.content_kind(of?)? {
            hedgerow_schema::xsd::ContentKind::Simple => Some(self.view.simple_type(of)),
            _ => None,
        };
        let preset =
            declaration.value_key().and_then(|_| preset(declaration, &simple().unwrap_or_else(|| built_in("string"))));
        let alternatives = declaration.children().filter(|child| child.tag() == Tag::Alternative);
        let may_deny_nil = declaration.node.flag(Key::Nillable) == Some(true);
        let element = Element {
            is_global: declaration.is_top_level(),
            is_abstract: declaration.is_abstract(),
            is_nillable: may_deny_nil && declaration.value_key() != Some(Key::Fixed),
            may_deny_nil,
            preset,
            blocked: blocked(declaration),
            alternatives: alternatives.map(|alternative| self.alternative(alternative)).collect(),
            identities: declaration.children().filter_map(|child| self.identity(child)).collect(),
            ..Element::new(NameClass::one(name), self.span(declaration), self.type_id(of))
        };
        let id = self.model.add_element(element);
        self.sources.elements.insert(declaration, id);
        Some(id)
    }

    fn alternative(&mut self, at: Component<'s>) -> Alternative {
        let type_id = self.type_id(self.view.given_type(at, Key::Type).flatten());
        Alternative { test: at.node.text(Key::Test).map(Into::into), span: self.span(at), type_id }
    }

    fn identity(&self, at: Component<'s>) -> Option<Identity> {
        if !matches!(at.tag(), Tag::Key | Tag::Keyref | Tag::Unique) {
            return None;
        }
        let definition = self.view.follow(at, Key::Ref).map_or(Some(at), |resolved| resolved.found())?;
        let kind = match definition.tag() {
            Tag::Key => IdentityKind::Key,
            Tag::Unique => IdentityKind::Unique,
            _ => IdentityKind::Keyref(definition.name_of(definition.node.reference(Key::Refer)?)?),
        };
        let text = |holder: Component| holder.node.text(Key::Xpath).map(Into::into);
        let selector = definition.child(&[Tag::Selector])?;
        let fields = definition.children().filter(|child| child.tag() == Tag::Field);
        Some(Identity {
            name: definition.name()?,
            kind,
            span: self.span(at),
            selector: text(selector)?,
            fields: fields.clone().map(text).collect::<Option<_>>()?,
            selector_paths: selector.paths()?.into(),
            field_paths: fields.map(Component::paths).collect::<Option<_>>()?,
        })
    }

    /// Gives each element its text, once all types are there.
    pub(super) fn apply_presets(&mut self) {
        let nothing = self.model.add_blank("string");
        for id in self.model.elements() {
            let (text, preset) = (self.model.type_of(id).text, self.model[id].preset.clone());
            let written = match (text, preset) {
                (Text::Value(values), Some(Preset { is_fixed: false, .. })) => Some(values),
                (Text::Value(_) | Text::Mixed, Some(Preset { is_fixed: true, literal })) => {
                    let simple = match text {
                        Text::Value(values) => self.simple_of(values),
                        _ => built_in("string"),
                    };
                    Some(self.model.add_values(Values::One(simple, literal)))
                }
                _ => None,
            };
            let or_nothing = |values| Text::Value(self.model.add_values(Values::Choice(vec![values, nothing])));
            let text = written.map_or(text, or_nothing);
            self.model.elements[id.index()].text = text;
        }
    }
}
