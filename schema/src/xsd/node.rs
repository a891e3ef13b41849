//! An element of a schema document, with its names resolved and its counts read.

use hedgerow_grammar::{Occurs, Symbol};
use hedgerow_syntax::{TextRange, chars};
use smallvec::SmallVec;

use super::{Key, Tag};

/// Ranges count from the anchor of the item that holds the node.
#[derive(Debug)]
pub struct Node {
    pub tag: Tag,
    /// It is broken or has no clear meaning, which has been reported. Nothing should be concluded from it.
    pub is_damaged: bool,
    /// Its tags are whole and nest, so it and its children stand where the author meant them.
    pub(super) is_well_formed: bool,
    pub range: TextRange,
    pub start_tag: TextRange,
    pub attributes: Box<[Attribute]>,
    /// An annotation's children are not kept.
    pub children: Box<[Node]>,
}

#[derive(Debug)]
pub struct Attribute {
    pub key: Key,
    pub range: TextRange,
    pub value_range: TextRange,
    pub(super) value: Value,
}

/// Prefixes with their namespaces, outermost first.
type Bindings = Vec<(Symbol, Symbol)>;

#[derive(Debug)]
pub(super) enum Value {
    Text(Box<str>),
    /// A literal, with the prefixes that are declared around it below the root.
    Scoped(Box<(Box<str>, Bindings)>),
    /// A name or a namespace.
    Symbol(Symbol),
    Count(Box<u128>),
    /// The counts 0, 1 and `unbounded`, which need no allocation.
    UsualCount(&'static u128),
    References(SmallVec<[Reference; 1]>),
}

/// A QName as its own document reads it, before a chameleon include gives it a namespace.
#[derive(Debug, Clone, Copy)]
pub struct Reference {
    /// `None` if it is malformed or its prefix is undeclared, which has been reported.
    pub namespace: Option<Symbol>,
    pub local: Symbol,
    pub range: TextRange,
}

impl Attribute {
    pub fn references(&self) -> &[Reference] {
        match &self.value {
            Value::References(references) => references,
            _ => &[],
        }
    }
}

impl Node {
    #[inline]
    pub fn attribute(&self, key: Key) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.key == key)
    }

    /// The value of an attribute that is neither a count nor a reference, without space at its ends.
    pub fn text(&self, key: Key) -> Option<&str> {
        self.literal(key).map(chars::trim)
    }

    /// The same with all its space.
    pub fn literal(&self, key: Key) -> Option<&str> {
        match &self.attribute(key)?.value {
            Value::Text(text) => Some(text),
            Value::Scoped(scoped) => Some(&scoped.0),
            Value::Symbol(symbol) => Some(symbol.as_str()),
            _ => None,
        }
    }

    /// The prefixes that are declared around an attribute's literal below the root, outermost first.
    pub(super) fn inner_bindings(&self, key: Key) -> &[(Symbol, Symbol)] {
        match self.attribute(key).map(|attribute| &attribute.value) {
            Some(Value::Scoped(scoped)) => &scoped.1,
            _ => &[],
        }
    }

    pub(super) fn symbol(&self, key: Key) -> Option<Symbol> {
        match self.attribute(key)?.value {
            Value::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    #[inline]
    pub fn name(&self) -> Option<Symbol> {
        self.symbol(Key::Name)
    }

    pub fn flag(&self, key: Key) -> Option<bool> {
        self.text(key).map(|text| matches!(text, "true" | "1"))
    }

    pub fn references(&self, key: Key) -> &[Reference] {
        self.attribute(key).map_or(&[], Attribute::references)
    }

    pub fn reference(&self, key: Key) -> Option<&Reference> {
        self.references(key).first()
    }

    #[inline]
    pub fn occurs(&self) -> Occurs {
        let count = |key| match self.attribute(key).map(|attribute| &attribute.value) {
            Some(Value::Count(count)) => **count,
            Some(Value::UsualCount(count)) => **count,
            _ => 1,
        };
        Occurs { min: count(Key::MinOccurs), max: count(Key::MaxOccurs) }
    }

    /// Feeds all that the node says, but not where it says it, to a hasher.
    pub fn hash_meaning(&self, hasher: &mut impl std::hash::Hasher) {
        use std::hash::Hash;
        (self.tag, self.occurs()).hash(hasher);
        for &key in Key::ALL.iter().filter(|&&key| key != Key::Id) {
            match self.attribute(key).map(|attribute| &attribute.value) {
                Some(Value::Text(text)) => (key, text).hash(hasher),
                Some(Value::Scoped(scoped)) => (key, scoped).hash(hasher),
                Some(Value::Symbol(symbol)) => (key, symbol).hash(hasher),
                Some(Value::References(names)) => {
                    names.iter().for_each(|name| (key, name.namespace, name.local).hash(hasher))
                }
                _ => {}
            }
        }
        self.children.iter().filter(|child| child.tag != Tag::Annotation).for_each(|child| child.hash_meaning(hasher));
        hasher.write_u8(0);
    }
}
