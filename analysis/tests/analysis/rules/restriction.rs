use hedgerow_analysis::Severity;

use super::{BOTH, NEW, OLD, check, derived, expect};
use crate::fixture::Checked;

/// A model from words: `(` and `)` make a sequence, `[` and `]` a choice, `{` and `}` an `all`, `_` a wildcard,
/// and a capital a reference. A last `?` or `*` gives the counts, and for a group it follows the opening bracket.
fn model(words: &str) -> String {
    let particle = |word: &str| {
        let (name, counts) = match word.split_at(word.len() - 1) {
            (name, "?") => (name, " minOccurs='0'"),
            (name, "*") => (name, " minOccurs='0' maxOccurs='unbounded'"),
            _ => (word, ""),
        };
        let group = if "()".contains(name) {
            "sequence"
        } else if "[]".contains(name) {
            "choice"
        } else {
            "all"
        };
        match name {
            "(" | "[" | "{" => format!("<{group}{counts}>"),
            ")" | "]" | "}" => format!("</{group}>"),
            "_" => format!("<any{counts}/>"),
            _ if name.starts_with(char::is_uppercase) => format!("<element ref='{name}'{counts}/>"),
            _ => format!("<element name='{name}'{counts}/>"),
        }
    };
    words.split_whitespace().map(particle).collect()
}

fn restricted(base: &str, own: &str) -> String {
    let elements =
        "<element name='Head' abstract='true'/><element name='Middle' abstract='true' substitutionGroup='Head'/>
        <element name='Idle' abstract='true' substitutionGroup='Head'/><element name='One' substitutionGroup='Middle'/>
        <element name='Two' substitutionGroup='Middle'/><element name='Three' substitutionGroup='Head'/>";
    derived(&model(base), "restriction", &model(own)) + elements
}

fn restrictions(version: &str, base: &str, own: &str) -> Checked {
    only_errors(check(version, &restricted(base, own)))
}

fn only_errors(mut checked: Checked) -> Checked {
    checked.0.findings.retain(|finding| finding.severity == Severity::Error);
    checked
}

#[test]
fn narrower_models_restrict_in_both_versions() {
    for (base, own) in [
        ("( a b? c* )", "( a c )"),
        ("( a ( b c? ) )", "( ( a b ) )"),
        ("[ a b c ]", "[ a c ]"),
        ("[* a b ]", "( b a )"),
        ("{ a b c? }", "( b a )"),
        ("( _* )", "( a b? )"),
        ("( a? )", ""),
        ("( Head )", "( Two )"),
        ("( Head* )", "( Middle* )"),
        ("( Head )", "( Idle )"),
        ("( Head )", "[ Three One ]"),
    ] {
        BOTH.iter().for_each(|version| _ = restrictions(version, base, own).assert(&[]));
    }
}

#[test]
fn only_xsd_1_1_counts_an_abstract_head_itself() {
    restrictions("1.0", "[ One Two a ]", "( Middle )").assert(&[]);
    restrictions("1.1", "[ One Two a ]", "( Middle )").witness(&["Middle"]);
}

#[test]
fn a_wider_model_has_a_witness_and_two_places() {
    for version in BOTH {
        restrictions(version, "( a b? )", "( a b* )")
            .assert(&["error[restriction] <xs:element name='b' minOccurs='0' maxOccurs='unbounded'/>"])
            .related(&["<xs:element name='b' minOccurs='0'/>"])
            .witness(&["a", "b", "b"]);
        restrictions(version, "( a b c )", "( a c )")
            .related(&["<xs:element name='b'/>"])
            .witness(&["a", "c"])
            .says("the base requires `<b>`");
        restrictions(version, "( a? b? )", "( b a )").witness(&["b", "a"]);
        restrictions(version, "( a )", "").says("it accepts no children");
    }
    restrictions("1.0", "( Middle )", "( Head )").witness(&["Three"]);
}

#[test]
fn a_true_subtype_can_break_only_the_structural_rule() {
    for (base, own) in [("[ a b ]", "[ b a ]"), ("[* a b ]", "( a* )")] {
        restrictions("1.0", base, own).says("only the structural rule of XSD 1.0 is broken").witness(&[]);
        restrictions("1.1", base, own).assert(&[]);
    }
    restrictions("1.0", "[ a b ]", "[ b a ]")
        .assert(&["error[restriction] <xs:element name='a'/>"])
        .says("move `<a>` up");
}

#[test]
fn a_restricted_element_allows_no_more() {
    let pair = |base, own| {
        derived(
            &format!("<all><element name='a' {base}/></all>"),
            "restriction",
            &format!("<all><element name='a' {own}/></all>"),
        )
    };
    for (base, own, why) in [
        ("type='xs:int'", "type='xs:long'", "is not derived from type `xs:int`"),
        ("", "nillable='true'", "nillable"),
        ("type='xs:int' fixed='1'", "type='xs:int' fixed='2'", "keep the fixed value `1`"),
        ("block='#all'", "block='extension'", "block restriction"),
    ] {
        for version in BOTH {
            only_errors(check(version, &pair(base, own)))
                .says(why)
                .related(&[&format!("<xs:element name='a' {base}/>")]);
        }
    }
    expect(BOTH, &[(&pair("type='xs:decimal' fixed='1.0'", "type='xs:int' fixed='01'"), "")]);
}

#[test]
fn wildcards_and_open_content_narrow() {
    let any = |attributes| format!("<sequence><any {attributes}/></sequence>");
    expect(
        OLD,
        &[
            (
                &derived(&any("namespace='a'"), "restriction", &any("namespace='a b'")),
                "rcase-NSSubset: <any namespace='a b'/>",
            ),
            (
                &derived(&any(""), "restriction", &any("processContents='lax'")),
                "rcase-NSSubset: <any processContents='lax'/>",
            ),
        ],
    );
    let open = |mode| format!("<openContent mode='{mode}'><any namespace='urn:a'/></openContent>{}", model("( a )"));
    expect(NEW, &[(&derived(&open("interleave"), "restriction", &open("suffix")), "")]);
    check("1.1", &derived(&open("suffix"), "restriction", &open("interleave"))).witness(&["{urn:a}anyName", "a"]);
    check("1.1", &(derived(&any("notQName='##defined'"), "restriction", &any("")) + "<element name='g'/>"))
        .witness(&["g"]);
}

#[test]
fn restricted_attributes_allow_no_more() {
    let base = "<attribute name='a' type='xs:int' use='required'/><attribute name='b' fixed='1'/><anyAttribute namespace='urn:a'/>";
    for own in [
        "<attribute name='a' type='xs:int'/>",
        "<attribute name='a' type='xs:long' use='required'/>",
        "<attribute name='a' use='prohibited'/>",
        "<attribute name='b' default='1'/>",
        "<attribute name='c'/>",
        "<anyAttribute/>",
    ] {
        expect(
            BOTH,
            &[(&derived(base, "restriction", own), &format!("derivation-ok-restriction: {}", own.replace("xs:", "")))],
        );
    }
    expect(
        BOTH,
        &[(
            &derived(
                base,
                "restriction",
                "<attribute name='a' type='xs:byte' use='required'/><attribute name='b' use='prohibited'/>",
            ),
            "",
        )],
    );
}

#[test]
fn nothing_is_concluded_from_what_is_unknown() {
    expect(
        BOTH,
        &[
            (&restricted("( Missing )", "( a )"), "src-resolve: Missing"),
            (
                &derived("<attributeGroup ref='missing'/>", "restriction", "<attribute name='a'/>"),
                "src-resolve: missing",
            ),
            (
                &derived(&model("( a )").replace("name='a'", "name='a' minOcurs='0'"), "restriction", ""),
                "cvc-complex-type: minOcurs='0'",
            ),
        ],
    );
}

#[test]
fn counts_too_large_to_walk_are_compared_by_length() {
    let rounds = |most: u64| model("( a b )").replacen("<sequence>", &format!("<sequence maxOccurs='{most}'>"), 1);
    expect(NEW, &[(&derived(&rounds(1_000_000_000), "restriction", &rounds(999_999_999)), "")]);
    check("1.1", &derived(&rounds(1_000_000_000), "restriction", &rounds(1_000_000_001)))
        .says("a child 2 to 2000000002 times");
}

#[test]
fn counts_on_a_substitute_are_explained_with_a_repair_that_works() {
    let restricted = |particle: &str| {
        let base = r#"<xs:element name="head"/><xs:element name="member" substitutionGroup="head"/>
            <xs:complexType name="Base"><xs:sequence><xs:element ref="head" minOccurs="0"/></xs:sequence></xs:complexType>"#;
        let restriction =
            format!(r#"<xs:restriction base="Base"><xs:sequence>{particle}</xs:sequence></xs:restriction>"#);
        crate::fixture::xsd(&format!(
            r#"{base}<xs:complexType name="T"><xs:complexContent>{restriction}</xs:complexContent></xs:complexType>"#
        ))
    };
    restricted(r#"<xs:element ref="member" minOccurs="0"/>"#)
        .says("reads the base's `head` as a choice")
        .says("into an `xs:choice`");
    restricted(r#"<xs:choice minOccurs="0"><xs:element ref="member"/></xs:choice>"#).assert(&[]);
}
