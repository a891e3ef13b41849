use super::{check, document};
use crate::fixture::{Checked, Fixture};

fn holder(name: &str, particles: &str) -> String {
    format!("<complexType name='{name}'><sequence>{particles}</sequence></complexType>")
}

#[test]
fn a_cycle_is_reported_once_and_not_where_it_is_needed() {
    let cycle = holder("A", "<element name='b' type='B'/>")
        + &holder("B", "<group ref='g'/>")
        + "<group name='g'><choice><element name='a' type='A'/></choice></group>";
    check("1.0", &(holder("Top", "<element name='a' type='A'/>") + &cycle))
        .assert(&["warning[empty] <xs:element name='b' type='B'/>"])
        .related(&["<xs:element name='a' type='A'/>"]);
    for escape in ["nillable='true'/>", "minOccurs='0'/>", "/><element name='end'/>"] {
        check("1.0", &cycle.replace("type='A'/>", &format!("type='A' {escape}"))).assert(&[]);
    }
}

#[test]
fn a_substitute_or_a_late_branch_ends_a_cycle() {
    let head = holder("T", "<element ref='h'/>")
        + "<element name='h' abstract='true'/><element name='m' type='T' substitutionGroup='h'/>";
    check("1.0", &head).assert(&["warning[empty] <xs:element ref='h'/>"]);
    check("1.0", &(head + "<element name='end' type='xs:int' substitutionGroup='h'/>")).assert(&[]);
    // `C` fails while `B` is open, and has to be tried again once `B` is proved.
    let late = holder("A", "<element name='b' type='B'/><element name='c' type='C'/>")
        + &holder("B", "<choice><element name='c' type='C'/><element name='end'/></choice>")
        + &holder("C", "<choice><element name='a' type='A'/><element name='b' type='B'/></choice>");
    check("1.0", &late).assert(&[]);
}

#[test]
fn required_parts_that_match_nothing() {
    check("1.0", &holder("T", "<choice/>")).assert(&["warning[empty] <xs:choice/>"]);
    check("1.0", &holder("T", "<choice><choice/><element name='a'/></choice>")).assert(&[]);
    let lone = holder("T", "<element ref='h'/>") + "<element name='h' abstract='true'/>";
    check("1.0", &lone).assert(&["warning[empty] h"]);
    check("1.0", &lone.replace("name='T'", "name='T' abstract='true'")).assert(&[]);
    let facets = "<minExclusive value='1'/><maxExclusive value='2'/>";
    check("1.0", &format!("<simpleType name='T'><restriction base='xs:int'>{facets}</restriction></simpleType>"))
        .assert(&["warning[empty] <xs:restriction base='xs:int'>"]);
}

#[test]
fn unions_and_lists_that_do_not_round_trip() {
    let simple = |step: &str| check("1.0", &format!("<simpleType name='T'>{step}</simpleType>"));
    simple("<union memberTypes='xs:string xs:integer'/>")
        .assert(&["warning[round-trip] xs:integer"])
        .related(&["xs:string"])
        .says("is read back as `xs:string`");
    simple("<union memberTypes='xs:integer xs:string'/>").assert(&["hint[round-trip] xs:string"]);
    simple("<union memberTypes='xs:integer xs:duration'/>").assert(&[]);
    simple("<list itemType='xs:string'/>").assert(&["warning[round-trip] xs:string"]);
    simple("<list itemType='xs:NMTOKEN'/>").assert(&[]);
}

fn unused(files: &[(&str, &str)]) -> Checked {
    Checked::with_unused(&mut Fixture::new(files).folder())
}

#[test]
fn a_group_is_unused_unless_the_schema_is_a_library() {
    let groups = "<attributeGroup name='idle'/><attributeGroup name='used'/><complexType name='T'><attributeGroup ref='used'/></complexType>";
    unused(&[("a.xsd", &document("", &format!("{groups}<element name='a'/>")))]).assert(&["hint[unused] idle"]);
    unused(&[("a.xsd", &document("", groups))]).assert(&[]);
}

#[test]
fn an_import_is_unused_only_if_the_schema_keeps_its_file() {
    let import = |name| format!("<import namespace='urn:{name}' schemaLocation='{name}.xsd'/>");
    let root = document("xmlns:b='urn:b'", &format!("{}{}<element name='a' type='b:T'/>", import("b"), import("c")));
    let c = document("targetNamespace='urn:c'", "<attribute name='c'/>");
    let b = |imports: &str, uses| {
        document(
            "targetNamespace='urn:b' xmlns:c='urn:c'",
            &format!("{imports}<complexType name='T'>{uses}</complexType>"),
        )
    };
    unused(&[("a.xsd", &root), ("b.xsd", &b("", "")), ("c.xsd", &c)]).assert(&[]);
    unused(&[("a.xsd", &root), ("b.xsd", &b(&import("c"), "<attribute ref='c:c'/>")), ("c.xsd", &c)])
        .assert(&["hint[unused] <xs:import namespace='urn:c' schemaLocation='c.xsd'/>"]);
}
