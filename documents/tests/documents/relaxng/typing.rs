//! The names of types, and typed readings.

use crate::fixture::rnc;

#[test]
fn a_later_sibling_can_decide_a_type() {
    let schema =
        rnc("start = element r { (feet, element us { empty }) | (miles, element uk { empty }) | (feet | miles) }
        feet = element d { xsd:integer }
        miles = element d { xsd:integer }");
    assert_eq!(schema.validate("<r><d>1</d><uk/></r>").types(), ["/r: start/r", "/r/d: miles", "/r/uk: start/r/uk"]);
    assert_eq!(schema.validate("<r><d>1</d></r>").types(), ["/r: start/r", "/r/d: feet | miles"]);
}

#[test]
fn a_type_that_is_decided_late_decides_what_is_inside_it() {
    let schema = rnc("start = element r { (one, element x { empty }) | two }
        one = element a { attribute n { xsd:int }, element b { feet } }
        two = element a { attribute n { xsd:token }, element b { miles } }
        feet = number  miles = number  number = xsd:integer");
    for (after, types, reading) in [("<x/>", ["one", "feet"], "xsd:int"), ("", ["two", "miles"], "xsd:token")] {
        let typed = schema.validate(&format!("<r><a n='1'><b> 2 </b></a>{after}</r>")).outcome.types;
        assert_eq!([typed[1].types.concat(), typed[2].types.concat()], types);
        assert_eq!(typed[1].attributes[0].value.types, [reading]);
        let value = typed[2].value.clone().unwrap();
        assert_eq!((value.text.as_str(), value.types.concat()), ("2", types[1].to_owned()));
    }
}

#[test]
fn patterns_without_a_definition_of_their_own_are_numbered() {
    let schema = rnc("start = pair  pair = element p { element v { xsd:int }, element v { text } }");
    assert_eq!(schema.validate("<p><v>1</v><v/></p>").types(), ["/p: pair", "/p/v: pair/v", "/p/v[2]: pair/v#2"]);
}

#[test]
fn a_value_is_read_by_the_first_branch_that_fits() {
    let schema = rnc("start = element r { 'auto' | size | xsd:decimal | list { (token, xsd:int)+ } | string }
        size = xsd:positiveInteger");
    let reading = |text: &str| schema.validate(&format!("<r>{text}</r>")).outcome.types.remove(0).value.unwrap().types;
    assert_eq!(reading(" auto"), ["\"auto\""]);
    assert_eq!(reading("1"), ["size"]);
    assert_eq!(reading("-1"), ["xsd:decimal"]);
    assert_eq!(reading("1 2 a 3"), ["token", "xsd:int", "token", "xsd:int"]);
    assert_eq!(reading("1 a"), ["string"]);
}

#[test]
fn mixed_content_has_no_reading() {
    let typed = rnc("element r { mixed { element a { text }* } }").validate("<r>x</r>").outcome.types;
    assert_eq!(typed[0].value, None);
}

#[test]
fn an_invalid_element_keeps_the_types_that_were_left() {
    let schema = rnc("start = element r { a* }  a = element a { xsd:int }");
    assert_eq!(schema.validate("<r><a>x</a><b/></r>").types(), ["/r: start/r", "/r/a: a", "/r/b: "]);
}
