//! Writes names as briefly as keeps them apart.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use hedgerow_grammar::{Name, NameClass, Namespaces, Symbol};
use hedgerow_schema::XML_NAMESPACE;
use rustc_hash::FxHashMap;

use crate::neutral::Model;
use crate::phrases;

const MOST_EXCLUDED: usize = 8;

/// The prefixes that a description uses, with their namespaces.
pub type Prefixes = BTreeMap<String, Symbol>;

/// For each local name, the one namespace in which it goes without a prefix.
type Bare = FxHashMap<Symbol, Symbol>;

pub(super) struct Names<'m> {
    model: &'m Model,
    elements: Bare,
    types: Bare,
    used: RefCell<Prefixes>,
}

/// No namespace wins, since it can have no prefix, and then the namespace with the most names.
fn bare(names: impl Iterator<Item = Name>) -> Bare {
    let (mut names, mut counts) = (Vec::from_iter(names), FxHashMap::<_, usize>::default());
    names.iter().for_each(|name| *counts.entry(name.namespace).or_default() += 1);
    names.sort_by_cached_key(|name| (name.namespace.is_empty(), counts[&name.namespace], name.namespace));
    names.into_iter().map(|name| (name.local, name.namespace)).collect()
}

impl<'m> Names<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let elements = bare(model.elements().flat_map(|id| model[id].names.listed()));
        Self { model, elements, types: bare(model.types().filter_map(|id| model[id].name)), used: RefCell::default() }
    }

    pub(super) fn element(&self, name: Name) -> String {
        self.spell(name, self.elements.get(&name.local))
    }

    pub(super) fn of_type(&self, name: Name) -> String {
        self.spell(name, self.types.get(&name.local))
    }

    pub(super) fn attribute(&self, name: Name) -> String {
        match name.namespace.as_str() {
            XML_NAMESPACE => format!("xml:{}", name.local),
            _ => self.spell(name, Some(&Symbol::empty())),
        }
    }

    fn spell(&self, name: Name, bare: Option<&Symbol>) -> String {
        if bare.is_none_or(|&namespace| namespace == name.namespace) {
            return name.local.to_string();
        }
        format!("{}:{}", self.prefix(name.namespace), name.local)
    }

    /// The author's own prefix if there is one, and otherwise the last word of the namespace.
    fn prefix(&self, namespace: Symbol) -> String {
        let mut used = self.used.borrow_mut();
        if let Some((prefix, _)) = used.iter().find(|&(_, &bound)| bound == namespace) {
            return prefix.clone();
        }
        let own = self.model.prefixes.iter().filter(|&&(prefix, bound)| bound == namespace && !prefix.is_empty());
        let word = namespace.as_str().rsplit(|c: char| !c.is_ascii_alphabetic()).find(|word| !word.is_empty());
        let word = word.unwrap_or("ns").to_lowercase();
        let made_up = (1..).map(|number| if number == 1 { word.clone() } else { format!("{word}{number}") });
        let mut candidates = own.map(|(prefix, _)| prefix.to_string()).chain(made_up);
        let prefix = candidates.find(|prefix| !used.contains_key(prefix)).unwrap_or_default();
        used.insert(prefix.clone(), namespace);
        prefix
    }

    /// The part of a class that is a wildcard, such as `*` or `*[not urn:a ##local]`.
    pub(super) fn wildcard(&self, class: &NameClass) -> Option<String> {
        let words = |listed: &[Symbol]| {
            let words =
                listed.iter().map(|namespace| if namespace.is_empty() { "##local" } else { namespace.as_str() });
            Vec::from_iter(BTreeSet::from_iter(words))
        };
        let open = match class.namespaces()? {
            Namespaces::AllBut(listed) if listed.is_empty() => None,
            Namespaces::AllBut(listed) => Some(format!("not {}", words(listed).join(" "))),
            Namespaces::Only(listed) => Some(words(listed).join(" ")),
        };
        let excluded: Vec<_> = class.excluded().iter().map(|&name| self.element(name)).collect();
        let excluded = (!excluded.is_empty()).then(|| format!("except {}", phrases::list(&excluded, MOST_EXCLUDED)));
        let limits: Vec<_> = open.into_iter().chain(excluded).collect();
        Some(if limits.is_empty() { "*".to_owned() } else { format!("*[{}]", limits.join("; ")) })
    }

    /// Those that have been written so far.
    pub(super) fn prefixes(&self) -> Prefixes {
        self.used.borrow().clone()
    }
}

/// The lines that come before a description.
pub(super) fn preamble(prefixes: &Prefixes) -> String {
    let lines = prefixes.iter().map(|(prefix, namespace)| format!("declare namespace {prefix} = {namespace:?}\n"));
    lines.chain((!prefixes.is_empty()).then(|| "\n".to_owned())).collect()
}

/// One of several, in parentheses unless it stands alone.
pub(super) fn either(mut choices: Vec<String>) -> String {
    match choices.len() {
        0 => "notAllowed".to_owned(),
        1 => choices.remove(0),
        _ => format!("({})", choices.join(" | ")),
    }
}
