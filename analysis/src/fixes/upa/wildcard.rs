//! The two ways out of a conflict between an element and a wildcard. Both change what is valid.

use hedgerow_grammar::{Namespaces, Symbol};
use hedgerow_schema::xsd::{Component, Tag};

use super::outline::{Id, Outline};
use super::xsd::Defined;
use crate::fixes::Fix;
use crate::fixes::xml::Markup;

const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";

pub(super) fn fixes(defined: &Defined, outline: &Outline, rivals: [Id; 2]) -> Vec<Fix> {
    let with_tag = |is_wanted: fn(Tag) -> bool| {
        rivals.into_iter().find_map(|id| Some((id, defined.source(outline, id).filter(|one| is_wanted(one.tag()))?)))
    };
    let (Some((element, _)), Some((_, wildcard))) =
        (with_tag(|tag| tag == Tag::Element), with_tag(|tag| tag != Tag::Element))
    else {
        return Vec::new();
    };
    let taken: Vec<_> = outline.node(element).names().listed().map(|name| name.namespace).collect();
    let markup = |component| Markup::of(defined.view.schema, component);
    let narrowed = markup(wildcard).zip(narrowed(wildcard, &taken)).map(|(markup, namespace)| {
        Fix::changing(format!("Narrow the wildcard to `{namespace}`"), vec![markup.set("namespace", &namespace)])
    });
    narrowed.into_iter().chain(markup(defined.definition).and_then(|markup| moved_to_1_1(&markup.root()))).collect()
}

/// The widest `namespace` of XSD 1.0 that leaves out the namespaces `taken`, if it can say one.
fn narrowed(wildcard: Component, taken: &[Symbol]) -> Option<String> {
    let own = wildcard.target_namespace();
    let word = |&namespace: &Symbol| match namespace {
        _ if namespace.is_empty() => "##local",
        _ if namespace == own => "##targetNamespace",
        _ => namespace.as_str(),
    };
    let is_unlisted = |namespace: &&Symbol| !taken.contains(namespace);
    let list = |listed: &[Symbol]| listed.iter().filter(is_unlisted).map(word).collect::<Vec<_>>().join(" ");
    let words = match wildcard.admitted_names().namespaces().filter(|_| wildcard.tag() == Tag::Any)? {
        Namespaces::Only(listed) => list(listed),
        Namespaces::AllBut(_) if taken.iter().all(|&one| one == own || one.is_empty()) => "##other".to_owned(),
        Namespaces::AllBut(excluded) if excluded.is_empty() && !own.is_empty() => list(&[own, Symbol::empty()]),
        Namespaces::AllBut(_) => return None,
    };
    (!words.is_empty()).then_some(words)
}

fn moved_to_1_1(root: &Markup) -> Option<Fix> {
    let (qualifier, binding) = root.qualifier(VERSIONING, "vc")?;
    let name = format!("{qualifier}minVersion");
    let edits = binding.map(|attribute| root.set(&attribute, VERSIONING)).into_iter().chain([root.set(&name, "1.1")]);
    (root.attribute(&name) != Some("1.1"))
        .then(|| Fix::changing("Move to XSD 1.1, where the element wins", edits.collect()))
}
