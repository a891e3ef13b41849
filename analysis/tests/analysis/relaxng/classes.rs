use hedgerow_analysis::FileId;
use hedgerow_analysis::classify::Class::{self, Local, Regular, RestrainedCompetition, SingleType};

use crate::fixture::{Fixture, schema};

/// The class as written, and that of the language.
#[track_caller]
fn assert_classes(name: &str, text: &str, expected: [Class; 2]) {
    let fixture = Fixture::new(&[(name, text)]);
    let (snapshot, file) = (fixture.folder().load(), FileId::of(&fixture.path(name)));
    let found = snapshot.classify(file).unwrap();
    assert_eq!([found.class, found.language_class()], expected.map(Some), "{text}");
    assert_eq!(snapshot.class_of(file), Some(expected[0].as_str()));
    assert_eq!([found.pair.is_some(), found.exchange.is_some()], expected.map(|class| class > Local));
}

#[test]
fn the_grammars_of_the_taxonomy_have_its_classes() {
    let paras = "\nPara1 = element para { text }\nPara2 = element para { text }";
    let g5 = "element book { element author { element son { text } } }";
    let g3 = "element book { element author { element son { empty } } } | element article { element author { element daughter { empty } } }";
    assert_classes("a.rnc", g5, [Local, Local]);
    assert_classes("a.rnc", g3, [SingleType, SingleType]);
    assert_classes("a.rnc", &format!("start = element doc {{ Para1, Para2* }}{paras}"), [RestrainedCompetition, Local]);
    assert_classes("a.rnc", &format!("start = element doc {{ Para1*, Para2* }}{paras}"), [Regular, Local]);
}

#[test]
fn starts_name_classes_values_and_useless_rules_count() {
    assert_classes("a.rnc", "element a { 'x' } | element a { 'y' }", [Regular, Local]);
    assert_classes("a.rnc", "element r { element a { 'x' }, element a { 'y' } }", [RestrainedCompetition; 2]);
    assert_classes("a.rnc", "element r { element a { list { 'x'+ } }*, element a { xsd:int } }", [Regular; 2]);
    assert_classes("a.rnc", "element r { element a { text }, element * - (a | r) { empty } }", [Local; 2]);
    assert_classes("a.rnc", "element r { element a { text } | element a { notAllowed } }", [Local; 2]);
}

#[test]
fn a_dtd_is_local() {
    assert_classes("a.dtd", "<!ELEMENT a (a?)>", [Local; 2]);
}

#[test]
fn an_xsd_is_single_type_unless_a_wildcard_competes() {
    let element = |name: &str, particles: &str| {
        format!(
            "<xs:element name='{name}'><xs:complexType><xs:sequence>{particles}</xs:sequence></xs:complexType></xs:element>"
        )
    };
    let item = |of: &str| format!("<xs:element name='item' type='xs:{of}'/>");
    let two = |one, other| schema("", &(element("a", &item(one)) + &element("b", &item(other))));
    assert_classes("a.xsd", &two("int", "int"), [Local; 2]);
    assert_classes("a.xsd", &two("int", "date"), [SingleType; 2]);
    let fixed = |value: &str| {
        element(value, "").replace(
            "</xs:complexType>",
            &format!("<xs:attribute name='k' fixed='{value}' type='xs:token'/></xs:complexType>"),
        )
    };
    let holder = |name: &str| element(name, &fixed(name).replacen(&format!("name='{name}'"), "name='item'", 1));
    assert_classes("a.xsd", &schema("", &(holder("a") + &holder("b"))), [SingleType; 2]);
    let open = element("a", &(item("int") + "<xs:any namespace='##local' processContents='skip'/>"));
    assert_classes("a.xsd", &schema("", &open), [RestrainedCompetition; 2]);
}
