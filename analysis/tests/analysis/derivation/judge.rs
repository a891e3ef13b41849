use hedgerow_analysis::derivation::{Declared, Judge, Policy, Usage, parse};
use hedgerow_analysis::neutral::Model;
use hedgerow_analysis::{Loaded, Settings};
use hedgerow_grammar::Name;

use super::loaded;
use crate::fixture::{schema, sequence};

fn extension(name: &str, base: &str, inside: &str) -> String {
    let derivation = format!(r#"<xs:extension base="{base}">{inside}</xs:extension>"#);
    format!(r#"<xs:complexType name="{name}"><xs:complexContent>{derivation}</xs:complexContent></xs:complexType>"#)
}

/// `A` has `particles`, `B` adds a child and `C` an attribute. `member` has `B` and stands in for `head`.
fn family(particles: &str, more: &str) -> Loaded {
    let body = [
        &sequence("A", particles),
        &extension("B", "A", r#"<xs:sequence><xs:element name="b"/></xs:sequence>"#),
        &extension("C", "B", r#"<xs:attribute name="c"/>"#),
        r#"<xs:element name="head" type="A"/><xs:element name="member" type="B" substitutionGroup="head"/>"#,
        more,
    ];
    loaded("a.xsd", &schema(r#"xmlns:h="urn:hedgerow:schema""#, &body.concat()))
}

fn declared(schema: &Loaded, name: &str) -> Declared {
    let model = Model::of(schema).unwrap();
    Declared { name: Name::unqualified(name), span: model[model.find_elements(name).unwrap()[0]].span }
}

/// The kinds, and then `!` if they are refused. `usage` has the element, its head and its `xsi:type`.
fn verdict(schema: &Loaded, next: Option<&Loaded>, tolerated: &str, usage: [&str; 3]) -> String {
    let policy = Policy::new(schema, &Settings::default(), Some(parse(tolerated).unwrap())).unwrap();
    let [head, xsi_type] = [usage[1], usage[2]].map(|name| (!name.is_empty()).then(|| Name::unqualified(name)));
    let (declaration, newer) = (declared(schema, usage[0]), next.map(|next| declared(next, usage[0])));
    let verdict = Judge::new(schema, next, policy).judge(Usage { declaration, head, xsi_type, next: newer });
    let words = verdict.kinds().map(|kind| kind.as_str()).chain(verdict.finding(declaration.span).map(|_| "!"));
    words.collect::<Vec<_>>().join(" ")
}

const A: &str = r#"<xs:element name="a"/>"#;

#[test]
fn the_steps_of_a_chain_count_in_their_order() {
    let schema = family(A, "");
    assert_eq!(verdict(&schema, None, "postpend, attr-extension", ["head", "", "C"]), "postpend attr-extension");
    assert_eq!(verdict(&schema, None, "attr-extension, postpend", ["head", "", "C"]), "postpend attr-extension !");
    assert_eq!(verdict(&schema, None, "none", ["head", "", "A"]), "");
}

#[test]
fn a_substitute_is_judged_from_its_head_and_from_itself() {
    let strict = r#"<xs:element name="strict" type="B" substitutionGroup="head" h:tolerates="none"/>"#;
    let schema = family(A, strict);
    assert_eq!(verdict(&schema, None, "prepend", ["member", "head", ""]), "postpend !");
    assert_eq!(verdict(&schema, None, "postpend, attr-extension", ["member", "head", "C"]), "postpend attr-extension");
    assert_eq!(verdict(&schema, None, "any*", ["strict", "head", ""]), "postpend");
    assert_eq!(verdict(&schema, None, "any*", ["strict", "head", "C"]), "postpend attr-extension !");
}

#[test]
fn restrictions_and_members_of_unions_have_kinds() {
    let more = r#"<xs:complexType name="R"><xs:complexContent><xs:restriction base="A"><xs:sequence>
<xs:element name="a" type="xs:int"/></xs:sequence></xs:restriction></xs:complexContent></xs:complexType>
<xs:element name="u"><xs:simpleType><xs:union memberTypes="xs:date B2"/></xs:simpleType></xs:element>
<xs:simpleType name="B2"><xs:restriction base="xs:int"/></xs:simpleType>"#;
    let schema = family(A, more);
    assert_eq!(verdict(&schema, None, "any", ["head", "", "R"]), "child-restriction");
    assert_eq!(verdict(&schema, None, "postpend", ["u", "", "B2"]), "value-restriction !");
}

#[test]
fn the_next_version_is_one_more_step() {
    let old = family(A, "");
    let new = family(&format!(r#"<xs:element name="z"/>{A}"#), &extension("N", "A", r#"<xs:attribute name="n"/>"#));
    assert_eq!(verdict(&old, Some(&new), "prepend", ["head", "", ""]), "prepend");
    assert_eq!(verdict(&old, Some(&new), "postpend, prepend", ["head", "", "B"]), "postpend prepend");
    assert_eq!(verdict(&old, Some(&new), "prepend", ["head", "", "N"]), "prepend attr-extension !");
}
