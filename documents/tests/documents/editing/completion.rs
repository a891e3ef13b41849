use super::{Bench, benches};
use crate::fixture::schema;

#[track_caller]
fn labels(bench: &mut Bench, marked: &str) -> String {
    let (document, offset, _) = bench.open(marked);
    document.completions(offset).items.iter().map(|item| &*item.label).collect::<Vec<_>>().join(", ")
}

/// The document after the first item has been accepted.
#[track_caller]
fn accepted(bench: &mut Bench, marked: &str) -> String {
    let (document, offset, mut text) = bench.open(marked);
    let offered = document.completions(offset);
    let item = offered.items.first().expect("nothing is offered");
    text.replace_range(std::ops::Range::<usize>::from(offered.range), item.snippet.as_ref().unwrap_or(&item.text));
    text.split_off(bench.prolog.len())
}

#[test]
fn what_may_come_next_is_offered() {
    for mut bench in benches() {
        for (marked, expected) in [
            ("<$", "order"),
            ("<order>$</order>", "size"),
            ("<order>\n  <$", "size"),
            ("<order><size/>\n  <$\n</order>", "item, gift"),
            ("<order><size/><gi$</order>", "gift, item"),
            ("<order><size/><i$tem>1</item></order>", "item, gift"),
            ("<order state=><size/><item>1</item>\n$", "item, gift, /order"),
            ("<order><size/><item>1</$", "item"),
            ("<order $", "state, note"),
            ("<order state='small' $></order>", "note"),
            ("<order><!-- $ --></order>", ""),
        ] {
            assert_eq!(labels(&mut bench, marked), expected, "{}{marked}", bench.prolog);
        }
        assert_eq!(accepted(&mut bench, "<order><si$</order>"), "<order><size$1>$0</size></order>");
        assert_eq!(accepted(&mut bench, "<order state='sm$'/>"), "<order state='small'/>");
        let (document, offset, _) = bench.open("<order>$</order>");
        assert_eq!(document.completions(offset).items[0].documentation, "How *large*.", "{}", bench.prolog);
    }
}

#[test]
fn a_listed_value_replaces_the_whole_text() {
    for mut bench in benches().into_iter().take(2) {
        assert_eq!(labels(&mut bench, "<order><size>$</size></order>"), "small, very large");
        assert_eq!(accepted(&mut bench, "<order><size> very l$ </size>"), "<order><size> very large </size>");
        assert_eq!(accepted(&mut bench, "<order state='very l$'>"), "<order state='very large'>");
    }
}

#[test]
fn a_name_gets_its_prefix_or_a_declaration() {
    let body = r#"<xs:element name="r"><xs:complexType>
      <xs:sequence><xs:element name="local"/></xs:sequence><xs:attribute name="a" form="qualified"/>
    </xs:complexType></xs:element>"#;
    let mut bench = Bench::new("a.xsd", &schema("targetNamespace='urn:$&amp;'", body));
    assert_eq!(accepted(&mut bench, "<$"), "<r xmlns=\"urn:\\$&amp;\"$1>$0</r>");
    let mut bench = Bench::new("a.xsd", &schema("targetNamespace='urn:t'", body));
    for (marked, expected) in [
        ("<t:r xmlns:t='urn:t'><$", "<local$1>$0</local>"),
        ("<r xmlns='urn:t'><$", "<local xmlns=\"\"$1>$0</local>"),
        ("<t:r xmlns:t='urn:t' $", " t:a=\"$1\"$0"),
        ("<r xmlns='urn:t' $", " xmlns:ns1=\"urn:t\" ns1:a=\"$1\"$0"),
    ] {
        let text = accepted(&mut bench, marked);
        assert!(text.ends_with(expected), "{text}");
    }
    let mut bench =
        Bench::new("a.dtd", "<!ELEMENT order (m:x)><!ATTLIST order xmlns CDATA 'urn:t'><!ELEMENT m:x EMPTY>");
    assert_eq!(accepted(&mut bench, "<order><$"), "<order><m:x$1>$0</m:x>");
}
