use super::{any_of, r, root, root_1_1};

const ABC: &str =
    r#"<xs:sequence><xs:element name="a"/><xs:element name="b" type="xs:int"/><xs:element name="c"/></xs:sequence>"#;

#[test]
fn a_misfit_says_what_was_expected_and_where_that_is_declared() {
    let schema = root(ABC, "");
    let found = schema.validate("<r><a/><c/></r>");
    found.assert(&["content: c"]).says("found `<c>` in `<r>`, expected `<b>`").related(&["<xs:complexType>"]);
    assert_eq!(found.first().constraint, Some("cvc-complex-type.2.4"));
    schema.validate("<r><a/><b>1</b></r>").assert(&["content: </r>"]).says("expected `<c>`");
    schema.validate("<s/>").assert(&["content: s"]).says("expected `<r>`");
}

#[test]
fn one_slip_gives_one_finding() {
    root(ABC, "")
        .rejects("<r><b>1</b><c/></r>", &["content: b"])
        .rejects("<r><b>1</b><a/><c/></r>", &["content: b"])
        .rejects("<r><a/><x><y/></x><c/></r>", &["content: x"])
        .rejects("<r><a/><a/><b>1</b><c/></r>", &["content: a"])
        .rejects("<r>one<a/>two<b>1</b><c/></r>", &["content: one"]);
}

#[test]
fn validation_goes_on_after_a_slip() {
    root(ABC, "").rejects("<r><b>x</b><c/><y/></r>", &["content: b", "value: x", "content: y"]);
    let pairs = r#"<xs:sequence maxOccurs="unbounded"><xs:element name="a"/><xs:element name="b"/></xs:sequence>"#;
    root(pairs, "").rejects("<r><b/><a/><b/><a/><b/><b/><a/><b/></r>", &["content: b", "content: b"]);
}

#[test]
fn empty_and_simple_content_refuse_what_they_cannot_hold() {
    root(&any_of(r#"<xs:element name="e"><xs:complexType/></xs:element><xs:element name="s" type="xs:int"/>"#), "")
        .accepts("<r> <e><!-- --></e> <s> 1<!-- -->2 </s> </r>")
        .rejects("<r><e> </e></r>", &["content:  "])
        .rejects("<r><s><x/><y/></s></r>", &["content: x"]);
}

#[test]
fn huge_counts_are_not_unrolled() {
    let huge = "1000000000000000000000000000000";
    let counted = |min: &str| {
        format!(r#"<xs:sequence><xs:element name="a" minOccurs="{min}" maxOccurs="{huge}"/></xs:sequence>"#)
    };
    root(&counted("2"), "").accepts("<r><a/><a/><a/></r>").rejects("<r><a/></r>", &["content: </r>"]);
    root(&counted(huge), "").rejects("<r><a/><a/></r>", &["content: </r>"]);
}

#[test]
fn nested_counters_stay_exact() {
    let nested = r#"<xs:sequence minOccurs="300" maxOccurs="300"><xs:element name="a" minOccurs="2" maxOccurs="5"/></xs:sequence>"#;
    let schema = root(nested, "");
    for (count, is_valid) in [(599, false), (600, true), (601, true), (1500, true), (1501, false)] {
        assert_eq!(schema.validate(&r(&"<a/>".repeat(count))).outcome.is_valid(), is_valid, "{count}");
    }
}

#[test]
fn a_large_all_group_takes_any_order() {
    let members: String = (0..2_000).map(|n| format!(r#"<xs:element name="e{n}"/>"#)).collect();
    let children = |from| (from..2_000).rev().map(|n| format!("<e{n}/>")).collect::<String>();
    let mut schema = root(&format!("<xs:all>{members}</xs:all>"), "");
    schema.options.limits.automaton_size = 100;
    schema.accepts(&r(&children(0))).rejects(&r(&format!("<e7/>{}", children(0))), &["content: e7"]);
    schema.validate(&r(&children(1))).assert(&["content: </r>"]).says("expected `<e0>`");
}

#[test]
fn competing_declarations_are_told_apart_by_what_the_child_meets() {
    let branch = |first: &str, second: &str| {
        format!(
            r#"<xs:sequence><xs:element name="a" type="xs:int" {first}/><xs:element name="{second}"/></xs:sequence>"#
        )
    };
    let branches = [branch("fixed='1'", "b"), branch("fixed='2'", "c"), branch("nillable='true'", "d")];
    root(&format!("<xs:choice>{}</xs:choice>", branches.concat()), "")
        .accepts("<r><a>02</a><c/></r>")
        .accepts("<r><a>2</a><d/></r>")
        .accepts("<r><a/><c/></r>")
        .accepts(&r("<a xsi:nil='true'/><d/>"))
        .rejects("<r><a>1</a><c/></r>", &["content: c"])
        .rejects("<r><a/><d/></r>", &["content: d"])
        .rejects(&r("<a xsi:nil='true'/><b/>"), &["content: b"]);
}

#[test]
fn too_many_states_are_a_limit() {
    let optional = r#"<xs:element name="a" minOccurs="0"/>"#.repeat(8);
    let mut schema = root(&format!("<xs:sequence>{optional}</xs:sequence>"), "");
    schema.accepts("<r><a/><a/></r>");
    schema.options.limits.automaton_size = 4;
    schema.validate("<r><a/><a/></r>").assert(&["limit: a"]).says("automaton-size");
}

#[test]
fn wildcards_validate_as_they_say() {
    let wild = |process: &str| {
        root(&any_of(&format!(r#"<xs:any processContents="{process}"/>"#)), r#"<xs:element name="n" type="xs:int"/>"#)
    };
    wild("skip").accepts("<r><n>x</n><u/></r>");
    wild("lax").accepts("<r><u a='1'/></r>").rejects("<r><u><n>x</n></u></r>", &["value: x"]);
    wild("strict").rejects("<r><u/></r>", &["content: u"]).accepts(&r(r#"<u xsi:type="xs:int">1</u>"#));
}

#[test]
fn in_1_1_an_element_beats_a_wildcard_and_types_have_to_agree() {
    let model = r#"<xs:sequence><xs:element name="a" type="xs:int" minOccurs="0"/><xs:any processContents="lax"/></xs:sequence>"#;
    root_1_1(model, "")
        .rejects("<r><a>1</a></r>", &["content: </r>"])
        .rejects("<r><a>1</a><a>x</a></r>", &["value: x"]);
    let schema = root_1_1(model, r#"<xs:element name="a" type="xs:date"/>"#);
    let found = schema.validate("<r><a>1</a><a>2020-01-01</a></r>");
    assert_eq!(found.assert(&["content: a"]).first().constraint, Some("cvc-complex-type.5"));
}

#[test]
fn a_wildcard_leaves_out_the_names_that_it_lists() {
    let any = r###"<xs:any processContents="skip" notQName="x ##defined ##definedSibling"/>"###;
    let schema = root_1_1(&format!(r#"<xs:sequence><xs:element name="a"/>{any}</xs:sequence>"#), "");
    schema.accepts("<r><a/><b/></r>");
    for name in ["x", "a"] {
        schema.rejects(&format!("<r><a/><{name}/></r>"), &[&format!("content: {name}")]);
    }
    assert!(!schema.validate("<r><a/><r><a/><b/></r></r>").outcome.is_valid());
}

#[test]
fn open_content_takes_what_the_model_does_not() {
    let open = |mode: &str| {
        root_1_1(
            &format!(r#"<xs:openContent mode="{mode}"><xs:any processContents="skip"/></xs:openContent>{ABC}"#),
            "",
        )
    };
    open("interleave").accepts("<r><c/><a/><x/><b>1</b><c/><b/></r>").rejects("<r><a/><b>x</b><c/></r>", &["value: x"]);
    open("suffix").accepts("<r><a/><b>1</b><c/><x/><a/></r>").rejects("<r><a/><x/><b>1</b><c/></r>", &["content: x"]);
}

#[test]
fn completion_offers_what_may_come_next() {
    let others =
        r#"<xs:element name="h" abstract="true"/><xs:element name="m" substitutionGroup="h" type="xs:boolean"/>"#;
    let model = r#"<xs:sequence><xs:element name="a"/><xs:element name="b" minOccurs="0"/><xs:element ref="h"/></xs:sequence>
        <xs:attribute name="v" fixed="1" use="required"/>"#;
    let schema = root(model, others);
    let names = |text| schema.prospect(text).content.elements.iter().map(|it| it.name.to_string()).collect::<Vec<_>>();
    assert_eq!(names("$"), ["r", "m"]);
    assert_eq!(names("<r><a/>$"), ["b", "m"]);
    assert!(schema.prospect("<r><a/><m>1</m>$").content.end);
    assert_eq!(schema.prospect("<r><a/><m>$").content.values, ["true", "false"]);
    let attributes = schema.prospect("<r $>").attributes;
    assert!(matches!(&attributes[..], [only] if only.is_required && only.values == ["1"]));
}

#[test]
fn depth_takes_no_stack() {
    let mut schema = root(&any_of(r#"<xs:element ref="r"/>"#), "");
    schema.options.types = false;
    schema.accepts(&("<r>".repeat(50_000) + &"</r>".repeat(50_000)));
}
