use hedgerow_grammar::change::{Kind, Kinds, edits};
use hedgerow_grammar::{Budget, Occurs, Particle, Term};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::models::{COUNTED, Model, PLAIN, parse, random, seeded, show};
use crate::rewrite::judge::{Words, words};

fn kinds(old: &Model, new: &Model) -> Kinds {
    edits(old, new, &mut Budget::new(5_000_000)).unwrap().iter().map(|edit| edit.kind).collect()
}

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    let found = cases.iter().map(|&(old, new, _)| {
        (old, new, kinds(&parse(old), &parse(new)).iter().map(Kind::as_str).collect::<Vec<_>>().join(" "))
    });
    let wrong: Vec<_> = found.zip(cases).filter(|(found, case)| found.2 != case.2).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn each_transformation_has_its_name() {
    check(&[
        ("a, b", "a, b, c", "postpend"),
        ("a, b", "c, a, b", "prepend"),
        ("a, b", "a, c, b", "insertion"),
        ("a, b", "a, c, d?, b", "insertion"),
        ("a, b", "c, a, d, b", "interleave"),
        ("a, b", "c, a, b, d", "interleave"),
        ("a & b", "a & b & c", "interleave"),
        ("a, b", "a", "deletion"),
        ("a, b", "b, a", "permutation"),
        ("a, b, c", "c, a, b", "permutation"),
        ("a, b, a, c", "a, c, a, b", "permutation"),
        ("a, b, c", "a, c, b", "reordering"),
        ("a | b | c", "c | a", "choice-restriction"),
        ("(a, b) | c", "a, b", "choice-restriction"),
        ("a, b", "a, (b | c)", "choice-extension"),
        ("a*, b", "a{1,3}, b", "count-restriction"),
        ("(a, b)?", "a?, b?", "count-extension"),
        ("a, b", "(a, b)+", "count-extension"),
        ("a{1,2}", "a{2,3}", "count-change"),
        ("a, _", "a, b", "wildcard-restriction"),
        ("a, _*", "a, b, c", "content-restriction"),
        ("a, b", "a & b", "content-extension"),
        ("a | b", "a, b", "content-change"),
    ]);
}

#[test]
fn an_addition_is_at_the_end_only_if_no_old_child_can_follow() {
    check(&[
        ("a", "a, a", "postpend"),
        ("a{0}", "a", "postpend"),
        ("a, (b, c)?", "a, (b, c, d)?", "postpend"),
        ("a | b", "(a, c) | (b, d)", "postpend"),
        ("(a, b)*", "(a, b, c)*", "insertion"),
        ("(a, b)?, c", "(a, b, d)?, c", "insertion"),
    ]);
}

#[test]
fn regrouping_is_no_change_even_beside_one() {
    check(&[
        ("a, (b, c)", "(a, b), c", ""),
        ("a | (b | c)", "c | b | a", ""),
        ("(a, b) | (a, c)", "a, (b | c)", ""),
        ("a, a*", "a+", ""),
        ("(a*, b*)*", "(a | b)*", ""),
        ("a & b", "(a, b) | (b, a)", ""),
        ("(a, b) | (a, c)", "a, (b | c), d", "postpend"),
        ("a, a*, b", "c, a+, b", "prepend"),
    ]);
}

#[test]
fn several_changes_are_told_apart() {
    check(&[
        ("a, b", "a, c", "postpend deletion"),
        ("a, b?", "b, a", "permutation count-restriction"),
        ("(a | b | c)*, d", "(a | b)+, d, e", "postpend choice-restriction count-restriction"),
    ]);
}

#[test]
fn huge_counts_are_not_unrolled() {
    check(&[
        ("(a, b){1,1000000000000}, c", "(a, b){1,2000000000000}, c", "count-extension"),
        ("(a, b){5,1000000000000}", "(a, b){5,1000000000000}, c{9999999999}", "postpend"),
    ]);
}

#[test]
fn a_spent_budget_is_no_answer() {
    assert!(edits(&parse("a, b, c"), &parse("c, b, a"), &mut Budget::new(5)).is_err());
}

/// A copy of `model` with one particle changed, which `place` counts down to.
fn mutated(model: &Model, place: &mut usize, how: usize, other: &Model) -> Model {
    let is_here = *place == 0;
    *place = place.wrapping_sub(1);
    let mut parts: Vec<_> = model.parts().iter().map(|part| mutated(part, place, how, other)).collect();
    if is_here && how == 0 && !parts.is_empty() {
        parts.rotate_left(1);
    }
    let copy = Particle { term: model.term.with_parts(parts), ..model.clone() };
    let group = |term| Particle { term, occurs: Occurs::ONCE, origin: () };
    match how {
        1 if is_here => group(Term::Sequence(vec![copy, other.clone()])),
        2 if is_here => group(Term::Sequence(vec![other.clone(), copy])),
        3 if is_here => group(Term::Choice(vec![copy, other.clone()])),
        4 if is_here => group(Term::Interleave(vec![copy, other.clone()])),
        5 if is_here => Particle { occurs: other.occurs, ..copy },
        _ => copy,
    }
}

fn size(model: &Model) -> usize {
    1 + model.parts().iter().map(size).sum::<usize>()
}

fn is_subsequence(short: &str, long: &str) -> bool {
    let mut rest = long.chars();
    short.chars().all(|child| rest.any(|other| other == child))
}

fn sorted(words: &Words) -> std::collections::BTreeSet<Vec<char>> {
    words.iter().map(|word| Vec::from_iter(word.chars())).map(|mut word| (word.sort_unstable(), word).1).collect()
}

/// What a reader relies on when it tolerates only some kinds.
fn keeps_its_promise(old: &Model, new: &Model) -> bool {
    use Kind::*;
    let found = kinds(old, new);
    let only = |allowed: &[Kind]| found.iter().all(|kind| allowed.contains(&kind));
    let (olds, news) = (words(old, 4), words(new, 4));
    let has_old = |fits: fn(&str, &str) -> bool| news.iter().all(|new| olds.iter().any(|old| fits(old, new)));
    (!only(&[ChoiceRestriction, CountRestriction, WildcardRestriction, ContentRestriction]) || news.is_subset(&olds))
        && (!only(&[ChoiceExtension, CountExtension, WildcardExtension, ContentExtension]) || olds.is_subset(&news))
        && (!only(&[Postpend]) || has_old(|old, new| new.starts_with(old)))
        && (!only(&[Prepend]) || has_old(|old, new| new.ends_with(old)))
        && (!only(&[Prepend, Postpend, Insertion, Interleave]) || has_old(is_subsequence))
        && (!only(&[Deletion]) || olds.iter().all(|old| news.iter().any(|new| is_subsequence(new, old))))
        && (!only(&[Permutation, Reordering]) || sorted(&olds) == sorted(&news))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_kinds_of_a_small_change_keep_their_promises(
        old in random(&["a", "b", "c", "d"], COUNTED, 1),
        other in random(&["a", "d", "_"], PLAIN, 0),
        place in any::<Index>(),
        how in 0..6usize,
    ) {
        let new = mutated(&old, &mut place.index(size(&old)), how, &other);
        prop_assert!(keeps_its_promise(&old, &new) && keeps_its_promise(&new, &old), "{} to {}", show(&old), show(&new));
    }

    #[test]
    fn unrelated_models_have_kinds_just_if_their_languages_differ(
        old in random(&["a", "b"], PLAIN, 1),
        new in random(&["a", "b"], PLAIN, 1),
    ) {
        prop_assert!(keeps_its_promise(&old, &new), "{} to {}", show(&old), show(&new));
        let longest = if words(&old, 4) == words(&new, 4) { 9 } else { 4 };
        let are_equal = words(&old, longest) == words(&new, longest);
        prop_assert_eq!(kinds(&old, &new).is_empty(), are_equal, "{} to {}", show(&old), show(&new));
    }
}
