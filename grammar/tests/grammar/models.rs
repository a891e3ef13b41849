//! Content models for tests: read from the compact notation, or drawn at random.

use hedgerow_grammar::{Name, NameClass, Namespaces, Occurs, Particle, Term, notation};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

pub(crate) type Model = Particle<()>;

/// `_` is the wildcard for every name.
fn leaf(name: &str) -> Term<()> {
    Term::Leaf(match name {
        "_" => NameClass::wildcard(Namespaces::AllBut(Vec::new()), Vec::new()),
        _ => NameClass::one(Name::unqualified(name)),
    })
}

pub(crate) fn show(model: &Model) -> String {
    notation(model, &|leaf| leaf.names().listed().next().map_or("_".to_owned(), |name| name.to_string()))
}

pub(crate) fn parse(text: &str) -> Model {
    particle(&mut format!("({})", text.replace(' ', "")).as_str())
}

fn take<'t>(rest: &mut &'t str, length: usize) -> &'t str {
    let (taken, left) = rest.split_at(length);
    *rest = left;
    taken
}

fn particle(rest: &mut &str) -> Model {
    let term = match take(rest, 1) {
        "(" => {
            let (mut parts, mut group): (_, fn(_) -> _) = (Vec::new(), Term::Sequence);
            loop {
                parts.push(particle(rest));
                match take(rest, 1) {
                    "|" => group = Term::Choice,
                    "&" => group = Term::Interleave,
                    ")" => break group(parts),
                    _ => {}
                }
            }
        }
        name => leaf(name),
    };
    let (occurs, length) = match rest.chars().next() {
        Some('?') => (Occurs::OPTIONAL, 1),
        Some('*') => (Occurs::STAR, 1),
        Some('+') => (Occurs::PLUS, 1),
        Some('{') => {
            let counts = &rest[1..rest.find('}').unwrap()];
            let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
            (Occurs { min: min.parse().unwrap(), max: max.parse().unwrap_or(Occurs::UNBOUNDED) }, counts.len() + 2)
        }
        _ => (Occurs::ONCE, 0),
    };
    take(rest, length);
    Particle { term, occurs, origin: () }
}

pub(crate) const PLAIN: &[(u128, u128)] = &[(1, 1), (1, 1), (1, 1), (0, 1), (0, u128::MAX), (1, u128::MAX)];
pub(crate) const COUNTED: &[(u128, u128)] =
    &[(1, 1), (1, 1), (0, 1), (1, u128::MAX), (2, 2), (2, 2), (3, 3), (1, 2), (2, 3), (3, 4), (2, u128::MAX), (0, 0)];
/// Few optional parts and many exact counts, so that arithmetic decides.
pub(crate) const TIGHT: &[(u128, u128)] =
    &[(1, 1), (1, 1), (0, 1), (2, 2), (2, 2), (2, 2), (3, 3), (2, 3), (3, 4), (4, 5)];

pub(crate) fn random(names: &'static [&str], counts: &'static [(u128, u128)], depth: u32) -> BoxedStrategy<Model> {
    let counted = |(term, (min, max))| Particle { term, occurs: Occurs { min, max }, origin: () };
    let leaves = (select(names).prop_map(leaf), select(counts)).prop_map(counted);
    if depth == 0 {
        return leaves.boxed();
    }
    let part = prop_oneof![leaves, random(names, counts, depth - 1)];
    let parts = prop_oneof![1 => Just(Vec::new()), 30 => prop::collection::vec(part, 1..=3)];
    let group = (parts, any::<bool>())
        .prop_map(|(parts, choice)| if choice { Term::Choice(parts) } else { Term::Sequence(parts) });
    (group, select(counts)).prop_map(counted).boxed()
}

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}
