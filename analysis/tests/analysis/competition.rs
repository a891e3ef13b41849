use hedgerow_analysis::Target;

use crate::fixture::{Fixture, schema, sequence, xsd};

fn item(owner: &str, declared: &str) -> String {
    sequence(owner, &format!(r#"<xs:element name="item" type="xs:{declared}"/>"#))
}

#[test]
fn it_is_a_hint_and_with_a_dtd_as_target_an_error() {
    let mut fixture = Fixture::new(&[(
        "a.xsd",
        &schema("", &(item("Order", "int") + &item("Stock", "date") + &item("Shelf", "date"))),
    )]);
    let place = r#"<xs:element name="item" type="xs:date"/>"#;
    fixture.check().assert(&[&format!("hint[competition] {place}")]).says("but type `xs:int` in type `Order`");
    fixture.settings.target = Some(Target::Dtd);
    fixture.check().assert(&[&format!("error[competition] {place}")]);
}

#[test]
fn only_a_few_rivals_are_named() {
    let checked = xsd(&["int", "date", "time", "float", "token", "byte"]
        .map(|declared| item(&declared.to_uppercase(), declared))
        .concat());
    assert_eq!((checked.brief().len(), checked.first().related.len()), (5, 3));
    checked.says("and 2 other types");
}

#[test]
fn anonymous_types_that_read_the_same_do_not_compete() {
    let anonymous = |owner: &str, attribute: &str| {
        sequence(
            owner,
            &format!(
                r#"<xs:element name="item"><xs:complexType><xs:attribute name="{attribute}"/></xs:complexType></xs:element>"#
            ),
        )
    };
    xsd(&(anonymous("Order", "id") + &anonymous("Stock", "id"))).assert(&[]);
    assert_eq!(xsd(&(anonymous("Order", "id") + &anonymous("Stock", "key"))).brief().len(), 1);
}
