//! Tests through the module's public interface, with a short notation for restrictions.

mod patterns;
mod restrictions;
mod values;
mod warnings;

use super::Version::{V1_0, V1_1};
use super::*;

fn builtin(name: &str, version: Version) -> SimpleType {
    SimpleType::builtin(name, version).unwrap()
}

/// Restricts by facets written `kind=value` and separated by `; `. A `!` after the kind fixes it.
fn restrict(base: &SimpleType, facets: &str) -> (SimpleType, Vec<Problem>) {
    let facets = facets.split("; ").map(|facet| {
        let (name, value) = facet.split_once('=').unwrap();
        let kind = FacetKind::named(name.trim_end_matches('!'), V1_1).unwrap();
        Facet { kind, value, fixed: name.ends_with('!'), prefixes: NO_PREFIXES }
    });
    base.restrict(&facets.collect::<Vec<_>>())
}

/// A built-in type of XSD 1.1, followed by legal restrictions that are each introduced by ` / `.
fn derived(steps: &str) -> SimpleType {
    let mut steps = steps.split(" / ");
    let base = builtin(steps.next().unwrap(), V1_1);
    steps.fold(base, |base, facets| legal(restrict(&base, facets)))
}

fn legal((made, problems): (SimpleType, Vec<Problem>)) -> SimpleType {
    assert_eq!(problems, []);
    made
}

fn union(members: &[&str]) -> SimpleType {
    legal(SimpleType::union(&members.iter().map(|member| derived(member)).collect::<Vec<_>>(), V1_1))
}

fn accepts(simple: &SimpleType, literal: &str) -> bool {
    simple.validate(literal, NO_PREFIXES).is_ok()
}
