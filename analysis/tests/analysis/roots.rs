use hedgerow_analysis::Scope;

use crate::fixture::{Checked, Fixture, schema, sequence};

fn includes(locations: &[&str]) -> String {
    locations.iter().map(|location| format!(r#"<xs:include schemaLocation="{location}"/>"#)).collect()
}

/// `parts/user.xsd` needs a type that only the root brings in.
fn modular() -> Fixture {
    Fixture::new(&[
        ("root.xsd", &schema("", &includes(&["parts/user.xsd", "codes.xsd"]))),
        ("parts/user.xsd", &schema("", r#"<xs:element name="e" type="Code"/>"#)),
        ("codes.xsd", &schema("", r#"<xs:complexType name="Code"/>"#)),
    ])
}

const UNRESOLVED: &str = "error[unresolved] user.xsd: Code";

#[test]
fn a_module_is_judged_as_part_of_its_root_unless_it_is_named() {
    let fixture = modular();
    assert_eq!(fixture.check().assert(&[]).0.roots, 1);
    fixture.check_root(&["parts/user.xsd"]).assert(&[UNRESOLVED]);
    fixture.check_root(&["parts/user.xsd", "codes.xsd"]).assert(&[]);
    fixture.write("hedgerow.toml", "roots = ['parts/user.xsd']");
    fixture.check().assert(&[UNRESOLVED]);
}

#[test]
fn a_subfolder_is_judged_by_the_roots_of_its_project_and_shows_only_its_own_findings() {
    let fixture = modular();
    fixture.write("hedgerow.toml", "");
    fixture.write("codes.xsd", schema("", r#"<xs:complexType name="Code"/><xs:element name="f" type="Gone"/>"#));
    Checked::of(&mut fixture.workspace(vec![Scope::Folder(fixture.path("parts"))])).assert(&[]);
}

#[test]
fn a_cycle_that_nothing_enters_has_one_root() {
    let fixture = Fixture::new(&[
        ("a.xsd", &schema("", "")),
        ("b.xsd", &schema("", &includes(&["c.xsd"]))),
        ("c.xsd", &schema("", &includes(&["b.xsd", "a.xsd"]))),
    ]);
    assert_eq!(fixture.check().0.roots, 1);
}

const CONFLICT: &str = r#"<xs:element name="x" minOccurs="0"/><xs:element name="x"/>"#;

#[test]
fn roots_that_share_a_module_share_its_findings() {
    let root = schema("", &includes(&["a.xsd"]));
    let checked =
        Fixture::new(&[("one.xsd", &root), ("two.xsd", &root), ("a.xsd", &schema("", &sequence("T", CONFLICT)))])
            .check();
    assert_eq!(checked.assert(&[r#"error[upa] <xs:element name="x"/>"#]).0.roots, 2);
}

#[test]
fn the_settings_file_sets_exclusions_versions_and_severities() {
    let wildcard = schema("", &sequence("T", r#"<xs:element name="x" minOccurs="0"/><xs:any/>"#));
    let with_settings = |settings: &str| Fixture::new(&[("old/a.xsd", &wildcard), ("hedgerow.toml", settings)]).check();
    with_settings("").assert(&["error[upa] <xs:any/>"]);
    with_settings("exclude = ['old/']").assert(&[]);
    with_settings("xsd-version = '1.1'").assert(&[]);
    with_settings("xsd_version = 1.1").assert(&[]);
    with_settings("[severity]\nupa = 'warning'").assert(&["warning[upa] <xs:any/>"]);
    with_settings("[severity]\nupa = 'off'").assert(&[]);
    with_settings("rots = []").assert(&["error[settings] hedgerow.toml: rots", "error[upa] <xs:any/>"]);
    with_settings("severity.upa = 'loud'").says("`loud` is no severity");
}

#[test]
fn the_nearest_settings_file_counts() {
    let faulty = "<!ELEMENT a (a?, a?)>";
    Fixture::new(&[("one.dtd", faulty), ("old/two.dtd", faulty), ("old/hedgerow.toml", "severity.upa = 'off'")])
        .check()
        .assert(&["error[upa] one.dtd: a"]);
}

#[test]
fn a_comment_silences_one_code_in_the_markup_after_it() {
    let commented = |comment: &str| {
        let body = format!(
            "<!-- {comment} -->\n{}{}",
            sequence("T", CONFLICT),
            sequence("U", &CONFLICT.replace('x', "y").replace("ys:", "xs:"))
        );
        Fixture::new(&[("a.xsd", &schema("", &body))]).check().brief().len()
    };
    assert_eq!(commented("hedgerow: ignore upa"), 1);
    assert_eq!(commented("hedgerow: ignore edc, upa (old readers need it)"), 1);
    assert_eq!(commented("hedgerow: ignore edc"), 2);
    assert_eq!(commented("hedgerow: ignore"), 3);
    Fixture::new(&[("a.dtd", "<!ENTITY % m '(a?, a?)'>\n<!-- hedgerow: ignore upa -->\n<!ELEMENT a %m;>")])
        .check()
        .assert(&[]);
}

#[test]
fn a_link_that_only_a_catalog_could_make_gives_warnings_and_no_errors() {
    let fixture = modular();
    fixture.write("root.xsd", schema("", &includes(&["urn:example:user.xsd:1.0", "codes.xsd"])));
    fixture
        .check()
        .assert(&["warning[unresolved] user.xsd: ", "warning[unreadable] root.xsd: urn:example:user.xsd:1.0"]);

    let import = r#"<xs:import namespace="urn:o"/>"#;
    let user = schema(r#"xmlns:o="urn:o""#, &format!(r#"{import}<xs:element name="e" type="o:T"/>"#));
    let fixture =
        Fixture::new(&[("a.xsd", &user), ("o.xsd", &schema(r#"targetNamespace="urn:o""#, &sequence("T", "")))]);
    fixture.check().assert(&[&format!("warning[unresolved] {import}")]).says("`o.xsd` has that namespace");
}
