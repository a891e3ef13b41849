use hedgerow_grammar::Budget;
use hedgerow_grammar::tree::Class::{Local, Regular, RestrainedCompetition, SingleType};
use hedgerow_grammar::tree::{Class, LanguageClass};
use proptest::prelude::*;

use super::brute_force::{Documents, guard, replaced};
use super::sketch::{ATTRIBUTES, Sketch, ample, sketches, value_test};
use crate::models::{PLAIN, parse, seeded};

/// Also checks that the exchange is one that the next simpler class allows.
fn language_class(sketch: &Sketch, mut budget: Budget) -> LanguageClass {
    let found = sketch.build().0.language_class(&value_test, &mut budget);
    let simpler = [Local, SingleType, RestrainedCompetition].into_iter().rfind(|&class| class < found.at_least);
    assert_eq!(simpler.is_some(), found.exchange.is_some());
    if let (Some(class), Some(shown)) = (simpler, &found.exchange) {
        assert_eq!(guard(&shown.first, &shown.first_node, class), guard(&shown.second, &shown.second_node, class));
        let foreign = shown.second.at(&shown.second_node).unwrap();
        assert_eq!(replaced(&shown.first, &shown.first_node, foreign), shown.invalid);
    }
    found
}

#[test]
fn known_languages() {
    let cases: &[(&str, Class, Class)] = &[
        ("r: (B|C)*; a: x; a: y", Local, Local),
        ("r: B, C; a: D+; a: D, D*; d: e", Local, Local),
        ("r: B, C; a: x?; a: e", RestrainedCompetition, RestrainedCompetition),
        ("r: B & C; a: x; a: x|y", Regular, Regular),
        ("r: B*, C; a: e; a: t", Regular, Regular),
        ("r: (x, B) | (y, C); a: e; a: t", Regular, Regular),
        ("r: B, C; a: _*; a: _*, x?", Local, Local),
        ("r: B, C; a: _+; a: _+, _+", RestrainedCompetition, RestrainedCompetition),
        ("r: B, C; a: e; _: t", RestrainedCompetition, RestrainedCompetition),
        ("r: B, C; a: v; a: w", RestrainedCompetition, RestrainedCompetition),
        ("r: (B|C)+; a: v, D; a: w; d: e", Local, Local),
        ("r: B, C; a: i; a: t", RestrainedCompetition, RestrainedCompetition),
        ("r: B, C; a: u | t; a: t", Local, Local),
        ("r: B, C; a: i; a: k", Local, RestrainedCompetition),
        ("r: B, C; a: i; a: u", Local, RestrainedCompetition),
        ("r: B, C; a: D{40}; a: D{40,41}; d: e", RestrainedCompetition, RestrainedCompetition),
    ];
    for &(rules, at_least, at_most) in cases {
        let found = language_class(&Sketch::parse("A", rules), ample());
        assert_eq!((found.at_least, found.at_most), (at_least, at_most), "{rules}");
    }
}

#[test]
fn an_exchange_is_small() {
    let found = language_class(&Sketch::parse("A", "r: (B, D) | (C, E); a: v; a: t; d: e; e: e"), ample());
    let shown = found.exchange.unwrap();
    let documents = [shown.first, shown.second, shown.invalid].map(|tree| tree.to_string());
    assert_eq!(documents, [r#"r(a(@z="0"), d)"#, "r(a, e)", "r(a, d)"]);
}

#[test]
fn any_budget_gives_true_bounds() {
    let sketch = Sketch::parse("A", "r: B, (C|D); b: E; a: x; a: y; a: e");
    for steps in (0..2000).step_by(7) {
        let found = language_class(&sketch, Budget::new(steps));
        assert!((found.at_least..=found.at_most).contains(&SingleType));
        assert!(steps > 0 || found.exact().is_none());
    }
}

#[test]
fn contents_are_compared_by_language() {
    let (mut grammar, rules) = Sketch::parse("A", "r: B, C, D, E, F; a: B*; a: (B, B*)?; a: B?; a: i; a: k").build();
    let pairs = [(1, 2), (1, 3), (4, 5), (3, 4)].map(|(one, other)| (rules[one], rules[other]));
    assert_eq!(grammar.same_content(&pairs, &value_test, &mut ample()), [Some(true), Some(false), None, Some(false)]);
    assert_eq!(grammar.same_content(&pairs, &value_test, &mut Budget::new(0)), [None; 4]);
}

/// Returns the bounds, and the class that the documents up to `most_nodes` need.
fn beside_brute_force(sketch: &Sketch, most_nodes: usize) -> Option<(LanguageClass, Class)> {
    let found = language_class(sketch, ample());
    let documents = Documents::of(sketch, most_nodes)?;
    if let Some(shown) = &found.exchange {
        for (tree, is_valid) in [(&shown.first, true), (&shown.second, true), (&shown.invalid, false)] {
            assert_ne!(documents.contains(tree), Some(!is_valid), "{tree}");
        }
    }
    Some((found, documents.class()))
}

const FINITE: &[(&[&str], u32)] =
    &[(&["B", "C", "D", "E"], 1), (&["C", "D", "E", "t"], 0), (&["D", "E", "e"], 0), (&["e", "t"], 0), (&["e"], 0)];
const RECURSIVE: &[(&[&str], u32)] =
    &[(&["A", "B", "C", "D", "t"], 1), (&["B", "C", "D"], 0), (&["A", "D", "e"], 0), (&["e", "t"], 0)];
const FEW: &[(u128, u128)] = &[(1, 1), (1, 1), (1, 1), (0, 1)];

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn finite_languages_get_their_class(sketch in sketches(&["p", "q", "r", "p", "q", "r", "_"], FINITE, FEW, ATTRIBUTES)) {
        if let Some((found, expected)) = beside_brute_force(&sketch, 100) {
            assert_eq!(found.exact(), Some(expected));
        }
    }

    #[test]
    fn values_give_true_bounds(sketch in sketches(&["p", "q", "r"], FINITE, FEW, &["e", "e", "e", "v", "w", "v|w", "z"])) {
        if let Some((found, expected)) = beside_brute_force(&sketch, 100) {
            assert_eq!(found.at_least, expected);
            assert!(found.at_most >= expected);
        }
    }

    #[test]
    fn no_small_exchange_is_missed(sketch in sketches(&["p", "q", "r"], RECURSIVE, PLAIN, ATTRIBUTES)) {
        if let Some((found, needed)) = beside_brute_force(&sketch, 5) {
            assert!(found.exact() >= Some(needed));
        }
    }

    #[test]
    fn finite_contents_are_compared_exactly(mut sketch in sketches(&["p"], FINITE, FEW, ATTRIBUTES)) {
        sketch.start = parse("C|D");
        let (mut grammar, rules) = sketch.build();
        let same = grammar.same_content(&[(rules[2], rules[3])], &value_test, &mut ample())[0];
        let [one, other] = ["C", "D"].map(|start| Documents::of(&Sketch { start: parse(start), ..sketch.clone() }, 100));
        assert_eq!(same, Some(one == other));
    }
}
