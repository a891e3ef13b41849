use super::{BOTH, NEW, OLD, derived, expect};

#[test]
fn a_substitute_has_a_derived_type() {
    let with = |head, member| {
        format!(
            "<simpleType name='U'><union memberTypes='xs:int xs:date'/></simpleType><element name='h' {head}/><element name='m' substitutionGroup='h' {member}/>"
        )
    };
    expect(
        BOTH,
        &[
            (&with("type='xs:int'", ""), ""),
            (&with("type='U'", "type='xs:byte'"), ""),
            (&with("type='U'", "type='xs:long'"), "e-props-correct: h"),
            (&with("type='xs:int' final='restriction'", "type='xs:byte'"), "e-props-correct: h"),
            (&with("type='Missing'", "type='xs:byte'"), "src-resolve: Missing"),
        ],
    );
}

#[test]
fn an_alternative_has_a_derived_type() {
    let with = |chosen| format!("<element name='a' type='xs:int'><alternative test='@b' type='{chosen}'/></element>");
    expect(NEW, &[(&with("xs:byte"), ""), (&with("xs:error"), ""), (&with("xs:date"), "e-props-correct: date")]);
}

#[test]
fn a_type_has_each_attribute_once() {
    let group = "<attributeGroup name='g'><attribute name='a'/></attributeGroup>";
    let twice = "<attributeGroup name='g'><attribute name='a'/><attribute name='a' type='xs:int'/></attributeGroup>";
    expect(
        BOTH,
        &[
            (
                &format!("{group}<complexType name='T'><attribute name='a'/><attributeGroup ref='g'/></complexType>"),
                "ct-props-correct: <attributeGroup ref='g'/>",
            ),
            (&format!("{group}{}", derived("<attributeGroup ref='g'/>", "extension", "<attributeGroup ref='g'/>")), ""),
            (
                &format!("{twice}<complexType name='T'><attributeGroup ref='g'/></complexType>"),
                "ag-props-correct: <attribute name='a' type='int'/>",
            ),
            (
                &derived("<attribute name='a'/>", "extension", "<attribute name='a' type='xs:int'/>"),
                "ct-props-correct: <attribute name='a' type='int'/>",
            ),
        ],
    );
    let two_ids = derived("<attribute name='a' type='xs:ID'/>", "extension", "<attribute name='b' type='xs:ID'/>");
    expect(OLD, &[(&two_ids, "ct-props-correct: <attribute name='b' type='ID'/>")]);
    expect(NEW, &[(&two_ids, "")]);
}

#[test]
fn attributes_keep_to_their_declarations() {
    let reference = |value| {
        format!(
            "<attribute name='a' type='xs:int' fixed='1'/><attributeGroup name='g'><attribute ref='a' {value}/></attributeGroup>"
        )
    };
    expect(
        BOTH,
        &[
            (&reference("fixed='01'"), ""),
            (&reference("fixed='2'"), "au-props-correct: 2"),
            (&reference("default='1'"), "au-props-correct: 1"),
            ("<attribute name='xmlns'/>", "no-xmlns: xmlns"),
            ("<complexType name='T'/><attribute name='a' type='T'/>", "a-props-correct: T"),
        ],
    );
    let foreign = "<attribute name='a' targetNamespace='urn:a'/>";
    expect(
        NEW,
        &[
            (&derived("<anyAttribute/>", "restriction", foreign), ""),
            (&derived("<anyAttribute/>", "extension", foreign), "src-attribute: urn:a"),
        ],
    );
}

#[test]
fn a_keyref_matches_its_key() {
    let with = |refer, fields: usize| {
        let (selector, field) = ("<selector xpath='b'/>", "<field xpath='.'/>");
        format!(
            "<element name='a'><key name='k'>{selector}{field}</key><keyref name='r' refer='{refer}'>{selector}{}</keyref></element>",
            field.repeat(fields)
        )
    };
    expect(BOTH, &[(&with("k", 1), ""), (&with("k", 2), "c-props-correct: k"), (&with("r", 1), "c-props-correct: r")]);
    expect(NEW, &[(&(with("k", 1) + "<element name='c'><unique ref='k'/></element>"), "src-identity-constraint: k")]);
}
