use hedgerow_analysis::{Columns, DiskChange, FileId, Position, Scope};

use crate::fixture::{Checked, Fixture, schema, sequence};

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
        ("<!DOCTYPE html><html><p>404<br></html>", "an HTML page"),
        ("<schema/>", "not in the namespace"),
    ];
    for (text, cause) in cases {
        assert_eq!(Fixture::new(&[("a.xsd", text)]).check().says(cause).brief().len(), 1);
    }
}

#[test]
fn a_wrong_limit_is_reported_at_its_key_or_value() {
    let cases = [
        ("nesting = 1_000_000", "1_000_000"),
        ("nesting = '1 KB'", "'1 KB'"),
        ("file-size = 0", "0"),
        ("file-size = 1.5", "1.5"),
        ("file-size = '99999999999999 GB'", "'99999999999999 GB'"),
        ("depth = 5", "depth"),
    ];
    for (line, marked) in cases {
        let fixture = Fixture::new(&[("hedgerow.toml", &format!("[limits]\nautomaton-size = 1e6\n{line}"))]);
        fixture.check().assert(&[&format!("error[settings] hedgerow.toml: {marked}")]);
    }
}

#[test]
fn files_are_read_again_when_a_limit_changes() {
    let fixture = Fixture::new(&[("a.dtd", "<!ELEMENT a EMPTY>"), ("hedgerow.toml", "")]);
    let mut workspace = fixture.folder();
    for (size, findings) in [("18", 0), ("17", 1), ("'1kb'", 0)] {
        fixture.write("hedgerow.toml", format!("limits.file-size = {size}"));
        workspace.disk_changed(&fixture.path("hedgerow.toml"), DiskChange::Content);
        assert_eq!(Checked::of(&mut workspace).0.findings.len(), findings);
    }
}

#[test]
fn a_project_knows_the_schemas_of_documents_and_where_its_expressions_stand() {
    let settings = "tolerate.'*' = \"a | b\"\n[[documents]]\nfiles = 'old/**'\nschema = ['a.xsd', 'b.xsd']\n\
        [[documents]]\nfiles = ['*.xml']\nschema = '../c.rnc'";
    let fixture = Fixture::new(&[("p/hedgerow.toml", settings)]);
    let project = fixture.folder().project_of(&fixture.path("p/old/deep/d.xml"));
    let schemas = |name| project.schemas_of(FileId::of(&fixture.path(name)));
    assert_eq!(schemas("p/old/deep/d.xml"), Some(vec![fixture.path("p/a.xsd"), fixture.path("p/b.xsd")]));
    assert_eq!(schemas("p/new/d.xml"), Some(vec![fixture.path("c.rnc")]));
    assert_eq!((schemas("p/d.txt"), schemas("d.xml")), (None, None));
    assert_eq!(&settings[project.settings.tolerate["*"].span.unwrap().range], "a | b");
}

#[test]
fn a_search_leaves_out_what_git_ignores() {
    let rules = [
        (".git/info/exclude", "x.dtd"),
        (".gitignore", "build/\n*.old.dtd\n/s/top.dtd"),
        ("s/.gitignore", "!kept.old.dtd"),
    ];
    let found = ["s/a.dtd", "s/deep/top.dtd", "s/kept.old.dtd", "s/other/b.old.dtd"];
    let left = ["s/x.dtd", "s/build/a.dtd", "s/b.old.dtd", "s/top.dtd", "s/.hidden/a.dtd", "s/node_modules/a.dtd"];
    let fixture = Fixture::new(&rules);
    fixture.write("s/other/.git/HEAD", "");
    found.iter().chain(&left).for_each(|name| fixture.write(name, "<!ELEMENT a EMPTY>"));
    let snapshot = fixture.workspace(vec![Scope::Folder(fixture.path("s"))]).load();
    let mut roots: Vec<_> = snapshot.roots.iter().map(|root| root.file).collect();
    roots.sort();
    assert_eq!(roots, found.map(|name| FileId::of(&fixture.path(name))));
}
