//! Values, and the rules that no grammar states: IDs, keys, assertions and type alternatives.

use std::collections::BTreeSet;

use hedgerow_schema::datatypes::{SimpleType, Version};

use super::{holder, restricted};
use crate::fixture::{Fixture, dtd, rnc, schema, xsd};

#[test]
fn every_built_in_type_has_varied_values() {
    let is_plain = |name: &&str| !matches!(*name, "error" | "NOTATION" | "ID" | "IDREF" | "IDREFS");
    let names: Vec<_> = SimpleType::builtin_names(Version::V1_1).filter(is_plain).collect();
    let fixture =
        xsd(&names.iter().map(|name| format!(r#"<xs:element name="{name}" type="xs:{name}"/>"#)).collect::<String>());
    for name in names {
        assert!(BTreeSet::from_iter(fixture.samples(name).unwrap()).len() > 1, "{name}");
    }
}

#[test]
fn values_meet_facets_together() {
    let cases = [
        ("string", r#"<xs:pattern value="[A-Z]{2}\d+(-\p{IsGreek})?"/><xs:minLength value="9"/>"#),
        ("string", r#"<xs:length value="5000"/>"#),
        (
            "decimal",
            r#"<xs:minExclusive value="0.001"/><xs:maxExclusive value="0.002"/><xs:fractionDigits value="4"/>"#,
        ),
        ("int", r#"<xs:pattern value="\d*7"/><xs:minInclusive value="500"/><xs:maxInclusive value="600"/>"#),
        ("date", r#"<xs:minExclusive value="2100-01-01"/><xs:maxExclusive value="2100-03-01"/>"#),
        ("NMTOKENS", r#"<xs:length value="4"/>"#),
        ("base64Binary", r#"<xs:length value="7"/>"#),
        ("QName", r#"<xs:pattern value="p:[a-z]+"/>"#),
    ];
    for (base, facets) in cases {
        let samples = xsd(&restricted("a", base, facets)).samples("").unwrap();
        assert!(BTreeSet::from_iter(&samples).len() > 1, "{samples:?}");
    }
}

#[test]
fn listed_names_keep_their_namespaces() {
    let body = restricted("a", "QName", r#"<xs:enumeration value="one"/>"#)
        + &restricted("b", "NOTATION", r#"<xs:enumeration value="png"/>"#)
        + r#"<xs:notation name="png" public="png"/><xs:element name="c" type="xs:QName" fixed="n" xmlns=""/>"#;
    let fixture = Fixture::new(&[("a.xsd", &schema(r#"targetNamespace="urn:own" xmlns="urn:own""#, &body))]);
    assert_eq!(fixture.smallest("a"), r#"<a xmlns="urn:own" xmlns:own="urn:own">own:one</a>"#);
    assert!(fixture.smallest("b").contains(">own:png<"));
    assert_eq!(fixture.smallest("c"), r#"<own:c xmlns:own="urn:own">n</own:c>"#);
}

#[test]
fn relax_ng_has_lists_exceptions_and_attributes_that_depend_on_children() {
    let fixture = rnc(r#"element a { attribute k { list { "x", xsd:int+ } }, attribute l { xsd:int - ("1" | "0") },
        ((attribute m { text }, element b { empty }) | (element c { empty }, element c { empty })) }"#);
    assert_eq!(fixture.smallest(""), r#"<a k="x 1" l="-1" m="a"><b/></a>"#);
}

#[test]
fn ids_are_distinct_and_references_get_a_target() {
    let fixture = dtd("<!ELEMENT twice (own, own)> <!ELEMENT own EMPTY> <!ATTLIST own id ID #REQUIRED>
        <!ELEMENT link EMPTY> <!ATTLIST link to IDREF #FIXED 'there' id ID #IMPLIED>
        <!ELEMENT far (ref, own?)> <!ELEMENT ref EMPTY> <!ATTLIST ref to IDREFS #REQUIRED>");
    assert_eq!(fixture.smallest("twice"), r#"<twice><own id="a"/><own id="id2"/></twice>"#);
    assert_eq!(fixture.smallest("link"), r#"<link to="there" id="there"/>"#);
    assert!(fixture.samples("far").unwrap().iter().all(|sample| sample.contains("<own")));
    let fixture =
        dtd("<!ELEMENT a (b?)> <!ATTLIST a id ID #IMPLIED> <!ELEMENT b EMPTY> <!ATTLIST b to IDREF #REQUIRED>");
    assert_eq!(fixture.smallest("b"), r#"<a id="a"><b to="a"/></a>"#);
}

#[test]
fn an_entity_is_one_of_the_dtd_or_else_is_declared() {
    let picture = "<!ELEMENT a EMPTY> <!ATTLIST a src ENTITY #REQUIRED> <!NOTATION png SYSTEM 'png'>";
    assert_eq!(dtd(&format!("{picture} <!ENTITY logo SYSTEM 'l.png' NDATA png>")).smallest(""), r#"<a src="logo"/>"#);
    assert!(dtd(picture).smallest("").contains("<!ENTITY a SYSTEM"));
    assert!(xsd(r#"<xs:element name="a" type="xs:ENTITY"/>"#).smallest("").contains("<!ENTITY a SYSTEM"));
}

#[test]
fn keys_are_present_distinct_and_referred_to() {
    let fixture = xsd(r#"<xs:element name="r"><xs:complexType><xs:sequence>
          <xs:element name="use" minOccurs="2" maxOccurs="9" type="xs:int"/>
          <xs:element name="item" minOccurs="0" maxOccurs="9"><xs:complexType>
            <xs:sequence><xs:element name="size" type="xs:boolean" minOccurs="0"/></xs:sequence>
            <xs:attribute name="n" type="xs:int"/></xs:complexType></xs:element>
        </xs:sequence></xs:complexType>
        <xs:key name="k"><xs:selector xpath=".//item"/><xs:field xpath="@n"/></xs:key>
        <xs:unique name="u"><xs:selector xpath="item"/><xs:field xpath="size"/></xs:unique>
        <xs:keyref name="f" refer="k"><xs:selector xpath="use"/><xs:field xpath="."/></xs:keyref></xs:element>"#);
    let samples = fixture.samples("").unwrap();
    assert!(samples.iter().all(|sample| sample.contains("<item n=")), "{samples:#?}");
    assert!(samples.iter().any(|sample| sample.matches("<item").count() > 2), "{samples:#?}");
}

#[test]
fn assertions_are_met_by_search() {
    let attributes = r#"<xs:sequence><xs:element name="b" minOccurs="0" maxOccurs="unbounded"><xs:complexType/></xs:element></xs:sequence>
        <xs:attribute name="min" type="xs:int"/><xs:attribute name="max" type="xs:int"/><xs:attribute name="kind"/>"#;
    // With the number of attributes and elements that each needs.
    for (test, parts) in [
        ("@min lt @max", 3),
        ("@kind = 'rare' and @min = 4711", 3),
        ("count(b) = 17", 18),
        ("@kind eq string(@min) and @min", 3),
    ] {
        let fixture = xsd(&holder("a", &format!(r#"{attributes}<xs:assert test="{test}"/>"#)));
        assert_eq!(fixture.smallest("").matches(['=', '/']).count(), parts, "{test}");
    }
    let even = xsd(&restricted("a", "int", r#"<xs:assertion test="$value mod 14 = 0 and $value gt 0"/>"#)).smallest("");
    assert_eq!(even.trim_matches(|c: char| !c.is_ascii_digit()).parse::<u32>().unwrap() % 14, 0);
}

#[test]
fn a_type_alternative_is_chosen_by_its_attribute() {
    let fixture = xsd(
        r#"<xs:complexType name="T"><xs:sequence><xs:element name="b"/></xs:sequence><xs:attribute name="kind"/></xs:complexType>
        <xs:element name="a"><xs:alternative test="@kind = 'full'" type="T"/><xs:alternative type="xs:error"/></xs:element>"#,
    );
    assert!(fixture.smallest("").starts_with(r#"<a kind="full"><b"#));
}
