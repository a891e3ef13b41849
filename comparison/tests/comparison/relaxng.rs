//! What only RELAX NG can say.

use hedgerow_comparison::Relation::{self, *};

use crate::fixture::{assert_relation, brief, compared, rnc};

#[track_caller]
fn check(old: &str, new: &str, expected: Relation) {
    let [old, new] = [old, new].map(|content| rnc(&format!("element r {{ {content} }}")));
    assert_relation(&old, &new, expected);
    if expected == Equivalent {
        assert_eq!(brief(&compared(&old, &new)), [""; 0]);
    }
}

#[test]
fn several_patterns_of_one_name_hold_another_only_together() {
    let [x, y] = ["x", "y"].map(|name| format!("element {name} {{ empty }}"));
    check(&format!("element a {{ {x} | {y} }}*"), &format!("(element a {{ {x} }} | element a {{ {y} }})*"), Equivalent);
    check(&format!("element a {{ {x} | {y} }}*"), &format!("element a {{ {x} }}* | element a {{ {y} }}*"), Narrower);
    check(&format!("element a {{ {x}* }}"), &format!("element a {{ {x}+ }} | element a {{ empty }}"), Equivalent);
}

#[test]
fn attributes_can_depend_on_each_other_and_on_children() {
    let [a, b] = ["a", "b"].map(|name| format!("attribute {name} {{ text }}"));
    check(&format!("{a} | {b}"), &format!("{a}?, {b}?"), Wider);
    check(&format!("({a}, {b}?)?"), &format!("empty | {a} | ({b} & {a})"), Equivalent);
    check(&format!("{a}?, element c {{ empty }}?"), &format!("({a}, element c {{ empty }})?"), Narrower);
    let split = "(attribute k { 'n' }, xsd:int) | (attribute k { 's' }, text)";
    check(split, "attribute k { 'n' | 's' }, text", Wider);
}

#[test]
fn an_interleave_is_its_orders() {
    let [a, b] = ["a", "b"].map(|name| format!("element {name} {{ empty }}"));
    check(&format!("{a} & {b}"), &format!("({a}, {b}) | ({b}, {a})"), Equivalent);
    check(&format!("{a}* & {b}*"), &format!("({a} | {b})*"), Equivalent);
    check(&format!("mixed {{ {a} }}"), &format!("text, {a}, text"), Equivalent);
    check(&format!("mixed {{ {a} }}"), &format!("text, {a}"), Narrower);
}

#[test]
fn name_classes_are_split_where_they_differ() {
    check("element * { empty }", "element * - a { empty } | element a { empty }", Equivalent);
    check("element * - a { empty }", "element * { empty }", Wider);
    check("attribute * { text }*", "attribute * - a { text }*, attribute a { xsd:int }?", Narrower);
    check("attribute * { text }+", "attribute * { text }*", Wider);
}

#[test]
fn values_are_compared_as_texts() {
    check("xsd:boolean", "'true' | 'false' | '1' | '0'", Equivalent);
    check("xsd:integer - xsd:integer '0'", "xsd:positiveInteger | xsd:negativeInteger", Equivalent);
    check("string 'a'", "'a'", Wider);
    check("list { xsd:NMTOKEN+ }", "xsd:NMTOKENS", Equivalent);
}

#[test]
fn an_unknown_datatype_is_equal_only_to_itself() {
    let with = |content: &str| rnc(&format!("datatypes d = 'urn:d'\nelement r {{ {content} }}"));
    assert_relation(&with("d:size"), &with("attribute a { text }?, d:size"), Wider);
    assert_relation(&with("d:size { most = '1' }"), &with("d:size { most = '2' }"), Unknown);
    assert_eq!(compared(&with("d:size"), &with("xsd:int")).relation(), Unknown);
}

#[test]
fn namesakes_in_one_choice_are_not_compared_with_each_other() {
    let inputs: Vec<_> = (0..20).map(|n| format!("element input {{ attribute type {{ d:word 'k{n}' }} }}")).collect();
    let with = |rest: &str| rnc(&format!("datatypes d = 'urn:d'\nelement r {{ ({})*{rest} }}", inputs.join(" | ")));
    assert_relation(&with(""), &with(", element end { empty }?"), Wider);
}

#[test]
fn lists_of_the_same_tokens_are_compared_by_their_models() {
    check("list { xsd:QName+ }", "list { xsd:QName* }", Wider);
    check("list { xsd:QName, xsd:date? }", "list { (xsd:QName | xsd:date)+ }", Wider);
    check("list { xsd:QName, xsd:QName* }", "list { xsd:QName+ }", Equivalent);
}
