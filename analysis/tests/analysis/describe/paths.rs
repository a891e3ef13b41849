use std::collections::BTreeSet;
use std::iter::Peekable;
use std::str::Chars;

use hedgerow_analysis::describe::{Paths, paths};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::derivation::model;
use crate::fixture::schema;

fn described(file: &str, text: &str, name: Option<&str>) -> Paths {
    paths(&model(file, text), name, Default::default()).unwrap()
}

fn rules(file: &str, text: &str, name: Option<&str>) -> String {
    described(file, text, name).to_string()
}

#[test]
fn a_parent_is_named_only_where_it_matters() {
    let store = include_str!("../../../../examples/store.xsd");
    let items = "order/item -> id, quantity, price\n(stock | item)/item -> id, quantity, (supplier | item+)\n";
    assert_eq!(rules("a.xsd", store, Some("item")), items);
    assert!(rules("a.xsd", store, None).starts_with("/ -> store\nstore -> order*, stock\n"));
}

#[test]
fn types_that_differ_only_by_name_share_a_rule() {
    let rnc = "element r { element a { element x { text } }, element b { element x { text } } }";
    assert_eq!(rules("a.rnc", rnc, Some("x")), "x -> #value string\n");
}

#[test]
fn a_distant_ancestor_gives_a_path_with_a_loop() {
    let rnc = "start = element book { element chapter { S }, element appendix { T } }
S = element section { element title { xsd:int }, S? }
T = element section { element title { xsd:date }, T? }";
    let expected = "chapter/section+/title -> #value int\nappendix/section+/title -> #value date\n";
    assert_eq!(rules("a.rnc", rnc, Some("title")), expected);
}

#[test]
fn a_root_is_anchored_and_a_wildcard_starts_anew() {
    let body = r#"<xs:element name="a"><xs:complexType><xs:sequence><xs:element name="a" type="xs:int"/>
<xs:any processContents="lax"/></xs:sequence></xs:complexType></xs:element>"#;
    assert_eq!(rules("a.xsd", &schema("", body), None), "/ -> a\n/a -> a, (* lax)\na/a -> #value int\n");
}

#[test]
fn what_a_path_does_not_decide_is_said() {
    let rnc = "element r { element a { xsd:int }, element a { xsd:date } }";
    let expected = "a -> one of these, which the path does not tell:\n  - #value int\n  - #value date\n";
    assert_eq!(rules("a.rnc", rnc, Some("a")), expected);
}

#[test]
fn a_content_that_depends_on_the_parity_of_the_depth_is_exact() {
    let rnc = "start = Odd\nOdd = element a { attribute odd { text }, Even? }\nEven = element a { Odd? }";
    let found = described("a.rnc", rnc, None);
    let at = |depth| matching(&found, &vec!['a'; depth]).into_iter().map(|(content, _)| content).collect::<String>();
    assert_eq!([1, 2, 7, 20].map(at), ["@odd: string, a?", "a?", "@odd: string, a?", "a?"]);
}

const NAMES: [char; 3] = ['a', 'b', 'c'];

/// Each type has a mark, and for each name perhaps a child of some type. The root is an `a` of the first type.
type Grammar = Vec<(usize, [Option<usize>; 3])>;

fn xsd(grammar: &Grammar) -> String {
    let types = grammar.iter().enumerate().map(|(index, (mark, children))| {
        let declared = NAMES.iter().zip(children).filter_map(|(name, own)| Some((name, (*own)?)));
        let declared: String =
            declared.map(|(name, own)| format!(r#"<xs:element name="{name}" type="T{own}" minOccurs="0"/>"#)).collect();
        let attribute = format!(r#"<xs:attribute name="m{mark}" type="xs:int"/>"#);
        format!(r#"<xs:complexType name="T{index}"><xs:sequence>{declared}</xs:sequence>{attribute}</xs:complexType>"#)
    });
    schema("", &format!(r#"<xs:element name="a" type="T0"/>{}"#, types.collect::<String>()))
}

fn content(grammar: &Grammar, own: usize) -> String {
    let children = NAMES.iter().zip(grammar[own].1).filter(|(_, own)| own.is_some());
    children.fold(format!("@m{}: int?", grammar[own].0), |text, (name, _)| format!("{text}, {name}?"))
}

/// For each position in a path, the positions at which a match from there can end, as bits.
type Spans = Vec<u32>;

fn then(first: &Spans, second: &Spans) -> Spans {
    let from = |ends: u32| (0..second.len()).filter(|end| ends & 1 << end != 0).fold(0, |all, end| all | second[end]);
    first.iter().map(|&ends| from(ends)).collect()
}

fn or(one: &Spans, other: &Spans) -> Spans {
    one.iter().zip(other).map(|(one, other)| one | other).collect()
}

/// Reads an expression up to its closing parenthesis.
fn spans(rest: &mut Peekable<Chars>, path: &[char]) -> Spans {
    let empty: Spans = (0..=path.len()).map(|start| 1 << start).collect();
    let (mut all, mut branch) = (vec![0; empty.len()], empty.clone());
    while let Some(next) = rest.next().filter(|&next| next != ')') {
        let once = match next {
            '/' | ' ' => continue,
            '|' => {
                all = or(&all, &std::mem::replace(&mut branch, empty.clone()));
                continue;
            }
            '(' => spans(rest, path),
            _ => (0..=path.len()).map(|start| u32::from(path.get(start) == Some(&next)) << (start + 1)).collect(),
        };
        let star = || path.iter().fold(empty.clone(), |all, _| or(&empty, &then(&all, &once)));
        let counted = match rest.next_if(|suffix| "*+?".contains(*suffix)) {
            Some('*') => star(),
            Some('+') => then(&star(), &once),
            Some(_) => or(&empty, &once),
            None => once,
        };
        branch = then(&branch, &counted);
    }
    or(&all, &branch)
}

/// The contents of the rules that match a path, with the length of the suffix that each reads, unless it reads
/// from the root.
fn matching<'p>(paths: &'p Paths, path: &[char]) -> BTreeSet<(&'p str, Option<usize>)> {
    let mut found = BTreeSet::new();
    for (written, rule) in paths.rules.iter().flat_map(|rule| rule.paths.iter().map(move |written| (written, rule))) {
        let ends = spans(&mut written.chars().peekable(), path);
        let starts = 0..if written.starts_with('/') { 1 } else { path.len() };
        let fitting = starts.filter(|&start| ends[start] & 1 << path.len() != 0);
        found.extend(
            fitting.map(|start| (&*rule.contents[0], (!written.starts_with('/')).then_some(path.len() - start))),
        );
    }
    found
}

/// The contents that a path can have if it ends in `suffix`.
fn possible(grammar: &Grammar, suffix: &[char]) -> BTreeSet<String> {
    let mut reached = BTreeSet::from([('a', 0)]);
    for _ in grammar {
        let steps = reached.iter().flat_map(|&(_, own): &(char, usize)| NAMES.into_iter().zip(grammar[own].1));
        reached.extend(steps.filter_map(|(name, own)| Some((name, own?))).collect::<Vec<_>>());
    }
    let follow =
        |own| suffix[1..].iter().try_fold(own, |own: usize, &name| grammar[own].1[name as usize - 'a' as usize]);
    let starts = reached.into_iter().filter(|&(name, _)| name == suffix[0]);
    starts.filter_map(|(_, own)| follow(own)).map(|own| content(grammar, own)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, max_shrink_iters: 10, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_path_matches_just_the_rule_of_its_type_by_its_shortest_telling_suffix(
        grammar in prop::collection::vec((0..2usize, prop::array::uniform3(prop::option::weighted(0.6, 0..4usize))), 4),
        walks in prop::collection::vec(prop::collection::vec(0..3usize, 8), 2),
    ) {
        let described = described("a.xsd", &xsd(&grammar), None);
        prop_assert!(described.cut_short.is_empty() && described.rules.iter().all(|rule| rule.contents.len() == 1));
        for walk in walks {
            let (mut path, mut own) = (vec!['a'], 0);
            for step in walk {
                let telling = (1..path.len()).find(|length| possible(&grammar, &path[path.len() - length..]).len() == 1);
                let found = Vec::from_iter(matching(&described, &path));
                let is_right = |&(text, length): &(&str, Option<usize>)| {
                    text == content(&grammar, own) && length.is_none_or(|length| length == telling.unwrap_or(path.len()))
                };
                prop_assert!(matches!(&found[..], [only] if is_right(only)), "{:?}: {:?}\n{}", path, found, described);
                if let Some(child) = grammar[own].1[step] {
                    path.push(NAMES[step]);
                    own = child;
                }
            }
        }
    }
}

#[test]
fn paths_that_are_too_large_to_write_are_not_passed_off_as_exact() {
    let chain = |name, last| {
        let links = (0..400).map(|index| format!("{name}{index} = element a {{ {name}{} }}\n", index + 1));
        format!("{}{name}400 = element z {{ {last} }}\n", links.collect::<String>())
    };
    let rnc = format!("start = element x {{ p0 }} | element y {{ q0 }}\n{}{}", chain('p', "text"), chain('q', "empty"));
    let found = described("a.rnc", &rnc, Some("z"));
    assert!(
        found.cut_short == ["z"] && found.to_string().starts_with("z -> one of these, by paths too large to write")
    );
}
