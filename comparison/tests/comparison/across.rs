//! Schemas in two languages.

use hedgerow_comparison::Relation::*;
use hedgerow_comparison::Verdict;

use crate::fixture::{assert_relation, brief, compared, dtd, rnc, root, xsd};

const DTD: &str = "<!ELEMENT book (title, br*)> <!ELEMENT title (#PCDATA)> <!ELEMENT br EMPTY>
<!ATTLIST book xmlns CDATA #FIXED 'urn:b' xmlns:x CDATA #FIXED 'urn:x' id ID #REQUIRED xml:lang CDATA #IMPLIED>
<!ATTLIST br x:kind (soft | hard) #IMPLIED>";

const RNC: &str = "default namespace = 'urn:b' namespace other = 'urn:x'
element book {
  attribute id { xsd:ID }, attribute xml:lang { text }?,
  element title { text }, element br { attribute other:kind { 'soft' | 'hard' }? }*
}";

#[test]
fn a_dtd_is_what_its_translation_says() {
    for found in [compared(&dtd(DTD), &rnc(RNC)), compared(&rnc(RNC), &dtd(DTD))] {
        assert_eq!((found.relation(), brief(&found), found.conventions.len()), (Equivalent, vec![], 3));
    }
}

#[test]
fn a_counterexample_is_spelled_as_the_dtd_needs_it() {
    let found = compared(&dtd(DTD), &rnc(&RNC.replace("'hard'", "'long'")));
    for (verdict, value) in [(&found.old_in_new, "hard"), (&found.new_in_old, "long")] {
        let Verdict::Fails(document) = verdict else { panic!("{found:#?}") };
        assert!(document.contains(r#"xmlns:x="urn:x""#) && document.contains(&format!(r#"<br x:kind="{value}"/>"#)));
    }
    assert_eq!(brief(&found), ["/book/br/@kind value-change !"]);
}

#[test]
fn a_dtd_without_xmlns_is_in_no_namespace() {
    assert_relation(&dtd("<!ELEMENT a EMPTY>"), &rnc("default namespace = 'urn:a' element a { empty }"), Incomparable);
}

#[test]
fn an_xsd_is_what_its_translation_says() {
    let schema = xsd(&root(
        "<xs:all><xs:element name='a' type='xs:date'/><xs:element name='b' minOccurs='0'><xs:complexType/></xs:element></xs:all>",
    ));
    assert_relation(&schema, &rnc("element r { element a { xsd:date } & element b { empty }? }"), Equivalent);
    assert_relation(&schema, &dtd("<!ELEMENT r ((a, b?) | (b, a))> <!ELEMENT a (#PCDATA)> <!ELEMENT b EMPTY>"), Wider);
}
