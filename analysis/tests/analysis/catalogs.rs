use crate::fixture::{Checked, Fixture, schema, schema_in};

fn catalog(entries: &str) -> String {
    format!(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>"#)
}

fn check(root: (&str, &str), entries: &str, more: &str) -> Checked {
    let mut fixture = Fixture::new(&[
        root,
        ("catalog.xml", &catalog(entries)),
        ("lib/more.xml", &catalog(more)),
        ("lib/o.xsd", &schema_in("urn:o", "", r#"<xs:complexType name="T"/>"#)),
        ("lib/o.mod", "<!ELEMENT o EMPTY>"),
    ]);
    fixture.settings.catalogs.push(fixture.path("catalog.xml"));
    fixture.check_root(&[root.0])
}

#[test]
fn an_import_is_found_by_location_or_by_namespace() {
    let root = schema(
        r#"xmlns:o="urn:o""#,
        r#"<xs:import namespace="urn:o" schemaLocation="http://example.org/v1/o.xsd"/><xs:element name="e" type="o:T"/>"#,
    );
    let entries = [
        r#"<system systemId="http://example.org/v1/o.xsd" uri="lib/o.xsd"/>"#,
        r#"<group xml:base="lib/"><uri name="urn:o" uri="o.xsd"/></group>"#,
        r#"<rewriteURI uriStartString="http://example.org/" rewritePrefix="no/"/><rewriteURI uriStartString="http://example.org/v1/" rewritePrefix="lib/"/>"#,
        r#"<systemSuffix systemIdSuffix="/o.xsd" uri="lib/o.xsd"/>"#,
        r#"<nextCatalog catalog="catalog.xml"/><nextCatalog catalog="gone.xml"/><nextCatalog catalog="lib/more.xml"/>"#,
    ];
    for entries in entries {
        check(("a.xsd", &root), entries, r#"<uri name="urn:o" uri="o.xsd"/>"#).assert(&[]);
    }
    check(("a.xsd", &root), "", "").assert(&["warning[unreadable] http://example.org/v1/o.xsd"]);
}

#[test]
fn an_entity_is_found_by_its_public_identifier_where_that_is_preferred() {
    let root = ("a.dtd", "<!ENTITY % o PUBLIC '-//Example//ELEMENTS  O//EN' 'gone.mod'>%o;<!ELEMENT r (o)>");
    let public = |folder: &str| format!(r#"<public publicId="-//Example//ELEMENTS O//EN" uri="{folder}o.mod"/>"#);
    check(root, &public("lib/"), "").assert(&[]);
    check(root, r#"<delegatePublic publicIdStartString="-//Example//" catalog="lib/more.xml"/>"#, &public(""))
        .assert(&[]);
    check(root, &format!(r#"<group prefer="system">{}</group>"#, public("lib/")), "")
        .assert(&["error[unreadable] gone.mod"]);
}

#[test]
fn a_named_catalog_that_is_missing_withholds_the_verdict() {
    let mut fixture = Fixture::new(&[("a.dtd", "<!ELEMENT r EMPTY>")]);
    fixture.settings.catalogs.push(fixture.path("gone.xml"));
    assert!(fixture.check().says("the catalog `gone.xml` cannot be read").first().withholds_verdict);
}
