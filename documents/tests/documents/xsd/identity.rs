use super::{any_of, r, root, root_1_1};
use crate::fixture::{Fixture, schema, xsd};

const IDS: &str = r#"<xs:element name="e"><xs:complexType>
    <xs:sequence><xs:element name="id" type="xs:ID" minOccurs="0"/></xs:sequence>
    <xs:attribute name="id" type="xs:ID"/><xs:attribute name="to" type="xs:IDREFS"/>
</xs:complexType></xs:element>"#;

#[test]
fn ids_are_unique_and_references_find_them() {
    root(&any_of(IDS), "")
        .accepts("<r><e to='a b'/><e id=' a '/><e><id>b</id></e></r>")
        .rejects("<r><e id='a'/><e><id>a</id></e><e to='a c'/></r>", &["identity: a", "identity: 'a c'"])
        .rejects("<r><typo id='a'/><e to='a'/></r>", &["content: typo"]);
}

#[test]
fn in_1_1_one_element_may_have_an_id_twice() {
    let twice = "<r><e id='a'><id>a</id></e></r>";
    root_1_1(&any_of(IDS), "").accepts(twice).rejects("<r><e id='a'/><e id='a'/></r>", &["identity: 'a'"]);
    root(&any_of(IDS), "").rejects(twice, &["identity: a"]);
}

#[test]
fn in_1_1_the_text_of_the_root_identifies_nothing() {
    let id = r#"<xs:element name="id" type="xs:ID"/>"#;
    root("", id).accepts("<id>a</id>");
    root_1_1("", id).rejects("<id>a</id>", &["value: a"]);
}

fn constraint(tag: &str, attributes: &str, selector: &str, fields: &[&str]) -> String {
    let fields: String = fields.iter().map(|field| format!(r#"<xs:field xpath="{field}"/>"#)).collect();
    format!(r#"<xs:{tag} {attributes}><xs:selector xpath="{selector}"/>{fields}</xs:{tag}>"#)
}

/// `r` and `g` hold `g`, `k` and `ref`, and each has its constraints.
fn scopes(of_root: &str, of_group: &str) -> Fixture {
    let content = any_of(r#"<xs:element ref="g"/><xs:element name="k" type="T"/><xs:element name="ref" type="T"/>"#);
    let values = any_of(
        r#"<xs:element name="v" type="xs:anySimpleType"/><xs:element name="c"/><xs:element name="n" type="xs:int" nillable="true"/>"#,
    );
    xsd(&format!(
        r#"<xs:element name="r" type="G">{of_root}</xs:element><xs:element name="g" type="G">{of_group}</xs:element>
        <xs:complexType name="G">{content}</xs:complexType>
        <xs:complexType name="T">{values}<xs:attribute name="a" type="xs:decimal"/><xs:attribute name="b" default="x"/></xs:complexType>"#
    ))
}

#[test]
fn keys_are_compared_by_value() {
    let schema = scopes(&constraint("key", r#"name="K""#, ".//k", &["@a", "@b"]), "");
    schema
        .accepts("<r><k a='1'/><k a='1' b='y'/><g><k a='2'/></g></r>")
        .rejects("<r><k a='one'/></r>", &["value: 'one'"]);
    schema.validate("<r><k a='1'/><g><k a='01.0' b='x'/></g></r>").assert(&["identity: k"]).says("(`01.0`, `x`) twice");
    schema.validate("<r><k/></r>").assert(&["identity: k"]).says("lacks the field `@a`");
    scopes(&constraint("unique", r#"name="U""#, "k", &["v"]), "")
        .accepts(&r("<k/><k/><k><v>1</v></k><k><v xsi:type='xs:int'>1</v></k><k><v xsi:type='xs:float'>1</v></k>"))
        .rejects(&r("<k><v xsi:type='xs:int'>1</v></k><k><v xsi:type='xs:decimal'>1.0</v></k>"), &["identity: k"]);
}

#[test]
fn a_field_finds_at_most_one_simple_node() {
    let schema = |tag| scopes(&constraint(tag, r#"name="K""#, "k", &["*"]), "");
    schema("unique")
        .accepts(&r("<k><n xsi:nil='true'/></k><k><n xsi:nil='true'/></k>"))
        .rejects("<r><k><v>1</v><v>2</v></k><k><c/></k></r>", &["identity: 2", "identity: c"]);
    scopes(&constraint("unique", r#"name="U""#, "k/c", &["@any"]), "")
        .rejects("<r><k><c any=''/></k></r>", &["identity: any"]);
    schema("key").validate("<r><k><n>1</n></k></r>").assert(&["identity: 1"]).says("nillable");
}

#[test]
fn a_keyref_sees_the_keys_below_it_unless_they_are_ambiguous() {
    let (key, keyref) =
        (constraint("key", r#"name="K""#, "k", &["@a"]), constraint("keyref", r#"name="R" refer="K""#, "ref", &["@a"]));
    scopes(&format!("{key}{keyref}"), "")
        .accepts("<r><ref a='1.0'/><ref/><k a='1'/></r>")
        .rejects("<r><ref a='2'/><k a='1'/></r>", &["identity: ref"]);
    scopes(&keyref, &key)
        .accepts("<r><ref a='1'/><g><g><k a='1'/></g></g></r>")
        .accepts("<r><ref a='1'/><g><k a='1'/><g><k a='1'/></g><g><k a='1'/></g></g></r>")
        .rejects("<r><ref a='1'/><g><k a='1'/></g><g><k a='1'/></g></r>", &["identity: ref"]);
    scopes(&key, &keyref).rejects("<r><k a='1'/><g><ref a='1'/></g></r>", &["identity: ref"]);
}

#[test]
fn scopes_that_nest_and_all_reach_down_are_a_limit() {
    let mut schema = scopes("", &constraint("unique", r#"name="U""#, ".//g", &["@a"]));
    let nested = r(&("<g>".repeat(20) + &"</g>".repeat(20)));
    schema.accepts(&nested);
    schema.options.limits.automaton_size = 100;
    schema.validate(&nested).assert(&["limit: g"]).says("automaton-size");
}

#[test]
fn a_selector_is_read_with_its_own_prefixes() {
    let content = any_of(r#"<xs:element name="k" type="xs:int"/>"#);
    for unique in [
        constraint("unique", r#"name="U" xmlns:p="urn:t""#, "p:*", &["."]),
        constraint("unique", r#"name="U""#, "k", &["."]),
    ] {
        let body = format!(r#"<xs:element name="r"><xs:complexType>{content}</xs:complexType>{unique}</xs:element>"#);
        let header =
            r###"targetNamespace="urn:t" elementFormDefault="qualified" xpathDefaultNamespace="##targetNamespace""###;
        Fixture::new(&[("a.xsd", &schema(header, &body))])
            .rejects("<r xmlns='urn:t'><k>1</k><k>+1</k></r>", &["identity: k"]);
    }
}
