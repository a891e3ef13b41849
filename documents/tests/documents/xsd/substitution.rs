use super::{any_of, r, root};
use crate::fixture::Fixture;

const TYPES: &str = r#"
<xs:complexType name="Base"><xs:sequence><xs:element name="a" minOccurs="0"/></xs:sequence></xs:complexType>
<xs:complexType name="More"><xs:complexContent><xs:extension base="Base">
  <xs:sequence><xs:element name="b"/></xs:sequence>
</xs:extension></xs:complexContent></xs:complexType>
<xs:complexType name="Shape" abstract="true"/>
<xs:complexType name="Dot"><xs:complexContent><xs:restriction base="Shape"/></xs:complexContent></xs:complexType>"#;

fn schema(elements: &str, others: &str) -> Fixture {
    root(&any_of(elements), &format!("{TYPES}{others}"))
}

#[test]
fn xsi_type_names_a_derived_type() {
    let schema =
        schema(r#"<xs:element name="e" type="Base"/><xs:element name="shut" type="Base" block="extension"/>"#, "");
    schema.accepts(&r("<e xsi:type='More'><b/></e>")).rejects(&r("<e><b/></e>"), &["content: b"]);
    schema.validate(&r("<e xsi:type='Mor'><b/></e>")).assert(&["value: 'Mor'"]).says("did you mean `More`?");
    schema.validate(&r("<e xsi:type='Dot'/>")).assert(&["value: 'Dot'"]).says("is not derived from");
    schema.validate(&r("<shut xsi:type='More'><b/></shut>")).assert(&["value: 'More'"]).says("blocked");
    schema.rejects(&r("<e xsi:type='p:More'/>"), &["value: 'p:More'"]);
}

#[test]
fn what_is_abstract_needs_a_stand_in() {
    let others =
        r#"<xs:element name="h" type="Shape" abstract="true"/><xs:element name="m" type="Dot" substitutionGroup="h"/>"#;
    let schema = schema(r#"<xs:element name="s" type="Shape"/><xs:element ref="h"/>"#, others);
    schema.accepts(&r("<s xsi:type='Dot'/><m/>")).rejects(&r("<s/>"), &["attribute: s"]);
    schema.validate(&r("<h/>")).assert(&["content: h"]).says("expected `<m>`");
}

#[test]
fn a_blocked_member_is_no_substitute() {
    let others = r#"<xs:element name="h" type="Base" block="extension"/>
        <xs:element name="same" substitutionGroup="h"/><xs:element name="more" type="More" substitutionGroup="h"/>"#;
    schema(r#"<xs:element ref="h"/>"#, others)
        .accepts("<r><same/></r>")
        .rejects("<r><more><b/></more></r>", &["content: more"]);
}

#[test]
fn a_nilled_element_is_nillable_and_empty() {
    let elements = r#"<xs:element name="n" type="xs:int" nillable="true"/><xs:element name="m" type="More" nillable="true"/>
        <xs:element name="f" type="xs:int" nillable="true" fixed="1"/><xs:element name="p" type="xs:int"/>"#;
    schema(elements, "")
        .accepts(&r("<n xsi:nil='true'/><n xsi:nil='0'>1</n><m xsi:nil='1'/>"))
        .rejects(&r("<n xsi:nil='true'>1</n><m xsi:nil='true'><b/></m>"), &["content: 1", "content: b"])
        .rejects(&r("<p xsi:nil='false'>1</p><f xsi:nil='true'/>"), &["attribute: xsi:nil", "attribute: xsi:nil"])
        .rejects(&r("<n xsi:nil='yes'>1</n>"), &["value: 'yes'"]);
}
