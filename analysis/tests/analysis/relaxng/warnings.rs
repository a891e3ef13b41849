use super::rnc;

#[test]
fn an_element_that_needs_itself_is_reported_once_with_its_cycle() {
    rnc("start = element r { a }\na = element a { b+ }\nb = element b { a | notAllowed }")
        .assert(&["warning[empty] element a"])
        .related(&["element b"]);
    rnc("start = a\na = element a { a? }").assert(&[]);
    rnc("start = element r { element off { notAllowed } }").assert(&[]);
}

#[test]
fn parameters_that_no_value_meets_are_a_warning() {
    rnc("element r { xsd:int { minExclusive = '1' maxExclusive = '2' } }").assert(&["warning[empty] xsd:int"]);
}

#[test]
fn values_that_are_read_back_otherwise_are_reported() {
    rnc("element r { list { ('a b' | 'c')+ } }").assert(&["warning[round-trip] 'a b'"]);
    rnc("element r { xsd:string | xsd:int }").assert(&["hint[round-trip] xsd:int"]);
    rnc("element r { xsd:int | 'none' | xsd:string }").assert(&[]);
}

#[test]
fn the_names_of_element_and_attribute_decide_an_id_type() {
    rnc("element r { attribute id { xsd:ID }?, attribute to { xsd:IDREFS } }").assert(&[]);
    rnc("element r { xsd:ID }").assert(&["warning[id-compatibility] xsd:ID"]);
    rnc("element r { attribute id { xsd:ID | 'none' } }").assert(&["warning[id-compatibility] xsd:ID"]);
    rnc("element r | s { attribute id { xsd:ID } }").assert(&["warning[id-compatibility] attribute id"]);
    rnc("element r { attribute id { xsd:ID } | attribute * { text }+ }")
        .assert(&["warning[id-compatibility] attribute *"]);
}
