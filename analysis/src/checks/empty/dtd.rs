//! The elements of a DTD that require themselves.
//!
//! Source: the marking algorithm for the emptiness of a hedge automaton. An element is looked at again
//! only when one of its children has been marked.

use hedgerow_grammar::{Particle, Symbol, Term};
use hedgerow_schema::Finding;
use hedgerow_schema::dtd::{Dtd, Place};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

type Unmarked<'d> = IndexMap<Symbol, &'d Particle<Place>, FxBuildHasher>;

/// A leaf for an unmarked element that keeps `particle` from matching. An undeclared element has its own warning.
fn obstacle(particle: &Particle<Place>, is_unmarked: &impl Fn(Symbol) -> bool) -> Option<(Symbol, Place)> {
    let mut parts = particle.parts().iter().map(|part| obstacle(part, is_unmarked));
    match &particle.term {
        _ if particle.occurs.min == 0 => None,
        Term::Leaf(names) => {
            names.listed().map(|name| (name.local, particle.origin)).find(|&(name, _)| is_unmarked(name))
        }
        Term::Choice(_) => parts.next()?.filter(|_| parts.all(|found| found.is_some())),
        _ => parts.find_map(|found| found),
    }
}

pub(in crate::checks) fn in_dtd(dtd: &Dtd, findings: &mut Vec<Finding>) {
    let models = dtd.elements().filter_map(|element| Some((element.name, element.particle()?)));
    let models: Unmarked = models.filter(|(_, particle)| !particle.is_emptiable()).collect();
    let mut unmarked: FxHashSet<Symbol> = models.keys().copied().collect();
    let mut parents = FxHashMap::<Symbol, Vec<Symbol>>::default();
    let (mut todo, mut waiting): (Vec<_>, _) = (models.keys().copied().collect(), FxHashSet::default());
    while let Some(name) = todo.pop() {
        if unmarked.contains(&name) && obstacle(models[&name], &|child| unmarked.contains(&child)).is_none() {
            unmarked.remove(&name);
            todo.extend(parents.remove(&name).into_iter().flatten());
        } else if unmarked.contains(&name) && waiting.insert(name) {
            let children = models[&name].leaves().into_iter().flat_map(|leaf| leaf.names().listed());
            children.for_each(|child| parents.entry(child.local).or_default().push(name));
        }
    }
    // Each element that is left leads to a cycle, and only the cycle is reported.
    let mut seen = FxHashSet::default();
    for &start in models.keys().filter(|name| unmarked.contains(name)) {
        let (mut path, mut at) = (Vec::new(), start);
        while seen.insert(at)
            && let Some((next, place)) = obstacle(models[&at], &|child| unmarked.contains(&child))
        {
            path.push((at, (dtd.span(place), format!("`<{next}>`"))));
            at = next;
        }
        let cycle: Vec<_> = path.into_iter().skip_while(|(name, _)| *name != at).map(|(_, step)| step).collect();
        if !cycle.is_empty() {
            findings.push(super::endless(&format!("element `{at}`"), &cycle));
        }
    }
}
