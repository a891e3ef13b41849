use hedgerow_analysis::{Source, TextSize};
use hedgerow_documents::editing::declared_element;
use hedgerow_syntax::Syntax;

use super::{Bench, benches};
use crate::fixture::schema;

#[track_caller]
fn hover(bench: &mut Bench, marked: &str) -> String {
    let (document, offset, _) = bench.open(marked);
    document.hover(offset).map(|hover| hover.markdown()).unwrap_or_default()
}

/// The line of the first declaration.
#[track_caller]
fn declaration(bench: &mut Bench, marked: &str) -> String {
    let (document, offset, _) = bench.open(marked);
    let span = document.declarations(offset)[0];
    document.source(span.file).unwrap().text()[span.range.start().into()..].lines().next().unwrap().to_owned()
}

#[test]
fn an_element_shows_its_type_and_documentation_after_a_slip() {
    for mut bench in benches() {
        for marked in ["<order a=>&<si$ze>small</size><it", "<order><size>small</si$ze></order>"] {
            let shown = hover(&mut bench, marked);
            assert!(shown.starts_with("This `<size>` has the type") && shown.contains("How \\*large\\*."), "{shown}");
            assert!(declaration(&mut bench, marked).contains("size"));
        }
        assert!(declaration(&mut bench, "<order sta$te='small'/>").contains("state"));
        assert_eq!(hover(&mut bench, "<order><!-- $ --></order>"), "");
    }
}

#[test]
fn a_value_shows_how_it_is_read() {
    let body = r#"<xs:element name="r"><xs:complexType><xs:simpleContent><xs:extension base="Either">
      <xs:attribute name="a" type="Either"/>
    </xs:extension></xs:simpleContent></xs:complexType></xs:element>
    <xs:simpleType name="Either"><xs:union memberTypes="xs:int xs:string"/></xs:simpleType>"#;
    let mut bench = Bench::new("a.xsd", &schema("", body));
    let shown = hover(&mut bench, "<r> 1$2 </r>");
    assert!(shown.contains("The value `12` is read as `xs:int`."), "{shown}");
    let shown = hover(&mut bench, "<r a$='`&lt;b>'/>");
    assert!(shown.contains("The value `'<b>` is read as `xs:string`."), "{shown}");
}

#[test]
fn the_head_of_a_declaration_names_its_element() {
    for (syntax, marked, expected) in [
        (Syntax::Xml, "<s><xs:element na$me='a'><b/></xs:element></s>", Some("a")),
        (Syntax::Xml, "<s><xs:element name='a'><b$/></xs:element></s>", None),
        (Syntax::Dtd, "<!ELEMENT a (b$)>", Some("a")),
        (Syntax::Dtd, "<!ATTLIST a$>", None),
        (Syntax::Compact, "start = element a { ele$ment x:b { text } }", Some("x:b")),
        (Syntax::Compact, "start = element a { te$xt }", None),
    ] {
        let (source, offset) = (Source::parse(syntax, marked.replace('$', "")), marked.find('$').unwrap());
        assert_eq!(declared_element(&source, TextSize::new(offset as u32)).map(|found| found.0), expected, "{marked}");
    }
}
