use std::cmp::Ordering::{Equal, Greater, Less};

use rustc_hash::FxHashSet;

use super::*;

fn value(name: &str, literal: &str, version: Version) -> Value {
    builtin(name, version).validate(literal, NO_PREFIXES).unwrap().value
}

#[test]
fn built_in_types_have_bases_and_examples() {
    fn shareable(_: impl Send + Sync) {}
    shareable(SimpleType::any(V1_0));
    for (version, count) in [(V1_0, 45), (V1_1, 50)] {
        assert_eq!(SimpleType::builtin_names(version).count(), count);
        for name in SimpleType::builtin_names(version) {
            let simple = builtin(name, version);
            assert_eq!(simple.ancestry().last(), Some(&SimpleType::any(version)));
            assert_eq!(simple.example().is_some(), name != "error", "{name}");
        }
    }
    assert_eq!(SimpleType::builtin("dateTimeStamp", V1_0), None);
    assert_eq!(builtin("string", V1_1).base(), Some(&builtin("anyAtomicType", V1_1)));
    assert_eq!(builtin("IDREFS", V1_0).base(), Some(&SimpleType::any(V1_0)));
}

#[test]
fn lexical_spaces() {
    for (name, good, bad) in [
        ("boolean", "true| 0 ", "TRUE|"),
        ("decimal", "1.|.5|+0|-00.10", ".|1e3|1_0|+-1|"),
        ("byte", "-128|+127", "128|1.0"),
        ("unsignedLong", "18446744073709551615|-0", "18446744073709551616|-1"),
        ("double", "1e5|-.5E-2|1.e+1|INF|NaN|1e999", "inf|-NaN|1e|e1|Infinity|1e1.0"),
        ("duration", "P1Y|-PT1.5S|P1M1DT1M", "P|PT|P1DT|P1S|P1D1M|P-1D|PT1.S|PT+1S|P1.5D"),
        ("yearMonthDuration", "P1Y2M", "P1D|PT1M"),
        ("dayTimeDuration", "P1DT2M", "P1M"),
        (
            "dateTime",
            "2000-02-29T24:00:00|12000-01-01T00:00:00.5-14:00",
            "2000-01-01T24:00:01|2000-01-01T00:00:60|2000-01-01",
        ),
        ("dateTimeStamp", "2000-01-01T00:00:00Z", "2000-01-01T00:00:00"),
        ("date", "2004-02-29|-0400-02-29Z", "1900-02-29|2000-04-31|02000-01-01|200-01-01|2000-01-01+14:01|2000-é1-01"),
        ("gMonthDay", "--02-29", "--02-30"),
        ("gMonth", "--12|--01-05:00", "--13|--01--"),
        ("hexBinary", "|0aFF", "0|0g|é"),
        ("base64Binary", "|QQ==|Q Q = =", "QQ|QR==|Q==="),
        ("language", "en|pt-BR|x-1", "|1a|en-|abcdefghi"),
        ("NCName", "a-1|é", "a:b|1a|a b|"),
        ("NMTOKENS", " 1 a:b ", "| |a,b"),
        ("QName", "a|xml:lang", "p:a|:a|xml:a:b"),
    ] {
        let simple = builtin(name, V1_1);
        good.split('|').for_each(|literal| assert!(accepts(&simple, literal), "{name} {literal}"));
        bad.split('|').for_each(|literal| assert!(!accepts(&simple, literal), "{name} {literal}"));
    }
}

#[test]
fn literals_on_which_the_versions_differ() {
    let uris = ["%", "a#b#c", ":a", "b:", "1a:b", "a[1]", "http://[x]/"].map(|uri| ("anyURI", uri));
    for (name, literal) in [("float", "+INF"), ("gYear", "0000"), ("date", "-0004-02-29")].into_iter().chain(uris) {
        assert!(accepts(&builtin(name, V1_1), literal) && !accepts(&builtin(name, V1_0), literal), "{literal}");
    }
    assert!(accepts(&builtin("date", V1_0), "-0001-02-29"));
    for uri in ["", "a b", "é", "http://u@[::1]:80/a?b[1]#c", "urn:a[1]", r"..\a", "a/b:c"] {
        assert!(accepts(&builtin("anyURI", V1_0), uri), "{uri}");
    }
}

#[test]
fn orders() {
    for (name, a, b, order) in [
        ("decimal", "1.50", "+01.5", Some(Equal)),
        ("decimal", "100000000000000000000.000000000000000000001", "100000000000000000000", Some(Greater)),
        ("float", "16777217", "16777216", Some(Equal)),
        ("double", "16777217", "16777216", Some(Greater)),
        ("duration", "P1Y", "P12M", Some(Equal)),
        ("duration", "PT0.5S", "-PT0.5S", Some(Greater)),
        ("duration", "P1DT0.0S", "PT86400S", Some(Equal)),
        ("duration", "P1Y", "P364D", Some(Greater)),
        ("duration", "P1Y", "P365D", None),
        ("duration", "P1Y", "P367D", Some(Less)),
        ("duration", "P1M", "P30D", None),
        ("dateTime", "1999-12-31T24:00:00Z", "2000-01-01T01:00:00+01:00", Some(Equal)),
        ("dateTime", "2000-01-01T00:00:00", "2000-01-01T14:00:00Z", None),
        ("dateTime", "2000-01-01T00:00:00", "2000-01-01T14:00:01Z", Some(Less)),
        ("time", "24:00:00", "00:00:00", Some(Equal)),
        ("string", "a", "b", None),
    ] {
        let (a, b) = (value(name, a, V1_1), value(name, b, V1_1));
        assert_eq!(a.compare(&b, V1_1), order, "{a:?} {b:?}");
        assert_eq!(FxHashSet::from_iter([a, b]).len() == 1, order == Some(Equal));
    }
    assert_ne!(value("float", "1", V1_1), value("double", "1", V1_1));
    assert_ne!(value("string", "a", V1_1), value("anyURI", "a", V1_1));
}

#[test]
fn each_month_ends_where_the_next_begins() {
    let date_time = builtin("dateTime", V1_1);
    let at = |year: i32, month: i32, day: i32, hour: i32| {
        let sign = if year < 0 { "-" } else { "" };
        let literal = format!("{sign}{:04}-{month:02}-{day:02}T{hour:02}:00:00", year.abs());
        date_time.validate(&literal, NO_PREFIXES).ok().map(|valid| valid.value)
    };
    for year in (-402..-398).chain(-5..5).chain(1898..2002) {
        let february = 28 + i32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
        for (month, days) in (1..).zip([31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) {
            assert_eq!(at(year, month, days, 24).unwrap(), at(year + month / 12, month % 12 + 1, 1, 0).unwrap());
            assert_eq!(at(year, month, days + 1, 0), None);
        }
    }
}

#[test]
fn equality_and_identity_part_in_1_1() {
    for (name, a, b, equal) in
        [("float", "NaN", "NaN", false), ("double", "0", "-0", true), ("time", "12:00:00Z", "13:00:00+01:00", true)]
    {
        let (a, b) = (value(name, a, V1_1), value(name, b, V1_1));
        assert!(a == b && a.is_equal(&b, V1_0) && a.is_identical(&b, V1_0));
        assert_eq!((a.is_equal(&b, V1_1), a.is_identical(&b, V1_1)), (equal, !equal));
    }
}

#[test]
fn names_are_compared_by_namespace_and_have_no_length() {
    let name = derived("QName / length=1");
    let read = |literal| name.validate(literal, &|_| Some("urn:a".to_owned())).unwrap().value;
    assert_eq!(read("p:name"), read("name"));
    assert_ne!(read("name"), value("QName", "name", V1_1));
}

#[test]
fn unions_and_lists_say_which_type_was_chosen() {
    let either = union(&["int", "IDREF"]);
    let valid = either.validate(" a ", NO_PREFIXES).unwrap();
    assert_eq!((valid.member, valid.actual.role(), &*valid.normalized), (Some(1), Some(Role::IdRef), "a"));
    let list = legal(SimpleType::list(&either));
    assert_eq!(list.validate("1 a", NO_PREFIXES).unwrap().items, [derived("int"), derived("IDREF")]);
    assert!(list.contains(Role::IdRef) && !list.contains(Role::Id) && list.role().is_none());
}

#[test]
fn only_1_1_keeps_the_facets_of_a_nested_union() {
    for version in [V1_0, V1_1] {
        let inner = legal(SimpleType::union(&[builtin("int", version)], version));
        let outer = legal(SimpleType::union(&[legal(restrict(&inner, "enumeration=1"))], version));
        assert_eq!(accepts(&outer, "2"), version == V1_0);
    }
}

#[test]
fn failures_name_the_cause() {
    for (steps, literal, message) in [
        ("date", "2001-02-29", "`2001-02-29` is not a valid `xs:date`: that month has no day 29"),
        ("byte", "200", "`200` is greater than `maxInclusive` 127"),
        ("decimal / totalDigits=2", "0.001", "`0.001` has 3 digits, but `totalDigits` is 2"),
        ("token / enumeration=a; enumeration=b", "c", "`c` is not among the allowed values: `a` or `b`"),
        ("IDREFS", "a 1", "in item 2 of the list, `1` is not a valid `xs:IDREF`: a name cannot start with `1`"),
    ] {
        assert_eq!(derived(steps).validate(literal, NO_PREFIXES).unwrap_err().message, message);
    }
}
