use crate::fixture::{Fixture, dtd};

const LEAVES: &str = "<!ELEMENT a EMPTY><!ELEMENT b EMPTY>";

#[test]
fn a_conflict_in_an_entity_points_to_its_text_and_to_its_use() {
    let driver = format!("<!ENTITY % models SYSTEM 'models.ent'>%models;<!ELEMENT r %model;>{LEAVES}");
    Fixture::new(&[
        ("a.dtd", &driver),
        ("models.ent", "<!ENTITY % gap 'b?'><!ENTITY % model '(a, %gap;, a?, %gap;)'>"),
    ])
    .check()
    .assert(&["error[upa] models.ent: %gap;"])
    .related(&["models.ent: %gap;", "models.ent: b", "%model;"])
    .witness(&["a", "b"])
    .says("entity `%gap;` is used twice");
}

#[test]
fn the_first_declaration_of_an_entity_binds() {
    let module = "<!ENTITY % model '(a?, a)'><!ENTITY % extra 'IGNORE'><!ELEMENT r %model;><![%extra;[<!ELEMENT b EMPTY>]]><!ELEMENT a EMPTY>";
    let layer = "<!ENTITY % model '(a, b)'><!ENTITY % extra 'INCLUDE'><!ENTITY % core SYSTEM 'core.mod'>%core;";
    let fixture = Fixture::new(&[("a.dtd", layer), ("core.mod", module)]);
    fixture.check().assert(&[]);
    fixture.check_root(&["core.mod"]).assert(&["error[upa] core.mod: a"]);
}

#[test]
fn the_internal_subset_comes_before_the_external_one() {
    let document = "<!DOCTYPE r SYSTEM 'base.dtd' [<!ENTITY % model '(b*, b)'>]><r/>";
    let fixture = Fixture::new(&[
        ("a.xml", document),
        ("base.dtd", &format!("<!ENTITY % model '(a)'><!ELEMENT r %model;>{LEAVES}")),
    ]);
    fixture.check_root(&["a.xml"]).assert(&["error[upa] b"]);
    fixture.check().assert(&[]);
}

#[test]
fn an_ignored_section_may_hold_anything() {
    dtd("<![IGNORE[ <![ nested ]]> <!ELEMENT r (' <!-- ]]><!ELEMENT r (r?, r?)><!-- ' -->").assert(&["error[upa] r"]);
}

#[test]
fn names_can_be_glued_from_entities_and_character_references() {
    dtd("<!ENTITY % p 'm:'><!ENTITY % x '%p;&#120;'><!ENTITY % late '&#37;x;'><!ELEMENT m:x (m:x?, %late;)>")
        .witness(&["m:x"]);
}

#[test]
fn a_name_twice_in_mixed_content_is_a_conflict() {
    assert!(dtd(&format!("<!ELEMENT r (#PCDATA | a | b | a)*>{LEAVES}")).brief().contains(&"error[upa] a".to_owned()));
}

#[test]
fn faults_of_names_are_reported_once() {
    dtd("<!ENTITY % model '(r?)'><!ELEMENT r %modle;><!ATTLIST r %modle;>")
        .assert(&["error[unresolved] %modle;"])
        .says("did you mean `%model;`?");
    dtd("<!ELEMENT r %late;><!ENTITY % late 'ANY'>")
        .assert(&["error[unresolved] %late;"])
        .says("used before it is declared");
    dtd("<!ELEMENT list (itme*)><!ELEMENT item EMPTY>")
        .assert(&["warning[unresolved] itme"])
        .says("did you mean `item`?");
    dtd("<!ELEMENT r ANY><!ELEMENT r EMPTY>").assert(&["error[duplicate] r"]);
    dtd("<!ENTITY % gone SYSTEM 'gone.mod'>%gone;<!ELEMENT r (x, %y;)>").assert(&["error[unreadable] gone.mod"]);
    dtd("<!ENTITY % self SYSTEM 'a.dtd'>%self;").assert(&["error[circular] %self;"]);
}

#[test]
fn a_half_typed_declaration_gives_one_error() {
    for typed in [
        "<!ELEMENT a (b,",
        "<!ELEMENT a (b,)>",
        "<!ELEMENT a (b | r, b)>",
        "<!ELEMENT a (#PCDATA | b)>",
        "<!ELEMENT a",
        "<!ELE",
        "<!ELEMNT a ANY>",
    ] {
        let declared = if typed.contains(" a") { "" } else { "<!ELEMENT a EMPTY>" };
        let checked = dtd(&format!("{typed}\n<!ELEMENT r (a?, a)><!ELEMENT b EMPTY>{declared}"));
        assert_eq!(
            checked.0.findings.iter().map(|finding| finding.code.as_str()).collect::<Vec<_>>(),
            ["syntax", "upa"],
            "{typed}"
        );
    }
}

#[test]
fn a_module_without_a_driver_is_not_blamed_for_what_it_lacks() {
    let files =
        [("lone.mod", "<!ELEMENT r (%inline;)*><![%on;[ ]]><!ELEMENT s (t?, t)>"), ("go.mod", "module example\n")];
    Fixture::new(&files).check().assert(&["error[upa] lone.mod: t"]);
}

#[test]
fn entities_that_double_reach_a_limit() {
    let levels: String = (0..60).map(|level| format!("<!ENTITY % e{} '%e{level};%e{level};'>", level + 1)).collect();
    let checked = dtd(&format!("<!ENTITY % e0 '{}'>{levels}", "x".repeat(100_000)));
    assert_eq!(checked.0.findings.iter().map(|finding| finding.code.as_str()).collect::<Vec<_>>(), ["limit"]);
}

#[test]
fn a_dtd_for_sgml_gets_one_finding_that_says_so() {
    let sgml = "<!ENTITY % text '#PCDATA' -- don't change -->\n<!ELEMENT (p | q) - O (%text;)*>\n<!ELEMENT r - - (p & q) +(s)>";
    dtd(sgml).assert(&["error[syntax] --"]).says("this DTD is written for SGML");
    dtd(&format!("<!ELEMENT r - - (a)><!ELEMENT s (a?, a)>{LEAVES}"))
        .assert(&["error[syntax] -", "error[upa] a"])
        .says("XML has no flags for omitted tags");
}

#[test]
fn what_nests_or_doubles_meets_a_limit_that_can_be_set() {
    let doubling: String = (0..60).map(|at| format!("<!ENTITY % e{} '&#37;e{at};,&#37;e{at};'>", at + 1)).collect();
    let cases = [
        ("nesting=20", format!("<!ELEMENT a {}a?{}>", "(".repeat(21), ")".repeat(21))),
        ("group-expansion=20", format!("<!ELEMENT a ({}a)?>", "a,".repeat(20))),
        ("entity-expansion=50KB", format!("<!ENTITY % e0 'a'>{doubling}<!ELEMENT a (%e60;)>")),
        ("entity-expansion=50KB", format!("<!ENTITY % e0 ''>{}%e60;", doubling.replace(',', ""))),
    ];
    for (setting, text) in cases {
        let mut fixture = Fixture::new(&[("a.dtd", &text)]);
        fixture.settings.limits = [setting.parse().unwrap()].into_iter().collect();
        let checked = fixture.check();
        assert!(checked.says(setting.split_once('=').unwrap().0).first().withholds_verdict);
    }
    for keyword in ["INCLUDE", "IGNORE"] {
        dtd(&format!("{LEAVES}{}{}", format!("<![{keyword}[").repeat(20_000), "]]>".repeat(20_000))).assert(&[]);
    }
}
