mod assertions;
mod attributes;
mod content;
mod identity;
mod models;
mod substitution;
mod typing;
mod values;
mod versions;

use crate::fixture::{Fixture, schema, xsd};

const PREFIXES: &str =
    r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xs="http://www.w3.org/2001/XMLSchema""#;

/// A schema whose root `r` has a complex type with this content, and these other definitions.
#[track_caller]
fn root(content: &str, others: &str) -> Fixture {
    xsd(&root_element(content, others))
}

#[track_caller]
fn root_1_1(content: &str, others: &str) -> Fixture {
    Fixture::new(&[("a.xsd", &schema(r#"vc:minVersion="1.1""#, &root_element(content, others)))])
}

fn root_element(content: &str, others: &str) -> String {
    format!(r#"<xs:element name="r"><xs:complexType>{content}</xs:complexType></xs:element>{others}"#)
}

/// A root `r` that declares the prefixes `xsi` and `xs`.
fn r(content: &str) -> String {
    format!("<r {PREFIXES}>{content}</r>")
}

/// A root that holds any number of these elements.
fn any_of(elements: &str) -> String {
    format!(r#"<xs:choice minOccurs="0" maxOccurs="unbounded">{elements}</xs:choice>"#)
}
