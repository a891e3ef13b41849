//! A node as one root sees it: in its target namespace, under its document's defaults.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_syntax::TextRange;
use smallvec::SmallVec;

use super::assembly::Instance;
use super::{Document, Key, Node, Reference, Schema, Space, Tag, built_in};
use crate::{Anchor, Span};

#[derive(Clone, Copy)]
pub struct Component<'s> {
    pub node: &'s Node,
    pub(super) schema: &'s Schema,
    instance: u32,
    /// The instance whose defaults apply.
    host: u32,
    anchor: Anchor,
    /// The top-level definition that is or holds the node.
    pub(super) definition: Option<u32>,
    is_top_level: bool,
    /// Whether a declaration or an anonymous type lies between that definition and the node.
    pub(super) is_nested: bool,
}

/// Tells a component from all others, for as long as its item is not edited.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(u32, Anchor, usize);

impl PartialEq for Component<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.node, other.node) && self.instance == other.instance
    }
}

impl Eq for Component<'_> {}

impl std::hash::Hash for Component<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.node, state);
    }
}

impl<'s> Component<'s> {
    fn new(schema: &'s Schema, instance: u32, anchor: Anchor, node: &'s Node) -> Self {
        Self { node, schema, instance, host: instance, anchor, definition: None, is_top_level: false, is_nested: false }
    }

    pub(super) fn root(schema: &'s Schema, instance: u32) -> Option<Self> {
        Some(Self::new(schema, instance, Anchor::FILE, schema.documents[instance as usize].schema.as_ref()?))
    }

    pub(super) fn item(schema: &'s Schema, instance: u32, item: u32) -> Option<Self> {
        let item = &schema.documents[instance as usize].items[item as usize].1;
        Some(Self::new(schema, instance, item.anchor, item.node.as_ref()?))
    }

    /// The definition with one of the [`Schema::definition_numbers`].
    pub fn definition(schema: &'s Schema, id: u32) -> Self {
        let definition = &schema.links.definitions[id as usize];
        let item = &schema.documents[definition.instance as usize].items[definition.item as usize].1;
        let top = item.node.as_ref().expect("only an item with a node has exports");
        // The usual case is told by the node, which the caller needs anyway.
        let is_top = definition.space != Space::IdentityConstraint && !top.tag.is_directive();
        let path = if is_top { &[][..] } else { &item.exports[definition.export as usize].path };
        let node = path.iter().fold(top, |node, &index| &node.children[index as usize]);
        Self {
            host: definition.host,
            definition: Some(id),
            is_top_level: true,
            ..Self::new(schema, definition.instance, item.anchor, node)
        }
    }

    pub fn tag(self) -> Tag {
        self.node.tag
    }

    pub fn is_top_level(self) -> bool {
        self.is_top_level
    }

    /// The top-level definition that is or holds this.
    pub fn top_level(self) -> Option<Self> {
        self.definition.map(|id| Self::definition(self.schema, id))
    }

    pub fn identity(self) -> Identity {
        Identity(self.instance, self.anchor, std::ptr::from_ref(self.node).addr())
    }

    pub fn instance_index(self) -> u32 {
        self.instance
    }

    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.children_from(0)
    }

    fn children_from(self, first: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.node.children[first..].iter().map(move |node| {
            let nests = matches!(node.tag, Tag::Element | Tag::Attribute | Tag::SimpleType | Tag::ComplexType);
            Self { node, is_top_level: false, is_nested: self.is_nested || nests, ..self }
        })
    }

    /// The first child with one of these tags.
    pub fn child(self, tags: &[Tag]) -> Option<Self> {
        self.children_from(self.node.children.iter().position(|child| tags.contains(&child.tag))?).next()
    }

    /// Visits this and all that it holds, each with its ancestors from this one down.
    pub fn walk(self, visit: &mut impl FnMut(Self, &[Self])) {
        fn descend<'s>(
            component: Component<'s>,
            path: &mut SmallVec<[Component<'s>; 12]>,
            visit: &mut impl FnMut(Component<'s>, &[Component<'s>]),
        ) {
            visit(component, path);
            if component.node.children.iter().any(|child| child.tag != Tag::Annotation) {
                path.push(component);
                component
                    .children()
                    .filter(|child| child.tag() != Tag::Annotation)
                    .for_each(|child| descend(child, path, visit));
                path.pop();
            }
        }
        descend(self, &mut SmallVec::new(), visit);
    }

    /// The components at or under this one that start with the tag at `range`. Only an entity's text
    /// gives several.
    pub fn find(self, range: TextRange) -> Vec<Self> {
        fn add<'s>(at: Component<'s>, range: TextRange, found: &mut Vec<Component<'s>>) {
            found.extend((at.node.start_tag == range).then_some(at));
            at.children_around(range).for_each(|child| add(child, range, found));
        }
        let mut found = Vec::new();
        add(self, range, &mut found);
        found
    }

    /// The children whose ranges hold `range`.
    pub fn children_around(self, range: TextRange) -> impl Iterator<Item = Self> {
        let first = self.node.children.partition_point(|child| child.range.end() < range.end());
        self.children_from(first).take_while(move |child| child.node.range.start() <= range.start())
    }

    /// What holds this, from its top-level definition down.
    pub fn ancestors(self) -> Vec<Self> {
        fn search<'s>(at: Component<'s>, wanted: Component<'s>, path: &mut Vec<Component<'s>>) -> bool {
            path.push(at);
            let is_found =
                at == wanted || at.children_around(wanted.node.range).any(|child| search(child, wanted, path));
            if at == wanted || !is_found {
                path.pop();
            }
            is_found
        }
        let mut path = Vec::new();
        if let Some(top) = self.top_level() {
            search(top, self, &mut path);
        }
        path
    }

    pub fn document(self) -> &'s Document {
        &self.schema.documents[self.instance as usize]
    }

    pub(super) fn instance(self) -> &'s Instance {
        &self.schema.assembly.instances[self.instance as usize]
    }

    /// The span of the start tag.
    pub fn span(self) -> Span {
        self.span_of(self.node.start_tag)
    }

    pub fn span_of(self, range: TextRange) -> Span {
        Span { file: self.instance().found.file, anchor: self.anchor, range }
    }

    /// The span of an attribute's value, or of the start tag if it has no such attribute.
    pub fn value_span(self, key: Key) -> Span {
        self.span_of(self.node.attribute(key).map_or(self.node.start_tag, |attribute| attribute.value_range))
    }

    /// The span of some bytes of an attribute's literal, or of all of it if it is not written as it reads.
    pub fn literal_span(self, key: Key, bytes: Option<std::ops::Range<usize>>) -> Span {
        let whole = self.value_span(key);
        let part = self
            .node
            .literal(key)
            .and_then(|literal| Some(super::lower::part(literal, whole.range, literal.get(bytes?)?)));
        part.filter(|part| !part.is_empty()).map_or(whole, |part| whole.with_range(part))
    }

    pub fn target_namespace(self) -> Symbol {
        self.instance().namespace
    }

    /// The value of an attribute, or else of its default on the `schema` element.
    pub fn text_or_default(self, key: Key, default: Key) -> Option<&'s str> {
        self.node.text(key).or_else(|| self.schema.documents[self.host as usize].schema.as_ref()?.text(default))
    }

    pub(super) fn default_open_content(self) -> Option<Self> {
        let shaping = self.schema.documents[self.host as usize].shaping.iter();
        shaping
            .filter_map(|&item| Self::item(self.schema, self.host, item))
            .find(|item| item.tag() == Tag::DefaultOpenContent)
    }

    /// The `schema` element whose `defaultAttributes` apply to this complex type.
    pub(super) fn default_attributes(self) -> Option<Self> {
        let applies = self.tag() == Tag::ComplexType && self.node.flag(Key::DefaultAttributesApply) != Some(false);
        Self::root(self.schema, self.host)
            .filter(|root| applies && root.node.attribute(Key::DefaultAttributes).is_some())
    }

    /// The expanded name that this declares or defines.
    pub fn name(self) -> Option<Name> {
        let local = self.node.name()?;
        let form_default = match self.tag() {
            Tag::Element if !self.is_top_level => Key::ElementFormDefault,
            Tag::Attribute if !self.is_top_level => Key::AttributeFormDefault,
            _ => return Some(Name { namespace: self.target_namespace(), local }),
        };
        let by_form = || {
            if self.text_or_default(Key::Form, form_default) == Some("qualified") {
                self.target_namespace()
            } else {
                Symbol::empty()
            }
        };
        Some(Name { namespace: self.node.symbol(Key::TargetNamespace).unwrap_or_else(by_form), local })
    }

    /// The name that a reference written here means.
    pub fn name_of(self, reference: &Reference) -> Option<Name> {
        Some(self.instance().adopt(reference.namespace?, reference.local))
    }

    /// Whether this file may use names from a namespace: its own, a built-in one, or one that it imports.
    pub fn may_refer_to(self, namespace: Symbol) -> bool {
        let imports = |instance: u32| {
            let edges = &self.schema.assembly.instances[instance as usize].edges;
            edges.iter().any(|edge| edge.namespace == namespace || matches!(edge.outcome, super::Outcome::Damaged))
        };
        namespace == self.target_namespace()
            || built_in::namespaces().contains(&namespace)
            || imports(self.instance)
            || imports(self.host)
    }

    /// A prefix that the root of this file declares for a namespace; empty for the default namespace.
    pub fn prefix_for(self, namespace: Symbol) -> Option<Symbol> {
        let prefixes = &self.document().prefixes;
        let is_in_force = |prefix: Symbol| {
            prefixes
                .iter()
                .rfind(|(known, _)| *known == prefix)
                .is_some_and(|&(_, bound)| self.instance().adopt(bound, prefix).namespace == namespace)
        };
        prefixes.iter().map(|&(prefix, _)| prefix).filter(|&prefix| is_in_force(prefix)).min()
    }

    /// A name as this file would write it, or its local part if it has no prefix for it.
    pub fn spell(self, name: Name) -> String {
        match self.prefix_for(name.namespace).filter(|prefix| !prefix.is_empty()) {
            Some(prefix) => format!("{prefix}:{}", name.local),
            None => name.local.to_string(),
        }
    }
}
