use hedgerow_analysis::{Columns, Position};

use crate::fixture::{Fixture, schema, sequence};

#[test]
fn every_encoding_and_line_end_gives_the_same_place() {
    let text =
        schema("", &sequence("É", "<xs:element name=\"é\" minOccurs=\"0\"/>\n<!-- é --><xs:element name=\"é\"/>"));
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let latin1 = |text: String| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', line_end);
        let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
        for bytes in [
            text.clone().into_bytes(),
            format!("\u{FEFF}{text}").into_bytes(),
            utf16(format!("\u{FEFF}{text}")),
            latin1(declared),
        ] {
            let fixture = Fixture::new(&[]);
            fixture.write("a.XSD", bytes);
            let checked = fixture.check();
            checked.assert(&[r#"error[upa] <xs:element name="é"/>"#]);
            assert_eq!(
                checked.0.positions(checked.first().span, Columns::Characters)[0],
                Position { line: 2, column: 10 }
            );
        }
    }
}

#[test]
fn names_from_files_in_different_encodings_are_the_same_names() {
    let root = schema(
        "",
        &format!(
            r#"<xs:include schemaLocation="b.xsd"/>{}"#,
            sequence("T", r#"<xs:group ref="G"/><xs:element name="ü"/>"#)
        ),
    );
    let module =
        schema("", r#"<xs:group name="G"><xs:sequence><xs:element name="ü" minOccurs="0"/></xs:sequence></xs:group>"#);
    let fixture = Fixture::new(&[]);
    fixture.write("a.xsd", format!("\u{FEFF}{root}").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    fixture.write(
        "b.xsd",
        format!("<?xml version='1.0' encoding='latin1'?>{module}").chars().map(|c| c as u8).collect::<Vec<_>>(),
    );
    fixture.check().witness(&["ü"]);
}

#[test]
fn a_doctype_gives_a_schema_entities_and_default_attributes() {
    let text = r#"<!DOCTYPE schema SYSTEM "XMLSchema.dtd" [
        <!ATTLIST schema xmlns CDATA #FIXED "http://www.w3.org/2001/XMLSchema">
        <!ENTITY name "x"> <!ENTITY optional '<element name="&name;" minOccurs="0"/>'>]>
        <schema><complexType name="T"><sequence>&optional;<element name="&name;"/></sequence></complexType></schema>"#;
    Fixture::new(&[("a.xsd", text)])
        .check()
        .assert(&[r#"error[upa] <element name="&name;"/>"#])
        .related(&["&optional;"])
        .witness(&["x"]);
}

#[test]
fn entities_in_a_schema_cannot_loop_or_explode() {
    let with_entities = |entities: &str| {
        Fixture::new(&[("a.xsd", &format!("<!DOCTYPE s [{entities}]>{}", schema("", "&e0;")))]).check()
    };
    with_entities("<!ENTITY e0 '&e1;'><!ENTITY e1 '&e0;'>").assert(&["error[circular] &e0;"]);
    let levels: String = (0..60).map(|level| format!("<!ENTITY e{level} '&e{0};&e{0};'>", level + 1)).collect();
    with_entities(&format!("{levels}<!ENTITY e60 ' '>")).assert(&["error[limit] &e0;"]);
}

#[test]
fn locations_resolve_as_people_write_them() {
    for location in ["my parts/é.xsd", "my%20parts/%C3%A9.xsd", "my parts\\é.xsd", "./x/../my parts/é.xsd"] {
        let root = schema("", &format!(r#"<xs:include schemaLocation="{location}"/><xs:element name="e" type="T"/>"#));
        Fixture::new(&[("a.xsd", &root), ("my parts/é.xsd", &schema("", r#"<xs:complexType name="T"/>"#))])
            .check()
            .assert(&[]);
    }
}

#[cfg(unix)]
#[test]
fn two_ways_to_one_file_are_one_file() {
    let root = schema("", r#"<xs:include schemaLocation="real/b.xsd"/><xs:include schemaLocation="link/b.xsd"/>"#);
    let fixture = Fixture::new(&[("a.xsd", &root), ("real/b.xsd", &schema("", r#"<xs:element name="e"/>"#))]);
    std::os::unix::fs::symlink(fixture.path("real"), fixture.path("link")).unwrap();
    fixture.check().assert(&[]);
}

#[test]
fn a_file_that_is_no_schema_gets_one_message() {
    let cases = [
        ("", "this file is empty"),
        ("<!DOCTYPE html><html><p>404<br></html>", "a web page"),
        ("<schema/>", "not in the namespace"),
    ];
    for (text, cause) in cases {
        assert_eq!(Fixture::new(&[("a.xsd", text)]).check().says(cause).brief().len(), 1);
    }
}
