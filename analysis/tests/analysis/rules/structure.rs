use hedgerow_schema::xsd::{Key, Tag, Version, allowed_attributes, next_children};

use super::{BOTH, NEW, OLD, check, errors, expect};

#[test]
fn attributes_depend_on_where_an_element_stands() {
    expect(
        BOTH,
        &[
            ("<element name='a' minOccurs='0'/>", "cvc-complex-type: minOccurs='0'"),
            ("<element ref='a'/>", "cvc-complex-type: <element ref='a'/>"),
            ("<element name='a'><complexType name='T'/></element>", "cvc-complex-type: name='T'"),
            ("<group name='g'><sequence maxOccurs='2'/></group>", "cvc-complex-type: maxOccurs='2'"),
            (
                "<element name='a'/><group name='g'><all><element ref='a' type='xs:int'/></all></group>",
                "cvc-complex-type: type='int'",
            ),
            ("<element name='a' xs:type='xs:int'/>", "cvc-complex-type: type='int'"),
            ("<element name='a' xmlns:my='urn:my' my:note='x' id='a'/>", ""),
        ],
    );
    check("1.0", "<element name='a' nilable='true'/>").says("did you mean `nillable`?");
}

#[test]
fn values_keep_to_their_types() {
    expect(
        BOTH,
        &[
            ("<element name='a:b'/>", "cvc-attribute: a:b"),
            ("<element name='a' nillable='yes'/>", "cvc-attribute: yes"),
            ("<element name=' a ' nillable=' 1 ' block='' final='#all'/>", ""),
            ("<complexType name='T' block='substitution'/>", "cvc-attribute: substitution"),
            ("<element name='a' block='#all extension'/>", "cvc-attribute: #all extension"),
            (
                "<complexType name='T'><anyAttribute namespace='##any ##local'/></complexType>",
                "cvc-attribute: ##any ##local",
            ),
            ("<element name='a' id='x'/><element name='b' id='x'/>", "cvc-id: x"),
            ("<import namespace=''/>", "cvc-attribute: "),
            ("<import/>", "src-import: <import/>"),
        ],
    );
    expect(NEW, &[("<element name='a' vc:minVersion='new'/>", "src-cip: new")]);
}

#[test]
fn children_come_in_order_and_number() {
    expect(
        BOTH,
        &[
            ("<complexType name='T'><attribute name='a'/><sequence/></complexType>", "cvc-complex-type: <sequence/>"),
            ("<complexType name='T'><sequence/><choice/></complexType>", "cvc-complex-type: <choice/>"),
            ("<complexType name='T'><element name='a'/></complexType>", "cvc-complex-type: <element name='a'/>"),
            (
                "<simpleType name='T'/><element name='a' type='T' default='1'/>",
                "cvc-complex-type: <simpleType name='T'/>",
            ),
            (
                "<element name='a'/><import namespace='urn:a'/><import namespace='urn:b'/>",
                "cvc-complex-type: <import namespace='urn:a'/>",
            ),
            ("<annotation/><import namespace='urn:a'/><annotation/><element name='a'/><annotation/>", ""),
            ("<annotation><annotation/></annotation>", "cvc-complex-type: <annotation/>"),
            ("<annotation><appinfo>text <sequence/></appinfo></annotation>", ""),
            ("<element name='a'> stray </element>", "cvc-complex-type: stray"),
            ("<element name='a'>&#32;&#xA;</element>", ""),
            ("<sequence/>", "cvc-complex-type: <sequence/>"),
        ],
    );
}

#[test]
fn some_attributes_exclude_others() {
    expect(
        BOTH,
        &[
            ("<element name='a' default='1' fixed='1'/>", "src-element: fixed='1'"),
            ("<element name='a' type='xs:int'><complexType/></element>", "src-element: type='int'"),
            (
                "<attributeGroup name='g'><attribute name='a' use='required' default='1'/></attributeGroup>",
                "src-attribute: default='1'",
            ),
            ("<simpleType name='T'><list/></simpleType>", "src-simple-type: <list/>"),
            ("<simpleType name='T'><union memberTypes=''/></simpleType>", "src-simple-type: <union memberTypes=''/>"),
            ("<notation name='n'/>", "n-props-correct: <notation name='n'/>"),
        ],
    );
    expect(
        NEW,
        &[
            (
                "<complexType name='T'><anyAttribute namespace='##any' notNamespace='a'/></complexType>",
                "src-wildcard: notNamespace='a'",
            ),
            ("<complexType name='T'><anyAttribute namespace='a' notQName='b'/></complexType>", "w-props-correct: b"),
            ("<complexType name='T'><openContent/></complexType>", "src-ct: <openContent/>"),
            (
                "<element name='a'><alternative type='xs:int'/><alternative type='xs:date'/></element>",
                "src-element: <alternative type='int'/>",
            ),
        ],
    );
}

#[test]
fn an_all_group_stands_alone() {
    let with = |content| {
        format!("<group name='g'><all><element name='a'/></all></group><complexType name='T'>{content}</complexType>")
    };
    expect(
        BOTH,
        &[
            (&with("<group ref='g' minOccurs='0'/>"), ""),
            (&with("<group ref='g' maxOccurs='2'/>"), "cos-all-limited: 2"),
            (&with("<sequence><group ref='g'/></sequence>"), "cos-all-limited: g"),
            (&with("<all maxOccurs='2'/>"), "cos-all-limited: maxOccurs='2'"),
        ],
    );
    expect(NEW, &[(&with("<all><group ref='g'/></all>"), "")]);
    expect(OLD, &[(&with("<all><group ref='g'/></all>"), "cvc-complex-type: <group ref='g'/>")]);
}

#[test]
fn xpath_faults_stand_at_their_token() {
    let key = |selector| {
        format!("<element name='a'><key name='k'><selector xpath='{selector}'/><field xpath='@b'/></key></element>")
    };
    expect(
        BOTH,
        &[(&key(".//b | c/*"), ""), (&key("b[1]"), "c-selector-xpath: ["), (&key("p:b"), "c-selector-xpath: p:b")],
    );
    let assertion = |test| format!("<complexType name='T'><assert test='{test}'/></complexType>");
    expect(
        NEW,
        &[
            (&assertion("@a le xs:int(@b)"), ""),
            (&assertion("@a AND @b"), "as-props-correct: AND"),
            (&assertion("@a cast as T"), "as-props-correct: T"),
        ],
    );
}

#[test]
fn independent_faults_are_all_reported() {
    let body = "<element name='a' form='qualified'><complexType><attribute name='b' type='xs:int' default='x'/><sequence/></complexType></element>";
    let expected = ["cvc-complex-type: form='qualified'", "a-props-correct: x", "cvc-complex-type: <sequence/>"];
    assert_eq!(errors(&check("1.0", body)), expected);
}

#[test]
fn the_table_tells_what_can_come_next() {
    let after = |before: &[Tag], version| next_children(Tag::ComplexType, Tag::Schema, before, version);
    assert_eq!(after(&[Tag::Attribute], Version::V1_0), [Tag::Attribute, Tag::AttributeGroup, Tag::AnyAttribute]);
    assert_eq!(after(&[Tag::AnyAttribute], Version::V1_1), [Tag::Assert]);
    assert_eq!(after(&[Tag::SimpleContent], Version::V1_1), []);
    assert_eq!(allowed_attributes(Tag::Group, Tag::Schema, Version::V1_0), [Key::Name, Key::Id]);
}

#[test]
fn one_misunderstanding_gives_one_error() {
    let local = "<complexType name='T'><attributeGroup name='g'><attribute name='a'/></attributeGroup></complexType>";
    expect(BOTH, &[(local, "cvc-complex-type: <attributeGroup name='g'>")]);
    let newer = "<complexType name='T'><anyAttribute notNamespace='urn:a'/></complexType>";
    expect(OLD, &[(newer, "cvc-complex-type: notNamespace='urn:a'")]);
}
