//! Large documents and schemas.

use hedgerow_schema::Code;

use crate::fixture::rnc;

#[test]
fn depth_needs_no_stack_even_while_every_type_waits() {
    const DEPTH: usize = 5_000;
    let schema = rnc("start = element r { (a, element x { empty }) | b }  a = element e { a? }  b = element e { b? }");
    let document = format!("<r>{}{}<x/></r>", "<e>".repeat(DEPTH), "</e>".repeat(DEPTH));
    let typed = schema.validate(&document).assert(&[]).outcome.types.clone();
    assert!(typed[1..=DEPTH].iter().all(|element| element.types == ["a"]));
}

#[test]
fn wide_models_are_read_in_any_order() {
    let parts = |suffix: &str| (0..1_000).map(|n| format!("element e{n} {{ empty }}{suffix}")).collect::<Vec<_>>();
    let children: String = (0..1_000).map(|n| format!("<e{}/>", n * 7 % 1_000)).collect();
    rnc(&format!("element r {{ ({})* }}", parts("").join("|"))).accepts(&format!("<r>{children}{children}</r>"));
    rnc(&format!("element r {{ {} }}", parts("?").join("&")))
        .accepts(&format!("<r>{children}</r>"))
        .rejects(&format!("<r>{children}<e500/></r>"), &["content: e500"]);
}

#[test]
fn states_that_multiply_end_in_a_limit_that_names_its_setting() {
    let levels: String = (0..60).map(|level| format!("d{} = d{level}, d{level}\n", level + 1)).collect();
    let mut schema = rnc(&format!("start = element r {{ d60 }}\nd0 = element a {{ empty }}?\n{levels}"));
    let document = "<r><a/><a/></r>";
    schema.accepts(document);
    schema.options.limits.automaton_size = 1_000;
    let validated = schema.validate(&document.replace("<a/>", &"<a/>".repeat(100)));
    assert_eq!((validated.says("`automaton-size`").first().code, validated.outcome.findings.len()), (Code::Limit, 1));
}

#[test]
fn exceptions_that_double_are_each_tried_once() {
    let level = |n: usize| format!("a{0} = xsd:int - (a{n} | b{n})\nb{0} = xsd:long - (a{n} | b{n})\n", n + 1);
    let levels: String = (0..60).map(level).collect();
    rnc(&format!("start = element r {{ a60 }}\na0 = '1'\nb0 = '2'\n{levels}"))
        .accepts("<r>1</r>")
        .rejects("<r>3</r>", &["value: 3"]);
}
