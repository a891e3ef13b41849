//! Reads schemas in two languages so that only what their authors could have said otherwise is a difference.

use hedgerow_analysis::neutral::{Language, Model};
use hedgerow_documents::sample::{Attribute, Item, Node, Text};
use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::XML_NAMESPACE;
use hedgerow_schema::xsd::INSTANCE_NAMESPACE;
use indexmap::IndexMap;

use crate::Version;

const NAMES: &str = "The DTD's prefixes stand for the namespaces of its `xmlns` attributes, which are not compared.";
const ROOTS: &str = "The DTD's roots are taken to be those of the other schema.";
const SPACE: &str = "White space in an element that has to be empty is disregarded, as RELAX NG always allows it.";
const INSTANCE: &str = "`xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation` are disregarded.";
const VERSIONS: &str = "One schema is read as XSD 1.0 and the other as 1.1, whose URIs, dates and floats differ a little. \
    `--xsd-version 1.1` reads both alike.";

/// The attributes that no comparison with an XSD is about.
pub(crate) fn disregarded() -> [Name; 3] {
    ["type", "schemaLocation", "noNamespaceSchemaLocation"].map(|local| Name::new(INSTANCE_NAMESPACE, local))
}

/// Gives a sentence for each convention that it has applied.
pub(crate) fn reconcile([old, new]: &mut [Version; 2]) -> Vec<&'static str> {
    let mut conventions = Vec::from_iter((old.is_xsd() != new.is_xsd()).then_some(INSTANCE));
    conventions.extend((old.is_xsd() && new.is_xsd() && old.model.language != new.model.language).then_some(VERSIONS));
    adapt(old, &new.model, &mut conventions);
    adapt(new, &old.model, &mut conventions);
    conventions
}

fn adapt(version: &mut Version, other: &Model, conventions: &mut Vec<&'static str>) {
    let model = &mut version.model;
    if model.language == Language::Dtd && other.language != Language::Dtd {
        let spelling = Spelling::apply(model, other);
        conventions.extend(spelling.has_namespaces().then_some(NAMES));
        version.spelling = Some(spelling);
        let is_root = |name: Name| other.roots.iter().any(|&root| other[root].names.contains(name));
        let roots: Vec<_> = model.roots.iter().copied().filter(|&id| model[id].name().is_some_and(is_root)).collect();
        if !roots.is_empty() && roots.len() < model.roots.len() {
            model.roots = roots;
            conventions.push(ROOTS);
        }
    }
    if model.language != Language::RelaxNg && other.language == Language::RelaxNg {
        model.admit_space();
        conventions.push(SPACE);
    }
}

/// A prefix, which is empty for the default namespace, and its namespace.
type Binding = (&'static str, Symbol);

/// A prefix that an element can declare, and whether it has to.
type Declarable = (&'static str, bool);

/// How a DTD writes the names that it has been given.
pub(crate) struct Spelling {
    /// The first namespace that the DTD, or else the other schema, has for each prefix.
    namespaces: IndexMap<&'static str, Symbol>,
    /// For each element, its name as written and the prefixes that it can declare.
    elements: IndexMap<Name, (Name, Vec<Declarable>)>,
}

fn split(name: Name) -> (&'static str, &'static str) {
    name.local.as_str().split_once(':').unwrap_or(("", name.local.as_str()))
}

fn declared_prefix(attribute: Name) -> Option<&'static str> {
    match split(attribute) {
        ("", "xmlns") => Some(""),
        ("xmlns", prefix) => Some(prefix),
        _ => None,
    }
}

impl Spelling {
    fn apply(model: &mut Model, other: &Model) -> Self {
        let (mut namespaces, mut declarations) = (IndexMap::new(), IndexMap::new());
        for (id, name) in model.elements().filter_map(|id| Some((id, model[id].name()?))) {
            let own: &mut Vec<_> = declarations.entry(name).or_default();
            for attribute in model.type_of(id).attributes.iter().map(|&attribute| &model[attribute]) {
                let Some(prefix) = attribute.name().and_then(declared_prefix) else { continue };
                let namespace = attribute.preset.as_ref().map(|preset| Symbol::new(&preset.literal.text));
                namespace.into_iter().for_each(|namespace| _ = namespaces.entry(prefix).or_insert(namespace));
                own.push((prefix, namespace, attribute.is_required));
            }
        }
        let is_open = declarations.values().flatten().any(|(prefix, ..)| prefix.is_empty());
        let of_root = other.roots.iter().find_map(|&root| other[root].name()).filter(|_| is_open);
        let theirs = other.prefixes.iter().map(|&(prefix, namespace)| (prefix.as_str(), namespace));
        let others = theirs.filter(|(prefix, _)| !prefix.is_empty()).chain(of_root.map(|root| ("", root.namespace)));
        others.for_each(|(prefix, namespace)| _ = namespaces.entry(prefix).or_insert(namespace));

        let element = |written: Name| {
            let (prefix, local) = split(written);
            let own = declarations.get(&written).into_iter().flatten().find(|(own, ..)| *own == prefix);
            let namespace = own.and_then(|own| own.1).or(namespaces.get(prefix).copied());
            namespace.map_or(written, |namespace| Name { namespace, local: Symbol::new(local) })
        };
        let attribute = |written: Name| match split(written) {
            _ if declared_prefix(written).is_some() => None,
            ("", _) => Some(written),
            (prefix, local) => Some(namespaces.get(prefix).map_or(written, |it| Name::new(it.as_str(), local))),
        };
        model.rename(&element, &attribute);
        let elements = declarations.iter().map(|(&written, own)| {
            (element(written), (written, own.iter().map(|&(prefix, _, is_required)| (prefix, is_required)).collect()))
        });
        Self { elements: elements.collect(), namespaces }
    }

    fn has_namespaces(&self) -> bool {
        self.elements.iter().any(|(name, (written, prefixes))| name != written || !prefixes.is_empty())
    }

    /// Writes the names of a document as the DTD does, with the `xmlns` attributes where it allows them.
    pub(crate) fn respell(&self, root: &mut Node) {
        self.respell_below(root, &mut vec![("", Symbol::empty())]);
    }

    fn prefix_of(&self, name: Name, is_element: bool) -> Option<&'static str> {
        let mut prefixes = self.namespaces.iter().filter(|&(_, &namespace)| namespace == name.namespace);
        match self.elements.get(&name).filter(|_| is_element) {
            Some(&(written, _)) if written != name => Some(split(written).0),
            _ if name.namespace.is_empty() => is_element.then_some(""),
            _ if name.namespace.as_str() == XML_NAMESPACE => None,
            _ => prefixes.find(|(prefix, _)| is_element || !prefix.is_empty()).map(|(&prefix, _)| prefix),
        }
    }

    /// What the name and the attributes of an element rely on.
    fn needs(&self, node: &Node) -> impl Iterator<Item = Binding> {
        let names = node.attributes.iter().map(|attribute| (attribute.name, false)).chain([(node.name, true)]);
        names.filter_map(|(name, is_element)| Some((self.prefix_of(name, is_element)?, name.namespace)))
    }

    fn respell_below(&self, node: &mut Node, scope: &mut Vec<Binding>) {
        let allowed = self.elements.get(&node.name).map_or(&[][..], |(_, prefixes)| prefixes);
        let lacks = |&(prefix, namespace): &Binding| {
            scope.iter().rfind(|(known, _)| *known == prefix).is_none_or(|&(_, known)| known != namespace)
        };
        let mut bindings: IndexMap<_, _> = self.needs(node).filter(lacks).collect();
        for &(prefix, is_required) in allowed {
            let mut below = node.descendants().flat_map(|inner| self.needs(inner));
            let wanted = below.find(|(own, _)| *own == prefix);
            let any = || (prefix, self.namespaces.get(prefix).copied().unwrap_or_else(|| Symbol::new("urn:other")));
            let binding = if is_required { wanted.or_else(|| Some(any())) } else { wanted.filter(lacks) };
            binding.into_iter().for_each(|(prefix, namespace)| _ = bindings.entry(prefix).or_insert(namespace));
        }
        let written = |name: Name, is_element| match self.prefix_of(name, is_element) {
            Some("") => Name::unqualified(name.local.as_str()),
            Some(prefix) => Name::unqualified(&format!("{prefix}:{}", name.local)),
            None => name,
        };
        node.name = written(node.name, true);
        node.attributes.iter_mut().for_each(|attribute| attribute.name = written(attribute.name, false));
        let known = scope.len();
        scope.extend(bindings);
        let declarations = scope[known..].iter().map(|&(prefix, namespace)| {
            let name = if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") };
            Attribute { name: Name::unqualified(&name), value: Text::new(namespace.as_str()) }
        });
        node.attributes.splice(..0, declarations);
        for item in &mut node.children {
            if let Item::Element(child) = item {
                self.respell_below(child, scope);
            }
        }
        scope.truncate(known);
    }
}
