use super::rnc;

#[test]
fn each_restriction_is_reported_where_it_is_written() {
    for (content, culprit) in [
        ("attribute a { element e { empty } }", "element e"),
        ("(attribute a { text }, element e { empty })+", "(attribute a { text }, element e { empty })"),
        ("list { text }", "text"),
        ("list { 'a' & 'b' }", "'a' & 'b'"),
        ("token - ('a', 'b')", "('a', 'b')"),
        ("xsd:int, element e { empty }", "xsd:int"),
        ("xsd:int+", "xsd:int"),
        ("attribute a { text }?, attribute a | b { text }", "attribute a | b"),
        ("attribute a { text }, attribute * { text }*", "attribute *"),
        ("attribute * { text }", "attribute *"),
        ("element e { empty } & element (e) { empty }", "element (e)"),
        ("mixed { element e { empty }, text }", "mixed"),
        ("attribute xmlns { text }", "xmlns"),
        ("element * - (*) { empty }", "*"),
    ] {
        let mut found = rnc(&format!("element r {{ {content} }}")).brief();
        found.retain(|finding| finding.starts_with("error"));
        assert!(found.len() == 1 && found[0].starts_with("error[forbidden]"), "{content}: {found:?}");
        assert!(
            found[0].ends_with(culprit.trim_matches(['(', ')'])) || found[0].ends_with(culprit),
            "{content}: {found:?}"
        );
    }
    rnc("start = element r { empty }?").assert(&["error[forbidden] element r { empty }?"]);
}

#[test]
fn what_simplification_removes_is_free_of_them() {
    for content in [
        "(attribute a { text }, empty)+",
        "empty | (notAllowed, list { text })",
        "attribute a { text } | attribute a { 'x' }",
        "attribute a { text }, attribute * - a { text }*",
        "list { xsd:int, xsd:int+ }",
        "attribute a { text } & text",
    ] {
        rnc(&format!("element r {{ {content} }}")).assert(&[]);
    }
}

#[test]
fn a_shared_definition_is_blamed_at_its_use() {
    rnc("start = element r { common, own }\ncommon = attribute id { text }\nown = common?")
        .assert(&["error[forbidden] own"])
        .related(&["attribute id", "common"]);
}
