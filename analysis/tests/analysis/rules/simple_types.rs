use super::{BOTH, NEW, OLD, check, errors, expect};

fn restriction(base: &str, facets: &str) -> String {
    format!("<simpleType name='T'><restriction base='{base}'>{facets}</restriction></simpleType>")
}

#[test]
fn a_faulty_facet_is_the_place_of_its_error() {
    expect(
        BOTH,
        &[
            (&restriction("xs:int", "<length value='1'/>"), "cos-applicable-facets: <length value='1'/>"),
            (
                &restriction("xs:int", "<annotation/><enumeration value='1'/><enumeration value='x'/>"),
                "enumeration-valid-restriction: x",
            ),
            (&restriction("xs:string", "<pattern value='ab\\qc'/>"), "src-pattern-value: \\q"),
            (&restriction("xs:anySimpleType", ""), "cos-st-restricts: anySimpleType"),
            (&restriction("xs:anyType", ""), "cos-st-restricts: anyType"),
            (&restriction("Missing", "<length value='1'/>"), "src-resolve: Missing"),
            (&restriction("T", "<length value='1'/>"), "st-props-correct: T"),
        ],
    );
}

#[test]
fn final_forbids_each_way_to_build_on_a_type() {
    let with = |step| {
        format!(
            "<simpleType name='F' final='list union'><restriction base='xs:int'/></simpleType><simpleType name='T'>{step}</simpleType>"
        )
    };
    expect(
        BOTH,
        &[
            (&with("<restriction base='F'/>"), ""),
            (&with("<list itemType='F'/>"), "cos-st-restricts: F"),
            (&with("<union memberTypes='xs:date F'/>"), "cos-st-restricts: F"),
        ],
    );
}

#[test]
fn a_name_is_read_with_the_prefixes_around_it() {
    expect(
        BOTH,
        &[
            (&restriction("xs:QName", "<enumeration xmlns:p='urn:p' value='p:a'/><enumeration value='xs:a'/>"), ""),
            (
                &restriction("xs:QName", "<enumeration xmlns:p='urn:p' value='p:a'/><enumeration value='p:b'/>"),
                "enumeration-valid-restriction: p:b",
            ),
        ],
    );
}

#[test]
fn notations_are_enumerated_and_declared() {
    let gif = restriction("xs:NOTATION", "<enumeration value='gif'/>");
    expect(
        BOTH,
        &[
            (&gif, "enumeration-valid-restriction: gif"),
            (&format!("{gif}<notation name='gif' public='image/gif'/><attribute name='a' type='T'/>"), ""),
            ("<attribute name='a' type='xs:NOTATION'/>", "enumeration-required-notation: NOTATION"),
        ],
    );
}

#[test]
fn defaults_are_values_of_their_types() {
    let text = "<complexType name='T'><simpleContent><extension base='xs:int'/></simpleContent></complexType>";
    expect(
        BOTH,
        &[
            ("<attribute name='a' type='xs:int' default=' 1 '/>", ""),
            (&format!("{text}<element name='a' type='T' fixed='x'/>"), "e-props-correct: x"),
            ("<element name='a' default='x'><complexType/></element>", "cos-valid-default: x"),
            ("<element name='a' default='x'><complexType mixed='true'/></element>", ""),
            (
                "<element name='a' default='x'><complexType mixed='true'><sequence><any/></sequence></complexType></element>",
                "cos-valid-default: x",
            ),
        ],
    );
    expect(OLD, &[("<attribute name='a' type='xs:ID' default='x'/>", "a-props-correct: x")]);
    expect(NEW, &[("<attribute name='a' type='xs:ID' default='x'/>", "")]);
}

#[test]
fn a_long_chain_is_a_limit_in_either_order() {
    let step = |n: usize| format!("<simpleType name='T{}'><restriction base='T{n}'/></simpleType>", n + 1);
    let first = "<simpleType name='T0'><restriction base='xs:int'/></simpleType>";
    for chain in [(0..1_010).map(step).collect::<String>(), (0..1_010).rev().map(step).collect()] {
        assert!(matches!(&errors(&check("1.0", &(chain + first)))[..], [only] if only.starts_with("limit")));
    }
}
