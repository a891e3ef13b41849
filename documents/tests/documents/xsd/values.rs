use hedgerow_schema::datatypes::{Facet, FacetKind, NO_PREFIXES, SimpleType, Version};

use super::{any_of, r, root};
use crate::fixture::xsd;

#[test]
fn an_empty_element_takes_its_default_and_a_fixed_value_is_compared_by_value() {
    let elements = r#"<xs:element name="d" type="xs:int" default="7"/><xs:element name="f" type="xs:double" fixed="1e1"/>
        <xs:element name="t" fixed="one"/><xs:element name="q" type="xs:QName" fixed="p:a" xmlns:p="urn:p"/>"#;
    root(&any_of(elements), "")
        .accepts("<r><d/><f/><f>10</f><t/><t>one</t><q/><q xmlns:z='urn:p'>z:a</q></r>")
        .rejects("<r><d> </d><f>11</f><t>two</t></r>", &["value:  ", "value: 11", "value: two"])
        .rejects("<r><t><x/></t><q xmlns:p='urn:q'>p:a</q></r>", &["value: t", "value: p:a"])
        .rejects(&r("<d xsi:type='xs:byte'/><f xsi:type='xs:double'>x</f>"), &["value: x"]);
}

#[test]
fn an_entity_is_an_unparsed_one_of_the_doctype() {
    let doctype =
        "<!DOCTYPE r [<!NOTATION png SYSTEM 'png'><!ENTITY logo SYSTEM 'a.png' NDATA png><!ENTITY t 'text'>]>";
    root(r#"<xs:attribute name="e" type="xs:ENTITIES"/>"#, "")
        .accepts(&format!("{doctype}<r e='logo logo'/>"))
        .rejects(&format!("{doctype}<r e='logo t'/>"), &["value: 'logo t'"]);
}

#[test]
fn a_pattern_does_not_backtrack() {
    let schema = xsd(r#"<xs:element name="r"><xs:simpleType><xs:restriction base="xs:string">
        <xs:pattern value="(a*)*(a|aa)+b"/></xs:restriction></xs:simpleType></xs:element>"#);
    let found = schema.validate(&format!("<r>{}</r>", "a".repeat(20_000)));
    assert_eq!(found.first().constraint, Some("cvc-pattern-valid"));
}

#[test]
fn a_huge_numeral_is_judged_without_its_value_or_is_a_limit() {
    let elements =
        ["integer", "int", "gYear", "duration"].map(|name| format!(r#"<xs:element name="{name}" type="xs:{name}"/>"#));
    let (mut schema, nines) = (root(&any_of(&elements.concat()), ""), "9".repeat(500_000));
    schema.options.types = false;
    schema.accepts(&format!("<r><integer>{nines}</integer><gYear>{nines}</gYear><duration>P{nines}D</duration></r>"));
    let constraint = |content: String| schema.validate(&r(&content)).first().constraint;
    assert_eq!(constraint(format!("<int>{nines}</int>")), Some("cvc-maxInclusive-valid"));
    assert_eq!(constraint(format!("<gYear>{nines}x</gYear>")), Some("cvc-datatype-valid.1.2.1"));
    schema.options.types = true;
    assert!(schema.validate(&format!("<r><integer>{nines}</integer></r>")).first().withholds_verdict);
}

/// The short ways for validity and for keys, against the values themselves.
#[test]
fn shortcuts_agree_with_full_validation() {
    let literals = "0|-0|+0.0|1|01|1.0|1.50|.5|5.|-1|-1.5|9|10|99|100|127|128|-128|-129|1e1|INF|NaN||a| a |a b|a  b|a\tb|ab|0a|\
        a:b|true|é|0F|2020-02-29|2021-02-29|1900-02-29|-0001-02-29|2020-01-01Z|2020-01-01+00:00|24:00:00|00:00:00|P1D|PT24H|P|%|.|AQ==|AR==|AAE=|AAF=|A Q= =|AAAA|A===|====|AQ=A";
    let facets = "minInclusive=1 minExclusive=0 minExclusive=-1.5 maxInclusive=10 maxExclusive=100 maxInclusive=-1 maxExclusive=0.5 \
        totalDigits=2 fractionDigits=0 length=1 minLength=2 maxLength=2 enumeration=1 enumeration=a pattern=[^b]* whiteSpace=collapse";
    let mut accepted = 0;
    for version in [Version::V1_0, Version::V1_1] {
        let built_in = |name| SimpleType::builtin(name, version).unwrap();
        let mixed = SimpleType::union(&[built_in("int"), built_in("date"), built_in("NCName")], version).0;
        let bases: Vec<_> =
            SimpleType::builtin_names(version).map(built_in).chain([SimpleType::list(&mixed).0, mixed]).collect();
        let restricted = bases.iter().flat_map(|base| {
            facets.split(' ').filter_map(|facet| facet.split_once('=')).map(|(kind, value)| {
                let kind = FacetKind::named(kind, version).unwrap();
                base.restrict(&[Facet { kind, value, fixed: false, prefixes: NO_PREFIXES }])
            })
        });
        let sound = restricted.filter(|(_, problems)| problems.is_empty()).map(|(simple, _)| simple);
        for simple in sound.chain(bases.clone()) {
            let mut known = Vec::new();
            for literal in literals.split('|') {
                let (valid, is_sure) = (simple.validate(literal, NO_PREFIXES), simple.surely_accepts(literal));
                assert!(valid.is_ok() || !is_sure, "{simple:?} {literal:?}");
                accepted += usize::from(is_sure);
                let (Ok(valid), mut key, mut short) = (valid, String::new(), String::new()) else { continue };
                valid.value.push_key(&mut key);
                assert!(!simple.push_key(literal, &mut short) || short == key, "{simple:?} {literal:?}");
                assert!(
                    known.iter().all(|(value, other)| (*value == valid.value) == (*other == key)),
                    "{simple:?} {literal:?}"
                );
                known.push((valid.value, key));
            }
        }
    }
    assert!(accepted > 5_000, "{accepted}");
}
