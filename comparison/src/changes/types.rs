//! The global types of an XSD that are gone, which only documents with `xsi:type` can tell.

use hedgerow_analysis::neutral::Model;
use hedgerow_grammar::Name;
use hedgerow_schema::{Code, Finding, Span};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::Change;
use super::pairs::Pairs;
use crate::forest::Forest;

fn globals(model: &Model) -> IndexMap<Name, Span> {
    model.types().filter_map(|id| model[id].name.zip(model[id].span)).collect()
}

/// Each is also a warning among the `findings`.
pub(super) fn changes(forest: &Forest, pairs: &Pairs, findings: &mut Vec<Finding>) -> Vec<Change> {
    let [old, new] = forest.versions;
    if !old.is_xsd() || !new.is_xsd() {
        return Vec::new();
    }
    let (before, after) = (globals(&old.model), globals(&new.model));
    let mut successors = FxHashMap::default();
    for (index, pair) in pairs.all.iter().enumerate().rev() {
        let [was, is] = pair.rules.map(|rule| forest.versions[forest[rule].side].model.type_of(forest[rule].element));
        let successor = is.name.filter(|name| !before.contains_key(name)).zip(is.span);
        successors.extend(was.name.map(|name| (name, (index, successor))));
    }
    let gone = before.iter().filter(|(name, _)| !after.contains_key(*name));
    let change = |(name, &span): (&Name, &Span)| {
        let (index, successor) = successors.get(name).copied().unzip();
        let (kind, place, fate) = match successor.flatten() {
            Some((other, place)) if other.local == name.local => ("type-renamed", place, format!("is now `{other}`")),
            Some((other, place)) => ("type-renamed", place, format!("is now `{}`", other.local)),
            None => ("type-removed", new.span, "is gone".to_owned()),
        };
        let message = format!("type `{}` {fate}", name.local);
        let warning = Finding::warning(Code::Change, span, format!("{message}, so `xsi:type` can no longer name it"));
        findings.push(if place == new.span { warning } else { warning.with_related(place, "in the new schema") });
        let path = index.map_or("/".to_owned(), |index| pairs.path(index));
        Change {
            path,
            kind,
            message,
            old: span,
            new: place,
            is_breaking: false,
            is_decided: true,
            is_tolerated: true,
            repeats: 0,
        }
    };
    gone.map(change).collect()
}
