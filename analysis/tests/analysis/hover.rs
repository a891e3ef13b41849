use crate::fixture::Fixture;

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

Derivation: `OrderItem` extends `Item`.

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
