use crate::fixture::{sequence, xsd};

const DATE: &str = r#"<xs:element name="x" type="xs:date"/>"#;
const INT: &str = r#"<xs:element name="x" type="xs:int"/>"#;

#[test]
fn two_types_meet_through_a_group() {
    let group = format!(r#"<xs:group name="G"><xs:sequence>{INT}</xs:sequence></xs:group>"#);
    xsd(&(group + &sequence("T", &format!(r#"{DATE}<xs:group ref="G"/>"#))))
        .assert(&[&format!("error[edc] {INT}")])
        .related(&[DATE, r#"<xs:group ref="G"/>"#])
        .says("`<x>` has both type `xs:date` and type `xs:int` in type `T`");
}

#[test]
fn a_pair_that_breaks_both_rules_gets_both_codes() {
    xsd(&sequence("T", &format!("<xs:choice>{DATE}{INT}</xs:choice>")))
        .assert(&[&format!("error[upa] {INT}"), &format!("error[edc] {INT}")]);
}

#[test]
fn equal_anonymous_types_differ_but_one_declaration_does_not() {
    let anonymous = r#"<xs:element name="x"><xs:complexType/></xs:element>"#;
    xsd(&sequence("T", &anonymous.repeat(2)))
        .assert(&[r#"error[edc] <xs:element name="x">"#])
        .says("two different anonymous types");
    xsd(&(anonymous.to_owned() + &sequence("T", &r#"<xs:element ref="x"/>"#.repeat(2)))).assert(&[]);
}

#[test]
fn a_substitute_counts_with_the_type_that_it_takes_from_its_head() {
    let elements = r#"<xs:element name="head" type="xs:date"/><xs:element name="x" substitutionGroup="head"/>"#;
    let model =
        |local: &str| xsd(&(elements.to_owned() + &sequence("T", &format!(r#"<xs:element ref="head"/>{local}"#))));
    model(DATE).assert(&[]);
    model(INT).assert(&[&format!("error[edc] {INT}")]).says("`x` is in its substitution group");
}

#[test]
fn an_unknown_type_clashes_with_nothing() {
    xsd(&sequence("T", &format!(r#"{DATE}<xs:element name="x" type="Gone"/>"#))).assert(&["error[unresolved] Gone"]);
}

fn with_alternative(test: &str) -> String {
    format!(r#"<xs:element name="x"><xs:alternative test="{test}" type="xs:int"/></xs:element>"#)
}

#[test]
fn type_tables_have_to_be_equivalent() {
    let pair = |test: &str| xsd(&sequence("T", &(with_alternative("@a = 1") + &with_alternative(test))));
    pair("@a=1").assert(&[]);
    pair("@a = 2").assert(&[r#"error[edc] <xs:element name="x">"#]).says("type alternatives");
}

#[test]
fn a_wildcard_brings_in_the_type_table_of_the_top_level_element() {
    let local = r#"<xs:element name="x"/>"#;
    let beside = |wildcard: &str| xsd(&(with_alternative("@a") + &sequence("T", &format!("{local}{wildcard}"))));
    beside("<xs:any/>").assert(&[&format!("error[edc] {local}")]);
    beside(r#"<xs:any processContents="skip"/>"#).assert(&[]);
    beside(r###"<xs:any notQName="##definedSibling"/>"###).assert(&[]);
    let open = "<xs:defaultOpenContent><xs:any/></xs:defaultOpenContent>";
    xsd(&format!("{open}{}{}", with_alternative("@a"), sequence("T", local))).assert(&[&format!("error[edc] {local}")]);
}
