use super::*;

#[test]
fn facets_that_no_value_meets() {
    assert_eq!(
        derived("int / minExclusive=1; maxExclusive=2").why_empty().unwrap(),
        "no whole number meets `minExclusive` 1 and `maxExclusive` 2"
    );
    for steps in [
        "date / minExclusive=2000-01-01; maxExclusive=2000-01-01",
        "float / minExclusive=16777216; maxExclusive=16777218",
        "double / minExclusive=INF",
        "double / maxInclusive=NaN",
        "string / enumeration=abc; maxLength=2",
        "string / enumeration=a; pattern=b",
        "string / pattern=a{3}; maxLength=2",
        "NCName / maxLength=0",
    ] {
        assert!(derived(steps).why_empty().is_some(), "{steps}");
    }
    assert_eq!(derived("NCName / maxLength=0 / pattern=a").why_empty(), None);
}

#[test]
fn types_with_values_have_an_example_and_no_warning() {
    for steps in [
        "int / enumeration=1; pattern=0\\d",
        "double / minExclusive=0.1; maxExclusive=0.2",
        "date / minExclusive=2020-12-31; explicitTimezone=required",
        "duration / minExclusive=P5Y",
        "token / pattern=[A-Z]{2}\\d+; minLength=6",
        "hexBinary / length=3",
        "base64Binary / length=4",
        "IDREFS / length=3",
        "string / length=0",
    ] {
        let simple = derived(steps);
        assert!(
            simple.why_empty().is_none() && simple.example().is_some_and(|text| accepts(&simple, &text)),
            "{steps}"
        );
    }
}

#[test]
fn decimal_emptiness_agrees_with_trying_every_value() {
    let bounds = ["-10", "-9.9", "-0.1", "0", "0.1", "0.95", "1", "9", "10.5"];
    let hundredths = (-99..100).map(|n| format!("{:.2}", f64::from(n) / 100.0));
    let tenths = (-99..100).map(|n| format!("{:.1}", f64::from(n) / 10.0));
    let all: Vec<_> = hundredths.chain(tenths).chain((-11..12).map(|n| n.to_string())).collect();
    for (index, low) in bounds.iter().enumerate() {
        for high in &bounds[index + 1..] {
            for digits in ["totalDigits=1", "totalDigits=2", "fractionDigits=0"] {
                let simple = derived(&format!("decimal / minExclusive={low}; maxExclusive={high}; {digits}"));
                let has_value = all.iter().any(|literal| accepts(&simple, literal));
                let found = (simple.why_empty().is_none(), simple.example().is_some());
                assert_eq!(found, (has_value, has_value), "{low} {high} {digits}");
            }
        }
    }
}

#[test]
fn hidden_union_members() {
    for (members, expected) in [
        (["string", "integer"], Some((true, Some("1")))),
        (["double", "decimal"], Some((true, Some("1")))),
        (["long", "unsignedByte"], Some((true, None))),
        (["NCName", "token / enumeration=a"], Some((true, None))),
        (["integer", "string"], Some((false, Some("1")))),
        (["boolean", "int"], Some((false, Some("1")))),
        (["int", "long"], None),
        (["int", "token / enumeration=unbounded"], None),
        (["string / enumeration=a", "token / enumeration=a"], None),
        (["string / assertion=false()", "int"], None),
    ] {
        let hidden = union(&members).hidden_members();
        let found = hidden.first().map(|hidden| (hidden.wholly, hidden.misreading.as_ref().map(|it| &*it.literal)));
        assert_eq!(found, expected, "{members:?}");
    }
    assert_eq!(legal(restrict(&union(&["string", "int"]), "pattern=1")).hidden_members(), []);
}

#[test]
fn list_items_with_spaces() {
    for (item, expected) in [
        ("string", Some("a b")),
        ("token / enumeration=a; enumeration=New York", Some("New York")),
        ("token / pattern=\\d \\d", Some("1 1")),
        ("string / pattern=\\S+", None),
        ("string / maxLength=2", None),
        ("NMTOKEN", None),
        ("anyURI", None),
    ] {
        assert_eq!(legal(SimpleType::list(&derived(item))).item_with_space().as_deref(), expected, "{item}");
    }
}
