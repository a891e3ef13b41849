//! A schema that uses every kind of rule, while it is being typed.

use hedgerow_analysis::{DiskChange, Severity};

use super::{document, errors};
use crate::fixture::{Checked, Fixture};

const BODY: &str = "
<simpleType name='Code'><restriction base='xs:int'><enumeration value='1'/><enumeration value='2'/></restriction></simpleType>
<simpleType name='Codes'><list itemType='Code'/></simpleType>
<attributeGroup name='Marks'><attribute name='codes' type='Codes' default='1 2'/></attributeGroup>
<group name='Parts'><sequence><element name='a' type='xs:int'/><element ref='head' minOccurs='0'/></sequence></group>
<complexType name='Base'><group ref='Parts'/><attributeGroup ref='Marks'/></complexType>
<complexType name='Narrow'><complexContent><restriction base='Base'>
<sequence><element name='a' type='Code' fixed='2'/></sequence><attribute name='codes' type='Codes'/>
</restriction></complexContent></complexType>
<element name='head' type='Base'><key name='k'><selector xpath='a'/><field xpath='.'/></key></element>
<element name='member' type='Narrow' substitutionGroup='head'><keyref name='r' refer='k'><selector xpath='a'/><field xpath='.'/></keyref></element>";

/// Checks one version after another, each against a fresh start.
fn replay(texts: impl Iterator<Item = String>, judge: impl Fn(&str, &Checked)) {
    let fixture = Fixture::new(&[("a.xsd", &document("", BODY))]);
    let mut workspace = fixture.folder();
    assert_eq!(errors(&Checked::of(&mut workspace)), [""; 0]);
    for text in texts {
        fixture.write("a.xsd", &text);
        workspace.disk_changed(&fixture.path("a.xsd"), DiskChange::Content);
        let checked = Checked::of(&mut workspace);
        assert_eq!(checked.0.findings, fixture.check().0.findings, "{text}");
        judge(&text, &checked);
    }
}

#[test]
fn an_edit_reaches_the_definitions_that_rest_on_it() {
    let edits = [
        ("value='2'", "value='3'"),
        ("base='xs:int'", "base='xs:decimal'"),
        ("itemType='Code'", "itemType='Codes'"),
        (" minOccurs='0'", ""),
    ];
    let texts = edits.iter().flat_map(|(old, new)| [BODY.replacen(old, new, 1), BODY.to_owned()]);
    replay(texts.map(|body| document("", &body)), |text, checked| {
        assert_eq!(errors(checked).is_empty(), text == document("", BODY))
    });
}

#[test]
fn a_half_typed_tag_gives_one_error() {
    let whole = document("", BODY);
    let starts =
        whole.match_indices("<xs:").skip(1).map(|(start, _)| (start, start + whole[start..].find('>').unwrap()));
    let cuts = starts.flat_map(|(start, end)| [(start + 6, end), (end - 3, end), (end, end)]);
    replay(cuts.map(|(cut, end)| format!("{}{}", &whole[..cut], &whole[end + 1..])), |text, checked| {
        let others = checked
            .0
            .findings
            .iter()
            .filter(|finding| finding.severity <= Severity::Warning && finding.code.as_str() != "syntax");
        let others: Vec<_> = others
            .filter(|finding| finding.code.as_str() != "unresolved" && finding.code.as_str() != "competition")
            .map(|finding| &finding.headline)
            .collect();
        assert!(others.is_empty() && !errors(checked).is_empty(), "{text}\n{others:?}");
    });
}
