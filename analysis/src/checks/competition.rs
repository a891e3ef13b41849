//! One element name with different types in different places. See `docs/rules/competition.md`.

use std::hash::Hasher;

use hedgerow_grammar::Name;
use hedgerow_schema::xsd::{Component, Tag, Type, View};
use hedgerow_schema::{Code, Finding, Severity};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHasher};

use crate::{Target, phrases};

const MOST_RIVALS_NAMED: usize = 3;

/// The name of an element declaration that can stand in a document. `ancestors` lead down to it.
pub(crate) fn non_terminal(component: Component, ancestors: &[Component]) -> Option<Name> {
    let can_occur = || ancestors.iter().chain([&component]).all(|part| part.node.occurs().max > 0);
    (component.tag() == Tag::Element)
        .then(|| component.name())
        .flatten()
        .filter(|_| !component.is_abstract() && can_occur())
}

/// What tells two types apart here. Anonymous types that read the same accept the same content.
#[derive(PartialEq, Eq, Hash)]
enum Meaning {
    Named(Name),
    Anonymous(u64),
}

/// Groups declarations by their type, in the order given. Those of unknown type are left out.
pub(crate) fn by_type<'s>(view: &View<'s>, declarations: &[Component<'s>]) -> Vec<(Type<'s>, Vec<Component<'s>>)> {
    let mut groups = IndexMap::<Meaning, (Type, Vec<_>), FxBuildHasher>::default();
    for &declaration in declarations {
        let Some(declared) = view.element_type(declaration) else { continue };
        let meaning = declared.name().map_or_else(
            || {
                let mut hasher = FxHasher::default();
                declared.definition().into_iter().for_each(|definition| definition.node.hash_meaning(&mut hasher));
                Meaning::Anonymous(hasher.finish())
            },
            Meaning::Named,
        );
        groups.entry(meaning).or_insert((declared, Vec::new())).1.push(declaration);
    }
    groups.into_values().collect()
}

/// Reports the first declaration of each type but the first. `declarations` are in the schema's order.
pub(super) fn check<'s>(
    view: &View<'s>,
    name: Name,
    declarations: &[Component<'s>],
    target: Option<Target>,
) -> Vec<Finding> {
    let groups = by_type(view, declarations);
    if groups.len() < 2 {
        return Vec::new();
    }
    let tag = phrases::tag(name);
    let rivals: Vec<_> = groups
        .iter()
        .map(|(declared, group)| (group[0], phrases::type_name(*declared, group[0]), place(group[0])))
        .collect();
    let findings = rivals.iter().enumerate().skip(1).map(|(index, (declaration, own, _))| {
        let others = || {
            rivals
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .map(|(_, rival)| rival)
                .take(MOST_RIVALS_NAMED)
        };
        let mut named: Vec<_> = others().map(|(_, declared, place)| format!("{declared} {place}")).collect();
        if rivals.len() - 1 > named.len() {
            named.push(phrases::count(rivals.len() - 1 - named.len(), "other type"));
        }
        let headline = format!("{tag} has {own} here, but {}", phrases::list(&named, usize::MAX));
        let finding = match target {
            Some(Target::Dtd) => Finding::error(Code::Competition, declaration.span(), headline)
                .with_note("a DTD gives each element name one content model, wherever it stands")
                .with_help("give them all one type, or rename one element"),
            _ => Finding::new(Severity::Hint, Code::Competition, declaration.span(), headline)
                .with_note("XSD allows this, but no DTD can say it"),
        };
        others().fold(finding, |finding, (rival, declared, _)| {
            finding.with_related(rival.span(), format!("here {tag} has {declared}"))
        })
    });
    findings.collect()
}

fn place(declaration: Component) -> String {
    match declaration.ancestors().split_last() {
        Some((&parent, above)) => format!("in {}", phrases::owner(parent, above)),
        None => "at the top level".to_owned(),
    }
}
