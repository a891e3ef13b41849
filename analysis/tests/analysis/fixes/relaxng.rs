//! Fixes in RELAX NG, in both syntaxes.

use crate::fixture::Fixture;

const LEAVES: &str = "\na = element a { empty }\nb = element b { empty }\nc = element c { empty }\n";

fn targeted(name: &str, text: &str) -> Fixture {
    let mut fixture = Fixture::new(&[(name, text)]);
    fixture.settings.target = Some("xsd".parse().unwrap());
    fixture
}

fn compact(content: &str) -> String {
    format!("start = element m {{ {content} }}{LEAVES}")
}

fn xml(content: &str) -> String {
    format!("<element name=\"m\" xmlns=\"http://relaxng.org/ns/structure/1.0\">\n{content}\n</element>\n")
}

#[test]
fn a_compact_model_is_rewritten_around_its_attributes_and_comments() {
    for (before, after) in [
        ("a?, a", "a, a?"),
        ("(a | b)*, a", "(b*, a)+"),
        ("(a, b) | (a, c)", "(a, (b | c))"),
        ("c, ((a, b)*, a)?", "c, (a, (b, a)*)?"),
        ("attribute x { text }, a?, attribute y { text }, a", "attribute x { text }, a, a?, attribute y { text }"),
        ("mixed { a?, # why\n a }", "mixed { # why\na, a? }"),
        ("element d { text }?, element d {text}", "element d { text }, element d {text}?"),
    ] {
        assert_eq!(targeted("a.rnc", &compact(before)).fixed("a.rnc"), compact(after));
    }
}

#[test]
fn a_definition_is_repaired_in_place_and_otherwise_stays_closed() {
    let with = |content, shared| format!("{}shared = {shared}\n", compact(content));
    assert_eq!(targeted("a.rnc", &with("c, shared", "a?, a")).fixed("a.rnc"), with("c, shared", "a, a?"));
    assert_eq!(
        targeted("a.rnc", &with("shared*, c?, shared*", "a | b")).fixed("a.rnc"),
        with("shared*, (c, shared*)?", "a | b")
    );
}

#[test]
fn attributes_or_text_that_go_with_one_member_stop_the_rewrite() {
    for content in [
        "(attribute x { text }, a, b) | (a, c)",
        "a?, (attribute x { text }, b?), a",
        "a?, mixed { b? }, a",
        "a?, text, a",
    ] {
        targeted("a.rnc", &compact(content)).refuses("attributes or text in that part would have to move");
    }
}

#[test]
fn an_xml_model_is_rewritten_in_its_own_layout() {
    let a = r#"<element name="a"><empty/></element>"#;
    let before = xml(&format!("  <optional>\n    <!-- why -->\n    {a}\n  </optional>\n  {a}"));
    let after = xml(&format!("  <!-- why -->\n  {a}\n  <optional>\n    {a}\n  </optional>"));
    assert_eq!(targeted("a.rng", &before).fixed("a.rng"), after);
}

#[test]
fn patterns_that_are_alike_become_one_definition() {
    let merged = |name, text: &str| {
        let (title, text) = Fixture::new(&[(name, text)]).offers().remove(0);
        assert!(title.starts_with("Use one definition"), "{title}");
        Fixture::new(&[(name, &text)]).check().assert(&[]);
        text
    };
    let twice = "element m { element text { text }, element n { element text { text } } }";
    let once = "start = element m { \\text, element n { \\text } }\n\\text = element text { text }";
    assert_eq!(merged("a.rnc", twice), once);
    assert_eq!(merged("a.rnc", &format!("start = {twice}")), once);
    assert_eq!(
        merged("a.rnc", "start = element m { d, element d { text } }\nd = element d { text }"),
        "start = element m { d, d }\nd = element d { text }"
    );
    let a = "  <element name=\"a\"><text/></element>";
    assert_eq!(merged("a.rng", &xml(&format!("{a}\n{a}"))).matches("<ref name=\"a\"/>").count(), 2);
}

#[test]
fn a_slip_in_a_reference_is_corrected_or_silenced() {
    let fixture = Fixture::new(&[("a.rnc", "start = element m {\n  titel\n}\ntitle = element title { text }\n")]);
    let texts = fixture.assert_offers("a.rnc", &["Change to `title`", "Silence `unresolved` here"]);
    assert!(texts[1].contains("{\n  # hedgerow: ignore unresolved\n  titel\n}"), "{}", texts[1]);
}
