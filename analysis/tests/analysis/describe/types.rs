use hedgerow_analysis::describe::types;

use crate::derivation::model;
use crate::fixture::{schema, schema_in};

fn described(file: &str, text: &str, name: Option<&str>) -> String {
    types(&model(file, text), name).map_or_else(|why| why, |types| types.to_string())
}

const BOOKS: &str = r###"<xs:element name="height" type="feet" nillable="true"/>
<xs:element name="depth" type="feet" substitutionGroup="height"/>
<xs:simpleType name="feet"><xs:restriction base="xs:integer"><xs:minInclusive value="0"/></xs:restriction></xs:simpleType>
<xs:simpleType name="sizes"><xs:list itemType="feet"/></xs:simpleType>
<xs:simpleType name="size"><xs:union memberTypes="feet"><xs:simpleType><xs:restriction base="xs:token">
  <xs:enumeration value="S"/><xs:enumeration value="L"/></xs:restriction></xs:simpleType></xs:union></xs:simpleType>
<xs:complexType name="work" mixed="true"><xs:choice><xs:element ref="height" maxOccurs="3"/><xs:element name="part">
  <xs:complexType><xs:sequence><xs:any namespace="##other" processContents="lax"/></xs:sequence></xs:complexType>
</xs:element></xs:choice><xs:attribute name="n" type="xs:int" default="1"/></xs:complexType>
<xs:complexType name="book" mixed="true"><xs:complexContent><xs:extension base="work">
  <xs:sequence><xs:element name="isbn" type="xs:integer"/></xs:sequence><xs:anyAttribute/>
</xs:extension></xs:complexContent></xs:complexType>"###;

#[test]
fn an_xsd_keeps_its_names_and_derivations() {
    let expected = r#"define element height nillable of type feet
define element depth substitutes for height of type feet
define type feet restricts integer { minInclusive 0 }
define type sizes { feet* }
define type size { feet | token { "S" | "L" } }
define type work {
  attribute n of type int? default "1",
  #mixed,
  (element height{1,3} | element part of type part.1)
}
define type book extends work { (attribute * strict)*, element isbn of type integer }
define type part.1 { (element *[not ##local] lax) }
"#;
    assert_eq!(described("a.xsd", &schema("", BOOKS), None), expected);
}

#[test]
fn a_name_gives_its_definition_and_the_anonymous_types_in_it() {
    let names = |name| {
        let found = types(&model("a.xsd", &schema("", BOOKS)), Some(name)).unwrap();
        found.definitions.into_iter().map(|definition| definition.name).collect::<Vec<_>>()
    };
    assert_eq!(names("depth"), ["depth", "feet"]);
    assert_eq!(names("work"), ["work", "part.1"]);
    assert_eq!(names("part.1"), ["part.1"]);
    assert!(described("a.xsd", &schema("", BOOKS), Some("bok")).ends_with("did you mean `book`?"));
}

#[test]
fn a_dtd_and_its_relax_ng_twin_read_alike() {
    let dtd = "<!ELEMENT a (#PCDATA | b)*><!ATTLIST a id ID #REQUIRED><!ELEMENT b (#PCDATA)>";
    let expected =
        "define element a { attribute id of type ID, #mixed, element b* }\ndefine element b of type string\n";
    assert_eq!(described("a.dtd", dtd, None), expected);
    let rnc = "element a { attribute id { xsd:ID }, (text | element b { text })* }";
    assert_eq!(described("a.rnc", rnc, None), format!("start element a\n\n{expected}"));
}

#[test]
fn a_type_that_holds_itself_through_a_group_is_written_once() {
    let body = r#"<xs:group name="g"><xs:sequence><xs:element name="a" minOccurs="0">
<xs:complexType><xs:group ref="g"/></xs:complexType></xs:element></xs:sequence></xs:group>"#;
    assert_eq!(
        described("a.xsd", &schema("", body), Some("a")),
        "element a of type a.1\ndefine type a.1 { element a of type a.1? }\n"
    );
}

#[test]
fn only_names_that_clash_get_a_prefix() {
    let body = r#"<xs:element name="a"><xs:complexType><xs:sequence><xs:element name="a" form="unqualified"/>
<xs:element name="b"/></xs:sequence></xs:complexType></xs:element>"#;
    let expected = "declare namespace shop = \"urn:shop\"\n\n\
        define element shop:a { element a of type anyType, element b of type anyType }\n";
    assert_eq!(described("a.xsd", &schema_in("urn:shop", "", body), None), expected);
}

#[test]
fn values_that_double_with_every_line_stay_small() {
    let doubled = |pattern: &str| {
        let lines = (1..=40).map(|level| format!("v{level} = {}\n", pattern.replace('$', &format!("v{}", level - 1))));
        let text =
            format!("start = element r {{ attribute a {{ v40 }} }}\nv0 = 'x' | 'y'\n{}", lines.collect::<String>());
        described("a.rnc", &text, Some("r"))
    };
    assert_eq!(doubled("$ | $"), "define element r { attribute a of type (\"x\" | \"y\") }\n");
    assert!(doubled("(string - $) | (token - $)").contains("too large to write"));
}
