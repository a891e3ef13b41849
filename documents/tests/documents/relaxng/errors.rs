//! What a finding says, and that one fault gives one.

use crate::fixture::{Fixture, rnc};

fn letter() -> Fixture {
    rnc("element letter {
        attribute date { xsd:date }, attribute tone { 'warm' | 'cold' }?,
        element note { text }?, element to { text }, element body { text }, element from { text }
    }")
}

fn with(children: &str) -> String {
    format!("<letter date='2020-02-29'>{children}</letter>")
}

#[test]
fn a_misspelt_child_is_not_also_missing() {
    letter()
        .validate(&with("<to/><bdy>x</bdy><from/>"))
        .assert(&["content: bdy"])
        .says("found `<bdy>` in `<letter>`, expected `<body>`")
        .says("did you mean `body`")
        .related(&["element letter"]);
    letter().rejects(&with("<to/><body/><form/>"), &["content: form"]);
}

#[test]
fn a_missing_child_is_named_without_the_optional_ones() {
    letter().validate(&with("<body/><from/>")).assert(&["content: body"]).says("expected `<to>`");
    letter().validate(&with("")).assert(&["content: </letter>"]).says("found the end of `<letter>`, expected `<to>`");
}

#[test]
fn swapped_children_are_one_fault_and_a_second_gap_is_another() {
    letter().rejects(&with("<body/><to/><from/>"), &["content: body"]);
    letter().rejects(&with("<to/><from/><body/>"), &["content: from"]);
    letter().rejects(&with("<body/>"), &["content: body", "content: </letter>"]);
}

#[test]
fn a_child_in_the_wrong_place_is_still_validated() {
    rnc("element r { element a { xsd:int }? }").rejects("<r><x><a>one</a></x></r>", &["content: x", "value: one"]);
}

#[test]
fn a_root_in_the_wrong_namespace_is_one_fault() {
    rnc("default namespace = 'urn:n'\nstart = element r { element a { empty }* }")
        .validate("<r><a/><a/></r>")
        .assert(&["content: r"])
        .says("the schema has `r` in the namespace `urn:n`")
        .related(&["start"]);
}

#[test]
fn attributes_point_to_their_own_patterns() {
    let children = "<to/><body/><from/></letter>";
    let (letter, validate) = (letter(), |tag: &str| format!("{tag}{children}"));
    letter.validate(&validate("<letter>")).assert(&["attribute: letter"]).says("`date`").related(&["attribute date"]);
    letter.validate(&validate("<letter dat='2020-02-29'>")).assert(&["attribute: dat"]).says("did you mean `date`");
    letter
        .validate(&validate("<letter date='2020-02-29' tone='hot'>"))
        .assert(&["value: 'hot'"])
        .says("found `hot`, expected `warm` or `cold`")
        .related(&["attribute tone"]);
    letter.validate(&validate("<letter date='2021-02-29'>")).assert(&["value: '2021-02-29'"]).says("`xs:date`");
}

#[test]
fn attributes_that_exclude_each_other_say_so() {
    let either = rnc("element r { attribute a { text } | attribute b { text } }");
    either.validate("<r/>").assert(&["attribute: r"]).says("`a` or `b`");
    either.validate("<r a='' b=''/>").assert(&["attribute: b"]).says("not together with the attributes before it");
}

#[test]
fn a_list_names_the_item_at_fault() {
    let point = rnc("element r { list { xsd:int, xsd:int, ('m' | 'km') } }");
    point.validate("<r>1 x m</r>").says("in item 2 of the list, `x` is not a valid").related(&["list"]);
    point.validate("<r>1 2</r>").says("the list ends before item 3, expected `m` or `km`");
    point.validate("<r>1 2 m m</r>").says("expected the end of the list");
}

#[test]
fn text_is_reported_once_for_each_run() {
    rnc("element r { element a { empty }* }").rejects("<r>x<!-- -->y<a/>z</r>", &["content: x", "content: z"]);
    rnc("element r { xsd:int | element a { empty }+ }").rejects("<r>1<a/><a/></r>", &["content: 1"]);
    rnc("element r { xsd:int }").rejects("<r>1<a/></r>", &["content: a"]);
}

#[test]
fn an_id_on_an_unknown_element_leaves_no_reference_dangling() {
    rnc("element r { element a { attribute id { xsd:ID }?, attribute to { xsd:IDREF }? }* }")
        .rejects("<r><b id='x'/><a to='x'/></r>", &["content: b"]);
}
