use fastrand::Rng;
use hedgerow_analysis::Code;
use hedgerow_documents::validation::{Reading, TypedElement};

use super::{any_of, r, root};

const LENGTHS: &str = r#"
<xs:simpleType name="feet"><xs:restriction base="xs:int"/></xs:simpleType>
<xs:simpleType name="miles"><xs:restriction base="xs:int"/></xs:simpleType>
<xs:simpleType name="size"><xs:union memberTypes="feet">
  <xs:simpleType><xs:restriction base="xs:token"><xs:enumeration value="tall"/></xs:restriction></xs:simpleType>
</xs:union></xs:simpleType>"#;

#[test]
fn types_are_named_and_anonymous_ones_go_by_their_place() {
    let elements = r###"<xs:element name="height" type="feet"/><xs:element name="way" type="miles"/><xs:element name="n" type="xs:int"/>
        <xs:element name="in"><xs:complexType/></xs:element><xs:any namespace="##other" processContents="skip"/>"###;
    let schema = root(&any_of(elements), LENGTHS);
    let found = schema.validate(&r("<height>1</height><way>1</way><n xsi:type='miles'>1</n><in/><xs:x/>"));
    let expected =
        ["/r: type of r", "/r/height: feet", "/r/way: miles", "/r/n: miles", "/r/in: type of r/in", "/r/xs:x: "];
    assert_eq!(found.assert(&[]).types(), expected);
    let declared = found.outcome.types[1].declarations[0].span.unwrap();
    assert_eq!(found.text(declared), r#"<xs:element name="height" type="feet"/>"#);
}

#[test]
fn a_reading_names_the_member_that_was_chosen() {
    let content = r#"<xs:sequence><xs:element name="l"><xs:simpleType><xs:list itemType="size"/></xs:simpleType></xs:element></xs:sequence>
        <xs:attribute name="s" type="size" default=" 3"/>"#;
    let schema = root(content, LENGTHS);
    let types = schema.validate("<r><l> tall\n6 </l></r>").outcome.types;
    let reading = |text: &str, types: &[&str]| Reading {
        text: text.to_owned(),
        types: types.iter().map(|&it| it.to_owned()).collect(),
    };
    assert_eq!(types[0].attributes[0].value, reading("3", &["feet"]));
    assert_eq!(types[1].value, Some(reading("tall 6", &["type of size/member(2)", "feet"])));
}

/// Writes a typed value back as the canonical literals of its atoms, with spaces between them.
fn erase(reading: &Reading) -> String {
    let words: Vec<_> = if reading.types.len() == 1 { vec![&*reading.text] } else { reading.text.split(' ').collect() };
    let atoms = words.into_iter().zip(&reading.types).map(|(word, of)| match of.as_str() {
        "xs:int" | "xs:byte" => word.parse::<i32>().unwrap().to_string(),
        "xs:decimal" => format!("{:?}", word.parse::<f64>().unwrap()),
        "xs:double" => format!("{:E}", word.parse::<f64>().unwrap()),
        "xs:boolean" => matches!(word, "1" | "true").to_string(),
        "xs:hexBinary" => word.to_uppercase(),
        _ => word.to_owned(),
    });
    atoms.collect::<Vec<_>>().join(" ")
}

#[test]
fn erasing_the_types_and_validating_again_gives_them_back() {
    let members = ["int", "byte", "decimal", "double", "boolean", "hexBinary", "date", "gYear", "NCName", "token"];
    let words = [
        "1",
        "+1",
        "01",
        "0",
        "-0",
        "300",
        "+2020",
        "2020",
        "1.0",
        "1.50",
        "1e1",
        "true",
        "0a",
        "ab",
        "2020-01-01",
        "x",
    ];
    let (mut random, mut kept, mut lost) = (Rng::with_seed(3), 0, 0);
    for _ in 0..80 {
        let union: Vec<_> = (0..2).map(|_| format!("xs:{}", members[random.usize(..members.len())])).collect();
        let types = format!(
            r#"<xs:simpleType name="U"><xs:union memberTypes="{}"/></xs:simpleType>
            <xs:simpleType name="L"><xs:list itemType="U"/></xs:simpleType>"#,
            union.join(" ")
        );
        let schema = root(&any_of(r#"<xs:element name="u" type="U"/><xs:element name="l" type="L"/>"#), &types);
        let is_warned = schema.report.findings.iter().any(|finding| finding.code == Code::RoundTrip);
        let named = |types: &[TypedElement]| {
            types.iter().map(|it| (it.types.clone(), it.value.clone().map(|it| it.types))).collect::<Vec<_>>()
        };
        for _ in 0..20 {
            let [one, two, three] = [(); 3].map(|()| words[random.usize(..words.len())]);
            let first = schema.validate(&format!("<r><u> {one}</u><l>{two}\n{three} </l></r>")).outcome;
            if first.is_valid() {
                let [u, l] = [1, 2].map(|index| erase(first.types[index].value.as_ref().unwrap()));
                let second = schema.validate(&format!("<r><u>{u}</u><l>{l}</l></r>"));
                let is_kept = named(&second.assert(&[]).outcome.types) == named(&first.types);
                assert!(is_kept || is_warned, "{union:?}: {one} {two} {three}");
                kept += usize::from(!is_warned);
                lost += usize::from(!is_kept);
            }
        }
    }
    assert!(kept > 50 && lost > 0, "{kept} {lost}");
}
