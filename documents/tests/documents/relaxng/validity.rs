//! What is valid, by section 6 of the specification and by that of DTD compatibility.

use crate::fixture::{Fixture, rnc};

#[test]
fn attributes_come_in_any_order_and_can_decide_the_content() {
    rnc("element r { (attribute k { 'a' }, element a { empty }) | (attribute k { 'b' }, attribute n { text }) }")
        .accepts("<r k='a'><a/></r>")
        .accepts("<r n='' k=' b '/>")
        .rejects("<r k='b' n=''><a/></r>", &["content: a"])
        .rejects("<r k='a' n=''><a/></r>", &["attribute: n"]);
}

#[test]
fn white_space_alone_is_a_value_or_nothing() {
    rnc("element r { empty }").accepts("<r> \n</r>").rejects("<r> x </r>", &["content: x"]);
    rnc("element r { string ' ' }").accepts("<r> </r>").rejects("<r/>", &["value: r"]);
    rnc("element r { xsd:int? }").accepts("<r> </r>").accepts("<r> 1<!-- -->2 </r>");
    rnc("element r { xsd:int | element a { empty } }").accepts("<r> <a/> </r>").accepts("<r>1</r>");
    rnc("element r { attribute a { empty } }").accepts("<r a=' '/>").rejects("<r a='x'/>", &["value: 'x'"]);
}

#[test]
fn values_are_compared_in_their_datatype() {
    rnc("element r { xsd:decimal '1.50' | 'a  b' }")
        .accepts("<r>01.5</r>")
        .accepts("<r>a b</r>")
        .rejects("<r>1.51</r>", &["value: 1.51"]);
}

#[test]
fn a_qname_is_read_with_the_prefixes_of_its_own_file() {
    rnc("namespace s = 'urn:a'\nelement r { attribute q { xsd:QName 's:x' }?, xsd:QName }")
        .accepts("<r q='d:x' xmlns:d='urn:a'>d:y</r>")
        .rejects("<r q='s:x' xmlns:s='urn:b'>y</r>", &["value: 's:x'"])
        .rejects("<r>s:y</r>", &["value: s:y"]);
}

#[test]
fn an_entity_has_to_be_declared_as_unparsed() {
    let doctype = "<!DOCTYPE r [<!ENTITY e SYSTEM 'e.png' NDATA png>]>";
    rnc("element r { xsd:ENTITIES }")
        .accepts(&format!("{doctype}<r> e e </r>"))
        .rejects(&format!("{doctype}<r>e f</r>"), &["value: e f"]);
}

#[test]
fn each_item_of_a_list_is_one_token() {
    rnc("element r { attribute one { list { token } }, attribute some { list { token+ } } }")
        .accepts("<r one=' a ' some='a b'/>")
        .rejects("<r one='a b' some=''/>", &["value: 'a b'", "value: ''"]);
}

#[test]
fn an_exception_can_have_its_own() {
    rnc("element r { xsd:int - (xsd:positiveInteger - xsd:int '7') }")
        .accepts("<r>-1</r>")
        .accepts("<r>07</r>")
        .rejects("<r>8</r>", &["value: 8"]);
}

#[test]
fn wildcards_leave_out_their_exceptions() {
    rnc("namespace n = 'urn:n'\nelement r { element * - (n:* - n:ok) { attribute n:* { xsd:int }* }* }")
        .accepts("<r xmlns:n='urn:n'><x n:a='1' n:b='2'/><n:ok/></r>")
        .rejects("<r xmlns:n='urn:n'><n:x/><x a='1'/></r>", &["content: n:x", "attribute: a"]);
}

#[test]
fn ids_are_checked_just_where_the_schema_is_compatible() {
    let item = "element a { attribute id { xsd:ID }?, attribute to { xsd:IDREFS }? }*";
    let document = "<r><a id='x' to='y z'/><a id=' x'/><a id='y'/></r>";
    rnc(&format!("element r {{ {item} }}")).rejects(document, &["identity: 'y z'", "identity: ' x'"]);
    rnc(&format!("element r {{ {item}, element b {{ xsd:ID }}? }}")).accepts(document);
}

#[test]
fn what_is_not_known_accepts_anything() {
    let schema = "element r { element a { lost }, element b { attribute c { lost }, xsd:int } }";
    Fixture::unchecked(&[("a.rnc", schema)], Default::default())
        .rejects("<r><a x=''><b/>y</a><b c='z'>no</b></r>", &["value: no"]);
    rnc("datatypes d = 'urn:d'\nelement r { d:thing }").accepts("<r>any</r>");
}
