use crate::fixture::dtd;

const DTD: &str =
    "<!ELEMENT a (a*)><!NOTATION png SYSTEM 'png'><!ENTITY logo SYSTEM 'logo.png' NDATA png><!ENTITY text 'x'>
    <!ATTLIST a id ID #IMPLIED refs IDREFS #IMPLIED size (s | m) 'm' v CDATA #FIXED '1' tokens NMTOKENS #IMPLIED
                image ENTITY #IMPLIED format NOTATION (png) #IMPLIED xmlns:p CDATA #IMPLIED p:q CDATA #IMPLIED>";

#[test]
fn each_type_admits_its_values_only() {
    let fixture = dtd(DTD);
    fixture
        .accepts("<a refs=' x  y' size=' s ' v='1' tokens='1 a:b' image='logo' format='png' id='x'><a id=' y'/></a>");
    for wrong in
        ["id='1'", "id='a:b'", "refs=''", "size='l'", "v=' 1'", "tokens='a&#9;b'", "image='text'", "format='gif'"]
    {
        fixture.rejects(&format!("<a {wrong}/>"), &[&format!("value: {}", wrong.split_once('=').unwrap().1)]);
    }
    fixture.validate("<a size='l'/>").says("found `l`, expected `s` or `m`").related(&["size"]);
}

#[test]
fn ids_are_unique_and_references_find_them() {
    dtd(DTD).rejects("<a id='x' refs='x z'><a id=\"x\"/></a>", &["identity: 'x z'", "identity: \"x\""]);
}

#[test]
fn every_attribute_is_declared_by_its_written_name() {
    let fixture = dtd(DTD);
    fixture
        .accepts("<a xmlns:p='u' p:q=''/>")
        .rejects("<a xmlns:r='u' r:q=''/>", &["attribute: xmlns:r", "attribute: r:q"]);
    fixture.validate("<a siez='s'/>").says("did you mean `size`?");
    dtd("<!ELEMENT a EMPTY><!ATTLIST a b CDATA #REQUIRED>").validate("<a/>").says("lacks the required attribute `b`");
}

#[test]
fn completion_offers_the_declared_attributes_with_their_values() {
    let attributes = dtd(DTD).prospect("<a $/>").attributes;
    let valued = attributes
        .iter()
        .filter(|one| !one.values.is_empty())
        .map(|one| format!("{}={}", one.name, one.values.join("|")));
    assert_eq!(valued.collect::<Vec<_>>(), ["size=s|m", "v=1", "image=logo", "format=png"]);
}
