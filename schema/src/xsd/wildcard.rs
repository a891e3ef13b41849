//! Wildcards and open content.

use hedgerow_grammar::{Name, NameClass, Namespaces, Symbol};

use super::{Component, ContentKind, Key, Space, Tag, Type, Version, View};

/// What `processContents` says, from the weakest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Process {
    Skip,
    Lax,
    Strict,
}

impl Process {
    pub fn as_str(self) -> &'static str {
        ["skip", "lax", "strict"][self as usize]
    }
}

/// One wildcard, or what several come to.
#[derive(Clone)]
pub struct Wildcard<'s> {
    /// The first of those that it is made from. `None` for that of `anyType`.
    pub at: Option<Component<'s>>,
    pub names: NameClass,
    pub process: Process,
    /// `notQName` has `##defined`.
    pub excludes_defined: bool,
    /// `notQName` has `##definedSibling`.
    pub excludes_siblings: bool,
}

impl Wildcard<'_> {
    pub fn of_any_type() -> Self {
        let names = NameClass::wildcard(Namespaces::AllBut(Vec::new()), Vec::new());
        Self { at: None, names, process: Process::Lax, excludes_defined: false, excludes_siblings: false }
    }

    pub fn union(self, other: &Self) -> Self {
        let excludes_defined = self.excludes_defined && other.excludes_defined;
        let excludes_siblings = self.excludes_siblings && other.excludes_siblings;
        Self { names: self.names.union(&other.names), excludes_defined, excludes_siblings, ..self }
    }

    pub(super) fn intersection(self, other: &Self) -> Self {
        let names = self.names.difference(&self.names.difference(&other.names));
        Self { names, excludes_defined: self.excludes_defined || other.excludes_defined, ..self }
    }

    /// XSD 1.0 can only exclude names without a namespace, and with them those of one namespace.
    pub fn is_expressible(&self, version: Version) -> bool {
        let Some(Namespaces::AllBut(excluded)) = self.names.namespaces() else { return true };
        let mut named = excluded.iter().filter(|namespace| !namespace.is_empty());
        version == Version::V1_1
            || named.next().is_none_or(|first| excluded.contains(&Symbol::empty()) && named.all(|other| other == first))
    }
}

impl<'s> Component<'s> {
    /// What an `any` or an `anyAttribute` says. The `extension` of `anyType` stands for that type's wildcard.
    pub fn wildcard(self) -> Wildcard<'s> {
        if self.tag() == Tag::Extension {
            return Wildcard::of_any_type();
        }
        let excludes = |keyword| self.node.references(Key::NotQName).iter().any(|name| name.local.as_str() == keyword);
        let process = match self.node.text(Key::ProcessContents) {
            Some("skip") => Process::Skip,
            Some("lax") => Process::Lax,
            _ => Process::Strict,
        };
        let (excludes_defined, excludes_siblings) = (excludes("##defined"), excludes("##definedSibling"));
        Wildcard { at: Some(self), names: self.admitted_names(), process, excludes_defined, excludes_siblings }
    }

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
        let Wildcard { names, process, excludes_defined, excludes_siblings, .. } = self.wildcard();
        process != Process::Skip && !excludes_defined && !excludes_siblings && names.contains(name)
    }
}

impl<'s> View<'s> {
    /// Whether an attribute wildcard admits a name.
    pub fn admits_attribute(&self, wildcard: &Wildcard, name: Name) -> bool {
        wildcard.names.contains(name)
            && !(wildcard.excludes_defined && self.definition(Space::Attribute, name).is_some())
    }

    /// The `openContent` and `defaultOpenContent` elements that apply to a complex type: its own, then
    /// those that it inherits by extension.
    pub fn open_content(&self, definition: Component<'s>) -> Vec<Component<'s>> {
        let extended = self.extended(Type::Defined(definition)).take_while(|_| self.schema.version() == Version::V1_1);
        extended.filter_map(|step| self.own_open_content(step.definition()?)).collect()
    }

    /// The `openContent` of a complex type itself, or else the default that applies to it.
    pub fn own_open_content(&self, definition: Component<'s>) -> Option<Component<'s>> {
        let applies = |default: &Component| match self.closed_content_kind(Type::Defined(definition)) {
            Some(ContentKind::Empty) => default.node.flag(Key::AppliesToEmpty) == Some(true),
            kind => kind != Some(ContentKind::Simple),
        };
        let written = definition.derivation().unwrap_or(definition).child(&[Tag::OpenContent]);
        written
            .or_else(|| definition.default_open_content().filter(applies))
            .filter(|open| open.node.text(Key::Mode) != Some("none"))
    }
}
