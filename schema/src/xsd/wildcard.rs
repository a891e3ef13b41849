//! Wildcards and open content.

use hedgerow_grammar::{Name, NameClass, Namespaces, Symbol};

use super::{Component, Key, Method, Tag, Type, View};

impl Component<'_> {
    /// The names that an `any` admits by namespace, less those that `notQName` spells out.
    pub fn admitted_names(self) -> NameClass {
        let namespace = |word: &str| match word {
            "##targetNamespace" => self.target_namespace(),
            "##local" => Symbol::empty(),
            _ => Symbol::new(word),
        };
        let list = |words: &str| words.split_ascii_whitespace().map(namespace).collect();
        let namespaces = match (self.node.text(Key::Namespace), self.node.text(Key::NotNamespace)) {
            (None, Some(words)) => Namespaces::AllBut(list(words)),
            (None | Some("##any"), _) => Namespaces::AllBut(Vec::new()),
            (Some("##other"), _) => Namespaces::AllBut(vec![self.target_namespace(), Symbol::empty()]),
            (Some(words), _) => Namespaces::Only(list(words)),
        };
        NameClass::wildcard(
            namespaces,
            self.node.references(Key::NotQName).iter().filter_map(|name| self.name_of(name)).collect(),
        )
    }

    /// Whether an `any` validates a child by its top-level declaration, given that the name has one
    /// and is also declared in the same content model.
    pub fn validates_sibling(self, name: Name) -> bool {
        let is_keyword = |excluded: &super::Reference| excluded.local.as_str().starts_with("##");
        self.node.text(Key::ProcessContents) != Some("skip")
            && !self.node.references(Key::NotQName).iter().any(is_keyword)
            && self.admitted_names().contains(name)
    }
}

impl<'s> View<'s> {
    /// The `openContent` and `defaultOpenContent` elements that apply to a complex type with elements
    /// in it: its own, then those that it inherits by extension.
    pub fn open_content(&self, definition: Component<'s>) -> Vec<Component<'s>> {
        let extended = self
            .bases(Type::Defined(definition))
            .map_while(|(method, base)| base.definition().filter(|_| method == Method::Extension));
        let own = |definition: Component<'s>| {
            let written = definition.derivation().unwrap_or(definition).child(&[Tag::OpenContent]);
            written
                .or_else(|| definition.default_open_content())
                .filter(|open| open.node.text(Key::Mode) != Some("none"))
        };
        std::iter::once(definition).chain(extended).filter_map(own).collect()
    }
}
