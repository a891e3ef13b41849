use hedgerow_grammar::rewrite::{Hold, Options, Reason, Repair, Source, apply, repair};
use hedgerow_grammar::{Budget, Name, NameClass, Occurs, Particle, Precedence, Term, notation};
use proptest::prelude::*;

use super::conflict_count;
use super::judge::{spell, words};
use crate::models::{COUNTED, Model, PLAIN, parse, random, seeded, show};

const DTD: Options<()> =
    Options { precedence: Precedence::Equal, has_counters: false, key: &|_| 0, hold: &|_| Hold::Free };
const XSD: Options<()> = Options { has_counters: true, ..DTD };

fn repaired<'a>(model: &'a Model, options: &Options<()>) -> Repair<'a, ()> {
    repair(model, options, &mut Budget::new(50_000_000)).unwrap()
}

fn written(model: &Particle<Source<()>>) -> String {
    notation(model, &|leaf| match leaf.origin {
        Source::Copy(original) => show(&Particle { occurs: Occurs::ONCE, ..original.clone() }),
        Source::New => panic!("a leaf without an original"),
    })
}

fn rewritten(model: &str, options: &Options<()>) -> String {
    let model = parse(model);
    let found = repaired(&model, options);
    assert!(found.unrepaired.is_empty(), "{}: {:?}", show(&model), found.unrepaired);
    written(&apply(&model, &found.replacements))
}

#[test]
fn results_are_what_a_person_would_write() {
    let cases = [
        ("(a|b)*, a", "(b*, a)+"),
        ("a?, a", "a, a?"),
        ("(a,b) | (a,c)", "a, (b | c)"),
        ("(a,b)*, a", "a, (b, a)*"),
        ("w? | w", "w?"),
        ("((g,n,e?) | (g,e?) | (n,e?) | (e))+", "(g | n | e)+"),
        ("m*, ((t, m*, b?, m*) | (b, m*, t, m*))", "m*, ((t, m*, (b, m*)?) | (b, m*, t, m*))"),
        ("(c, f*) | (f*, c?)", "((c, f*) | (f+, c?))?"),
        ("(a|b)*, a?", "(a | b)*"),
        ("a & a?", "a, a?"),
    ];
    for (model, expected) in cases {
        assert_eq!(rewritten(model, &DTD), expected);
        assert!(model.contains('&') || rewritten(model, &XSD) == expected, "{model}");
    }
}

#[test]
fn counters_are_used_where_they_exist_and_never_unrolled() {
    assert_eq!(rewritten("a?, a?, a", &DTD), "a, (a, a?)?");
    let cases = [
        ("a?, a?, a", "a{1,3}"),
        ("a{1,1000000000}, a", "a{2,1000000001}"),
        ("a{2,500000} | a{400000,900000}", "a{2,900000}"),
        ("(a{1000000}, b) | (a{1000002}, c)", "a{1000000}, (b | (a{2}, c))"),
        ("((a,b) | (a,c)){2,1000000}", "(a, (b | c)){2,1000000}"),
        ("(a, b){0,1000000}, a", "a, (b, a){0,1000000}"),
        ("x?, b{0,1000000}, x?", "(((x, b{0,1000000}) | b{1,1000000}), x?)?"),
    ];
    for (model, expected) in cases {
        let result = rewritten(model, &XSD);
        assert_eq!(result, expected);
    }
}

#[test]
fn independent_conflicts_get_the_smallest_replacements() {
    let model = parse("x, a?, a, y, (z | (b, c) | (b, d))*, (e | e)");
    let found = repaired(&model, &DTD);
    let places: Vec<_> = found.replacements.iter().map(|r| (r.path.clone(), r.parts.clone(), r.added)).collect();
    assert_eq!(places, [(vec![], Some(1..3), 0), (vec![4], Some(1..3), -1), (vec![5], None, -2)]);
    assert_eq!(written(&apply(&model, &found.replacements[1..2])), "x, a?, a, y, (z | (b, (c | d)))*, (e | e)");
}

#[test]
fn a_group_of_hundreds_stays_one_copy() {
    let leaf = |name: String| Particle {
        term: Term::Leaf(NameClass::one(Name::unqualified(&name))),
        occurs: Occurs::ONCE,
        origin: (),
    };
    let names = (0..300).map(|index| leaf(format!("e{index}"))).collect();
    let group = Particle { term: Term::Choice(names), occurs: Occurs::STAR, origin: () };
    let model = Particle { term: Term::Sequence(vec![group.clone(), parse("b?"), group]), ..parse("x") };
    let hold = |part: &Model| if part.parts().len() == 300 { Hold::Together } else { Hold::Free };
    let found = repaired(&model, &Options { hold: &hold, ..XSD });
    let [only] = &found.replacements[..] else { panic!("{found:?}") };
    let copies = [&only.with.parts()[0], &only.with.parts()[1].parts()[1]];
    for (copy, index) in copies.into_iter().zip([0, 2]) {
        assert!(matches!(copy.origin, Source::Copy(original) if std::ptr::eq(original, &model.parts()[index])));
    }
    assert_eq!(only.conflicts.len(), 300);
}

#[test]
fn a_group_is_opened_only_if_it_has_to_be() {
    let hold = |part: &Model| {
        if matches!(part.term, Term::Choice(_)) && part.parts()[0].parts().is_empty() {
            Hold::Together
        } else {
            Hold::Free
        }
    };
    let options = Options { hold: &hold, ..DTD };
    assert_eq!(rewritten("((a|b), a) | ((a|b), c)", &options), "(a | b), (a | c)");
    assert_eq!(rewritten("(a|b)*, a", &options), "(b*, a)+");
}

#[test]
fn where_none_exists_a_wider_model_is_offered() {
    let model = parse("c?, c, d, (a|b)*, a, (a|b)");
    for options in [DTD, XSD] {
        let found = repaired(&model, &options);
        assert_eq!(written(&found.replacements[0].with), "c, c?");
        let [only] = &found.unrepaired[..] else { panic!("{found:?}") };
        let Reason::NoneExists { counters_might_help, wider: Some(wider) } = &only.reason else { panic!("{only:?}") };
        assert_eq!(*counters_might_help, options.has_counters);
        assert_eq!(written(&wider.replacement.with), "(a | b)+");
        assert_eq!(spell(&wider.admits.spell_out(9).unwrap()), "cda");
    }
}

#[test]
fn different_declarations_are_never_merged() {
    let by_count = Options { key: &|leaf| leaf.occurs.min as usize, ..XSD };
    for (model, options) in [("a?, a", by_count), ("a?, _", XSD)] {
        let model = parse(model);
        let found = repaired(&model, &options);
        assert!(found.replacements.is_empty());
        assert!(matches!(found.unrepaired[0].reason, Reason::Unmergeable(_)));
    }
    assert_eq!(rewritten("_?, _", &XSD), "_, _?");
    assert_eq!(rewritten("a?, a, _*", &Options { precedence: Precedence::ElementsFirst, ..XSD }), "a, a?, _*");
}

#[test]
fn a_locked_part_is_left_alone() {
    let model = parse("(x, a?), a, b?, b");
    let hold = |part: &Model| if std::ptr::eq(part, &model.parts()[0]) { Hold::Locked } else { Hold::Free };
    let found = repaired(&model, &Options { hold: &hold, ..XSD });
    assert_eq!(written(&apply(&model, &found.replacements)), "x, a?, a, b, b?");
    assert!(matches!(found.unrepaired[0].reason, Reason::Locked(part) if show(part) == "x, a?"));
}

#[test]
fn a_spent_budget_is_no_verdict() {
    let model = parse("(a|b)*, a");
    let outcomes = (0..40).map(|step| repair(&model, &DTD, &mut Budget::new(step * 200)));
    let reasons: Vec<_> = outcomes.flatten().flat_map(|found| found.unrepaired).map(|entry| entry.reason).collect();
    assert!(!reasons.is_empty() && reasons.iter().all(|reason| matches!(reason, Reason::Spent)));
}

#[test]
fn separators_between_optional_parts_have_a_long_rewrite() {
    let model = parse("n, x?, a?, x?, b?, x?, c*, d*, x?, e*, x?, (f|g)?, x?, h?, x?");
    let found = repaired(&model, &DTD);
    assert_eq!(conflict_count(&apply(&model, &found.replacements), Precedence::Equal), 0);
    assert!(found.replacements[0].added < 2_000, "{}", found.replacements[0].added);
}

#[test]
fn nesting_has_a_limit() {
    let shallow = parse("(a{1,150}, b) | (a{1,149}, c)");
    assert_eq!(conflict_count(&apply(&shallow, &repaired(&shallow, &XSD).replacements), Precedence::Equal), 0);
    let deep = parse("(a{1,2000}, b) | (a{1,1000}, c)");
    let found = repair(&deep, &XSD, &mut Budget::new(1_000_000)).unwrap();
    assert!(matches!(found.unrepaired[0].reason, Reason::Spent));
}

fn check_pieces(particle: &Particle<Source<()>>, has_counters: bool) {
    if let Source::Copy(original) = particle.origin {
        let term = written(particle);
        return assert_eq!(term, show(&Particle { occurs: particle.occurs, ..original.clone() }));
    }
    assert!(has_counters || !particle.occurs.to_string().contains('{'));
    for part in particle.parts() {
        assert!(!part.parts().is_empty() || matches!(part.origin, Source::Copy(_)), "an empty group");
        check_pieces(part, has_counters);
    }
}

fn keeps_its_promises(model: &Model, options: &Options<()>) {
    let has_wildcard = model.leaves().iter().any(|leaf| leaf.names().is_wildcard());
    let longest = if has_wildcard { 3 } else { 5 };
    let (found, shown, language) = (repaired(model, options), show(model), words(model, longest));
    let result = apply(model, &found.replacements);
    assert_eq!(words(&result, longest), language, "{shown} became {}", written(&result));
    let left: usize = found.unrepaired.iter().map(|entry| entry.conflicts.len()).sum();
    let removed: usize = found.replacements.iter().map(|replacement| replacement.conflicts.len()).sum();
    assert_eq!(left + removed, conflict_count(model, Precedence::Equal), "{shown}");
    assert!(conflict_count(&result, Precedence::Equal) <= left, "{shown}");
    found.replacements.iter().for_each(|replacement| check_pieces(&replacement.with, options.has_counters));
    for entry in &found.unrepaired {
        match &entry.reason {
            Reason::NoneExists { wider: Some(wider), .. } => {
                let widened = words(&apply(model, [&wider.replacement]), longest);
                assert!(widened.is_superset(&language), "{shown}");
                let news = wider.admits.spell_out(longest).map(|children| spell(&children));
                assert!(news.is_none_or(|word| widened.contains(&word) && !language.contains(&word)), "{shown}");
            }
            Reason::Unmergeable((one, other)) => assert_ne!(one.names(), other.names(), "{shown}"),
            Reason::NoneExists { wider: None, .. } if has_wildcard => {}
            reason => assert!(options.has_counters && matches!(reason, Reason::Spent), "{shown}: {reason:?}"),
        }
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn plain_models(model in random(&["a", "b", "c"], PLAIN, 3)) {
        keeps_its_promises(&model, &DTD);
    }

    #[test]
    fn counted_models_with_groups_held_together(model in random(&["a", "b", "c"], COUNTED, 2)) {
        let hold = |part: &Model| if part.parts().len() == 2 { Hold::Together } else { Hold::Free };
        keeps_its_promises(&model, &Options { hold: &hold, ..XSD });
    }

    #[test]
    fn models_with_wildcards(model in random(&["a", "a", "b", "b", "_"], PLAIN, 2)) {
        keeps_its_promises(&model, &DTD);
    }

    /// A model that is deterministic proves that its union with itself has a rewrite.
    #[test]
    fn no_rewrite_is_missed(model in random(&["a", "b", "c", "d", "e"], PLAIN, 3)) {
        let twice = Particle { term: Term::Choice(vec![model.clone(), model.clone()]), ..parse("x") };
        let apart = Particle { term: Term::Sequence(vec![parse("z*"), twice, parse("y?, y")]), ..parse("x") };
        prop_assert!(conflict_count(&model, Precedence::Equal) > 0 || repaired(&apart, &DTD).unrepaired.is_empty());
    }
}
