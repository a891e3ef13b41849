//! Fixes for `edc`.

use super::{body, in_xsd};
use crate::fixture::{Fixture, schema, sequence};

const SHORT: &str =
    r#"<xs:simpleType><xs:restriction base="xs:string"><xs:maxLength value="3"/></xs:restriction></xs:simpleType>"#;

#[test]
fn anonymous_types_that_read_the_same_become_one() {
    let before = r#"
  <xs:complexType name="T">
    <xs:sequence>
      <xs:element name="a">
        <xs:complexType>
          <xs:attribute name="x"/>
        </xs:complexType>
      </xs:element>
      <xs:element name="a">
        <xs:complexType><!-- again --><xs:attribute name="x"/></xs:complexType>
      </xs:element>
      <xs:element name="a"><xs:complexType><xs:attribute name="x"/></xs:complexType></xs:element>
    </xs:sequence>
  </xs:complexType>"#;
    let after = r#"
  <xs:complexType name="T">
    <xs:sequence>
      <xs:element name="a" type="aType"/>
      <xs:element name="a" type="aType">
        <!-- again -->
      </xs:element>
      <xs:element name="a" type="aType"/>
    </xs:sequence>
  </xs:complexType>
  <xs:complexType name="aType">
    <xs:attribute name="x"/>
  </xs:complexType>"#;
    assert_eq!(body(&in_xsd(before).fixed("a.xsd")), after);
}

#[test]
fn new_names_are_free_and_get_a_prefix_if_they_need_one() {
    let twice = format!(r#"<xs:element name="a">{SHORT}</xs:element>"#).repeat(2);
    let text = schema(r#"targetNamespace="urn:t""#, &(sequence("S", &twice) + &sequence("T", &twice)));
    let text = Fixture::new(&[("a.xsd", &text)]).fixed("a.xsd");
    for name in ["aType", "T_aType"] {
        assert_eq!(
            text.matches(&format!(r#"<xs:element name="a" type="tns:{name}" xmlns:tns="urn:t"/>"#)).count(),
            2,
            "{text}"
        );
    }
}

#[test]
fn a_pair_that_breaks_both_rules_is_repaired_for_both() {
    let pair =
        format!(r#"<xs:element name="a" minOccurs="0">{SHORT}</xs:element><xs:element name="a">{SHORT}</xs:element>"#);
    assert_eq!(in_xsd(&sequence("T", &pair)).fixed("a.xsd").matches("maxLength").count(), 1);
}

#[test]
fn different_types_get_marked_choices() {
    let fixture = in_xsd(&sequence(
        "T",
        &format!(r#"<xs:element name="a" type="xs:int"/><xs:element name="a">{SHORT}</xs:element>"#),
    ));
    fixture.refuses("has both");
    let titles = [
        "Use type `xs:int` for both (changes what is valid)",
        "Use the later one's type for both (changes what is valid)",
        "Use a union of the two types for both (changes what is valid)",
        "Silence `edc` here",
    ];
    let texts = fixture.assert_offers("a.xsd", &titles);
    assert!(texts[2].contains(&format!(r#"<xs:union memberTypes="xs:int">{SHORT}</xs:union>"#)), "{}", texts[2]);
}
