//! The list of changes.

use hedgerow_comparison::{Relation, Verdict};
use hedgerow_schema::Code;

use crate::fixture::{Written, brief, compared, dtd, root, xsd};

fn with_children(model: &str, names: &str) -> Written {
    dtd(&names.chars().fold(format!("<!ELEMENT r {model}>"), |text, name| format!("{text}<!ELEMENT {name} EMPTY>")))
}

#[test]
fn each_change_has_its_kind_and_its_own_effect() {
    let changes = |model, names| brief(&compared(&with_children("(a, b)", "ab"), &with_children(model, names)));
    assert_eq!(changes("(a, b, c?)", "abc"), ["/r postpend"]);
    assert_eq!(changes("(c, a, b)", "abc"), ["/r prepend !"]);
    assert_eq!(changes("(c?, a)", "ac"), ["/r deletion !", "/r prepend"]);
    assert_eq!(changes("((a), (b))", "ab"), [""; 0]);
    assert_eq!(changes("(a, b)", "abc"), ["/c choice-extension"]);
}

#[test]
fn a_change_in_a_shared_part_is_listed_once() {
    let with = |common: &str| {
        dtd(&format!(
            "<!ENTITY % common '{common}'> <!ELEMENT r (a, b)> <!ELEMENT a EMPTY> <!ELEMENT b EMPTY>
            <!ATTLIST a %common;> <!ATTLIST b %common;>"
        ))
    };
    let found = compared(&with("x CDATA #IMPLIED"), &with("x CDATA #REQUIRED y CDATA #IMPLIED"));
    assert_eq!(brief(&found), ["/r/a/@x attr-required !", "/r/a/@y attr-extension"]);
    assert!(found.changes.iter().all(|change| change.repeats == 1));
}

#[test]
fn a_renamed_type_is_a_warning_and_no_difference() {
    let with = |name: &str, unused: &str| {
        let simple =
            |name: &str| format!("<xs:simpleType name='{name}'><xs:restriction base='xs:int'/></xs:simpleType>");
        xsd(&(root(&format!("<xs:sequence><xs:element name='a' type='{name}'/></xs:sequence>"))
            + &simple(name)
            + &simple(unused)))
    };
    let found = compared(&with("Old", "Spare"), &with("New", "Other"));
    assert_eq!(found.relation(), Relation::Equivalent);
    assert_eq!(brief(&found), ["/r/a type-renamed", "/ type-removed"]);
    assert_eq!(found.findings.iter().map(|finding| finding.code).collect::<Vec<_>>(), [Code::Change; 2]);
}

#[test]
fn a_global_element_that_becomes_local_is_lost_as_a_root() {
    let global = root("<xs:sequence><xs:element ref='a'/></xs:sequence>") + "<xs:element name='a' type='xs:int'/>";
    let local = root("<xs:sequence><xs:element name='a' type='xs:int'/></xs:sequence>");
    assert_eq!(brief(&compared(&xsd(&global), &xsd(&local))), ["/a choice-restriction !"]);
}

#[test]
fn a_counterexample_starts_at_an_element_that_can_declare_its_prefix() {
    let chain = |leaf: &str| {
        let links: String = (0..20).map(|n| format!("<!ELEMENT p:e{n} (p:e{}?)>", n + 1)).collect();
        let top = "<!ELEMENT top (p:e0?)><!ATTLIST top xmlns:p CDATA #FIXED 'urn:p'>";
        dtd(&format!("{top}{links}<!ELEMENT p:e20 EMPTY>{leaf}"))
    };
    let found = compared(&chain(""), &chain("<!ATTLIST p:e20 xml:lang CDATA #IMPLIED>"));
    assert!(matches!(&found.new_in_old, Verdict::Fails(document) if document.starts_with("<top")), "{found:#?}");
    assert!(found.changes[0].path.ends_with("/p:e20/@xml:lang"), "{found:#?}");
    assert_eq!(found.changes[0].message, "optional attribute `xml:lang` is added");
}
