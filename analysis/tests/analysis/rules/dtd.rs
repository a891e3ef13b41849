use super::errors;
use crate::fixture::{Checked, Fixture, dtd};

#[test]
fn declarations_meet_the_validity_constraints() {
    for (text, constraint, place) in [
        ("<!ELEMENT b (#PCDATA | a | a)*>", "vc-MixedChildrenUnique", "a"),
        ("<!ATTLIST a i ID 'x'>", "id-default", "x"),
        ("<!ATTLIST a i ID #IMPLIED><!ATTLIST a j ID #IMPLIED>", "one-id-per-el", "j"),
        ("<!ATTLIST a f NOTATION (png) #IMPLIED>", "notatn", "png"),
        ("<!ATTLIST a f NOTATION (gif) #IMPLIED g NOTATION (gif) #IMPLIED>", "OneNotationPer", "g"),
        ("<!ELEMENT b EMPTY><!ATTLIST b f NOTATION (gif) #IMPLIED>", "NoNotationEmpty", "f"),
        ("<!ATTLIST a e (x | y | x) #IMPLIED>", "NoDuplicateTokens", "x"),
        ("<!ATTLIST a e (x | y) 'z'>", "defattrvalid", "z"),
        ("<!ATTLIST a e IDREFS 'x 1'>", "defattrvalid", "x 1"),
        ("<!ATTLIST a e NMTOKENS ''>", "defattrvalid", ""),
        ("<!ATTLIST a xml:space CDATA #IMPLIED>", "sec-white-space", "xml:space"),
        ("<!ENTITY e SYSTEM 'e.png' NDATA png>", "not-declared", "png"),
        ("<!NOTATION gif SYSTEM 'again'>", "UniqueNotationName", "gif"),
        ("<!ENTITY % open '(a'><!ELEMENT b %open;)>", "vc-PEinGroup", ")"),
    ] {
        let checked = dtd(&format!("<!ELEMENT a ANY><!NOTATION gif SYSTEM 'gif'>{text}"));
        let found: Vec<_> =
            checked.0.findings.iter().map(|finding| (finding.constraint, checked.text(finding.span))).collect();
        assert_eq!(found, [(Some(constraint), place.to_owned())], "{text}");
    }
}

#[test]
fn defaults_are_normalised_and_only_the_first_declaration_binds() {
    let text =
        "<!ELEMENT a ANY><!ENTITY x 'x'><!ATTLIST a e (x) ' &x; ' r IDREFS 'p:a  b' i ID #IMPLIED e ID #IMPLIED>";
    dtd(text).assert(&[]);
    assert_eq!(errors(&dtd("<!ELEMENT a ANY><!ATTLIST a e CDATA '&nothing;'>")), ["unresolved: &nothing;"]);
}

#[test]
fn a_cycle_of_required_elements_is_reported_once() {
    dtd("<!ELEMENT top (a)><!ELEMENT a (c, b+)><!ELEMENT b (a | (c, a))><!ELEMENT c EMPTY>")
        .assert(&["warning[empty] b"])
        .says("element `a` has no finite content: it requires `<b>`, which requires `<a>`");
    dtd("<!ELEMENT c (d)><!ELEMENT a (b)><!ELEMENT b (a | c)><!ELEMENT d (d?)>").assert(&[]);
}

#[test]
fn an_entity_is_unused_only_if_no_section_names_it() {
    let text = "<!ENTITY % idle 'a'><!ENTITY % later 'a'><!ENTITY % used 'ANY'><!ELEMENT a %used;><![IGNORE[<!ELEMENT b (%later;)>]]>";
    let checked = Checked::with_unused(&mut Fixture::new(&[("a.dtd", text)]).folder());
    checked.assert(&["hint[unused] idle"]);
}

#[test]
fn the_files_of_one_missing_folder_share_a_finding() {
    let entity = |name| format!("<!ENTITY % {name} PUBLIC '-//{name}' 'gone/{name}.ent'>%{name};");
    dtd(&(entity("a") + &entity("b"))).assert(&["error[unreadable] gone/a.ent"]).says("an XML catalog can map it");
}

#[test]
fn markup_that_ends_inside_an_entity_is_a_syntax_error() {
    for text in ["<!ENTITY % end 'EMPTY>'><!ELEMENT b %end;", "<!ENTITY % on 'INCLUDE['><![%on; <!ELEMENT b EMPTY> ]]>"]
    {
        assert!(errors(&dtd(text)).first().is_some_and(|error| error.starts_with("syntax")), "{text}");
    }
}
