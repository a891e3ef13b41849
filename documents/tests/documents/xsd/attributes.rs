use super::{PREFIXES, root};

#[test]
fn uses_are_required_typed_and_fixed() {
    let schema = root(
        r#"<xs:attribute name="size" type="xs:int" use="required"/><xs:attribute name="v" type="xs:decimal" fixed="1.0"/>"#,
        "",
    );
    schema.accepts("<r size=' 1 ' v='01'/>").rejects("<r/>", &["attribute: r"]);
    schema
        .validate("<r size='x'/>")
        .assert(&["value: 'x'"])
        .related(&[r#"<xs:attribute name="size" type="xs:int" use="required"/>"#]);
    schema.validate("<r size='1' v='2'/>").assert(&["value: '2'"]).says("expected `1.0`, the fixed value");
    schema.validate("<r size='1' w='2'/>").assert(&["attribute: w"]).says("expected `v`");
}

#[test]
fn the_wildcard_validates_as_it_says() {
    let wild = |process: &str| {
        root(&format!(r#"<xs:anyAttribute processContents="{process}"/>"#), r#"<xs:attribute name="n" type="xs:int"/>"#)
    };
    wild("skip").accepts("<r n='x' u=''/>");
    wild("lax").accepts("<r u=''/>").rejects("<r n='x'/>", &["value: 'x'"]);
    wild("strict").accepts("<r n='1'/>").rejects("<r u=''/>", &["attribute: u"]);
}

#[test]
fn the_attributes_of_xml_and_xsi_have_their_types() {
    let schema = root(r#"<xs:attributeGroup ref="xml:specialAttrs"/>"#, "");
    schema.accepts("<r xml:lang='' xml:space='preserve' xml:id='a'/>");
    schema.rejects("<r xml:lang='e n' xml:space='keep'/>", &["value: 'e n'", "value: 'keep'"]);
    schema.accepts(&format!("<r {PREFIXES} xsi:schemaLocation='urn:a a.xsd'/>"));
    schema.rejects(&format!("<r {PREFIXES} xsi:other=''/>"), &["attribute: xsi:other"]);
    root("", "").rejects("<r xml:lang='en'/>", &["attribute: xml:lang"]);
}
