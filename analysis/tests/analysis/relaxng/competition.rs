use crate::fixture::{Checked, Fixture};

use super::rnc;

const RIVALS: &str = "\none = element p { text }\ntwo = element (p) { empty }\nx = element x { empty }";

fn schema(content: &str) -> String {
    format!("start = element r {{ x, ({content}) }}{RIVALS}")
}

fn errors(target: &str, text: &str) -> Vec<String> {
    let mut fixture = Fixture::new(&[("a.rnc", text)]);
    fixture.settings.target = Some(target.parse().unwrap());
    Checked::brief(&fixture.check()).into_iter().filter(|finding| finding.starts_with("error")).collect()
}

#[test]
fn there_are_three_grades() {
    rnc(&schema("one, element q { two }")).assert(&["hint[competition] element (p)"]).related(&["element p"]);
    rnc(&schema("one, two*")).assert(&["information[competition] element (p)"]).says("earlier children tell");
    rnc(&schema("one*, two"))
        .assert(&["information[competition] element (p)"])
        .says("after `<x>`")
        .witness(&["x", "p"]);
}

#[test]
fn a_wildcard_does_not_hide_the_pairs_in_its_reach() {
    let text =
        format!("any = element * - (r | q | x) {{ x }}\n{}", schema("one, element q { two }, element x { any }"));
    let found = rnc(&text);
    let hint = found.0.findings.iter().find(|finding| found.text(finding.span) == "element (p)").unwrap();
    assert_eq!(found.text(hint.related[0].span), "element p");
}

#[test]
fn a_target_makes_errors_of_the_grades_beyond_it() {
    let apart = schema("one, element q { two }");
    assert_eq!(errors("xsd", &apart), [""; 0]);
    assert_eq!(errors("dtd", &apart), ["error[competition] element (p)"]);
    assert_eq!(errors("xsd", &schema("one, two*")), ["error[competition] element (p)"]);
}

#[test]
fn patterns_with_the_same_content_are_harmless() {
    rnc("element r { element p { text }, element (p) { text } }")
        .assert(&["hint[competition] element (p)"])
        .says("could be one");
    let same = "start = element r { element p { x+ }, element p { x, x* } }\nx = element x { empty }";
    assert_eq!(errors("dtd", same), [""; 0]);
}

#[test]
fn a_target_judges_determinism_interleave_and_attributes() {
    let check = |target, content: &str| {
        let found = errors(
            target,
            &format!("start = element r {{ {content} }}\na = element a {{ empty }}\nb = element b {{ empty }}"),
        );
        found.iter().map(|finding| finding["error[".len()..finding.find(']').unwrap()].to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(check("xsd", "a?, a"), ["upa"]);
    assert_eq!(check("none", "a?, a"), [""; 0]);
    for fine in ["a & b? & attribute c { text }", "mixed { a* & b* }", "attribute c { text }?, (a | b)"] {
        assert_eq!(check("xsd", fine), [""; 0], "{fine}");
    }
    for beyond in ["a+ & b", "(a & b)+", "attribute c { text } | a", "(attribute c { text }, attribute d { text })?"] {
        assert_eq!(check("xsd", beyond), ["inexpressible"], "{beyond}");
    }
    assert_eq!(check("dtd", "a & b"), ["inexpressible"]);
}

#[test]
fn hover_shows_documentation_content_rivals_and_the_class() {
    let text = "start = element r { one?, two }\n## The first.\none = element p { attribute n { text } }\ntwo = element p { empty }";
    let fixture = Fixture::new(&[("a.rnc", text)]);
    let snapshot = fixture.folder().load();
    let hover = |marked| {
        let (file, offset) = fixture.place("a.rnc", marked);
        snapshot.hover(file, offset).unwrap().plain_text()
    };
    for (marked, parts) in [
        ("o$ne?", &["Pattern `one`", "The first.", "Attributes: `n`", "element `p` in `two`"][..]),
        ("st$art", &["p?, p", "Not deterministic", "`regular`"]),
    ] {
        assert!(parts.iter().all(|part| hover(marked).contains(part)), "{}", hover(marked));
    }
}
