//! Rewrites in a DTD.

use super::errors;
use crate::fixture::Fixture;

const LEAVES: &str = "\n<!ELEMENT a EMPTY><!ELEMENT b EMPTY><!ELEMENT c EMPTY>";

fn in_dtd(text: &str) -> Fixture {
    Fixture::new(&[("a.dtd", &format!("{text}{LEAVES}"))])
}

#[track_caller]
fn assert_fix(before: &str, after: &str) {
    assert_eq!(in_dtd(before).fixed("a.dtd").strip_suffix(LEAVES).unwrap(), after);
}

#[test]
fn the_classic_models_get_small_rewrites() {
    for (before, after) in [
        ("((a|b)*, a)", "(b*, a)+"),
        ("(a?, a)", "(a, a?)"),
        ("((a,b) | (a,c))", "(a, (b | c))"),
        ("((a,b)*, a)", "(a, (b, a)*)"),
        ("(a | a)", "(a)"),
        ("( c ,\n  a?, a ,b )", "( c ,\n  a, a? ,b )"),
    ] {
        assert_fix(&format!("<!ELEMENT m {before}>"), &format!("<!ELEMENT m {after}>"));
    }
}

#[test]
fn the_help_line_shows_only_the_part_that_changes() {
    in_dtd("<!ELEMENT m (c, a?, a, b)>")
        .advised()
        .says("\nhelp: write `a, a?` for `a?, a`; it accepts the same children");
}

#[test]
fn a_language_without_a_deterministic_model_gets_a_marked_wider_one() {
    let fixture = in_dtd("<!ELEMENT m ((a|b)*, a, (a|b))>");
    fixture.refuses("no deterministic model accepts the same children");
    fixture.assert_offers(
        "a.dtd",
        &["Widen as `(a | b)+`, which also accepts `<a>` (changes what is valid)", "Silence `upa` here"],
    );
}

#[test]
fn a_reference_that_need_not_be_opened_stays() {
    assert_fix(
        "<!ENTITY % x 'a | b'><!ELEMENT m ((%x;)*, c?, (%x;)*)>",
        "<!ENTITY % x 'a | b'><!ELEMENT m ((%x;)*, (c, (%x;)*)?)>",
    );
    assert_fix("<!ENTITY % x 'a'><!ELEMENT m ((%x;)?, %x;)>", "<!ENTITY % x 'a'><!ELEMENT m (%x;, (%x;)?)>");
}

#[test]
fn a_conflict_within_an_entity_is_repaired_there() {
    assert_fix(
        "<!ENTITY % x '(a?, a)'><!ELEMENT m %x;><!ELEMENT n (b, %x;)>",
        "<!ENTITY % x '(a, a?)'><!ELEMENT m %x;><!ELEMENT n (b, %x;)>",
    );
    assert_fix("<!ENTITY % x 'a?, a'><!ELEMENT m (b, %x;)>", "<!ENTITY % x 'a, a?'><!ELEMENT m (b, %x;)>");
}

#[test]
fn mixed_content_stays_flat_and_entities_keep_their_connectors() {
    assert_fix("<!ELEMENT m (#PCDATA | a | b | a)*>", "<!ELEMENT m (#PCDATA | a | b)*>");
    assert_fix("<!ELEMENT m (#PCDATA | a | a)*>", "<!ELEMENT m (#PCDATA | a)*>");
    let entities = "<!ENTITY % x '| a | b'><!ENTITY % y '| b | c'><!ENTITY % z '#PCDATA | a'>";
    for model in ["(#PCDATA %x; %y;)*", "(%z; | b | a | c)*", "(#PCDATA | c %x; | a)*", "(c %x; | a)"] {
        let text = in_dtd(&format!("{entities}<!ELEMENT m {model}>")).fixed("a.dtd");
        assert!(text.starts_with(entities), "{text}");
    }
}

#[test]
fn an_empty_entity_for_customization_stays() {
    let text = in_dtd("<!ENTITY % more ''><!ELEMENT m ((a, b) | (a, c) | b %more;)>").fixed("a.dtd");
    assert!(text.contains("b %more;)"), "{text}");
}

#[test]
fn a_module_does_not_change_if_another_driver_reads_it_differently() {
    let driver = |value| format!("<!ENTITY % x '{value}'><!ENTITY % m SYSTEM 'm.mod'>%m;{LEAVES}");
    Fixture::new(&[("a.dtd", &driver("a")), ("b.dtd", &driver("b")), ("m.mod", "<!ELEMENT m (a | %x;)>")])
        .refuses("the fix was not applied: it would change what is valid in element `m` of `b.dtd`");
}

#[test]
fn a_large_rewrite_waits_for_a_higher_limit() {
    let fixture = in_dtd("<!ELEMENT m (a?, b?, a?, c?, a?)>");
    let held_back = fixture.fix(1);
    assert_eq!(held_back.count, 0);
    assert!(errors(&held_back.report)[0].contains("particles, and `--max-rewrite` is 1"));
    assert_eq!(errors(&fixture.fix(100).report), [""; 0]);
}

#[test]
fn an_internal_subset_is_fixed_too() {
    let fixture = Fixture::new(&[("a.xml", "<!DOCTYPE m [<!ELEMENT m (a?, a)><!ELEMENT a EMPTY>]><m/>")]);
    let mut workspace = fixture.workspace(vec![hedgerow_analysis::Scope::Root(vec![fixture.path("a.xml")])]);
    let fixed = workspace.load().fix_all(hedgerow_analysis::FileId::of(&fixture.path("a.xml")));
    assert!(fixed.texts.values().any(|[_, new]| new.text().contains("m (a, a?)>")));
}

#[test]
fn the_hover_shows_the_rewrite() {
    let fixture = in_dtd("<!ELEMENT m ((a|b)*, a)>");
    let (file, offset) = fixture.place("a.dtd", "$m (");
    let hover = fixture.folder().load().hover(file, offset).unwrap().plain_text();
    assert!(
        hover.ends_with("Write `(b*, a)+` for `(a | b)*, a`; it accepts the same children and is deterministic."),
        "{hover}"
    );
}
