use crate::fixture::{Fixture, schema, schema_in, sequence, xsd};

const OPTIONAL: &str = r#"<xs:element name="x" minOccurs="0"/>"#;
const REQUIRED: &str = r#"<xs:element name="x"/>"#;
const AT_REQUIRED: &str = r#"error[upa] <xs:element name="x"/>"#;

fn group(name: &str, particles: &str) -> String {
    format!(r#"<xs:group name="{name}"><xs:sequence>{particles}</xs:sequence></xs:group>"#)
}

fn extension(name: &str, base: &str, particle: &str) -> String {
    format!(
        r#"<xs:complexType name="{name}"><xs:complexContent><xs:extension base="{base}">{particle}</xs:extension></xs:complexContent></xs:complexType>"#
    )
}

fn in_version(version: &str, body: &str) -> Fixture {
    Fixture::new(&[("a.xsd", &schema_in("urn:t", "", body))]).version(version)
}

#[test]
fn a_conflict_stands_at_the_later_particle_with_a_witness() {
    xsd(&sequence("T", &format!(r#"<xs:element name="id"/>{OPTIONAL}{REQUIRED}"#)))
        .assert(&[AT_REQUIRED])
        .related(&[OPTIONAL])
        .witness(&["id", "x"])
        .says("after `<id>`, a child `<x>` could match two particles in type `T`");
}

#[test]
fn one_name_twice_in_a_choice_conflicts_even_with_one_type() {
    xsd(&sequence(
        "T",
        &format!(r#"<xs:choice maxOccurs="unbounded">{REQUIRED}<xs:element name="y"/>{REQUIRED}</xs:choice>"#),
    ))
    .assert(&[AT_REQUIRED]);
}

#[test]
fn only_xsd_1_1_lets_an_element_beat_a_wildcard() {
    let body = sequence("T", &format!("{OPTIONAL}<xs:any/>"));
    in_version("1.0", &body)
        .check()
        .assert(&["error[upa] <xs:any/>"])
        .says("XSD 1.1 allows this")
        .witness(&["{urn:t}x"]);
    in_version("1.1", &body).check().assert(&[]);
}

#[test]
fn wildcards_conflict_exactly_if_their_namespaces_meet() {
    let pair = |first: &str, second: &str| {
        let body = sequence("T", &format!(r#"<xs:any {first} minOccurs="0"/><xs:any {second}/>"#));
        in_version("1.1", &body).check().brief().len()
    };
    assert_eq!(pair(r###"namespace="##local""###, r###"namespace="##other""###), 0);
    assert_eq!(pair(r###"namespace="##targetNamespace""###, r###"notNamespace="##targetNamespace""###), 0);
    assert_eq!(pair(r###"namespace="##local""###, r#"notNamespace="urn:t""#), 1);
    assert_eq!(pair(r#"notQName="x""#, r###"notQName="##defined""###), 1);
}

#[test]
fn an_inherited_pair_is_reported_once_and_names_its_base() {
    let derived = extension("Derived", "Base", &format!("<xs:sequence>{REQUIRED}</xs:sequence>"));
    let further = extension("Further", "Derived", r#"<xs:sequence><xs:element name="y"/></xs:sequence>"#);
    xsd(&(sequence("Base", OPTIONAL) + &further + &derived))
        .assert(&[AT_REQUIRED])
        .related(&[OPTIONAL, "Base"])
        .says("in type `Derived`")
        .says("the earlier one comes from base type `Base`")
        .says("also in type `Further`");
}

#[test]
fn a_restriction_inherits_no_particles() {
    let restriction = extension("Derived", "Base", &format!("<xs:sequence>{REQUIRED}</xs:sequence>"))
        .replace("extension", "restriction");
    xsd(&(sequence("Base", OPTIONAL) + &restriction)).assert(&[]);
}

#[test]
fn a_group_is_a_warning_until_a_type_uses_it() {
    let faulty = group("G", &format!("{OPTIONAL}{REQUIRED}"));
    xsd(&faulty).assert(&[&AT_REQUIRED.replace("error", "warning")]).says("no type uses this group");
    xsd(&(faulty + &sequence("T", r#"<xs:group ref="G"/>"#))).assert(&[AT_REQUIRED]).says("both come from group `G`");
}

#[test]
fn two_uses_of_one_group_are_reported_at_the_uses() {
    let (first, second) = (r#"<xs:group ref="G" minOccurs="0"/>"#, r#"<xs:group ref="G"/>"#);
    xsd(&(group("G", REQUIRED) + &sequence("T", &format!("{first}{second}"))))
        .assert(&[&format!("error[upa] {second}")])
        .related(&[first, REQUIRED]);
}

#[test]
fn substitution_reaches_through_abstract_members_unless_it_is_blocked() {
    let conflicts = |head: &str, base: &str| {
        let body = format!(
            r#"<xs:complexType name="Base" {base}/>{}
            <xs:element name="head" type="Base" {head}/>
            <xs:element name="middle" abstract="true" substitutionGroup="head"/>
            <xs:element name="member" type="Derived" substitutionGroup="middle"/>{}"#,
            extension("Derived", "Base", ""),
            sequence("T", r#"<xs:element ref="head" minOccurs="0"/><xs:element ref="member"/>"#)
        );
        xsd(&body)
    };
    conflicts("", "")
        .assert(&[r#"error[upa] <xs:element ref="member"/>"#])
        .witness(&["member"])
        .says("`member` is in its substitution group");
    assert_eq!(conflicts(r#"block="restriction""#, "").brief().len(), 1);
    conflicts(r#"block="substitution""#, "").assert(&[]);
    conflicts(r#"block="extension""#, "").assert(&[]);
    conflicts("", r##"block="#all""##).assert(&[]);
}

#[test]
fn a_member_of_two_heads_is_contested_and_makes_the_schema_1_1() {
    let elements = r#"<xs:element name="p"/><xs:element name="q"/><xs:element name="both" substitutionGroup="p q"/>"#;
    let all =
        r#"<xs:complexType name="T"><xs:all><xs:element ref="p"/><xs:element ref="q"/></xs:all></xs:complexType>"#;
    xsd(&format!("{elements}{all}")).assert(&[r#"error[upa] <xs:element ref="q"/>"#]).witness(&["both"]);
}

#[test]
fn an_all_that_extends_an_all_is_one_group() {
    let base = r#"<xs:complexType name="Base"><xs:all><xs:element name="x" minOccurs="1"/></xs:all></xs:complexType>"#;
    in_version("1.1", &format!("{base}{}", extension("Derived", "Base", &format!("<xs:all>{REQUIRED}</xs:all>"))))
        .check()
        .assert(&[AT_REQUIRED]);
}

#[test]
fn counters_are_judged_by_arithmetic() {
    let rounds = |max: u32| {
        let choice = format!(
            r#"<xs:choice minOccurs="2" maxOccurs="2"><xs:element name="a" minOccurs="2" maxOccurs="{max}"/><xs:element name="x" id="first"/></xs:choice>"#
        );
        xsd(&sequence("T", &(choice + REQUIRED)))
    };
    rounds(3).assert(&[]);
    rounds(4).assert(&[AT_REQUIRED]).witness(&["a", "a", "a", "a", "x"]);
    xsd(&sequence("T", r#"<xs:sequence maxOccurs="30000"><xs:element name="a"/><xs:element name="b" maxOccurs="4294967296"/></xs:sequence>"#)).assert(&[]);
}

#[test]
fn a_huge_witness_is_given_with_repeat_counts() {
    xsd(&sequence("T", &format!(r#"<xs:element name="x" minOccurs="5000000" maxOccurs="unbounded"/>{REQUIRED}"#)))
        .assert(&[AT_REQUIRED])
        .witness(&[])
        .says("after `<x>` × 5000000,");
}

#[test]
fn particles_that_cannot_occur_or_are_left_out_do_not_compete() {
    xsd(&sequence("T", &format!(r#"<xs:element name="x" minOccurs="0" maxOccurs="0"/>{REQUIRED}"#))).assert(&[]);
    let conditional = sequence("T", &format!(r#"<xs:element name="x" minOccurs="0" vc:minVersion="1.1"/>{REQUIRED}"#));
    in_version("1.0", &conditional).check().assert(&[]);
    in_version("auto", &conditional).check().assert(&[AT_REQUIRED]);
    in_version("1.1", &conditional.replace(r#"minVersion="1.1""#, r#"typeAvailable="xs:quantum""#)).check().assert(&[]);
}

#[test]
fn a_redefined_group_changes_the_types_of_the_redefined_file() {
    let base = schema(
        "",
        &(group("G", r#"<xs:element name="a"/>"#) + &sequence("T", &format!(r#"<xs:group ref="G"/>{REQUIRED}"#))),
    );
    let redefine = format!(
        r#"<xs:redefine schemaLocation="base.xsd">{}</xs:redefine>"#,
        group("G", &format!(r#"<xs:group ref="G"/>{OPTIONAL}"#))
    );
    let fixture = Fixture::new(&[("a.xsd", &schema("", &redefine)), ("base.xsd", &base)]);
    fixture.check().assert(&[&format!("error[upa] base.xsd: {REQUIRED}")]).witness(&["a", "x"]);
    fixture.check_root(&["base.xsd"]).assert(&[]);
}

#[test]
fn an_override_replaces_a_definition_in_every_file_that_it_reaches() {
    let overriding = format!(r#"<xs:override schemaLocation="middle.xsd">{}</xs:override>"#, sequence("T", REQUIRED));
    let fixture = Fixture::new(&[
        ("a.xsd", &schema("", &overriding)),
        ("middle.xsd", &schema("", r#"<xs:include schemaLocation="base.xsd"/>"#)),
        ("base.xsd", &schema("", &sequence("T", &format!("{OPTIONAL}{REQUIRED}")))),
    ]);
    fixture.check().assert(&[]);
    assert_eq!(fixture.check_root(&["middle.xsd"]).brief().len(), 1);
}

#[test]
fn a_chameleon_takes_the_namespace_of_each_host() {
    let parts =
        schema("", &format!(r#"<xs:element name="w"/>{}"#, group("G", r#"<xs:element ref="w" minOccurs="0"/>"#)));
    let include = r#"<xs:include schemaLocation="parts.xsd"/>"#;
    let user = sequence("T", r#"<xs:group ref="G"/><xs:group ref="o:G"/>"#);
    let root = schema_in(
        "urn:t",
        r#"xmlns:o="urn:o""#,
        &format!(r#"{include}<xs:import namespace="urn:o" schemaLocation="other.xsd"/>{user}"#),
    );
    Fixture::new(&[("a.xsd", &root), ("other.xsd", &schema_in("urn:o", "", include)), ("parts.xsd", &parts)])
        .check()
        .assert(&[]);
}

#[test]
fn groups_that_double_reach_a_limit() {
    let uses = |level: usize| format!(r#"<xs:group ref="G{level}"/>"#).repeat(2);
    let groups: String = (0..18).map(|level| group(&format!("G{}", level + 1), &uses(level))).collect();
    let checked = xsd(&(group("G0", "<xs:sequence/>") + &groups));
    assert!(checked.says("expands to more than").first().withholds_verdict);
}
