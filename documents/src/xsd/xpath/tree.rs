//! The part of a document that tests can see, as a tree of xot with the types of its nodes beside it.
//!
//! Invariant: an element joins its parent only when it is closed. Until then it is the root of a tree of
//! its own, which is how its assertions have to see it.

use hedgerow_schema::datatypes::Valid;
use rustc_hash::FxHashMap;
use xee_interpreter::sequence::Sequence;
use xot::{NameId, Node, Xot};

use crate::reader::{QName, StartTag};
use crate::xsd::definitions::TypeId;

/// What atomizing a node gives.
pub(in crate::xsd) enum Typed {
    /// Its text, as `xs:untypedAtomic`.
    Text,
    Value(Box<Valid>),
    /// A value that has been handed to xee before.
    Converted(Sequence),
    Empty,
    Nilled,
    /// An error.
    ElementOnly,
}

pub(in crate::xsd) struct Tree {
    pub(super) xot: Xot,
    pub(super) types: FxHashMap<Node, (TypeId, Typed)>,
    open: Vec<Node>,
    /// What the innermost open element has had since its last child.
    text: String,
}

impl Tree {
    pub(super) fn new() -> Self {
        Self { xot: Xot::new(), types: FxHashMap::default(), open: Vec::new(), text: String::new() }
    }

    fn name(&mut self, name: QName) -> NameId {
        let namespace = self.xot.add_namespace(name.namespace);
        self.xot.add_name_ns(name.local, namespace)
    }

    fn declare(&mut self, element: Node, prefix: &str, namespace: &str) {
        let (prefix, namespace) = (self.xot.add_prefix(prefix), self.xot.add_namespace(namespace));
        self.xot.set_namespace(element, prefix, namespace);
    }

    /// The texts and the values of attributes at and below an element.
    pub(super) fn texts(&self, element: Option<Node>) -> Vec<String> {
        let nodes = element.into_iter().flat_map(|element| self.xot.all_descendants(element));
        let leaves = nodes.filter(|&node| self.xot.is_text(node) || self.xot.is_attribute_node(node));
        leaves.map(|node| self.xot.string_value(node)).collect()
    }

    /// The innermost open element, with all its text so far.
    pub(super) fn current(&mut self) -> Option<Node> {
        let element = *self.open.last()?;
        if !self.text.is_empty() {
            self.xot.append_text(element, &self.text).expect("an element can hold text");
            self.text.clear();
        }
        Some(element)
    }

    /// An element that will be tested has to declare all the prefixes in scope itself.
    pub(in crate::xsd) fn open(&mut self, tag: &StartTag, is_tested: bool) {
        self.current();
        let name = self.name(tag.name);
        let element = self.xot.new_element(name);
        if is_tested || tag.namespace_declarations().next().is_some() {
            for (prefix, namespace) in tag.context.prefixes().filter(|&(prefix, _)| prefix != "xml") {
                self.declare(element, prefix, namespace);
            }
        }
        self.open.push(element);
    }

    /// Adds an attribute to the innermost open element.
    pub(in crate::xsd) fn attribute(&mut self, name: QName, value: &str, typed: Option<(TypeId, Typed)>) {
        let Some(&element) = self.open.last() else { return };
        let id = self.name(name);
        // A default or an inherited attribute may be in a namespace that has no prefix here.
        if !name.namespace.is_empty() && name.written == name.local && self.xot.name_ref(id, element).is_err() {
            self.declare(element, &format!("ns{}", self.xot.namespaces(element).len()), name.namespace);
        }
        let attribute = self.xot.new_attribute_node(id, value.to_owned());
        let attribute = self.xot.append_attribute_node(element, attribute).expect("an element can hold attributes");
        self.types.extend(typed.map(|typed| (attribute, typed)));
    }

    pub(in crate::xsd) fn text(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Gives the innermost open element to its parent with this type, or else forgets it.
    pub(in crate::xsd) fn close(&mut self, kept: Option<(TypeId, Typed)>) {
        let Some(element) = self.current() else { return };
        self.open.pop();
        if let Some((&parent, typed)) = self.open.last().zip(kept) {
            self.xot.append(parent, element).expect("an element can hold elements");
            self.types.insert(element, typed);
        } else {
            self.xot.all_descendants(element).for_each(|node| _ = self.types.remove(&node));
            self.xot.remove(element).expect("an element can be removed");
        }
    }
}
