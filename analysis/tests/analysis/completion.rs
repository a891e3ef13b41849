use hedgerow_analysis::navigation::Completions;
use hedgerow_analysis::{FileId, TextSize};

use crate::fixture::{Fixture, schema_in};

/// The completions at the `$` in the first file.
fn complete(files: &[(&str, &str)]) -> Completions {
    let (fixture, (name, marked)) = (Fixture::new(files), files[0]);
    fixture.write(name, marked.replace('$', ""));
    fixture
        .folder()
        .load()
        .completions(FileId::of(&fixture.path(name)), TextSize::new(marked.find('$').unwrap() as u32))
}

fn labels(completions: &Completions) -> Vec<&str> {
    completions.items.iter().map(|item| item.label.as_str()).collect()
}

fn in_xsd(marked: &str) -> Completions {
    let other = r#"<xs:complexType name="Order"><xs:annotation><xs:documentation>What was &lt;bought&gt;.</xs:documentation></xs:annotation></xs:complexType>
        <xs:simpleType name="Code"><xs:list itemType="xs:int"/></xs:simpleType><xs:group name="Lines"><xs:sequence/></xs:group>"#;
    let body = format!(
        "  <xs:import namespace=\"urn:o\" schemaLocation=\"other.xsd\"/>\n  <xs:complexType name=\"Own\"/>\n  {marked}"
    );
    complete(&[
        ("a.xsd", &schema_in("urn:t", r#"xmlns:o="urn:o""#, &body)),
        ("other.xsd", &schema_in("urn:o", "", other)),
    ])
}

#[test]
fn children_are_those_that_may_stand_there() {
    for typed in ["$", "<$", "<xs:$"] {
        let offered = in_xsd(&format!("<xs:complexType name=\"T\"><xs:sequence/>{typed}</xs:complexType>"));
        assert_eq!(
            labels(&offered).into_iter().collect::<std::collections::BTreeSet<_>>(),
            ["xs:anyAttribute", "xs:attribute", "xs:attributeGroup"].into()
        );
    }
    let best = &in_xsd("<xs:complexType name=\"T\"><xs:seq$\n</xs:complexType>").items[0];
    assert_eq!(best.snippet.as_deref(), Some("xs:sequence>$0</xs:sequence>"));
    assert_eq!(in_xsd("<xs:complexType name=\"T\">\n  </$").items[0].text, "xs:complexType>");
    assert!(in_xsd("<!-- <$ -->").items.is_empty());
}

#[test]
fn attributes_depend_on_the_place_and_are_not_offered_twice() {
    let top = in_xsd("<xs:element name=\"e\" $");
    assert!(
        labels(&top).contains(&"substitutionGroup")
            && !labels(&top).contains(&"minOccurs")
            && !labels(&top).contains(&"name")
    );
    let local = in_xsd("<xs:group name=\"G\"><xs:sequence><xs:element mi$/></xs:sequence></xs:group>");
    assert_eq!(local.items[0].text, "minOccurs=\"\"");
    assert_eq!(labels(&in_xsd("<xs:element name=\"e\" nillable=\"$\"/>")), ["true", "false"]);
}

#[test]
fn components_come_with_the_right_prefix_and_their_documentation() {
    let types = in_xsd("<xs:element name=\"e\" type=\"Or$");
    assert_eq!(
        (types.items[0].label.as_str(), types.items[0].documentation.as_str()),
        ("o:Order", "What was <bought>.")
    );
    assert!(labels(&types).contains(&"Own") && labels(&types).contains(&"xs:string"));
    let simple = in_xsd("<xs:attribute name=\"a\" xmlns:near=\"urn:o\" type=\"$\"/>");
    assert!(labels(&simple).contains(&"near:Code") && !labels(&simple).contains(&"Own"));
    assert_eq!(labels(&in_xsd("<xs:complexType name=\"T\"><xs:group ref=\"$\"/></xs:complexType>")), ["o:Lines"]);
}

#[test]
fn a_long_list_is_narrowed_by_what_is_typed() {
    let types: String = (0..500).map(|number| format!("<xs:complexType name=\"T{number}\"/>")).collect();
    let offered = in_xsd(&format!("{types}<xs:element name=\"e\" type=\"t499$\"/>"));
    assert_eq!((labels(&offered), offered.is_incomplete), (vec!["T499"], true));
}

#[test]
fn a_dtd_offers_what_its_declaration_needs_next() {
    let in_dtd = |marked: &str| {
        complete(&[("a.dtd", &format!("<!-- Phrases. -->\n<!ENTITY % inline 'b'>\n<!ELEMENT b EMPTY>\n{marked}"))])
    };
    assert_eq!(in_dtd("<!EL$").items[0].label, "ELEMENT");
    assert_eq!(labels(&in_dtd("<!ELEMENT p ($")), ["#PCDATA", "b", "p"]);
    assert_eq!(labels(&in_dtd("<!ATTLIST b id ID #R$>"))[0], "#REQUIRED");
    let entity = &in_dtd("<!ELEMENT p (%in$)>").items[0];
    assert_eq!((entity.text.as_str(), entity.documentation.as_str()), ("inline;", "Phrases."));
}

#[test]
fn relax_ng_offers_its_words_and_the_patterns_in_scope() {
    let in_xml = |marked: &str| {
        let grammar = r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0" datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes">"#;
        complete(&[("a.rng", &format!("{grammar}\n  <define name=\"note\"><text/></define>\n  {marked}\n</grammar>"))])
    };
    assert_eq!(labels(&in_xml("<$")), ["define", "start", "include", "div"]);
    assert_eq!(labels(&in_xml("<start><element><$</element></start>")), ["name", "anyName", "nsName", "choice"]);
    assert_eq!(labels(&in_xml("<start><ref name=\"$\"/></start>")), ["note"]);
    assert_eq!(labels(&in_xml("<start><data type=\"unsignedB$\"/></start>"))[0], "unsignedByte");

    let in_compact =
        |marked: &str| complete(&[("a.rnc", &format!("## A list.\n\\list = element l {{ empty }}\n{marked}"))]);
    let pattern = &in_compact("start = element r { $").items[0];
    assert_eq!((pattern.text.as_str(), pattern.documentation.as_str()), ("\\list", "A list."));
    assert_eq!(labels(&in_compact("start = element r { xsd:int { maxI$ } }"))[0], "maxInclusive");
    assert!(in_compact("# a $").items.is_empty());
}
