//! Schemas that are built to blow up. The end-to-end tests check the verdicts, and the benchmark the cost.

const DEEP: usize = 200_000;
const DOUBLINGS: usize = 60;

const CLEAN: i32 = 0;
const ERRORS: i32 = 1;
const LIMIT: i32 = 2;

fn xsd(body: &str) -> String {
    format!(r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{body}</xs:schema>"#)
}

fn rng(body: &str) -> String {
    format!(r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0">{body}</grammar>"#)
}

fn nested(open: &str, inner: &str, close: &str) -> String {
    [open.repeat(DEEP), inner.to_owned(), close.repeat(DEEP)].concat()
}

/// `count` copies of `line`, with `@` counting from one and `~` from zero.
fn lines(count: usize, line: &str) -> String {
    (0..count).map(|at| line.replace('~', &at.to_string()).replace('@', &(at + 1).to_string()) + "\n").collect()
}

/// Each file's name, the exit status that `check` has to give, and its text.
pub(crate) fn cases() -> impl Iterator<Item = (&'static str, i32, String)> {
    type Case = (&'static str, i32, fn() -> String);
    let cases: &[Case] = &[
        ("deep.xsd", LIMIT, || {
            xsd(&format!(r#"<xs:group name="g">{}</xs:group>"#, nested("<xs:sequence>", "", "</xs:sequence>")))
        }),
        ("deep-documentation.xsd", LIMIT, || {
            xsd(&format!("<xs:annotation><xs:appinfo>{}</xs:appinfo></xs:annotation>", nested("<p>", "", "</p>")))
        }),
        ("deep.dtd", LIMIT, || format!("<!ELEMENT a {}>", nested("(", "a?", ")"))),
        ("deep.rng", LIMIT, || {
            rng(&format!("<start>{}</start>", nested(r#"<element name="a">"#, "<empty/>", "</element>")))
        }),
        ("deep.rnc", LIMIT, || nested("element a {", "empty", "}")),
        ("deep-pattern.xsd", LIMIT, || simple(&nested("(", "a", ")"), "a")),
        ("entities.dtd", LIMIT, || {
            format!("<!ENTITY % e0 'a'>{}<!ELEMENT a (%e60;)>", lines(DOUBLINGS, "<!ENTITY % e@ '%e~;,%e~;'>"))
        }),
        ("entities.xsd", LIMIT, || {
            let uses = lines(5_000, "<xs:annotation><xs:documentation>&e60;</xs:documentation></xs:annotation>");
            format!(
                "<!DOCTYPE xs:schema [<!ENTITY e0 'a'>{}]>{}",
                lines(DOUBLINGS, "<!ENTITY e@ '&e~;&e~;'>"),
                xsd(&uses)
            )
        }),
        ("entities.rng", LIMIT, || {
            let body = rng(r#"<start><element name="a">&e60;</element></start>"#);
            format!("<!DOCTYPE grammar [<!ENTITY e0 '<empty/>'>{}]>{body}", lines(DOUBLINGS, "<!ENTITY e@ '&e~;&e~;'>"))
        }),
        ("groups.xsd", LIMIT, || {
            let first = r#"<xs:group name="g0"><xs:sequence><xs:element name="a"/></xs:sequence></xs:group>"#;
            let groups =
                r#"<xs:group name="g@"><xs:sequence><xs:group ref="g~"/><xs:group ref="g~"/></xs:sequence></xs:group>"#;
            let types = r#"<xs:complexType name="T@"><xs:group ref="g60"/></xs:complexType>"#;
            xsd(&[first, &lines(DOUBLINGS, groups), &lines(1_000, types)].concat())
        }),
        ("attribute-groups.xsd", CLEAN, || {
            let groups = r#"<xs:attributeGroup name="g@"><xs:attributeGroup ref="g~"/><xs:attributeGroup ref="g~"/></xs:attributeGroup>"#;
            xsd(&(lines(DOUBLINGS, groups) + r#"<xs:attributeGroup name="g0"/>"#))
        }),
        ("unions.xsd", LIMIT, || {
            let first = r#"<xs:simpleType name="u0"><xs:restriction base="xs:int"/></xs:simpleType>"#;
            xsd(&(lines(DOUBLINGS, r#"<xs:simpleType name="u@"><xs:union memberTypes="u~ u~"/></xs:simpleType>"#)
                + first))
        }),
        ("groups.rnc", CLEAN, || {
            format!("start = element r {{ g60 }}\ng0 = element a {{ empty }}\n{}", lines(DOUBLINGS, "g@ = g~, g~"))
        }),
        ("bases.xsd", LIMIT, || {
            let types = r#"<xs:complexType name="T@"><xs:complexContent><xs:extension base="T~"/></xs:complexContent></xs:complexType>"#;
            xsd(&(lines(50_000, types) + r#"<xs:complexType name="T0"/>"#))
        }),
        ("itself.xsd", CLEAN, || xsd(r#"<xs:include schemaLocation="itself.xsd"/>"#)),
        ("itself.dtd", ERRORS, || "<!ENTITY % again SYSTEM 'itself.dtd'>%again;".to_owned()),
        ("itself.rng", ERRORS, || rng(r#"<include href="itself.rng"/>"#)),
        ("itself.rnc", ERRORS, || r#"include "itself.rnc""#.to_owned()),
        ("counts.xsd", ERRORS, || {
            let counts = format!(r#"minOccurs="{0}" maxOccurs="{0}1""#, "1".to_owned() + &"0".repeat(30));
            let model =
                format!(r#"<xs:sequence {counts}><xs:element name="a" {counts}/><xs:element name="a"/></xs:sequence>"#);
            xsd(&format!(r#"<xs:complexType name="T">{model}</xs:complexType>"#))
        }),
        ("backtracking.xsd", ERRORS, || simple("(a|aa|a*)*(a*)*b", &"a".repeat(10_000))),
        ("pattern-counts.xsd", LIMIT, || simple("((a{9999}){9999}){9999}", "a")),
        ("junk.xsd", ERRORS, || "<a b & <'</c ".repeat(250_000)),
        ("junk.dtd", ERRORS, || "<!E % <' ]]> ".repeat(250_000)),
        ("junk.rnc", ERRORS, || "a = = } ) ".repeat(300_000)),
        ("one-line.xsd", ERRORS, || {
            xsd(&lines(20_000, r#"<xs:element name="é@" type="Missing@"/><xs:complexType name="T@"/>"#)
                .replace('\n', ""))
        }),
    ];
    cases.iter().map(|&(name, status, text)| (name, status, text()))
}

/// An element whose type has a pattern, with a default value.
fn simple(pattern: &str, default: &str) -> String {
    let facets = format!(r#"<xs:restriction base="xs:string"><xs:pattern value="{pattern}"/></xs:restriction>"#);
    xsd(&format!(r#"<xs:element name="a" default="{default}"><xs:simpleType>{facets}</xs:simpleType></xs:element>"#))
}
