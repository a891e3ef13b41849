use hedgerow_analysis::Code;

use super::anything;
use crate::fixture::{Fixture, schema, xsd};

/// The text of the root and the value of its attribute, as an XSD sees them.
fn read(doctype: &str, root: &str) -> (String, Option<String>) {
    let fixture = xsd(r#"<xs:element name="a"><xs:complexType><xs:simpleContent><xs:extension base="xs:string">
             <xs:attribute name="b" type="xs:string"/>
           </xs:extension></xs:simpleContent></xs:complexType></xs:element>"#);
    let validated = fixture.validate(&format!("<!DOCTYPE a [{doctype}]>{root}"));
    let element = &validated.assert(&[]).outcome.types[0];
    (element.value.clone().unwrap().text, element.attributes.first().map(|attribute| attribute.value.text.clone()))
}

#[test]
fn written_line_ends_are_normalized_and_referenced_ones_are_not() {
    assert_eq!(read("", "<a>1\r\n2\r3&#13;<![CDATA[\r\n\r]]></a>").0, "1\n2\n3\r\n\n");
    assert_eq!(read("<!ENTITY e '1\r\n2&#13;'>", "<a>&e;</a>").0, "1\n2\r");
}

/// The table of XML 1.0, section 3.3.3.
#[test]
fn values_are_normalized_by_their_declared_type() {
    let entities = "<!ENTITY d '&#xD;'><!ENTITY a '&#xA;'><!ENTITY da '&#xD;&#xA;'>";
    let rows = [
        ("\r\n\nxyz", "  xyz", "xyz"),
        ("&d;&d;A&a;&#x20;&a;B&da;", "  A   B  ", "A B"),
        ("&#xd;&#xd;A&#xa;&#xa;B&#xd;&#xa;", "\r\rA\n\nB\r\n", "\r\rA\n\nB\r\n"),
    ];
    for (written, as_text, as_tokens) in rows {
        let root = format!("<a b='{written}'/>");
        assert_eq!(read(entities, &root).1.unwrap(), as_text);
        assert_eq!(read(&format!("{entities}<!ATTLIST a b NMTOKENS #IMPLIED>"), &root).1.unwrap(), as_tokens);
    }
}

#[test]
fn a_doctype_gives_defaults_and_namespaces_under_another_schema() {
    assert_eq!(read("<!ENTITY e 'y'><!ATTLIST a b NMTOKENS ' x  &e; ' b CDATA 'later'>", "<a/>").1.unwrap(), "x y");
    Fixture::new(&[("a.xsd", &schema("targetNamespace='u'", "<xs:element name='a'/>"))])
        .accepts("<!DOCTYPE other [<!ATTLIST a xmlns CDATA #FIXED 'u'><!ELEMENT a EMPTY><!ELEMENT a ANY>]><a>x</a>")
        .rejects("<a/>", &["content: a"]);
}

#[test]
fn an_entity_has_to_be_well_formed_by_itself() {
    let fixture = anything();
    let cases = [
        ("<!ENTITY e '<b>'>", "<a>&e;</b></a>"),
        ("<!ENTITY e '</a><a>'>", "<a>&e;</a>"),
        ("<!ENTITY e '&#60;'>", "<a>&e;b/></a>"),
        ("<!ENTITY e '&#60;'>", "<a b='&e;'/>"),
        ("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a>&e;</a>"),
        ("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a b='&e;'/>"),
        ("<!ENTITY e SYSTEM 'e.xml'>", "<a b='&e;'/>"),
        ("<!NOTATION n SYSTEM ''><!ENTITY e SYSTEM 'e.png' NDATA n>", "<a>&e;</a>"),
    ];
    for (doctype, root) in cases {
        fixture.rejects(&format!("<!DOCTYPE a [{doctype}]>{root}"), &["syntax: &e;"]);
    }
}

#[test]
fn a_finding_in_an_external_entity_stands_in_its_file() {
    let (one, two) = ("<?xml encoding='UTF-8'?><b/>&two;<c/>", "<b>x</b>");
    let dtd = "<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ENTITY one SYSTEM 'one.ent'><!ENTITY two SYSTEM 'in/two.ent'>";
    let fixture = Fixture::new(&[("a.dtd", dtd), ("one.ent", one), ("in/two.ent", two)]);
    let text = "<a>&one;<d/></a>";
    let validated = fixture.validate(text);
    let shown = validated.outcome.findings.iter().map(|finding| match &*finding.span.file.name() {
        "one.ent" => &one[finding.span.range],
        "two.ent" => &two[finding.span.range],
        _ => &text[finding.span.range],
    });
    assert_eq!(shown.collect::<Vec<_>>(), ["d", "x", "c"]);
    assert_eq!(validated.text(validated.outcome.findings[1].related.last().unwrap().span), "&one;");
    let tags: Vec<_> = validated.outcome.types.iter().map(|element| &text[element.range]).collect();
    assert_eq!(tags, ["<a>", "&one;", "&one;", "&one;", "<d/>"]);
}

#[test]
fn entities_and_defaults_cannot_blow_a_document_up() {
    let mut fixture = anything();
    fixture.options.limits.entity_expansion = 10_000;
    let schema = hedgerow_documents::validation::Schema::new(&fixture.loaded, &fixture.options);
    let doubling: String = (0..60).map(|level| format!("<!ENTITY e{} '&e{level};&e{level};'>", level + 1)).collect();
    let long_default = format!("<!ATTLIST b c CDATA '{}'>", "x".repeat(5_000));
    let documents = [
        format!("<!DOCTYPE a [<!ENTITY e0 ''>{doubling}]><a>&e60;</a>"),
        format!("<!DOCTYPE a [<!ENTITY e0 ''>{doubling}]><a b='&e60;'/>"),
        format!("<!DOCTYPE a [{long_default}]><a>{}</a>", "<b/>".repeat(1_000)),
    ];
    for text in documents {
        let findings = schema.validate_text(&text).findings;
        assert_eq!(findings.iter().map(|finding| finding.code).collect::<Vec<_>>(), [Code::Limit]);
        assert!(findings[0].withholds_verdict && findings[0].message().contains("entity-expansion"));
    }
}
