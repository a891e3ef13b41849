//! Why there is no sample, and where.

use super::{holder, restricted};
use crate::fixture::{Fixture, dtd, rnc, xsd};

/// The code, the text at the finding's place, and the message.
#[track_caller]
fn assert_refused(fixture: &Fixture, root: &str, expected: [&str; 3]) {
    let finding = fixture.samples(root).unwrap_err();
    let place = &fixture.report.source(finding.span.file).unwrap().text()[finding.span.range];
    assert_eq!(finding.code.as_str(), expected[0]);
    assert!(place.contains(expected[1]) && finding.message().contains(expected[2]), "{place}: {}", finding.message());
}

#[test]
fn endless_recursion() {
    let fixture = dtd("<!ELEMENT a (b)> <!ELEMENT b (c+)> <!ELEMENT c (b | c)>");
    assert_refused(&fixture, "a", ["empty", "b", "`<b>` has to contain itself without end"]);
}

#[test]
fn an_empty_value_space() {
    let fixture = xsd(&restricted("a", "int", r#"<xs:minExclusive value="1"/><xs:maxExclusive value="2"/>"#));
    assert_refused(&fixture, "", ["empty", r#"name="a""#, "no whole number"]);
    let fixture = xsd(&restricted("a", "int", r#"<xs:pattern value="x"/>"#));
    assert_refused(&fixture, "", ["limit", r#"name="a""#, "no value for `<a>` was found"]);
}

#[test]
fn a_huge_count() {
    let huge = r#"minOccurs="1000000000000000000000000000000" maxOccurs="unbounded""#;
    let fixture = xsd(&holder("a", &format!(r#"<xs:sequence><xs:element name="b" {huge}/></xs:sequence>"#)));
    assert_refused(&fixture, "", ["limit", r#"name="b""#, "occur 1000000000000000000000000000000 times"]);
    let emptiable = format!(r#"<xs:sequence {huge}><xs:element name="b" minOccurs="0"/></xs:sequence>"#);
    assert_eq!(xsd(&holder("a", &emptiable)).smallest(""), "<a/>");
}

#[test]
fn a_document_that_doubles_with_each_level() {
    let levels: String = (0..80).map(|level| format!("<!ELEMENT e{level} (e{0}, e{0})>", level + 1)).collect();
    assert_refused(&dtd(&(levels + "<!ELEMENT e80 EMPTY>")), "", ["limit", "e", "over 200000 elements"]);
}

#[test]
fn an_assertion_that_nothing_meets() {
    let fixture = xsd(&holder("a", r#"<xs:assert test="false()"/>"#));
    assert_refused(&fixture, "", ["limit", "false()", "no valid `<a>` was found"]);
}

#[test]
fn something_abstract_or_without_a_place() {
    let fixture = xsd(
        r#"<xs:element name="a" abstract="true"/><xs:complexType name="T" abstract="true"/><xs:element name="b" type="T"/>"#,
    );
    assert_refused(&fixture, "a", ["empty", r#"name="a""#, "it is abstract"]);
    assert_refused(&fixture, "b", ["empty", r#"name="b""#, "the type of `<b>` is abstract"]);
    let fixture = rnc("start = element a { (element b { empty }, c)? } c = element c { c }");
    assert_refused(&fixture, "b", ["empty", "element b", "no valid document has a place for it"]);
}
