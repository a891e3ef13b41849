//! Roots, routes, types and the way a sample is written.

use hedgerow_analysis::{Code, FileId, TextSize};
use hedgerow_documents::sample::{reaching, sample_at};

use super::{holder, one_line};
use crate::fixture::{Fixture, dtd, rnc, schema, xsd};

#[test]
fn the_root_is_what_nothing_holds_and_holds_the_most() {
    let fixture = dtd("<!ELEMENT c EMPTY> <!ELEMENT odd (c)> <!ELEMENT b (c?)> <!ELEMENT top (top | b)>");
    assert_eq!(fixture.samples("").unwrap()[0], "<top>\n  <b/>\n</top>\n");
    assert_eq!(fixture.smallest("odd"), "<odd><c/></odd>");
}

#[test]
fn an_element_that_may_not_be_the_root_comes_in_its_smallest_surroundings() {
    let fixture = rnc("start = element r { (element far { x, x, wanted } | element near { x, wanted? })? }
        x = element x { empty } wanted = element wanted { attribute k { xsd:date } }");
    assert_eq!(fixture.smallest("wanted"), r#"<r><near><x/><wanted k="2000-01-01"/></near></r>"#);
    assert!(fixture.samples("wanted").unwrap().iter().all(|sample| sample.contains("<wanted")));
}

#[test]
fn abstract_things_get_substitutes_and_types() {
    let fixture = xsd(r#"<xs:complexType name="Base" abstract="true"/>
        <xs:complexType name="Real"><xs:complexContent><xs:extension base="Base">
        <xs:sequence><xs:element name="inner" minOccurs="0"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>
        <xs:element name="head" type="Base" abstract="true"/><xs:element name="member" substitutionGroup="head"/>"#);
    assert_eq!(fixture.smallest("head"), r#"<member xsi:type="Real"/>"#);
    assert_eq!(fixture.smallest("inner"), r#"<member xsi:type="Real"><inner/></member>"#);
}

#[test]
fn an_element_of_a_type_that_nothing_has_comes_under_a_made_up_root() {
    let fixture = xsd(r#"<xs:complexType name="T"><xs:sequence><xs:element name="b"/></xs:sequence></xs:complexType>"#);
    assert!(fixture.smallest("b").ends_with(r#" xsi:type="T"><b/></other:anyName>"#));
}

#[test]
fn nil_is_used_only_where_nothing_else_ends_a_recursion() {
    let fixture = xsd(r#"<xs:complexType name="T"><xs:sequence><xs:element ref="a"/></xs:sequence></xs:complexType>
        <xs:element name="a" type="T" nillable="true"/><xs:element name="b" type="xs:int" nillable="true"/>"#);
    assert_eq!([fixture.smallest("a"), fixture.smallest("b")], [r#"<a xsi:nil="true"/>"#, "<b>1</b>"]);
}

#[test]
fn required_wildcards_are_filled() {
    let any = |name, attributes| holder(name, &format!("<xs:sequence><xs:any {attributes}/></xs:sequence>"));
    let body =
        [any("a", r#"namespace="urn:far" processContents="lax""#), any("b", ""), any("c", r#"namespace="urn:far""#)];
    let fixture = xsd(&(body.concat() + r#"<xs:element name="leaf" type="xs:int"/>"#));
    assert_eq!(fixture.smallest("a"), r#"<a xmlns:far="urn:far"><far:anyName/></a>"#);
    assert_eq!(fixture.smallest("b"), "<b><leaf>1</leaf></b>");
    assert!(fixture.smallest("c").contains(r#"<far:anyName xsi:type="xs:string"/>"#));
}

#[test]
fn prefixes_are_the_authors_and_a_default_namespace_is_used_where_it_can_be() {
    let body = holder("a", r#"<xs:sequence><xs:element name="b"/></xs:sequence>"#);
    let sample = |form| {
        let attributes = format!(r#"targetNamespace="urn:x" xmlns:own="urn:x" elementFormDefault="{form}""#);
        Fixture::new(&[("a.xsd", &schema(&attributes, &body))]).smallest("")
    };
    assert_eq!(sample("qualified"), r#"<a xmlns="urn:x"><b/></a>"#);
    assert_eq!(sample("unqualified"), r#"<own:a xmlns:own="urn:x"><b/></own:a>"#);
}

#[test]
fn a_dtd_gets_the_namespace_declarations_that_it_allows() {
    let fixture =
        dtd("<!ELEMENT a (m:b)> <!ELEMENT m:b EMPTY> <!ATTLIST m:b x:k CDATA #REQUIRED xmlns:x CDATA #IMPLIED>
        <!ATTLIST a xmlns CDATA #FIXED 'urn:a' xmlns:m CDATA 'urn:m' lost:k CDATA #IMPLIED>");
    assert_eq!(fixture.smallest(""), r#"<a xmlns="urn:a" xmlns:m="urn:m"><m:b x:k="a" xmlns:x="urn:example:x"/></a>"#);
    assert!(fixture.samples("").unwrap().iter().all(|sample| !sample.contains("lost")));
}

#[test]
fn special_characters_are_escaped() {
    let fixture = rnc(r#"element a { attribute k { string '<"\x{9}\x{A}' }, string "&]]>\x{D}\x{9B}" }"#);
    assert_eq!(fixture.smallest(""), r#"<a k="&lt;&quot;&#9;&#10;">&amp;]]&gt;&#13;&#155;</a>"#);
}

#[test]
fn a_declaration_gives_a_document_that_is_focused_on_it() {
    let fixture =
        xsd(&holder("a", r#"<xs:sequence><xs:element name="b"/><xs:element name="b" minOccurs="0"/></xs:sequence>"#));
    let offset = std::fs::read_to_string(fixture.path("a.xsd")).unwrap().find("minOccurs").unwrap();
    let sample = sample_at(&fixture.loaded, FileId::of(&fixture.path("a.xsd")), TextSize::new(offset as u32)).unwrap();
    assert_eq!(one_line(&sample.text), "<a><b/><b/></a>");
    assert_eq!((&sample.text[sample.focus], sample.text.rfind("<b/>")), ("<b/>", Some(sample.focus.start().into())));
}

#[test]
fn a_conflict_gives_a_whole_document_that_reaches_it() {
    let choice = r#"<xs:sequence><xs:element name="x" minOccurs="2" maxOccurs="2"/><xs:element name="y" minOccurs="0"/>
        <xs:element name="y" minOccurs="0"/><xs:element name="z"/></xs:sequence>"#;
    let inner = holder("m", choice).replacen('>', r#" minOccurs="0">"#, 1);
    let fixtures = [
        (xsd(&holder("r", &format!("<xs:sequence>{inner}</xs:sequence>"))), "<r><m><x/><x/><y/><z/></m></r>"),
        (
            dtd("<!ELEMENT m (x, y?, y?, z)> <!ELEMENT x EMPTY> <!ELEMENT y EMPTY> <!ELEMENT z EMPTY>"),
            "<m><x/><y/><z/></m>",
        ),
    ];
    for (fixture, expected) in fixtures {
        let conflict = fixture.report.findings.iter().find(|finding| finding.code == Code::Upa).unwrap();
        let sample = reaching(&fixture.loaded, conflict).unwrap();
        assert_eq!((one_line(&sample.text).as_str(), &sample.text[sample.focus]), (expected, "<y/>"));
    }
}
