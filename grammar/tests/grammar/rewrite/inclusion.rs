use hedgerow_grammar::rewrite::inclusion;
use hedgerow_grammar::{Budget, Name, NameClass, Namespaces, Occurs, Particle, Precedence, Spent, Symbol, Term};
use proptest::prelude::*;

use super::conflict_count;
use super::judge::{name, readers, spell, words};
use crate::models::{COUNTED, Model, PLAIN, parse, random, seeded, show};

fn outside(inner: &Model, outer: &Model, precedence: Precedence) -> Option<String> {
    let found = inclusion(inner, outer, precedence, |_, _| true, &mut Budget::new(2_000_000)).unwrap();
    found.map(|found| found.children.describe(&|name| name.unwrap().to_string()))
}

fn once(term: Term<()>) -> Model {
    Particle { term, occurs: Occurs::ONCE, origin: () }
}

#[test]
fn large_counts_are_not_unrolled() {
    let cases = [
        ("a{5,1000000000}, b", "a{0,1000000000}, b?", None),
        ("(a, b){2,1000000000}", "(a, b?){1,1000000000}", None),
        ("(a, (b | c)){5,1000000000}", "((a, b) | (a, c)){0,1000000000}", None),
        ("a{0,1000000000}, b{0,1000000000}", "_{0,2000000000}", None),
        ("a{0,1000000001}, b", "a{0,1000000000}, b", Some("a × 1000000001, b")),
        ("c, a{999999999,}", "c, _{1000000000,}", Some("c, a × 999999999")),
        ("(a, b){1000000000}", "b*", Some("a, b, (a, b) × 999999999")),
        ("b? & a{0,1000000001}", "a{0,1000000000} & b?", Some("a × 1000000001")),
    ];
    for (inner, outer, expected) in cases {
        assert_eq!(outside(&parse(inner), &parse(outer), Precedence::Equal).as_deref(), expected, "{inner}");
    }
}

#[test]
fn a_wide_interleave_stays_small() {
    let parts = |last: Occurs| -> Vec<Model> {
        let counts = [Occurs::ONCE, Occurs::OPTIONAL].into_iter().cycle().take(39).chain([last]);
        let leaf = |index| Term::Leaf(NameClass::one(Name::unqualified(&format!("e{index}"))));
        counts.enumerate().map(|(index, occurs)| Particle { occurs, ..once(leaf(index)) }).collect()
    };
    let base = once(Term::Interleave(parts(Occurs::OPTIONAL)));
    for group in [Term::Interleave, Term::Sequence] {
        assert_eq!(outside(&once(group(parts(Occurs::ONCE))), &base, Precedence::Equal), None);
        let excess = outside(&once(group(parts(Occurs::STAR))), &base, Precedence::Equal).unwrap();
        assert!(excess.ends_with("e38, e39 × 2") || excess.ends_with("e38, e39, e39"), "{excess}");
        assert_eq!(excess.matches(", e").count(), 20 + usize::from(!excess.contains('×')));
    }
}

#[test]
fn a_counterexample_does_not_supply_what_it_was_found_to_lack() {
    for inner in ["_{2}", "(a | b){2}"] {
        let (inner, outer) = (parse(inner), parse("a & _*"));
        let word = outside(&inner, &outer, Precedence::ElementsFirst).unwrap();
        assert!(word.split(", ").all(|child| child != "a"), "{word}");
    }
}

#[test]
fn wildcards_differ_by_namespace_and_by_excluded_name() {
    let any = |namespaces, excluded| once(Term::Leaf(NameClass::wildcard(namespaces, excluded)));
    let (all, mine) = (Namespaces::AllBut(Vec::new()), vec![Symbol::new("urn:mine")]);
    let picky = any(all.clone(), vec![name('a')]);
    assert_eq!(outside(&parse("_"), &picky, Precedence::Equal).as_deref(), Some("a"));
    assert_eq!(outside(&picky, &parse("_"), Precedence::Equal), None);
    let other = any(Namespaces::AllBut(mine), Vec::new());
    assert_eq!(outside(&parse("_"), &other, Precedence::Equal).as_deref(), Some("{urn:mine}anyName"));
}

#[test]
fn an_element_takes_the_child_from_a_wildcard() {
    let (inner, outer) = (parse("a"), parse("a?, _"));
    assert_eq!(outside(&inner, &outer, Precedence::Equal), None);
    assert_eq!(outside(&inner, &outer, Precedence::ElementsFirst).as_deref(), Some("a"));
}

#[test]
fn a_veto_counts_only_where_the_leaves_meet() {
    let vetoed = |inner: &str, outer: &str| {
        let (inner, outer) = (parse(inner), parse(outer));
        let allows = |mine: &Model, theirs: &Model| !mine.names().is_wildcard() || theirs.names().is_wildcard();
        let found = inclusion(&inner, &outer, Precedence::ElementsFirst, allows, &mut Budget::new(10_000)).unwrap()?;
        let (mine, theirs) = found.veto.unwrap();
        Some(format!("{}: {} for {}", spell(&found.children.spell_out(9).unwrap()), show(mine), show(theirs)))
    };
    assert_eq!(vetoed("b, _, c", "b, (a | _), c").as_deref(), Some("bac: _ for a"));
    assert_eq!(vetoed("a?, _", "a?, _"), None);
    assert_eq!(vetoed("a, _", "a, _*"), None);
}

#[test]
fn a_spent_budget_is_no_proof() {
    let (inner, outer) = (parse("(a, b){0,1000001}"), parse("(a, b){0,1000000}"));
    let found = inclusion(&inner, &outer, Precedence::Equal, |_, _| true, &mut Budget::new(10_000));
    assert_eq!(found.err(), Some(Spent));
}

fn agrees_with_brute_force(inner: &Model, outer: &Model, longest: usize) {
    let shown = format!("{} in {}", show(inner), show(outer));
    let extra = &words(inner, longest) - &words(outer, longest);
    let found = inclusion(inner, outer, Precedence::Equal, |_, _| true, &mut Budget::new(50_000_000)).unwrap();
    let word = found.and_then(|found| found.children.spell_out(longest)).map(|children| spell(&children));
    assert_eq!(word.as_ref().map(String::len), extra.iter().map(String::len).min(), "{shown}");
    assert!(word.is_none_or(|word| extra.contains(&word)), "{shown}");
}

const ROOMY: &[(u128, u128)] =
    &[(0, 1), (0, 3), (0, 4), (0, 5), (1, 4), (3, 5), (4, 4), (0, u128::MAX), (3, u128::MAX)];

fn flat(names: &'static [&str], counts: &'static [(u128, u128)], depth: u32) -> impl Strategy<Value = Model> {
    let parts = prop::collection::vec(random(names, counts, depth), 1..=3);
    (parts, any::<bool>())
        .prop_map(|(parts, ordered)| once(if ordered { Term::Sequence(parts) } else { Term::Interleave(parts) }))
}

fn deterministic() -> impl Strategy<Value = Model> {
    let models = flat(&["a", "b", "_"], ROOMY, 0);
    models.prop_filter("it has a conflict", |model| conflict_count(model, Precedence::ElementsFirst) == 0)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn counters_and_wildcards(inner in random(&["a", "b"], COUNTED, 2), outer in random(&["a", "b", "b", "_"], PLAIN, 2)) {
        agrees_with_brute_force(&inner, &outer, 3);
        agrees_with_brute_force(&outer, &inner, 3);
    }

    #[test]
    fn counted_leaves_in_sequences_and_interleaves(inner in flat(&["a", "b"], ROOMY, 0), outer in flat(&["a", "b"], ROOMY, 0)) {
        agrees_with_brute_force(&inner, &outer, 7);
    }

    #[test]
    fn precedence_and_vetoes(inner in deterministic(), outer in deterministic()) {
        let allows = |mine: &Model, theirs: &Model| mine.occurs.max != 3 || theirs.names().is_wildcard();
        let is_extra = |word: &String| readers(&inner, word).is_some_and(|mine| {
            readers(&outer, word).is_none_or(|theirs| mine.iter().zip(theirs).any(|(one, other)| !allows(one, other)))
        });
        let shortest = words(&parse("(a | b | z)*"), 5).into_iter().filter(is_extra).map(|word| word.len()).min();
        let found = inclusion(&inner, &outer, Precedence::ElementsFirst, allows, &mut Budget::new(5_000_000));
        let word = found.unwrap().and_then(|found| found.children.spell_out(5)).map(|children| spell(&children));
        prop_assert_eq!(word.as_ref().map(String::len), shortest, "{} in {}", show(&inner), show(&outer));
        prop_assert!(word.as_ref().is_none_or(is_extra));
    }

    #[test]
    fn interleaved_groups(inner in flat(&["a", "b"], COUNTED, 1), outer in flat(&["a", "b"], PLAIN, 1)) {
        agrees_with_brute_force(&inner, &outer, 5);
    }
}
