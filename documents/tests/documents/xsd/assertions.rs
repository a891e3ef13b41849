use super::{PREFIXES, any_of, r, root};
use crate::fixture::{Fixture, xsd};

fn asserting(tests: &[&str]) -> Fixture {
    let elements = r#"<xs:element name="n" type="xs:int" nillable="true" default="5"/><xs:element name="d" type="xs:date"/>
        <xs:element name="l" type="xs:NMTOKENS"/><xs:element name="q" type="xs:QName"/><xs:element name="u"/><xs:element ref="r"/>"#;
    let attributes =
        r#"<xs:attribute name="min" type="xs:int" default="0"/><xs:attribute name="max" type="xs:decimal"/>"#;
    let asserts: String = tests.iter().map(|test| format!(r#"<xs:assert test="{test}"/>"#)).collect();
    root(&format!("{}{attributes}{asserts}", any_of(elements)), "")
}

#[test]
fn a_failed_assertion_quotes_and_points_to_its_test() {
    let schema = asserting(&["@min le @max"]);
    schema.accepts("<r min='9' max='10'/>").accepts("<r max='0'/>").rejects("<r min='x' max='1'/>", &["value: 'x'"]);
    let found = schema.validate("<r min='10' max='9'/>");
    found.assert(&["assertion: r"]).says("`@min le @max`").related(&[r#"<xs:assert test="@min le @max"/>"#]);
}

#[test]
fn nodes_have_their_types() {
    let document = format!(
        "<r {PREFIXES} max='2.5'><n>10</n> <n>9</n><n/><n xsi:nil='1'/><d>2020-01-01</d><l>a b</l><q>xs:int</q><u>1<x/>2</u></r>"
    );
    let schema = asserting(&[
        "n[1] gt n[2] and sum(n) eq 24 and max(n) instance of xs:integer and -@max lt 0",
        "data(d) instance of xs:date and d + xs:dayTimeDuration('P1D') eq xs:date('2020-01-02')",
        "count(data(l)) eq 2 and l = 'b' and string(l) eq 'a b' and q eq xs:QName('xs:int')",
        "data(u) instance of xs:untypedAtomic and u = 12 and count(1 to u) eq 12 and empty(text())",
        "every $x in n[not(nilled(.))] satisfies $x idiv 1 ge 5 and nilled(n[4])",
        "(for $x in n return $x)[2] eq 9 and (if (d) then n[1] else ()) eq 10 and (n | @max) = 2.5",
        "@max instance of attribute(*, xs:decimal) and not(@max instance of attribute(max, xs:int))",
        "count(element(*, xs:integer)) eq 3 and count(element(n, xs:int?)) eq 4 and . instance of element(*, xs:anyType)",
        "n[2]/preceding-sibling::*[1] eq 10 and n[3]/preceding-sibling::n[1] eq 9 and .//n[. lt 6] eq 5",
    ]);
    schema.accepts(&document);
}

#[test]
fn a_type_without_a_prefix_is_in_the_default_namespace() {
    let assert = r#"<xs:assert test="data(@n) instance of int and @n castable as byte and @n instance of attribute(*, long)"
        xpathDefaultNamespace="http://www.w3.org/2001/XMLSchema"/>"#;
    root(&format!(r#"<xs:attribute name="n" type="xs:int"/>{assert}"#), "")
        .accepts("<r n='1'/>")
        .rejects("<r n='200'/>", &["assertion: r"]);
}

#[test]
fn an_assertion_sees_nothing_outside_its_element() {
    asserting(&["empty(..) and empty(following-sibling::*) and root() is . and empty($value)"])
        .accepts("<r><r/><r><r/></r></r>");
    asserting(&["not(doc-available('a.xsd')) and empty(collection()) and (not(@none) or 1 idiv 0)"]).accepts("<r/>");
    asserting(&["exists(doc('a.xsd'))"]).validate("<r/>").assert(&["assertion: r"]).says("FODC0002");
    asserting(&["//n"]).validate("<r><n/></r>").assert(&["assertion: r"]).says("XPDY0050");
    asserting(&["not(r = '')"]).validate("<r><r/></r>").assert(&["assertion: r"]).says("element-only");
}

#[test]
fn what_cannot_be_evaluated_has_no_verdict() {
    let endless = [
        "sum(1 to 10000000000) gt 0",
        "every $a in 1 to 100000, $b in 1 to 100000 satisfies $a + $b gt 0",
        "(1 to 100000) = (200000 to 300000)",
        "every $a in n, $b in n, $c in n, $d in n, $e in n satisfies $a",
    ];
    for test in endless {
        asserting(&[test]).validate(&r(&"<n/>".repeat(40))).assert(&["limit: r"]).says("automaton-size");
    }
    asserting(&[&format!("{}1{}", "(".repeat(60), ")".repeat(60))]).validate("<r/>").assert(&["xpath: r"]).says("nest");
    let unknown = asserting(&["mystery(1)"]);
    assert!(unknown.validate("<r/>").assert(&["xpath: r"]).says("`mystery`").first().withholds_verdict);
    asserting(&["@max gt 0"]).rejects(&format!("<r max='{}'/>", "9".repeat(60)), &["xpath: r"]);
}

#[test]
fn unevenly_spread_nodes_do_not_spend_the_budget() {
    let mut schema = asserting(&["every $r in r satisfies count($r/n[. eq 5]) le 40", "empty(.//n[. = (7 to 8)])"]);
    schema.options.limits.automaton_size = 200;
    schema.accepts(&format!("<r><r>{}</r>{}</r>", "<n/>".repeat(40), "<r/>".repeat(40)));
}

#[test]
fn a_member_whose_assertion_fails_leaves_the_value_to_the_next() {
    let schema = xsd(r#"
        <xs:simpleType name="even"><xs:restriction base="xs:int"><xs:assertion test="$value mod 2 eq 0"/></xs:restriction></xs:simpleType>
        <xs:simpleType name="either"><xs:union memberTypes="even xs:byte"/></xs:simpleType>
        <xs:simpleType name="many"><xs:list itemType="either"/></xs:simpleType>
        <xs:element name="e" type="even"/>
        <xs:element name="r"><xs:complexType><xs:simpleContent><xs:extension base="many">
          <xs:assert test="sum($value) lt 100"/>
        </xs:extension></xs:simpleContent></xs:complexType></xs:element>"#);
    schema
        .rejects("<e>3</e>", &["assertion: 3"])
        .rejects("<r>2 301</r>", &["value: 2 301"])
        .rejects("<r>50 51</r>", &["assertion: r"]);
    assert_eq!(
        schema.validate("<r>2 3</r>").assert(&[]).outcome.types[0].value.as_ref().unwrap().types,
        ["even", "xs:byte"]
    );
}

#[test]
fn alternatives_choose_by_own_and_inherited_attributes() {
    let element = r#"<xs:element name="e" type="Text">
          <xs:alternative test="@unit = 'day'" type="Day"/><xs:alternative test="xs:int(@unit) gt 0" type="xs:error"/>
        </xs:element>"#;
    let types = r#"<xs:complexType name="Text"><xs:simpleContent><xs:extension base="xs:string">
          <xs:attribute name="unit"/></xs:extension></xs:simpleContent></xs:complexType>
        <xs:complexType name="Day"><xs:simpleContent><xs:restriction base="Text">
          <xs:enumeration value="Monday"/></xs:restriction></xs:simpleContent></xs:complexType>"#;
    let schema =
        root(&format!(r#"{}<xs:attribute name="unit" inheritable="true" default="day"/>"#, any_of(element)), types);
    let found = schema.validate("<r><e>Monday</e><e unit='other'>x</e></r>");
    assert_eq!(found.assert(&[]).types()[1..], ["/r/e: Day", "/r/e[2]: Text"]);
    schema
        .rejects("<r><e>x</e></r>", &["value: x"])
        .accepts("<r unit=''><e>x</e></r>")
        .rejects("<r><e unit='1'/></r>", &["value: e"]);
}

#[test]
fn an_expression_that_would_backtrack_still_matches_exactly() {
    let words = "many words in a row ".repeat(5);
    for pattern in [
        "'^(\\w+\\s?)*$'",
        "concat('^(?:\\w+?', '\\s?)*$')",
        "'^(.+\\s?)*[^!]$', 's'",
        "'^([A-Z0-9]+ ?)*$', 'i'",
        "'^( \\w+ [ ]? \\[? )* $', 'x'",
    ] {
        let schema = asserting(&[&format!("every $u in u satisfies matches($u, {pattern})")]);
        let many: String = (0..600).map(|number| format!("<u>{words}{number}</u>")).collect();
        schema.accepts(&format!("<r>{many}</r>")).accepts("<r><u>few</u></r>");
        schema.rejects(&format!("<r><u>{words}</u><u>{words}!</u></r>"), &["assertion: r"]);
    }
}

#[test]
fn what_only_backtracking_can_match_is_a_limit_on_a_long_text() {
    let long = format!("<r><u>{}!</u></r>", "a".repeat(60));
    for test in ["replace(u, '^(a+)+$', '') = u", "tokenize(u, '(a|aa)+b') = u", "not(matches(u, '^(a+)+\\1$'))"] {
        asserting(&[test]).accepts("<r><u>aa!</u></r>").rejects(&long, &["limit: r"]);
    }
    asserting(&["replace(u, '^(a+ )+$', '', 'x') = u"]).rejects(&long, &["limit: r"]);
    asserting(&["replace(u, '^(.*)(a+)!$', '$2') = 'a'", "count(tokenize(u, '(\\s|!)+')) = 2"]).accepts(&long);
}

#[test]
fn repeated_and_lazy_groups_match_on_short_texts_too() {
    let tests = ["matches(u, '[^a]+?(a*b?)*(a|b$)')", "not(matches(u, '^(a|bb)+?c'))", "matches(u, '^(b|ab)+?$')"];
    asserting(&tests).accepts("<r><u>bbab</u></r>");
    asserting(&["replace(u, '(a|bb)+?c', '') = u"]).rejects("<r><u>bbab</u></r>", &["limit: r"]);
}

#[test]
fn the_automaton_agrees_with_backtracking() {
    let (sets, others) = (
        ["a", "b", ".", "[^a]", "\\$"],
        ["$", "(a|b$)", "(?:a|ab)", "(a*b?)", "(ab+)*", "(a|b)+", "(b?a){2}", "(a+|bb)?", "(\\$a*)+"],
    );
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..40 {
        let mut piece = || match random.usize(..2) {
            0 => others[random.usize(..others.len())].to_owned(),
            _ => [sets[random.usize(..5)], ["", "?", "*", "+?", "{1,2}"][random.usize(..5)]].concat(),
        };
        let source = ["^".repeat(round % 2), piece(), piece(), piece()].concat();
        let flags = ["", "", "i"][round % 3];
        let pattern = hedgerow_schema::datatypes::XPathPattern::new(&source, flags);
        let schema = asserting(&[&format!("matches(u, '{source}', '{flags}')")]);
        for text in ["", "a", "b", "ab", "ba", "aab", "a$b", "bbab", "a\nb", "abbaba", "$a$", "A", "AB"] {
            let is_valid = schema.validate(&format!("<r><u>{text}</u></r>")).outcome.is_valid();
            assert_eq!(pattern.occurs_in(text), Some(is_valid), "{source} on {text:?}");
        }
    }
}
