use hedgerow_grammar::tree::{Class, Grade, Grammar, Model, Pattern, Useful};
use hedgerow_grammar::{Budget, Spent};
use proptest::prelude::*;

use super::brute_force::{Lister, Words, occurring, useful};
use super::sketch::{ATTRIBUTES, Sketch, ample, any_name, letter, named, sketches, value_test};
use crate::models::{COUNTED, PLAIN, seeded};

/// Each pair as its letters, `=` if they are alike, and its grade.
fn pairs(start: &str, rules: &'static str) -> Vec<String> {
    let competition = Sketch::parse(start, rules).build().0.competition(&mut Budget::new(100_000));
    let place = |model: &Model| if let Model::ContentOf(rule) = model { char::from(letter(*rule)) } else { '^' };
    let described = competition.pairs().map(|pair| {
        let grade = match pair.grade {
            Grade::Apart => "apart".to_owned(),
            Grade::Restrained(model) => format!("restrained in {}", place(model)),
            Grade::Undecided(model) => format!("undecided in {}", place(model)),
            Grade::Unrestrained { model, after } => {
                format!("in {} after [{}]", place(model), String::from_iter(after.iter().map(|&r| letter(r) as char)))
            }
        };
        let sign = if pair.is_alike { "=" } else { "" };
        format!("{}{sign}{} {grade}", letter(pair.earlier) as char, letter(pair.later) as char)
    });
    described.collect()
}

#[test]
fn the_table_of_murata_lee_and_mani() {
    let g5 = ("A", "book: B; author: C; son: D; pcdata: e");
    let g3 = ("A|D", "book: B; author: C; son: e; article: E; author: F; daughter: e");
    let g1 = ("A", "doc: B, C*; para: D; para: D; pcdata: e");
    let g9 = ("A", "doc: B*, C*; para: D; para: D; pcdata: e");
    for ((start, rules), class, language) in [
        (g5, Class::Local, Class::Local),
        (g3, Class::SingleType, Class::SingleType),
        (g1, Class::RestrainedCompetition, Class::Local),
        (g9, Class::Regular, Class::Local),
    ] {
        let (mut grammar, _) = Sketch::parse(start, rules).build();
        assert_eq!(grammar.competition(&mut ample()).class().unwrap().0, class, "{rules}");
        assert_eq!(grammar.language_class(&value_test, &mut ample()).exact(), Some(language), "{rules}");
    }
}

#[test]
fn known_grades() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("A|B", "a: e; a: t", &["AB in ^ after []"]),
        ("A", "a: A?, B; a: e", &["AB in A after []"]),
        ("A", "r: D, D, B?, C; a: e; a: t; d: e", &["BC in A after [DD]"]),
        ("A", "r: (D, B) & C; a: e; a: t; d: e", &["BC in A after [D]"]),
        ("A", "r: (B, C) & D*; a: e; a: t; d: e", &["BC restrained in A"]),
        ("A", "r: (x, B) | (y, C); a: e; a: t", &["BC in A after []"]),
        ("A", "r: B{3}, C; a: e; a: t", &["BC restrained in A"]),
        ("A", "r: B{3,4}, C; a: e; a: t", &["BC in A after [BBB]"]),
        ("A", "r: B{1000000000}, C; a: e; a: t", &["BC undecided in A"]),
        ("A", "r: B, C; a: e; _: t", &["AC apart", "BC restrained in A"]),
        ("A", "r: B | (C, D); a: e; a: t; d: D", &[]),
        ("A", "r: B | (C, n); a: e; a: t; a: x", &[]),
        ("A", "r: B, C; a: B*; a: C*", &["B=C restrained in A"]),
        ("A", "r: B, C; a: D?; a: E?; b: B; b: C, x", &["BC restrained in A", "DE apart"]),
    ];
    for (start, rules, expected) in cases {
        assert_eq!(pairs(start, rules), *expected, "{rules}");
    }
}

#[test]
fn a_spent_budget_gives_no_class() {
    let competition = Sketch::parse("A", "r: B, B, C; a: e; a: t").build().0.competition(&mut Budget::new(3));
    assert_eq!((competition.is_complete(), competition.class()), (false, Err(Spent)));
}

#[test]
fn a_wide_interleave_is_not_expanded() {
    let mut grammar = Grammar::default();
    let mut element = |name: &str, content| {
        let rule = grammar.declare(named(name));
        grammar.define(rule, content);
        grammar.patterns.element(rule)
    };
    let pair = |n| [Pattern::EMPTY, Pattern::TEXT].map(|content| element(&format!("n{n}"), content));
    let pairs: Vec<_> = (0..40).map(pair).collect();
    let branches: Vec<_> = pairs.iter().map(|pair| grammar.patterns.sequence(pair)).collect();
    let (root, content) = (grammar.declare(named("root")), grammar.patterns.interleave(&branches));
    grammar.define(root, content);
    grammar.start = grammar.patterns.element(root);
    let competition = Useful::of(grammar).competition(&mut Budget::new(500_000));
    assert_eq!(competition.class().unwrap().0, Class::RestrainedCompetition);
}

#[test]
fn thousands_of_rivals_in_a_deep_chain_take_linear_work() {
    const COUNT: usize = 10_000;
    let mut grammar = Grammar::default();
    let mut chain = Vec::new();
    for _ in 0..COUNT {
        let rule = grammar.declare(named("a"));
        grammar.define(rule, chain.last().copied().unwrap_or(Pattern::EMPTY));
        chain.push(grammar.patterns.element(rule));
    }
    let root = grammar.declare(any_name());
    let nested = chain.iter().fold(Pattern::EMPTY, |inner, &child| grammar.patterns.sequence(&[inner, child]));
    let any = grammar.patterns.choice(&chain);
    let content = grammar.patterns.choice(&[any, nested]);
    grammar.define(root, content);
    grammar.start = grammar.patterns.element(root);
    let competition = Useful::of(grammar).competition(&mut Budget::new(30 * COUNT));
    assert!(competition.is_complete());
    assert_eq!(competition.worst_pairs().iter().filter(|pair| !pair.is_alike).count(), COUNT);
}

const LONGEST: usize = 4;

fn agrees_with_brute_force(sketch: &Sketch) {
    let (mut grammar, rules) = sketch.build();
    let competition = grammar.competition(&mut ample());
    let alive = useful(sketch);
    let lister = Lister { alive: &alive, longest: LONGEST, beginnings: true };
    let source = |model| if let Model::ContentOf(rule) = model { sketch.content(letter(rule)) } else { &sketch.start };
    let contents = rules.iter().filter(|&&rule| alive.contains(&letter(rule))).map(|&rule| Model::ContentOf(rule));
    let beginnings = |model| -> Words {
        let words = lister.words(source(model));
        words.iter().flat_map(|word| (1..=word.len()).map(|length| word[..length].to_vec())).collect()
    };
    let models: Vec<_> = contents.chain([Model::Start]).map(|model| (model, beginnings(model))).collect();

    let (mut class, mut count) = (Class::Local, 0);
    for (index, &later) in rules.iter().enumerate() {
        assert_eq!(grammar.contains(later), alive.contains(&letter(later)));
        for &earlier in &rules[..index] {
            let both = [earlier, later].map(letter);
            let names = [earlier, later].map(|rule| sketch.rules[rule.index()].0);
            let competes = both.iter().all(|l| alive.contains(l)) && (names[0] == names[1] || names.contains(&"_"));
            let pair = competition.pair(later, earlier);
            assert_eq!(pair.is_some(), competes);
            let Some(pair) = pair else { continue };
            let has_both = |model| occurring(source(model), &alive).is_some_and(|l| both.iter().all(|b| l.contains(b)));
            let expects_both = |words: &Words, u: &[u8]| both.iter().all(|&l| words.contains(&[u, &[l]].concat()));
            let contested = models.iter().flat_map(|(_, words)| {
                words.iter().filter(|word| expects_both(words, &word[..word.len() - 1])).map(|word| word.len() - 1)
            });
            let shortest = contested.min();
            count += 1;
            class = class.max(match pair.grade {
                Grade::Apart if !models.iter().any(|&(model, _)| has_both(model)) => Class::SingleType,
                Grade::Restrained(model) if has_both(*model) && shortest.is_none() => Class::RestrainedCompetition,
                Grade::Unrestrained { model, after } if has_both(*model) => {
                    assert_eq!(shortest, Some(after.len()).filter(|&length| length < LONGEST));
                    let after: Vec<_> = after.iter().copied().map(letter).collect();
                    assert!(shortest.is_none() || expects_both(&beginnings(*model), &after));
                    Class::Regular
                }
                wrong => panic!("{both:?} are not {wrong:?}"),
            });
        }
    }
    assert_eq!(competition.pairs().count(), count);
    assert_eq!(competition.class().unwrap().0, class);
    let worst = competition.worst_pairs();
    assert!(competition.pairs().all(|p| worst.iter().any(|w| w.later == p.later && (p.is_alike || !w.is_alike))));
    for pair in worst {
        assert_eq!(Some(pair), competition.pair(pair.earlier, pair.later));
    }
}

const SHAPES: &[(&[&str], u32)] = &[
    (&["B", "C", "D", "E", "F"], 2),
    (&["A", "C", "D", "e"], 1),
    (&["e", "t", "D"], 0),
    (&["e", "t", "e", "D", "n"], 0),
    (&["e"], 0),
    (&["e"], 0),
];

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn grades_and_class_are_exact(sketch in sketches(&["p", "q", "r", "s", "t", "u", "_"], SHAPES, PLAIN, ATTRIBUTES)) {
        agrees_with_brute_force(&sketch);
    }

    #[test]
    fn grades_are_exact_with_counters(sketch in sketches(&["p", "q", "r", "s"], SHAPES, COUNTED, ATTRIBUTES)) {
        agrees_with_brute_force(&sketch);
    }
}
