//! Fixes for `unresolved`, and the comment that silences.

use super::{body, in_xsd};
use crate::fixture::{Fixture, schema, schema_in};

const ADDRESS: &str = r#"<xs:complexType name="Address"/>"#;
const SILENCE: &str = "Silence `unresolved` here";

fn with_type(name: &str) -> String {
    format!(r#"  <xs:element name="a" type="{name}"/>"#)
}

#[test]
fn a_near_name_is_written_wherever_the_slip_is() {
    let uses = r#"<xs:element name="a" type="Adress"/><xs:element name="b" type="Adress"/>"#;
    let fixture = in_xsd(&format!("{ADDRESS}{uses}"));
    fixture.refuses("did you mean");
    let (title, text) = &fixture.offers()[0];
    assert_eq!(
        (title.as_str(), body(text)),
        ("Change to `Address`", &*format!("{ADDRESS}{}", uses.replace("Adress", "Address")))
    );
}

#[test]
fn a_dtd_gets_near_elements_and_entities() {
    let fixture = Fixture::new(&[("a.dtd", "<!ELEMENT title (titel?)>")]);
    assert_eq!(fixture.offers()[0].1, "<!ELEMENT title (title?)>");
    let fixture = Fixture::new(&[("a.dtd", "<!ENTITY % inline 'a'>\n<!ELEMENT a (%inlin;)?>")]);
    let texts = fixture.assert_offers("a.dtd", &["Change to `%inline;`", SILENCE]);
    assert_eq!(texts[1], "<!ENTITY % inline 'a'>\n<!-- hedgerow: ignore unresolved -->\n<!ELEMENT a (%inlin;)?>");
}

#[test]
fn a_missing_prefix_is_written_or_declared() {
    in_xsd(&with_type("string")).assert_offers("a.xsd", &["Change to `xs:string`", SILENCE]);
    let own = |name| {
        Fixture::new(&[("a.xsd", &schema(r#"targetNamespace="urn:t""#, &format!("{ADDRESS}{}", with_type(name))))])
    };
    own("Address").assert_offers("a.xsd", &["Write `ns:Address` and declare `xmlns:ns=\"urn:t\"`", SILENCE]);
    own("t:Address").assert_offers("a.xsd", &["Declare `xmlns:t=\"urn:t\"`", SILENCE]);
}

#[test]
fn a_file_of_the_workspace_is_included_or_imported() {
    let beside = |user: String, namespace| {
        Fixture::new(&[("x/a.xsd", &user), ("my types/b.xsd", &schema_in(namespace, "", ADDRESS))])
    };
    let texts = beside(schema_in("urn:t", "", &with_type("Address")), "urn:t")
        .assert_offers("x/a.xsd", &["Include `../my%20types/b.xsd`", SILENCE]);
    assert_eq!(
        body(&texts[0]),
        format!("  <xs:include schemaLocation=\"../my%20types/b.xsd\"/>\n{}", with_type("Address"))
    );
    beside(schema(r#"xmlns:o="urn:o""#, &with_type("o:Address")), "urn:o")
        .assert_offers("x/a.xsd", &["Import `../my%20types/b.xsd`", SILENCE]);
    beside(schema("", &with_type("o:Address")), "urn:o")
        .assert_offers("x/a.xsd", &["Import `../my%20types/b.xsd` and declare `xmlns:o=\"urn:o\"`", SILENCE]);
}

#[test]
fn the_comment_gets_a_line_of_its_own() {
    let texts = in_xsd(&with_type("Nothing")).assert_offers("a.xsd", &[SILENCE]);
    assert_eq!(body(&texts[0]), format!("  <!-- hedgerow: ignore unresolved -->\n{}", with_type("Nothing")));
}
