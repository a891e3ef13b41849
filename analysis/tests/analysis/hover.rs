use crate::fixture::{Fixture, schema};

const STORE: &str = include_str!("../../../examples/store.xsd");

fn hover(name: &str, text: &str, marked: &str) -> Option<String> {
    let fixture = Fixture::new(&[(name, text)]);
    let (file, offset) = fixture.place(name, marked);
    fixture.folder().load().hover(file, offset).map(|hover| hover.plain_text())
}

#[test]
fn an_element_shows_its_documentation_model_derivation_and_rivals() {
    let expected = "Element `item`, of type `OrderItem`

Something that a customer has bought.

id, quantity, price

Deterministic.

Derivation: `OrderItem` extends `Item` (`postpend`).

Types that compete for `<item>`:

- `order/item`: type `OrderItem`
- `stock/item` and `item/item`: type `StockItem`";
    assert_eq!(hover("a.xsd", STORE, r#"name="it$em" type="OrderItem""#).unwrap(), expected);
}

#[test]
fn a_reference_shows_what_it_refers_to() {
    let shown = hover("a.xsd", STORE, r#"type="Stock$Item""#).unwrap();
    assert!(
        shown.starts_with("Complex type `StockItem`")
            && shown.contains("id, quantity, (supplier | item+)")
            && shown.contains("`order/item`"),
        "{shown}"
    );
    assert_eq!(
        hover("a.xsd", STORE, "xs:to$ken").unwrap(),
        "Built-in `xs:token`\n\nDerivation: `xs:token` restricts `xs:normalizedString`, which restricts `xs:string`."
    );
    assert_eq!(hover("a.xsd", STORE, "customer has $bought"), None);
}

#[test]
fn a_dtd_element_shows_its_model_with_entities_expanded() {
    let dtd = "<!ENTITY % either 'a | b'>\n<!-- A run. -->\n<!ELEMENT run ((%either;)*, a)><!ELEMENT a EMPTY><!ATTLIST a run CDATA #IMPLIED>";
    let expected =
        "Element `run`\n\nA run.\n\n(a | b)*, a\n\nNot deterministic: a first child `<a>` could match two particles.";
    assert!(hover("a.dtd", dtd, "ELEMENT r$un").unwrap().starts_with(expected));
    assert_eq!(hover("a.dtd", dtd, "($%either;").unwrap(), "Parameter entity `%either;`\n\na | b");
    assert_eq!(hover("a.dtd", dtd, "r$un CDATA"), None);
}

#[test]
fn each_step_of_a_derivation_shows_its_kinds() {
    let text = schema(
        "",
        r#"<xs:complexType name="A"><xs:choice><xs:element name="a"/><xs:element name="b"/></xs:choice></xs:complexType>
<xs:complexType name="B"><xs:complexContent><xs:restriction base="A">
  <xs:choice><xs:element name="a"/></xs:choice></xs:restriction></xs:complexContent></xs:complexType>
<xs:complexType name="C"><xs:complexContent><xs:extension base="B">
  <xs:sequence><xs:element name="c"/></xs:sequence><xs:attribute name="d"/></xs:extension></xs:complexContent></xs:complexType>
<xs:complexType name="D"><xs:complexContent><xs:extension base="C"/></xs:complexContent></xs:complexType>
<xs:simpleType name="E"><xs:restriction base="xs:string"><xs:maxLength value="3"/></xs:restriction></xs:simpleType>"#,
    );
    let chain = "`D` extends `C` (no change), which extends `B` (`postpend` and `attr-extension`), \
        which restricts `A` (`choice-restriction`).";
    assert!(hover("a.xsd", &text, r#"name="$D""#).unwrap().ends_with(chain));
    assert!(hover("a.xsd", &text, r#"name="$E""#).unwrap().ends_with("restricts `xs:string` (`value-restriction`)."));
}

/// What a Markdown renderer would take for markup: all but escaped characters, code spans and fenced blocks.
fn markup(markdown: &str) -> String {
    let mut chars = markdown.split("```").step_by(2).flat_map(str::chars);
    let mut found = String::new();
    while let Some(c) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '`' => drop(chars.find(|&c| c == '`')),
            _ => found.extend("<[&*_".contains(c).then_some(c)),
        }
    }
    found
}

#[test]
fn hostile_text_stays_text() {
    let raw = "``` <img src=x> [a](command:b) ![c](d) *e* https://example.com/f `";
    let escaped = raw.replace('<', "&lt;");
    let xsd = schema(
        "",
        &format!(
            r#"<xs:complexType name="T"><xs:annotation><xs:documentation>{escaped}</xs:documentation></xs:annotation>
<xs:choice><xs:any namespace="`&lt;img>[a](b)```"/><xs:any namespace="`&lt;img>[a](b)```"/></xs:choice></xs:complexType>"#
        ),
    );
    let cases = [
        ("a.xsd", xsd, r#"name="$T""#),
        ("a.dtd", format!("<!-- {raw} --><!ENTITY % e '{raw}'>"), "% $e"),
        ("a.rnc", format!("## {raw}\nstart = element a {{ '{raw}' }}"), "st$art"),
    ];
    for (name, text, marked) in cases {
        let fixture = Fixture::new(&[(name, &text)]);
        let (file, offset) = fixture.place(name, marked);
        let markdown = fixture.folder().load().hover(file, offset).unwrap().markdown();
        assert!(markdown.contains("\\<img src=x\\>") && markup(&markdown).is_empty(), "{markdown}");
    }
}
