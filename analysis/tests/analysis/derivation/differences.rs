use hedgerow_analysis::derivation::differences;
use hedgerow_grammar::Budget;

use super::model;
use crate::fixture::schema;

/// The differences at the element `r`, as `kind: message`. A schema is a file's name and its text.
fn between(old: (&str, &str), new: (&str, &str)) -> Vec<String> {
    let [old, new] = [old, new].map(|(name, text)| model(name, text));
    let [before, after] = [&old, &new].map(|model| (model, model.find_elements("r").unwrap()[0]));
    let found = differences(before, after, &mut Budget::new(1_000_000)).unwrap();
    found.iter().map(|difference| format!("{}: {}", difference.kind, difference.message)).collect()
}

fn rnc(old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new].map(|content| format!("element r {{ {content} }}"));
    between(("a.rnc", &old), ("a.rnc", &new))
}

/// Each side is what follows `<xs:element name="r"`.
fn xsd(old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new].map(|rest| schema("", &format!(r#"<xs:element name="r" {rest}</xs:element>"#)));
    between(("a.xsd", &old), ("a.xsd", &new))
}

fn complex(old: &str, new: &str) -> Vec<String> {
    let [old, new] = [old, new].map(|inside| format!("><xs:complexType>{inside}</xs:complexType>"));
    xsd(&old, &new)
}

#[test]
fn the_same_type_in_three_languages_has_no_differences() {
    let dtd = "<!ELEMENT r (a, (b | a)*)><!ATTLIST r id CDATA #REQUIRED><!ELEMENT a EMPTY><!ELEMENT b EMPTY>";
    let rnc = "start = element r { a, attribute id { text }, (a* | element b { empty })+ } a = element a { empty }";
    let xsd = schema(
        "",
        r#"<xs:element name="r"><xs:complexType><xs:sequence><xs:element name="a"/>
<xs:element ref="h" minOccurs="0" maxOccurs="unbounded"/></xs:sequence><xs:attribute name="id" use="required"/>
</xs:complexType></xs:element><xs:element name="h" abstract="true"/>
<xs:element name="a" substitutionGroup="h"/><xs:element name="b" substitutionGroup="h"/>"#,
    );
    assert_eq!(between(("a.dtd", dtd), ("a.rnc", rnc)), [""; 0]);
    assert_eq!(between(("a.dtd", dtd), ("a.xsd", &xsd)), [""; 0]);
}

#[test]
fn each_change_to_the_children_is_listed_once() {
    let dtd = |model| format!("<!ELEMENT r {model}><!ELEMENT a ANY><!ELEMENT b ANY><!ELEMENT c ANY><!ELEMENT d ANY>");
    assert_eq!(
        between(("a.dtd", &dtd("(a?, b)")), ("a.dtd", &dtd("(a+, c, d*)"))),
        [
            "count-change: `a` occurs at least once instead of at most once",
            "deletion: `b` is removed",
            "postpend: `c` is added at the end",
            "postpend: `d*` is added at the end",
        ]
    );
    assert_eq!(between(("a.dtd", &dtd("EMPTY")), ("a.dtd", &dtd("(a)"))), ["postpend: `a` is added at the end"]);
}

#[test]
fn attributes_come_go_and_change() {
    let old = r#"<xs:attribute name="a"/><xs:attribute name="b" type="xs:int"/><xs:attribute name="c" default="1"/>"#;
    let new = r#"<xs:attribute name="b" type="xs:short" use="required"/><xs:attribute name="c" default="2"/>
<xs:attribute name="d"/>"#;
    assert_eq!(
        complex(old, new),
        [
            "attr-deletion: attribute `a` is removed",
            "attr-required: attribute `b` is now required",
            "value-restriction: attribute `b` takes fewer values",
            "default-change: attribute `c` defaults to `2` instead of `1`",
            "attr-extension: optional attribute `d` is added",
        ]
    );
}

#[test]
fn a_new_attribute_takes_nothing_from_a_wildcard() {
    assert_eq!(
        complex("<xs:anyAttribute/>", r#"<xs:attribute name="a"/><xs:anyAttribute/>"#),
        ["attr-extension: optional attribute `a` is added"]
    );
    assert_eq!(complex("", "<xs:anyAttribute/>"), ["attr-extension: it admits more attributes by wildcard"]);
}

#[test]
fn wildcards_change_by_their_names_and_by_their_processing() {
    let any = |attributes| format!("<xs:sequence><xs:any {attributes}/></xs:sequence>");
    assert_eq!(complex(&any(""), &any(r#"namespace="urn:a""#)), ["wildcard-restriction: `*` becomes `{urn:a}*`"]);
    assert_eq!(
        complex(&any(""), &any(r#"processContents="lax""#)),
        ["wildcard-extension: a wildcard is now `lax` instead of `strict`"]
    );
    assert_eq!(
        complex("<xs:sequence/>", "<xs:openContent><xs:any/></xs:openContent><xs:sequence/>"),
        ["wildcard-extension: its open content admits more children"]
    );
}

#[test]
fn text_nil_and_constraints_have_kinds_of_their_own() {
    assert_eq!(xsd(r#"type="xs:int">"#, r#"type="xs:long">"#), ["value-extension: its text takes more values"]);
    assert_eq!(xsd(r#"type="xs:int">"#, r#"type="xs:date">"#), ["value-change: its text takes other values"]);
    assert_eq!(xsd(">", r#"nillable="true">"#), ["nil-extension: it can now be nil"]);
    assert_eq!(rnc("element a { empty }*", "mixed { element a { empty }* }"), ["text-extension: it can now hold text"]);
    assert_eq!(rnc("xsd:int", "empty"), ["value-change: it no longer holds a value"]);
    assert_eq!(complex("", r#"<xs:assert test="@a"/>"#), ["constraint-change: the assertion `@a` is added"]);
    let key = |name| format!(r#"><xs:key name="{name}"><xs:selector xpath="a"/><xs:field xpath="@b"/></xs:key>"#);
    assert_eq!(xsd(&key("k"), &key("renamed")), [""; 0]);
    assert_eq!(xsd(&key("k"), ">"), ["constraint-change: the identity constraint `key a (@b)` is removed"]);
}

#[test]
fn attributes_that_depend_on_each_other_are_compared_as_a_whole() {
    let [a, b, c] = ["a", "b", "c"].map(|name| format!("attribute {name} {{ text }}"));
    assert_eq!(rnc(&format!("({a}, {b}) | {c}"), &format!("{c} | ({b}, {a})")), [""; 0]);
    assert_eq!(rnc(&format!("({a}, {b}) | {c}"), &format!("{c} | ({b} & {a})")), [""; 0]);
    assert_eq!(
        rnc(&format!("{a} | {b}"), &format!("{a} | {b} | {c}")),
        ["attr-extension: optional attribute `c` is added"]
    );
    for (old, new) in
        [(format!("{a} | {b}"), format!("{a}?, {b}?")), (format!("({a}, {b}) | {c}"), format!("{a} | ({b}, {c})"))]
    {
        assert!(matches!(&rnc(&old, &new)[..], [only] if only.starts_with("content-change")), "{old} to {new}");
    }
}
