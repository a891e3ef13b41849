use crate::fixture::dtd;

#[test]
fn a_given_dtd_replaces_the_external_subset_and_the_internal_one_comes_first() {
    dtd("<!ENTITY % model 'EMPTY'><!ELEMENT a %model;><!ELEMENT b EMPTY>")
        .accepts("<!DOCTYPE a SYSTEM 'missing.dtd'><a/>")
        .accepts("<!DOCTYPE a SYSTEM 'missing.dtd' [<!ENTITY % model '(b)'>]><a><b/></a>")
        .rejects("<!DOCTYPE a><b/>", &["content: b"])
        .rejects("<!DOCTYPE a [<!ELEMENT b ANY>]><a/>", &["duplicate: b"]);
}

#[test]
fn competing_particles_are_a_warning_but_a_name_repeated_in_mixed_content_is_an_error() {
    let fixture = dtd("<!ELEMENT b EMPTY>");
    let validated = fixture.validate("<!DOCTYPE a [<!ELEMENT a (b?, b)>]><a><b/></a>");
    assert!(validated.assert(&["upa: b"]).outcome.is_valid());
    assert!(!fixture.validate("<!DOCTYPE a [<!ELEMENT a (#PCDATA | b | b)*>]><a/>").outcome.is_valid());
}

#[test]
fn a_standalone_document_leans_on_no_external_declaration() {
    let declarations = "<!ELEMENT a (b?)><!ELEMENT b (#PCDATA)><!ATTLIST b c NMTOKEN 'x'><!ENTITY e 'text'>";
    let (outside, inside) = (dtd(declarations), dtd("<!ELEMENT other EMPTY>"));
    let cases = [
        ("<a> </a>", "content:  "),
        ("<a><b/></a>", "content: b"),
        ("<a><b c=' y'/></a>", "content: c"),
        ("<a><b c='y'>&e;</b></a>", "syntax: &e;"),
    ];
    for (root, finding) in cases {
        let document = |standalone: &str, subset: &str| {
            format!("<?xml version='1.0' standalone='{standalone}'?><!DOCTYPE a SYSTEM 'a.dtd' [{subset}]>{root}")
        };
        outside.accepts(&document("no", "")).rejects(&document("yes", ""), &[finding]);
        inside.accepts(&document("yes", declarations));
    }
}
