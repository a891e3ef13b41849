use crate::fixture::{Checked, Fixture, schema, schema_in, sequence, xsd};

#[test]
fn a_slip_gets_the_near_name_once_for_all_its_uses() {
    xsd(r#"<xs:complexType name="Address"/><xs:element name="a" type="Adress"/><xs:element name="b" type="Adress"/>"#)
        .assert(&["error[unresolved] Adress"])
        .related(&["Adress"])
        .says("did you mean `Address`?");
    xsd(r#"<xs:element name="a" type="xs:strnig"/>"#).says("did you mean `xs:string`?");
}

#[test]
fn a_missing_prefix_is_named_as_the_cause() {
    xsd(r#"<xs:element name="a" type="string"/><xs:element name="b" type="date"/>"#)
        .assert(&["error[unresolved] string"])
        .says("did you mean `xs:string`?");
    xsd(r#"<xs:element name="a" type="p:A"/><xs:element name="b" type="p:B"/>"#)
        .assert(&["error[unresolved] p:A"])
        .says("the prefix `p` is not declared");
    let unprefixed =
        schema(r#"targetNamespace="urn:t""#, r#"<xs:complexType name="T"/><xs:element name="a" type="T"/>"#);
    Fixture::new(&[("a.xsd", &unprefixed)]).check().assert(&["error[unresolved] T"]).says(r#"xmlns:p="urn:t""#);
}

/// A schema that uses two names from `urn:o`, which `other.xsd` defines.
fn importing(directive: &str) -> Checked {
    let uses = r#"<xs:element name="a" type="o:A"/><xs:element name="b" type="o:B"/>"#;
    let other = schema_in("urn:o", "", r#"<xs:complexType name="A"/><xs:complexType name="B"/>"#);
    Fixture::new(&[("a.xsd", &schema(r#"xmlns:o="urn:o""#, &format!("{directive}{uses}"))), ("other.xsd", &other)])
        .check_root(&["a.xsd"])
}

#[test]
fn a_missing_import_is_one_finding_however_many_names_it_costs() {
    let import = |location: &str| importing(&format!(r#"<xs:import namespace="urn:o" schemaLocation="{location}"/>"#));
    import("other.xsd").assert(&[]);
    importing("").assert(&["error[unresolved] o:A"]).says("which this file does not import");
    import("gone.xsd").assert(&["error[unresolved] gone.xsd"]).related(&["o:A", "o:B"]);
    import("https://example.org/o.xsd")
        .assert(&["warning[unreadable] https://example.org/o.xsd"])
        .says("not fully checked");
    importing(r#"<xs:import namespace="urn:o"/>"#).assert(&[r#"error[unresolved] <xs:import namespace="urn:o"/>"#]);
    importing(r#"<xs:import namespace="urn:p" schemaLocation="other.xsd"/>"#).assert(&["error[structure] other.xsd"]);
}

#[test]
fn a_file_that_nothing_needs_is_a_warning() {
    xsd(r#"<xs:include schemaLocation="gone.xsd"/>"#).assert(&["warning[unreadable] gone.xsd"]);
}

#[test]
fn the_attributes_of_the_xml_namespace_are_built_in() {
    let import = r#"<xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>"#;
    let user =
        |name: &str| xsd(&format!(r#"{import}<xs:complexType name="T"><xs:attribute ref="{name}"/></xs:complexType>"#));
    user("xml:lang").assert(&[]);
    user("xml:lnag").assert(&["error[unresolved] xml:lnag"]).says("`xml:lang`");
}

#[test]
fn each_cycle_is_one_finding() {
    let group = |name: &str, next: &str| {
        format!(
            r#"<xs:group name="{name}"><xs:sequence><xs:group ref="{next}" minOccurs="0"/></xs:sequence></xs:group>"#
        )
    };
    xsd(&(group("A", "B") + &group("B", "A") + &sequence("T", r#"<xs:group ref="B"/>"#)))
        .assert(&["error[circular] B"])
        .related(&["A"])
        .says("group `A` contains itself, through `B`");
    xsd(r#"<xs:simpleType name="U"><xs:union memberTypes="xs:int U"/></xs:simpleType>"#).assert(&["error[circular] U"]);
    xsd(r#"<xs:complexType name="T"><xs:complexContent><xs:extension base="T"/></xs:complexContent></xs:complexType>"#)
        .assert(&["error[circular] T"]);
    xsd(r#"<xs:element name="a" substitutionGroup="b"/><xs:element name="b" substitutionGroup="a"/>"#)
        .assert(&["error[circular] b"]);
    xsd(&sequence("T", r#"<xs:element name="again" type="T" minOccurs="0"/>"#)).assert(&[]);
}

#[test]
fn names_clash_only_within_one_kind() {
    xsd(r#"<xs:element name="N"/><xs:attribute name="N"/><xs:complexType name="N"/>"#).assert(&[]);
    xsd(r#"<xs:complexType name="N"/><xs:simpleType name="N"><xs:list itemType="xs:int"/></xs:simpleType>"#)
        .assert(&["error[duplicate] N"])
        .related(&["N"]);
}

#[test]
fn two_copies_of_an_imported_namespace_are_a_warning_but_two_includes_an_error() {
    let copy = schema_in("urn:o", "", r#"<xs:element name="e"/>"#);
    let brought_by = |root: String| Fixture::new(&[("a.xsd", &root), ("one.xsd", &copy), ("two.xsd", &copy)]).check();
    let twice = |directive: &str| {
        format!(r#"<xs:{directive} schemaLocation="one.xsd"/><xs:{directive} schemaLocation="two.xsd"/>"#)
    };
    brought_by(schema("", &twice(r#"import namespace="urn:o""#))).assert(&["warning[duplicate] two.xsd: e"]);
    brought_by(schema_in("urn:o", "", &twice("include"))).assert(&["error[duplicate] two.xsd: e"]);
}

#[test]
fn half_typed_markup_gives_one_error_and_the_rest_is_still_checked() {
    let conflict =
        sequence("Later", r#"<xs:element name="x" type="Typed" minOccurs="0"/><xs:element name="x" type="Typed"/>"#);
    let whole = "  <xs:complexType name=\"Typed\">\n    <xs:sequence>\n      <xs:element name=\"y\" type=\"xs:int\"/>\n    </xs:sequence>\n  </xs:complexType>\n";
    for (at, c) in whole.char_indices().filter(|(_, c)| "<>/=\"".contains(*c)) {
        let text = format!("{}{}  {conflict}", &whole[..at], &whole[at + 1..]);
        let codes: Vec<_> = xsd(&text).0.findings.iter().map(|finding| finding.code.as_str()).collect();
        // Without its `<`, an empty-element tag is well-formed text.
        let is_text = whole[at..].starts_with("<xs:element");
        assert!(
            codes == ["syntax", "upa"] || (is_text && codes.last() == Some(&"upa")),
            "{codes:?} without `{c}` in {text}"
        );
    }
}

#[test]
fn only_xml_1_1_can_undeclare_a_prefix() {
    let text = schema("", "<xs:element name='a' xmlns:p=''/>");
    let codes = |text: &str| Fixture::new(&[("a.xsd", text)]).check().0.findings.into_iter().map(|it| it.code.as_str());
    assert!(codes(&text).eq(["syntax"]));
    assert_eq!(codes(&format!("<?xml version='1.1'?>{text}")).count(), 0);
}
