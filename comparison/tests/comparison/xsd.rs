//! What XSD has beyond content models.

use hedgerow_comparison::Relation::*;
use hedgerow_comparison::Verdict;
use hedgerow_schema::{Code, Limits};

use crate::fixture::{Written, assert_relation, brief, compared, compared_within, root, xsd, xsd_1_1};

const A: &str = "<xs:element name='a' type='xs:int'/>";

fn sequence(particles: &str) -> String {
    root(&format!("<xs:sequence>{particles}</xs:sequence>"))
}

/// The first is strictly within the second.
#[track_caller]
fn assert_widens(narrow: &Written, wide: &Written) {
    assert_relation(narrow, wide, Wider);
    assert_relation(wide, narrow, Narrower);
}

#[test]
fn what_no_document_can_reach_is_no_change() {
    let endless =
        "<xs:complexType name='T'><xs:sequence><xs:element name='t' type='T'/></xs:sequence></xs:complexType>";
    let old = xsd(&format!("{endless}{}", sequence(A)));
    let new = xsd(&format!("{endless}{}", sequence(&format!("{A}<xs:element name='t' type='T' minOccurs='0'/>"))));
    let found = compared(&old, &new);
    assert_eq!((found.relation(), brief(&found)), (Equivalent, vec![]));
}

#[test]
fn lax_and_strict_wildcards_see_global_declarations() {
    let with =
        |process: &str, globals: &str| xsd(&(sequence(&format!("<xs:any processContents='{process}'/>")) + globals));
    assert_widens(&with("strict", A), &with("lax", A));
    assert_widens(&with("lax", A), &with("skip", A));
    assert_relation(&with("lax", ""), &with("lax", A), Incomparable);
    let open = |process: &str| {
        xsd(&(root(&format!("<xs:anyAttribute processContents='{process}'/>"))
            + "<xs:attribute name='n' type='xs:int'/>"))
    };
    assert_widens(&open("strict"), &open("lax"));
    assert_widens(&open("lax"), &open("skip"));
}

#[test]
fn a_declaration_narrows_the_wildcard_that_it_stands_beside() {
    let any = "<xs:any processContents='skip' minOccurs='0' maxOccurs='unbounded'/>";
    let declared = "<xs:element name='a' type='xs:int' minOccurs='0'/>";
    assert_widens(&xsd_1_1(&sequence(&format!("{declared}{any}"))), &xsd_1_1(&sequence(any)));
    let attributes = "<xs:anyAttribute processContents='skip'/>";
    assert_widens(&xsd(&root(&format!("<xs:attribute name='n' type='xs:int'/>{attributes}"))), &xsd(&root(attributes)));
}

#[test]
fn an_element_without_values_still_beats_a_wildcard() {
    let any = "<xs:any processContents='skip' minOccurs='0'/>";
    let forbidden = sequence(&format!("<xs:element name='a' type='xs:error' minOccurs='0'/>{any}"));
    assert_ne!(compared(&xsd_1_1(&sequence(any)), &xsd_1_1(&forbidden)).old_in_new, Verdict::Holds);
}

#[test]
fn a_substitution_group_is_a_choice() {
    let members = "<xs:element name='a' substitutionGroup='h'/><xs:element name='b' substitutionGroup='h'/>";
    let group = |head: &str| {
        xsd(&format!("<xs:element name='h' type='xs:int' {head}/>{members}{}", sequence("<xs:element ref='h'/>")))
    };
    let choice = root("<xs:choice><xs:element ref='a'/><xs:element ref='b'/></xs:choice>");
    assert_relation(
        &group("abstract='true'"),
        &xsd(&format!("{A}<xs:element name='b' type='xs:int'/>{choice}")),
        Equivalent,
    );
    assert_widens(&group("abstract='true'"), &group(""));
    assert_widens(&group("block='substitution'"), &group(""));
}

#[test]
fn nil_defaults_and_fixed_values_count() {
    let with = |traits: &str| xsd(&format!("<xs:element name='a' type='xs:int' {traits}/>"));
    assert_widens(&with(""), &with("nillable='true'"));
    assert_widens(&with("fixed='1'"), &with("fixed='1' nillable='true'"));
    assert_widens(&with(""), &with("default='1'"));
    assert_widens(&with("fixed='1'"), &with("default='1'"));
    assert_relation(&with("fixed='1'"), &with("fixed='+01'"), Equivalent);
    let found = compared(&with("default='1'"), &with("default='2'"));
    assert_eq!((found.relation(), brief(&found)), (Equivalent, vec!["/a default-change".to_owned()]));
}

#[test]
fn empty_content_has_not_even_white_space() {
    let optional = "<xs:sequence><xs:element name='a' minOccurs='0'/></xs:sequence>";
    let mixed = |content: &str| xsd(&root(content).replace("<xs:complexType>", "<xs:complexType mixed='true'>"));
    assert_widens(&xsd(&root("")), &xsd(&root(optional)));
    assert_widens(&xsd(&root(optional)), &mixed(optional));
    assert_relation(&mixed(""), &xsd("<xs:element name='r' type='xs:string'/>"), Equivalent);
}

#[test]
fn open_content_takes_what_the_model_does_not() {
    let open = |mode: &str| {
        let any = "<xs:any namespace='urn:x' processContents='skip'/>";
        xsd_1_1(&root(&format!("<xs:openContent mode='{mode}'>{any}</xs:openContent><xs:sequence>{A}</xs:sequence>")))
    };
    let written_out =
        format!("{A}<xs:any namespace='urn:x' processContents='skip' minOccurs='0' maxOccurs='unbounded'/>");
    assert_widens(&xsd_1_1(&sequence(A)), &open("suffix"));
    assert_widens(&open("suffix"), &open("interleave"));
    assert_relation(&open("suffix"), &xsd_1_1(&sequence(&written_out)), Equivalent);
}

#[test]
fn large_counts_and_wide_groups_are_not_unrolled() {
    let most = |count: u64| xsd(&sequence(&format!("<xs:element name='a' maxOccurs='{count}'/>")));
    assert_widens(&most(3_000), &most(1_000_000_000));
    let found = compared(&most(999_999_999), &most(1_000_000_000));
    assert_eq!((&found.old_in_new, &found.new_in_old), (&Verdict::Holds, &Verdict::Undecided));
    assert!(found.findings[0].headline.contains("too large to write"));
    let all = |count: usize| {
        let members: String = (0..count).map(|n| format!("<xs:element name='e{n}' minOccurs='0'/>")).collect();
        xsd(&root(&format!("<xs:all>{members}</xs:all>")))
    };
    assert_widens(&all(300), &all(301));
}

#[test]
fn a_spent_budget_is_a_limit_and_no_proof() {
    let counted = |least: u32| {
        let pair = format!(
            "<xs:sequence minOccurs='{least}' maxOccurs='500'>{A}<xs:element name='b' minOccurs='0'/></xs:sequence>"
        );
        xsd(&sequence(&pair))
    };
    let found = compared_within(&counted(400), &counted(401), Limits { automaton_size: 50, ..Limits::default() });
    assert_eq!(found.old_in_new, Verdict::Undecided);
    assert!(found.findings.iter().any(|finding| finding.code == Code::Limit));
}

#[test]
fn too_many_kinds_of_children_cost_the_list_of_changes_but_not_the_verdict() {
    let member = |n| {
        let model = "<xs:sequence><xs:element name='id'/><xs:element ref='head' minOccurs='0'/></xs:sequence>";
        format!(
            "<xs:element name='m{n}' substitutionGroup='head'><xs:complexType>{model}</xs:complexType></xs:element>"
        )
    };
    let schema = xsd(&format!("<xs:element name='head' abstract='true'/>{}", (0..40).map(member).collect::<String>()));
    let found = compared_within(&schema, &schema, Limits { automaton_size: 100, ..Limits::default() });
    assert_eq!((found.old_in_new, found.new_in_old), (Verdict::Holds, Verdict::Holds));
    assert_eq!(Vec::from_iter(found.findings.iter().map(|finding| finding.code)), [Code::Limit]);
    assert!(compared_within(&schema, &schema, Limits::default()).findings.is_empty());
}

fn asserted(test: &str, of: &str, more: &str) -> Written {
    xsd_1_1(&root(&format!("<xs:attribute name='n' type='xs:{of}' use='required'/>{more}<xs:assert test='{test}'/>")))
}

#[test]
fn equal_assertions_over_equal_types_are_no_obstacle() {
    assert_relation(&asserted("@n > 0", "int", ""), &asserted("@n  >  0", "int", ""), Equivalent);
    assert_widens(&asserted("@n > 0", "int", ""), &asserted("@n > 0", "int", "<xs:attribute name='m'/>"));
    assert_relation(&asserted("@n > 0", "int", ""), &asserted("@n > 0", "long", ""), Wider);
}

#[test]
fn a_counterexample_gets_the_optional_attributes_that_assertions_ask_for() {
    let with = |occurs: &str| {
        let attributes = "<xs:attribute name='name'/><xs:attribute name='ref'/><xs:attribute name='kind'/>";
        let tests = "<xs:assert test='exists(@name | @ref)'/><xs:assert test=\"@kind = 'plain'\"/>";
        xsd_1_1(&root(&format!("<xs:sequence><xs:element name='a' {occurs}/></xs:sequence>{attributes}{tests}")))
    };
    assert_widens(&with(""), &with("minOccurs='0'"));
}

#[test]
fn other_assertions_or_other_types_under_them_are_undecided() {
    let found = compared(&asserted("@n > 0", "int", ""), &asserted("@n >= 1", "int", ""));
    assert_eq!((found.relation(), found.findings[0].code), (Unknown, Code::Undecided));
    assert_eq!(brief(&found), ["/r constraint-change", "/r constraint-change ?"]);
    assert_eq!(
        compared(&asserted("@n > 0", "int", ""), &asserted("@n > 0", "double", "")).old_in_new,
        Verdict::Undecided
    );
}

fn keyed(kind: &str, of: &str, more: &str) -> Written {
    let item = format!(
        "<xs:element name='i' maxOccurs='9'><xs:complexType><xs:attribute name='n' type='xs:{of}' use='required'/>{more}</xs:complexType></xs:element>"
    );
    let constraint =
        format!("<xs:{kind} name='k{kind}'><xs:selector xpath='i'/><xs:field xpath='@n'/></xs:{kind}></xs:element>");
    let plain = sequence(&item);
    xsd(&if kind.is_empty() { plain } else { plain.strip_suffix("</xs:element>").unwrap().to_owned() + &constraint })
}

#[test]
fn identity_constraints_have_to_follow_from_the_old_ones() {
    assert_widens(&keyed("key", "int", ""), &keyed("key", "int", "<xs:attribute name='m'/>"));
    assert_eq!(compared(&keyed("key", "int", ""), &keyed("unique", "int", "")).old_in_new, Verdict::Holds);
    assert_eq!(compared(&keyed("key", "int", ""), &keyed("", "int", "")).old_in_new, Verdict::Holds);
    assert_relation(&keyed("", "int", ""), &keyed("unique", "int", ""), Unknown);
    // `1` and `1.0` are two strings, and one float.
    assert_eq!(compared(&keyed("key", "decimal", ""), &keyed("key", "float", "")).old_in_new, Verdict::Undecided);
}

#[test]
fn a_new_role_as_an_id_is_undecided() {
    assert_relation(&keyed("", "NCName", ""), &keyed("", "ID", ""), Unknown);
    assert_eq!(compared(&keyed("", "ID", ""), &keyed("", "NCName", "")).old_in_new, Verdict::Holds);
    let reference = "<xs:attribute name='to' type='xs:IDREF'/>";
    assert_ne!(compared(&keyed("", "ID", reference), &keyed("", "NCName", reference)).old_in_new, Verdict::Holds);
}

#[test]
fn equal_type_alternatives_pair_their_types() {
    let typed = |name: &str, of: &str| {
        let extension = format!("<xs:extension base='xs:{of}'><xs:attribute name='k'/></xs:extension>");
        format!("<xs:complexType name='{name}'><xs:simpleContent>{extension}</xs:simpleContent></xs:complexType>")
    };
    let with = |test: &str, of: &str| {
        let alternatives = format!("<xs:alternative test=\"@k = '{test}'\" type='N'/><xs:alternative type='S'/>");
        xsd_1_1(&format!("{}{}<xs:element name='r'>{alternatives}</xs:element>", typed("N", of), typed("S", "string")))
    };
    assert_widens(&with("n", "int"), &with("n", "long"));
    assert_ne!(compared(&with("n", "int"), &with("m", "int")).old_in_new, Verdict::Holds);
}

#[test]
fn a_key_may_read_a_global_attribute_through_a_wildcard() {
    let with = |of: &str| {
        let item =
            "<xs:element name='i' maxOccurs='9'><xs:complexType><xs:anyAttribute/></xs:complexType></xs:element>";
        let unique = "<xs:unique name='u'><xs:selector xpath='i'/><xs:field xpath='@n'/></xs:unique></xs:element>";
        let root = sequence(item).strip_suffix("</xs:element>").unwrap().to_owned() + unique;
        xsd(&format!("<xs:attribute name='n' type='xs:{of}'/>{root}"))
    };
    assert_relation(&with("string"), &with("string"), Equivalent);
    // Both accept any text, but ` a` and `a` are two strings and one token.
    assert_ne!(compared(&with("string"), &with("token")).old_in_new, Verdict::Holds);
}
