use hedgerow_analysis::derivation::{Policy, parse};
use hedgerow_analysis::neutral::Model;

use super::snapshot;
use crate::fixture::{Fixture, schema, xsd};

const OURS: &str = r#"xmlns:h="urn:hedgerow:schema""#;

/// The expressions that hold at each of some elements.
fn rules(files: &[(&str, &str)], given: Option<&str>, names: &[&str]) -> Vec<String> {
    let fixture = Fixture::new(files);
    let root = snapshot(&fixture, files[0].0).roots.remove(0);
    let policy = Policy::new(&root.loaded, root.settings(), given.map(|text| parse(text).unwrap())).unwrap();
    let model = Model::of(&root.loaded).unwrap();
    let at = |name: &&str| {
        let rules = policy.rules(&model, model.find_elements(name).unwrap()[0]);
        rules.map(|rule| rule.tolerance.to_string()).collect::<Vec<_>>().join(" & ")
    };
    names.iter().map(at).collect()
}

#[test]
fn the_reader_has_its_most_specific_rule_and_the_designer_one_more() {
    let body = r#"<xs:element name="a" type="T"/><xs:element name="b" h:tolerates="any"/><xs:element name="c"/>
<xs:complexType name="T"/>"#;
    let files = [("a.xsd", &*schema(OURS, body)), ("hedgerow.toml", "[tolerate]\nT = 'prepend'\n'*' = 'deletion'")];
    assert_eq!(rules(&files, None, &["a", "b", "c"]), ["prepend", "deletion & any", "deletion"]);
    assert_eq!(rules(&files, Some("postpend"), &["a", "b", "c"]), ["prepend", "postpend & any", "postpend"]);
    assert_eq!(rules(&files[..1], None, &["a", "b"]), ["", "any"]);
}

#[test]
fn every_language_can_set_a_tolerance() {
    let rnc = "namespace h = 'urn:hedgerow:schema'\nstart = [ h:tolerates = 'post' ~ 'pend' ] element a { B }\nB = element b { empty }";
    let settings = ("hedgerow.toml", "[tolerate]\nB = 'prepend'\n'{}c' = 'none'");
    assert_eq!(rules(&[("a.rnc", rnc), settings], None, &["a", "b"]), ["postpend", "prepend"]);
    let rng = format!(
        r#"<element xmlns="http://relaxng.org/ns/structure/1.0" {OURS} name="a" h:tolerates="any*">
<element name="b"><empty/></element></element>"#
    );
    assert_eq!(rules(&[("a.rng", &rng)], None, &["a", "b"]), ["any*", ""]);
    assert_eq!(rules(&[("a.dtd", "<!ELEMENT c EMPTY>"), settings], None, &["c"]), ["none"]);
}

#[test]
fn a_wrong_attribute_is_a_finding_at_its_place() {
    let element = |attributes| xsd(&format!(r#"<xs:element name="a" {OURS} {attributes}/>"#));
    element(r#"h:tolerates="(prepend | postpnd)*""#)
        .assert(&["error[tolerance] postpnd"])
        .says("did you mean `postpend`?");
    element(r#"h:tolerates="prepend |""#).assert(&["error[tolerance] prepend |"]);
    element(r#"h:tolerate="prepend""#).assert(&["error[tolerance] h:tolerate"]).says("`tolerates`");
    element(r#"xmlns:o="urn:other" o:tolerates="?" h:tolerates="prepend*""#).assert(&[]);
    xsd(&format!(r#"<xs:complexType name="T" {OURS} h:tolerates="any"/>"#)).assert(&["error[tolerance] h:tolerates"]);
}

#[test]
fn a_wrong_setting_is_one_finding_for_all_roots() {
    let settings = ("hedgerow.toml", "[tolerate]\nT = \"postpend, deletoin\"");
    let fixture = Fixture::new(&[settings, ("a.dtd", "<!ELEMENT a EMPTY>"), ("b.dtd", "<!ELEMENT b EMPTY>")]);
    fixture.check().assert(&["error[settings] hedgerow.toml: deletoin"]).says("did you mean `deletion`?");
}

#[test]
fn a_word_that_is_near_no_kind_gets_the_list() {
    assert!(parse("zzz").unwrap_err().starts_with("`zzz` is no kind of change; the kinds are prepend, postpend, "));
}
