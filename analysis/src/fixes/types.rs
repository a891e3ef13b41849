//! Compares the types of element declarations, and gives an anonymous one a name.

use std::hash::{Hash, Hasher};

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::xsd::{Component, Key, Schema, Space, Tag, Type, View};

use super::Refusal;
use super::edit::Edit;
use super::xml::{Draft, Markup, Remains, numbered};

pub(super) const TYPE_TAGS: &[&str] = &["complexType", "simpleType"];
/// The attributes of `schema` on which the meaning of a declaration or a type depends.
const DEFAULTS: [Key; 5] = [
    Key::ElementFormDefault,
    Key::AttributeFormDefault,
    Key::BlockDefault,
    Key::DefaultAttributes,
    Key::XpathDefaultNamespace,
];

/// All that was fed to a hasher, so that equal meanings are not just likely to be equal.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Meaning(Vec<u8>);

impl Hasher for Meaning {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}

impl Meaning {
    /// What a file contributes to the meaning of everything in it.
    pub(super) fn of_file(component: Component) -> Self {
        let (mut meaning, schema) = (Self::default(), component.document().schema.as_ref());
        component.target_namespace().hash(&mut meaning);
        for (key, schema) in DEFAULTS.into_iter().zip(std::iter::repeat(schema).flatten()) {
            schema.text(key).filter(|&text| text != "unqualified").hash(&mut meaning);
            schema.reference(key).map(|reference| (reference.namespace, reference.local)).hash(&mut meaning);
        }
        meaning
    }

    /// Anonymous types that read the same have the same meaning. `None` if the type is not known.
    pub(super) fn of_type<'s>(view: &View<'s>, declaration: Component<'s>) -> Option<Self> {
        let declared = view.element_type(declaration)?;
        let mut meaning = anonymous(declared).map(Self::of_file).unwrap_or_default();
        declared.name().hash(&mut meaning);
        anonymous(declared).iter().for_each(|definition| definition.node.hash_meaning(&mut meaning));
        Some(meaning)
    }

    /// Equal for two `element` or `any` particles that treat a child in the same way.
    pub(super) fn of_particle<'s>(view: &View<'s>, particle: Component<'s>) -> Option<Self> {
        let mut meaning = Self::default();
        if particle.tag() != Tag::Element {
            particle.node.text(Key::ProcessContents).unwrap_or("strict").hash(&mut meaning);
            particle.node.references(Key::NotQName).iter().for_each(|name| name.local.hash(&mut meaning));
            return Some(meaning);
        }
        let declaration = view.declaration(particle)?;
        (Self::of_type(view, declaration)?, declaration.name()).hash(&mut meaning);
        declaration.text_or_default(Key::Block, Key::BlockDefault).unwrap_or_default().hash(&mut meaning);
        declaration.node.flag(Key::Nillable).unwrap_or_default().hash(&mut meaning);
        // White space at the ends of a value counts.
        for key in [Key::Default, Key::Fixed] {
            let value = declaration.node.attribute(key).map(|_| view.schema.locate(declaration.value_span(key)));
            value.map(|span| &declaration.document().source.text()[span.range]).hash(&mut meaning);
        }
        let is_rule = |child: &Component| !matches!(child.tag(), Tag::Annotation | Tag::ComplexType | Tag::SimpleType);
        declaration.children().filter(is_rule).for_each(|rule| rule.node.hash_meaning(&mut meaning));
        Some(meaning)
    }
}

fn anonymous(declared: Type<'_>) -> Option<Component<'_>> {
    declared.definition().filter(|_| declared.name().is_none())
}

/// A top-level type that a fix adds.
pub(super) struct NewType {
    pub(super) name: Name,
    pub(super) edit: Edit,
}

impl NewType {
    /// Makes a top-level type of the anonymous one of an element declaration.
    pub(super) fn lift<'s>(view: &View<'s>, declaration: Component<'s>) -> Result<Self, Refusal> {
        let own = Markup::of(view.schema, declaration).and_then(|markup| markup.child(TYPE_TAGS));
        let own = own.ok_or_else(Refusal::entity)?;
        Self::add(view, declaration, Draft::of(&own), &own)
    }

    /// Names `draft` after a declaration and puts it nearby. Its prefixes are those in force at `scope`.
    pub(super) fn add<'s>(
        view: &View<'s>,
        declaration: Component<'s>,
        mut draft: Draft,
        scope: &Markup,
    ) -> Result<Self, Refusal> {
        let local = |component: Component| component.node.name().map_or("", Symbol::as_str);
        let (own, owner) = (local(declaration), declaration.top_level().map_or("", local));
        let longer = format!("{owner}_{own}Type");
        let names = std::iter::once(format!("{own}Type")).chain(numbered(&longer));
        let name = names
            .map(|local| Name { namespace: declaration.target_namespace(), local: Symbol::new(&local) })
            .find(|&name| view.definition(Space::Type, name).is_none())
            .expect("a schema has finitely many names");

        let root = scope.root();
        let has_to_precede = |item: &Markup| {
            let tag = Tag::parse(item.local());
            tag.is_directive() || tag == Tag::DefaultOpenContent || item.range().contains_range(scope.range())
        };
        let previous = root.children().filter(has_to_precede).last().ok_or_else(Refusal::entity)?;
        draft.set("name", name.local.as_str());
        draft.carry(&scope.bindings(), &root.bindings(), scope.layout());
        Ok(Self { name, edit: previous.insert_after(&draft.render(scope.layout())) })
    }
}

/// Lets the draft of a declaration refer to a type, and gives what its anonymous type had that `kept` lacks.
pub(super) fn retype(draft: &mut Draft, declaration: &Markup, name: Name, kept: &str) -> Result<Remains, Refusal> {
    let namespace = name.namespace.as_str();
    let (qualifier, binding) = declaration.qualifier(namespace, "tns").ok_or_else(|| {
        Refusal("a type in no namespace cannot be referred to where a default namespace is declared".to_owned())
    })?;
    draft.set("type", &format!("{qualifier}{}", name.local));
    binding.into_iter().for_each(|attribute| draft.set(&attribute, namespace));
    let mut remains = Remains::default();
    if let Some(old) = declaration.child(TYPE_TAGS) {
        draft.retain(|child| child != old.range());
        remains.take_all(&old);
        remains.drop_those_in(kept);
    }
    Ok(remains)
}

/// A name as the file of `at` writes it. A chameleon has the names of whoever includes it in no namespace.
pub(super) fn as_written(at: Component, name: Name) -> Name {
    if name.namespace == at.target_namespace() {
        Name { namespace: at.document().target_namespace(), ..name }
    } else {
        name
    }
}

/// The edit that makes a declaration refer to a type.
pub(super) fn retyped(schema: &Schema, declaration: Component, name: Name, kept: &str) -> Result<Edit, Refusal> {
    let markup = Markup::of(schema, declaration).ok_or_else(Refusal::entity)?;
    let mut draft = Draft::of(&markup);
    let remains = retype(&mut draft, &markup, as_written(declaration, name), kept)?;
    draft.absorb(remains, &markup, markup.layout());
    Ok(markup.replace(&draft))
}
