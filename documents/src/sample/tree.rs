//! A document while it is being made.

use hedgerow_analysis::neutral::{ElementId, TypeId, ValuesId};
use hedgerow_grammar::{Name, Symbol};

/// An element. Under a DTD its names are as the model has them, and `xmlns` is an attribute like any other.
#[derive(Debug, Clone)]
pub struct Node {
    pub name: Name,
    /// What it matches. Without that, mending leaves its own attributes and text alone.
    pub declaration: Option<ElementId>,
    /// Its type, where that is not the declared one.
    pub type_id: Option<TypeId>,
    pub attributes: Vec<Attribute>,
    /// Children are indented unless there is a text among them, even an empty one.
    pub children: Vec<Item>,
}

#[derive(Debug, Clone)]
pub struct Attribute {
    pub name: Name,
    pub value: Text,
}

#[derive(Debug, Clone)]
pub enum Item {
    Element(Node),
    Text(Text),
}

#[derive(Debug, Clone, Default)]
pub struct Text {
    pub text: String,
    /// The prefixes that it uses, each with its namespace. Only no namespace can be asked of the empty prefix.
    pub bindings: Vec<(String, Symbol)>,
    /// The set that it belongs to. Without that, mending goes by the element's declaration.
    pub values: Option<ValuesId>,
    /// Mending neither changes nor removes it.
    pub is_pinned: bool,
    /// Its tokens are unparsed entities that the document has to declare.
    pub declares_entities: bool,
}

impl Text {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn pinned(text: impl Into<String>) -> Self {
        Self { is_pinned: true, ..Self::new(text) }
    }
}

impl Node {
    pub fn new(name: Name, declaration: Option<ElementId>) -> Self {
        Self { name, declaration, type_id: None, attributes: Vec::new(), children: Vec::new() }
    }

    pub fn elements(&self) -> impl DoubleEndedIterator<Item = &Self> {
        self.children.iter().filter_map(|item| if let Item::Element(node) = item { Some(node) } else { None })
    }

    /// This and all that it holds, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut todo = vec![self];
        std::iter::from_fn(move || todo.pop().inspect(|node| todo.extend(node.elements().rev())))
    }

    /// The values of its attributes, and its own texts.
    pub(super) fn texts(&self) -> impl Iterator<Item = &Text> {
        let own = self.children.iter().filter_map(|item| if let Item::Text(text) = item { Some(text) } else { None });
        self.attributes.iter().map(|attribute| &attribute.value).chain(own)
    }

    /// The nodes from this one down a path, which has the index of each among its sibling elements.
    pub(super) fn along<'n>(&'n self, path: &[usize]) -> Vec<&'n Self> {
        let mut indexes = path.iter();
        std::iter::successors(Some(self), |node| node.elements().nth(*indexes.next()?)).collect()
    }

    pub(super) fn at_mut(&mut self, path: &[usize]) -> Option<&mut Self> {
        path.iter().try_fold(self, |node, &index| {
            node.children
                .iter_mut()
                .filter_map(|item| if let Item::Element(child) = item { Some(child) } else { None })
                .nth(index)
        })
    }
}
