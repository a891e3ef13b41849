use super::{BOTH, NEW, OLD, derived, document, errors, expect};
use crate::fixture::Fixture;

const A: &str = "<sequence><element name='a'/></sequence>";
const B: &str = "<sequence><element name='b'/></sequence>";

#[test]
fn the_base_suits_the_kind_of_content() {
    let with = |content, step| {
        format!(
            "<complexType name='E'/><complexType name='M' mixed='true'/><complexType name='D'><{content}>{step}</{content}></complexType>"
        )
    };
    expect(
        BOTH,
        &[
            (&with("complexContent", "<extension base='xs:int'/>"), "src-ct: int"),
            (&with("simpleContent", "<restriction base='xs:int'/>"), "src-ct: int"),
            (&with("simpleContent", "<extension base='E'/>"), "src-ct: E"),
            (&with("simpleContent", "<restriction base='M'/>"), "src-ct: M"),
            (
                &with(
                    "simpleContent",
                    "<restriction base='M'><simpleType><list itemType='xs:int'/></simpleType></restriction>",
                ),
                "",
            ),
            (&with("complexContent", "<extension base='M'/>"), ""),
            (&with("complexContent", &format!("<extension base='M'>{A}</extension>")), "cos-ct-extends: M"),
            (&derived(A, "extension", B).replace("name='B'", "name='B' final='extension'"), "cos-ct-extends: B"),
        ],
    );
}

#[test]
fn only_xsd_1_1_extends_an_all_group() {
    let [a, b] = [A, B].map(|content| content.replace("sequence", "all"));
    expect(OLD, &[(&derived(&a, "extension", &b), "cos-all-limited: <all>")]);
    expect(
        NEW,
        &[
            (&derived(&a, "extension", &b), ""),
            (
                &derived(&a, "extension", &b.replace("<all>", "<all minOccurs='0'>")),
                "cos-particle-extend: <all minOccurs='0'>",
            ),
        ],
    );
    expect(BOTH, &[(&derived(&a, "extension", B), "cos-all-limited: <sequence>"), (&derived("", "extension", &b), "")]);
}

#[test]
fn an_extension_keeps_open_content_open() {
    let open = |mode, content| format!("<openContent mode='{mode}'><any namespace='urn:a'/></openContent>{content}");
    expect(
        NEW,
        &[
            (&derived(&open("suffix", A), "extension", &open("interleave", B)), ""),
            (&derived(&open("interleave", A), "extension", &open("suffix", B)), "cos-ct-extends: suffix"),
        ],
    );
}

#[test]
fn what_a_restriction_took_away_keeps_its_type() {
    let base =
        "<sequence><element name='a' type='xs:int' minOccurs='0'/></sequence><attribute name='b' type='xs:int'/>";
    let with = |own| {
        derived(base, "restriction", "<attribute name='b' use='prohibited'/>")
            + &format!(
                "<complexType name='E'><complexContent><extension base='D'>{own}</extension></complexContent></complexType>"
            )
    };
    expect(
        BOTH,
        &[
            (&with("<attribute name='b' type='xs:byte'/>"), ""),
            (&with("<attribute name='b' type='xs:date'/>"), "cos-ct-extends: <attribute name='b' type='date'/>"),
        ],
    );
    expect(NEW, &[(&with(A), "cos-ct-extends: <element name='a'/>")]);
}

#[test]
fn xsd_1_0_cannot_express_every_union_of_wildcards() {
    let body = derived("<anyAttribute namespace='##other'/>", "extension", "<anyAttribute namespace='##local'/>");
    let fixture = || Fixture::new(&[("a.xsd", &document("targetNamespace='urn:a' xmlns='urn:a'", &body))]);
    assert_eq!(errors(&fixture().version("1.0").check()), ["cos-aw-union: <anyAttribute namespace='##local'/>"]);
    fixture().version("1.1").check().assert(&[]);
}

#[test]
fn a_redefinition_builds_on_its_original() {
    let original = document(
        "",
        &format!(
            "<group name='g'>{A}</group><simpleType name='T'><restriction base='xs:int'/></simpleType><attributeGroup name='h'><attribute name='c' use='required'/></attributeGroup>"
        ),
    );
    for (body, expected) in [
        ("<simpleType name='T'><restriction base='T'/></simpleType>", ""),
        ("<simpleType name='T'><restriction base='xs:byte'/></simpleType>", "src-redefine: byte"),
        ("<group name='g'><sequence><group ref='g'/><element name='b'/></sequence></group>", ""),
        (
            "<group name='g'><sequence><group ref='g' minOccurs='0'/></sequence></group>",
            "src-redefine: <group ref='g' minOccurs='0'/>",
        ),
        (&format!("<group name='g'>{B}</group>"), "rcase-NameAndTypeOK: <element name='b'/>"),
        ("<attributeGroup name='h'/>", "derivation-ok-restriction: <attributeGroup name='h'/>"),
    ] {
        let root = document("", &format!("<redefine schemaLocation='b.xsd'>{body}</redefine>"));
        assert_eq!(
            errors(&Fixture::new(&[("a.xsd", &root), ("b.xsd", &original)]).check()).concat(),
            expected,
            "{body}"
        );
    }
}
