use super::root;
use crate::fixture::Fixture;

/// `r` holds `e`s, which hold `inner`.
fn version(inner: &str, assert: &str) -> Fixture {
    let e = format!(
        r#"<xs:element name="e" maxOccurs="9"><xs:complexType><xs:sequence>{inner}</xs:sequence></xs:complexType></xs:element>"#
    );
    root(&format!(r#"<xs:sequence>{e}</xs:sequence>{assert}"#), "")
}

const A: &str = r#"<xs:element name="a" type="xs:int"/>"#;
const AB: &str = r#"<xs:element name="a" type="xs:int"/><xs:element name="b" type="xs:int"/>"#;

#[test]
fn each_element_follows_the_version_that_it_fits() {
    let (mut old, new) = (version(A, ""), version(AB, ""));
    old.options.derived = Some(new.loaded.clone());
    let found = old.validate("<r><e><a>1</a></e><e><a>1</a><b>2</b></e></r>");
    let derivations: Vec<_> = found.assert(&[]).outcome.types.iter().map(|typed| typed.derivation.join(" ")).collect();
    assert_eq!(derivations, ["", "", "", "postpend", "", ""]);
    assert_eq!(found.types()[5], "/r/e[2]/b: xs:int");
    old.rejects("<r><e><a>x</a><b>y</b></e></r>", &["value: x", "value: y"])
        .rejects("<r><e><a>1</a><c/></e></r>", &["content: c"]);
}

#[test]
fn a_child_of_the_new_version_does_not_spare_its_parent_an_assertion() {
    let assert = r#"<xs:assert test="count(e) eq 2"/>"#;
    let (mut old, new) = (version(A, assert), version(AB, assert));
    old.options.derived = Some(new.loaded.clone());
    old.rejects("<r><e><a>1</a><b>2</b></e></r>", &["assertion: r"]);
}
