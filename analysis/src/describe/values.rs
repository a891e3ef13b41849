//! Writes sets of values by their built-in types and facets.

use std::cell::Cell;

use hedgerow_grammar::notation;
use hedgerow_schema::datatypes::{SimpleType, Variety};
use rustc_hash::FxHashSet;

use super::names::either;
use crate::neutral::{Attribute, Content, Kind, Model, Values, ValuesId};

/// Definitions that each use the previous one twice double a set of values with every line.
const MOST_PARTS: usize = 20_000;

pub(super) fn values(model: &Model, id: ValuesId) -> String {
    let left = Cell::new(MOST_PARTS);
    Some(written(model, id, &left)).filter(|_| left.get() > 0).unwrap_or_else(|| "(too large to write)".to_owned())
}

/// The sets that a choice is made of at any depth, each once.
fn branches(model: &Model, choice: ValuesId) -> Vec<ValuesId> {
    let (mut branches, mut todo, mut seen) = (Vec::new(), vec![choice], FxHashSet::default());
    while let Some(id) = todo.pop() {
        match &model[id] {
            _ if !seen.insert(id) => {}
            Values::Choice(parts) => todo.extend(parts.iter().rev()),
            _ => branches.push(id),
        }
    }
    branches
}

/// `left` counts down the parts that may still be written.
fn written(model: &Model, id: ValuesId, left: &Cell<usize>) -> String {
    let part = |id| written(model, id, left);
    left.set(left.get().saturating_sub(1));
    match &model[id] {
        _ if left.get() == 0 => String::new(),
        Values::Any => "string".to_owned(),
        Values::Simple(own) => simple(own),
        Values::One(own, literal) => match own.ancestry().find_map(SimpleType::builtin_name) {
            Some("token") => format!("{:?}", literal.text),
            name => format!("{} {:?}", name.unwrap_or("value"), literal.text),
        },
        Values::Choice(_) => either(branches(model, id).into_iter().map(part).collect()),
        Values::Except(kept, dropped) => format!("({} except {})", part(*kept), part(*dropped)),
        Values::List(items) => {
            let item =
                |leaf: &Content| if let Kind::Value(item) = leaf.origin.kind { part(item) } else { "…".to_owned() };
            format!("list {{ {} }}", notation(items, &item))
        }
        Values::Unknown(name, None) if name.is_empty() => "…".to_owned(),
        Values::Unknown(name, text) => text.map_or(name.to_string(), |text| format!("{name} {text:?}")),
    }
}

/// A fixed value is written apart from the type.
pub(super) fn of_attribute(model: &Model, attribute: &Attribute) -> String {
    match &model[attribute.values] {
        Values::One(own, _) if attribute.preset.is_some() => simple(own),
        _ => values(model, attribute.values),
    }
}

fn simple(own: &SimpleType) -> String {
    // The furthest ancestor that is not built in says what a list or a union is made of.
    let is_composed = |at: &SimpleType| at.base().is_none_or(|base| matches!(base.variety(), Variety::Any));
    let origin = own.ancestry().find(|at| at.builtin_name().is_some() || is_composed(at)).unwrap_or(own);
    let head = match (origin.builtin_name(), origin.variety()) {
        (Some(name), _) => name.to_owned(),
        (None, Variety::List(item)) => format!("list {{ {}* }}", simple(item)),
        (None, Variety::Union(members)) => either(members.iter().map(simple).collect()),
        (None, _) => "…".to_owned(),
    };
    with_facets(head, &facets(own, origin))
}

pub(super) fn with_facets(head: String, facets: &[String]) -> String {
    if facets.is_empty() { head } else { format!("{head} {{ {} }}", facets.join(", ")) }
}

/// What `own` has and its ancestor lacks.
pub(super) fn facets(own: &SimpleType, ancestor: &SimpleType) -> Vec<String> {
    let all = |of: &SimpleType| -> Vec<String> {
        let quoted = |texts: Vec<&str>| texts.iter().map(|text| format!("{text:?}")).collect::<Vec<_>>().join(" | ");
        let listed = Some(quoted(of.enumeration().map(|(text, _)| text).collect())).filter(|listed| !listed.is_empty());
        let single = of.facets().map(|(kind, text, _)| format!("{} {}", kind.name(), text.trim().escape_debug()));
        let patterns = of.patterns().map(|step| format!("pattern {}", quoted(step)));
        listed.into_iter().chain(single).chain(patterns).chain(of.assertions().map(assertion)).collect()
    };
    let inherited = all(ancestor);
    all(own).into_iter().filter(|facet| !inherited.contains(facet)).collect()
}

pub(super) fn assertion(test: &str) -> String {
    format!("assert {:?}", test.split_whitespace().collect::<Vec<_>>().join(" "))
}
