//! What may come next.

use crate::fixture::rnc;

#[test]
fn children_follow_the_attributes_and_the_earlier_children() {
    let schema = rnc("element r {
        (attribute k { 'x' }, element a { empty }, (element b { empty } & element c { empty }?))
        | (attribute k { 'y' }, ('on' | xsd:boolean))
    }");
    let next = |marked: &str| {
        let expected = schema.prospect(marked).content;
        let names: Vec<_> = expected.elements.iter().map(|element| element.name.local.as_str()).collect();
        (names, expected.values, expected.end)
    };
    assert_eq!(next("$"), (vec!["r"], vec![], false));
    assert_eq!(next("<r k='x'>$"), (vec!["a"], vec![], false));
    assert_eq!(next("<r k='x'><a/>$"), (vec!["b", "c"], vec![], false));
    assert_eq!(next("<r k='x'><a/><b/>$"), (vec!["c"], vec![], true));
    assert_eq!(next("<r k='y'>$").1, ["on", "true", "false"]);
}

#[test]
fn attributes_follow_those_that_are_there() {
    let schema =
        rnc("element r { (attribute k { 'x' }, attribute a { text }) | (attribute k { 'y' }, attribute b { text }?) }");
    let offered = |marked: &str| -> Vec<_> {
        let attributes = schema.prospect(marked).attributes.into_iter();
        attributes
            .map(|one| format!("{}{} {:?}", one.name, if one.is_required { "!" } else { "" }, one.values))
            .collect()
    };
    assert_eq!(offered("<r $>"), [r#"k! ["x", "y"]"#, "a []", "b []"]);
    assert_eq!(offered("<r k='x' $>"), [r#"k! ["x", "y"]"#, "a! []"]);
}
