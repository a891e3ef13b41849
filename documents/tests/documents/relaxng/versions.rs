//! `--derived`.

use crate::fixture::{Fixture, rnc};

/// `old`, with `new` as its next version. The second keeps the files of that alive.
fn versions(old: &str, new: &str) -> (Fixture, Fixture) {
    let (mut old, new) = (rnc(old), rnc(new));
    old.options.derived = Some(new.loaded.clone());
    (old, new)
}

#[test]
fn each_element_may_follow_either_version() {
    let (schema, _new) = versions(
        "element r { element p { element a { empty }, element b { empty }? }* }",
        "element r { element p { element a { empty }, element b { empty }?, element c { xsd:int } }* }",
    );
    let validated = schema.validate("<r><p><a/></p><p><a/><c>1</c></p></r>");
    let derivations: Vec<_> = validated.assert(&[]).outcome.types.iter().map(|one| one.derivation.concat()).collect();
    assert_eq!(derivations, ["", "", "", "postpend", "", ""]);
    assert!(!schema.validate("<r><p><a/><c>x</c></p></r>").outcome.is_valid());
}

#[test]
fn a_version_whose_start_tags_do_not_decide_the_types_is_refused() {
    let (plain, regular) =
        ("element r { element a { text } }", "element r { element a { 'x' } | element a { xsd:int } }");
    for (old, new) in [(plain, regular), (regular, plain)] {
        let (schema, _new) = versions(old, new);
        assert!(schema.validate("<r><a>x</a></r>").says("`--derived` needs").first().withholds_verdict);
    }
}
