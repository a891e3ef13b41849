use hedgerow_syntax::{Columns, Position, Source, Syntax, TextSize, span};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{COMPACT, DTD, SCHEMA};

const TYPED: &[&str] = &[
    "",
    "",
    "",
    "x",
    "x",
    " ",
    "\n",
    "\r",
    "\r\n",
    "é",
    "𝄞",
    "<",
    ">",
    "/",
    "=",
    "\"",
    "'",
    "&",
    ";",
    "%",
    "-",
    "]",
    "[",
    "?",
    "!",
    "<!--",
    "-->",
    "]]>",
    "<![CDATA[",
    "<?",
    "?>",
    "<seq>",
    "</seq>",
    "<seq",
    "<item/>",
    "<a>b</a>",
    " c=\"d\"",
    "&e;",
    "%e;",
    "\u{1}",
    "<!ELEMENT x ANY>",
    "<!DOCTYPE",
    "<?xml version='1.0'?>",
];

const TYPED_IN_COMPACT: &[&str] = &[
    "", "", "x", " ", "\n", "\r", "é", "{", "}", "(", ")", "[", "]", ",", "|", "=", "?", "-", "#", "##", "\"", "'''",
    "\\", "\\x{", "\\x{22}", ":", " y = z ", "div",
];

/// Applies each edit, and sometimes takes it back, so that both broken and whole texts get edited.
fn edits_equal_a_fresh_parse(syntax: Syntax, text: &str, edits: Vec<(Index, usize, &str, bool)>) {
    let mut source = Source::parse(syntax, text.to_owned());
    for (at, length, typed, is_undone) in edits {
        source.line(0);
        let start = source.text().floor_char_boundary(at.index(source.text().len() + 1));
        let range = span(start, source.text().floor_char_boundary(start + length));
        let deleted = source.text()[range].to_owned();
        source = checked(source.edited(range, typed));
        if is_undone {
            source = checked(source.edited(span(start, start + typed.len()), &deleted));
        }
    }
}

fn checked(edited: Source) -> Source {
    let text = edited.text();
    let fresh = Source::parse(edited.syntax(), text.to_owned());
    assert_eq!(edited.root().green().to_string(), text);
    assert!(edited.root().green().to_owned() == fresh.root().green().to_owned(), "the trees differ for {text}");
    assert_eq!(edited.errors().collect::<Vec<_>>(), fresh.errors().collect::<Vec<_>>(), "{text}");
    assert!(edited.errors().all(|error| text.get(std::ops::Range::<usize>::from(error.range)).is_some()), "{text}");
    assert!((0..40).all(|line| edited.line(line) == fresh.line(line)), "the lines differ for {text:?}");
    edited
}

fn edits_of(typed: &'static [&str]) -> impl Strategy<Value = Vec<(Index, usize, &'static str, bool)>> {
    prop::collection::vec((any::<Index>(), select(&[0, 0, 0, 1, 1, 2, 9][..]), select(typed), any::<bool>()), 1..10)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(1500) })]

    #[test]
    fn xml_edits_equal_a_fresh_parse(edits in edits_of(TYPED)) {
        edits_equal_a_fresh_parse(Syntax::Xml, SCHEMA, edits);
    }

    #[test]
    fn compact_edits_equal_a_fresh_parse(edits in edits_of(TYPED_IN_COMPACT)) {
        edits_equal_a_fresh_parse(Syntax::Compact, COMPACT, edits);
    }

    #[test]
    fn dtd_edits_equal_a_fresh_parse(edits in edits_of(TYPED)) {
        edits_equal_a_fresh_parse(Syntax::Dtd, DTD, edits);
    }
}

#[test]
fn an_edit_shares_the_declarations_that_it_does_not_touch() {
    for (syntax, text, typed_after, typed) in
        [(Syntax::Xml, SCHEMA, "<item name=\"b\"/>", "<ite"), (Syntax::Dtd, DTD, "\"b | i", "x")]
    {
        let last = |source: &Source| {
            let parent = if syntax == Syntax::Xml { source.root().nodes().last().unwrap() } else { source.root() };
            std::ptr::from_ref(parent.nodes().last().unwrap().green())
        };
        let (old, at) = (Source::parse(syntax, text.into()), text.find(typed_after).unwrap() + typed_after.len());
        assert_eq!(last(&old), last(&old.edited(span(at, at), typed)));
    }
}

#[test]
fn positions_count_all_three_line_ends_and_each_kind_of_column() {
    let source = Source::parse(Syntax::XmlContent, "a\r\nb\rc\né𝄞x".into());
    let x = TextSize::of(source.text()) - TextSize::new(1);
    for (columns, column) in [(Columns::Utf8, 6), (Columns::Utf16, 3), (Columns::Characters, 2)] {
        assert_eq!(source.position(x, columns), Position { line: 3, column });
        assert_eq!(source.offset(Position { line: 3, column }, columns), x);
    }
    assert_eq!(source.offset(Position { line: 0, column: 9 }, Columns::Utf16), TextSize::new(1));
    assert_eq!(source.offset(Position { line: 9, column: 0 }, Columns::Utf16), TextSize::of(source.text()));
}
