use hedgerow_grammar::{Budget, Occurs, Overlaps, Particle, Precedence, Term, determinism};
use proptest::prelude::*;

use crate::models::{COUNTED, Model, PLAIN, TIGHT, parse, random, seeded, show};
use crate::unrolled::Unrolled;

/// Each conflict as `children before -> contested name`.
fn conflicts(model: &str, precedence: Precedence) -> Vec<String> {
    let model = parse(model);
    let found = determinism(&Overlaps::of(&model), precedence, &mut Budget::new(1_000_000));
    assert!(found.is_complete);
    let label = |name: Option<_>| format!("{}", name.unwrap());
    found.conflicts.iter().map(|c| format!("{} -> {}", c.before.describe(&label), c.name).trim().to_owned()).collect()
}

#[test]
fn known_models() {
    let cases: &[(&str, &[&str])] = &[
        ("(a|b)*, a", &["-> a"]),
        ("(b*, a)+", &[]),
        ("a{2}, a", &[]),
        ("a{1,2}, a", &["a -> a"]),
        ("(b | a{3,5}){2}, b", &[]),
        ("(b | a{2,4}){2}, b", &["a × 4 -> b"]),
        ("((b | a{3,4}){2}){2}, b", &["a × 12 -> b"]),
        ("((b | a{3,4}){2}, c){2}, b", &[]),
        ("c, (a | a | a)", &["c -> a", "c -> a", "c -> a"]),
        ("(a, b) & (c, b)", &["a, c -> b"]),
        ("(a & b?), b", &["a -> b"]),
        ("(a, b){1000000000000000000000000000000,}, a", &["(a, b) × 1000000000000000000000000000000 -> a"]),
        ("(b | a{999999999999999999999,1000000000000000000000}){999999999999999999999}, b", &[]),
    ];
    for (model, expected) in cases {
        assert_eq!(conflicts(model, Precedence::Equal), *expected, "{model}");
    }
}

#[test]
fn an_element_can_beat_a_wildcard_but_a_wildcard_cannot() {
    assert_eq!(conflicts("a?, _", Precedence::Equal), ["-> a"]);
    assert!(conflicts("a?, _", Precedence::ElementsFirst).is_empty());
    assert_eq!(conflicts("_?, _", Precedence::ElementsFirst), ["-> anyName"]);
}

#[test]
fn a_spent_budget_is_no_pass() {
    let model = parse("a?, b?, c, a, b");
    assert!(!determinism(&Overlaps::of(&model), Precedence::Equal, &mut Budget::new(2)).is_complete);
}

fn agrees_with_brute_force(model: &Model, precedence: Precedence, wants_shortest: bool) {
    let judge = Unrolled::of(model);
    let Some(mut expected) = judge.expected_together() else { return };
    expected.retain(|&(earlier, later), _| {
        let (one, other) = (judge.leaves[earlier].names(), judge.leaves[later].names());
        match (one.is_wildcard(), other.is_wildcard()) {
            (true, true) => true,
            (false, false) => one == other,
            _ => precedence == Precedence::Equal,
        }
    });
    let shown = show(model);
    for conflict in determinism(&Overlaps::of(model), precedence, &mut Budget::new(usize::MAX)).conflicts {
        let pair = (judge.index_of(conflict.earlier), judge.index_of(conflict.later));
        let shortest = expected.remove(&pair).unwrap_or_else(|| panic!("false alarm {pair:?} in {shown}"));
        let before = conflict.before.spell_out(10_000).unwrap();
        assert!(judge.expects_both(&before, pair), "{before:?} is no witness for {pair:?} in {shown}");
        assert!(!wants_shortest || conflict.before.len() == shortest, "{before:?} is too long in {shown}");
    }
    assert!(expected.is_empty(), "missed {expected:?} in {shown}");
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn plain_models_get_every_pair_with_a_shortest_witness(model in random(&["a", "b", "c", "d"], PLAIN, 4)) {
        agrees_with_brute_force(&model, Precedence::Equal, true);
    }

    #[test]
    fn counters_and_wildcards_are_exact(model in random(&["a", "b", "c", "d", "_"], COUNTED, 2), elements_first: bool) {
        let precedence = if elements_first { Precedence::ElementsFirst } else { Precedence::Equal };
        agrees_with_brute_force(&model, precedence, false);
    }

    #[test]
    fn nested_exact_counts_are_exact(
        inner in random(&["a", "b", "c"], TIGHT, 2),
        after in random(&["b"], PLAIN, 0),
        (min, max) in prop::sample::select(TIGHT),
    ) {
        let model = Particle { term: Term::Sequence(vec![inner, after]), occurs: Occurs { min, max }, origin: () };
        agrees_with_brute_force(&model, Precedence::Equal, false);
    }
}
