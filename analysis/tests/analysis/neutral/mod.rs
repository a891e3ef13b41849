//! The neutral model of each schema language, written out in one notation.

use hedgerow_analysis::neutral::{Content, ElementId, Kind, Model, Text, ValuesId};
use hedgerow_grammar::{Name, notation};
use hedgerow_schema::datatypes::NO_PREFIXES;

use crate::derivation::model;
use crate::fixture::{schema, schema_in};

fn element(model: &Model, name: &str) -> ElementId {
    model.find_elements(name).unwrap()[0]
}

/// An element's attributes, text and content. Each child lists the elements that it may match.
fn outline(model: &Model, name: &str) -> String {
    let id = element(model, name);
    let label = |id: &ElementId| model[*id].name().map_or("*".to_owned(), |name| name.local.to_string());
    let leaf = |leaf: &Content| match leaf.origin.kind {
        Kind::Child(child) => model[child].elements.iter().map(label).collect::<Vec<_>>().join("/"),
        Kind::Attribute(attribute) => format!("@{}", model[attribute].name().unwrap()),
        Kind::Text => "text".to_owned(),
        _ => "value".to_owned(),
    };
    let attributes = model.type_of(id).attributes.iter().map(|&attribute| {
        format!("@{}{} ", model[attribute].name().unwrap(), if model[attribute].is_required { "" } else { "?" })
    });
    let text = match model[id].text {
        Text::None => "bare",
        Text::Space => "spaced",
        Text::Mixed => "mixed",
        Text::Value(_) => "value",
    };
    format!("{}{text}: {}", attributes.collect::<String>(), notation(&model.type_of(id).content, &leaf))
}

fn accepted<'t>(model: &Model, values: ValuesId, texts: &[&'t str]) -> Vec<&'t str> {
    texts.iter().copied().filter(|text| model.accepts(values, text, NO_PREFIXES).unwrap()).collect()
}

fn accepted_by<'t>(model: &Model, name: &str, texts: &[&'t str]) -> Vec<&'t str> {
    let Text::Value(values) = model[element(model, name)].text else { panic!("`{name}` has no value") };
    accepted(model, values, texts)
}

#[test]
fn three_languages_give_one_model() {
    let dtd = "<!ELEMENT a (b+, c?)> <!ATTLIST a k CDATA #REQUIRED l CDATA #IMPLIED k CDATA #IMPLIED>
        <!ELEMENT b (#PCDATA | c)*> <!ELEMENT c (#PCDATA)>";
    let rnc = "start = element a { attribute k { text }, b+, attribute l { text }?, c? }
        b = element b { (text | c)* } c = element c { text }";
    let xsd = r#"<xs:element name="a"><xs:complexType>
        <xs:sequence><xs:element ref="b" maxOccurs="unbounded"/><xs:element ref="c" minOccurs="0"/></xs:sequence>
        <xs:attribute name="k" use="required"/><xs:attribute name="l"/></xs:complexType></xs:element>
        <xs:element name="b"><xs:complexType mixed="true">
        <xs:choice minOccurs="0" maxOccurs="unbounded"><xs:element ref="c"/></xs:choice></xs:complexType></xs:element>
        <xs:element name="c"><xs:complexType mixed="true"/></xs:element>"#;
    for model in [model("a.dtd", dtd), model("a.rnc", rnc), model("a.xsd", &schema("", xsd))] {
        let outlines = ["a", "b", "c"].map(|name| outline(&model, name));
        assert_eq!(outlines, ["@k @l? spaced: b+, c?", "mixed: c*", "mixed: empty"]);
    }
}

#[test]
fn relax_ng_keeps_in_the_pattern_what_depends_on_the_rest() {
    let model = model(
        "a.rnc",
        "start = element a { attribute k { text }, (attribute l { text } | b), (text, b)? }
         b = element b { mixed { c, c } | c } c = element c { (text | (d, d))* } d = element d { mixed { d? } }",
    );
    assert_eq!(outline(&model, "a"), "@k spaced: (@l | b), (text, b)?");
    assert_eq!(outline(&model, "b"), "spaced: ((c, c) & text) | c");
    assert_eq!(outline(&model, "c"), "spaced: (text | (d, d))*");
    assert_eq!(outline(&model, "d"), "mixed: d?");
    assert!(!model.type_of(element(&model, "a")).is_separable());
}

#[test]
fn relax_ng_values_have_lists_exceptions_and_blanks() {
    let model = model(
        "a.rnc",
        r#"start = element a { xsd:int - ("1" | "2") } | element b { list { "x", xsd:int* } } | element c { "x"? }"#,
    );
    let texts = ["", " ", "1", "3", "x", " x 1  2", "1 x"];
    assert_eq!(accepted_by(&model, "a", &texts), ["3"]);
    assert_eq!(accepted_by(&model, "b", &texts), ["x", " x 1  2"]);
    assert_eq!(accepted_by(&model, "c", &texts), ["", " ", "x"]);
}

#[test]
fn a_preset_adds_the_empty_text_and_a_fixed_one_leaves_one_value() {
    let body = r#"<xs:element name="a" type="xs:int" default="1"/><xs:element name="b" type="xs:int" fixed="1"/>
        <xs:element name="c" fixed="1"/>"#;
    let (model, texts) = (model("a.xsd", &schema("", body)), ["", " ", "1", "01", "2"]);
    assert_eq!(accepted_by(&model, "a", &texts), ["", "1", "01", "2"]);
    assert_eq!(accepted_by(&model, "b", &texts), ["", "1", "01"]);
    assert_eq!(accepted_by(&model, "c", &texts), ["", "1"]);
}

#[test]
fn a_dtd_has_enumerations_fixed_values_and_any() {
    let model = model(
        "a.dtd",
        "<!ELEMENT a ANY> <!ELEMENT b EMPTY> <!ENTITY e 'x'> <!ATTLIST b k (x | y) 'x' l CDATA #FIXED '&e;'>",
    );
    assert_eq!([outline(&model, "a"), outline(&model, "b")], ["mixed: a/b*", "@k? @l? bare: empty"]);
    let sets = model.type_of(element(&model, "b")).attributes.iter().map(|&id| model[id].values);
    let sets: Vec<_> = sets.map(|values| accepted(&model, values, &["x", " x", "y", "z"])).collect();
    assert_eq!(sets, [&["x", " x", "y"][..], &["x"]]);
}

#[test]
fn a_child_lists_its_substitutes_and_what_a_wildcard_validates_by() {
    let holder = |name, particles| {
        format!(
            r#"<xs:element name="{name}"><xs:complexType><xs:sequence>{particles}</xs:sequence></xs:complexType></xs:element>"#
        )
    };
    let body = [
        r#"<xs:element name="head" abstract="true"/><xs:element name="m" type="xs:int" substitutionGroup="head"/>"#
            .to_owned(),
        holder("a", r#"<xs:element ref="head"/><xs:any processContents="skip"/><xs:any processContents="lax"/>"#),
        holder("b", r###"<xs:element ref="head"/><xs:any notQName="##definedSibling a"/>"###),
        holder(
            "c",
            r###"<xs:element name="m" type="xs:date"/><xs:any/><xs:any notQName="##defined" processContents="lax"/>"###,
        ),
    ];
    let model = model("a.xsd", &schema("", &body.concat()));
    assert_eq!(outline(&model, "a"), "spaced: m, *, */m/a/b/c");
    assert_eq!(outline(&model, "b"), "spaced: m, b/c");
    assert_eq!(outline(&model, "c"), "spaced: m, a/b/c, *");
    assert!(!model.roots.contains(&element(&model, "head")));
}

#[test]
fn block_limits_the_types_that_a_document_may_name() {
    let body = r#"<xs:complexType name="T"/><xs:element name="a" type="T" block="extension"/>
        <xs:complexType name="E"><xs:complexContent><xs:extension base="T"/></xs:complexContent></xs:complexType>
        <xs:complexType name="R"><xs:complexContent><xs:restriction base="T"/></xs:complexContent></xs:complexType>"#;
    let model = model("a.xsd", &schema("", body));
    let may = ["T", "E", "R"].map(|name| model.may_retype(element(&model, "a"), model.find(name).unwrap().types[0]));
    assert_eq!(may, [true, false, true]);
}

#[test]
fn a_name_is_resolved_or_the_error_says_what_to_write() {
    let body = r#"<xs:element name="order"><xs:complexType><xs:sequence><xs:element name="order" form="unqualified"/>
        <xs:element name="line"/><xs:element name="line" form="unqualified"/></xs:sequence></xs:complexType></xs:element>"#;
    let model = model("a.xsd", &schema_in("urn:o", "", body));
    assert_eq!(model[element(&model, "order")].name(), Some(Name::new("urn:o", "order")));
    assert_eq!(model[element(&model, "{}order")].name(), Some(Name::unqualified("order")));
    let error = |name| model.find_elements(name).unwrap_err();
    assert_eq!(error("line"), "`line` is in several namespaces; write `{}line` or `{urn:o}line`");
    assert_eq!(error("o:ordr"), "the schema has no element `o:ordr`; did you mean `{}order` or `{urn:o}order`?");
    assert_eq!(error("gone"), "the schema has no element `gone`");
}
