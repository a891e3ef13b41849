//! Rewrites in an XSD.

use super::{body, errors, in_xsd};
use crate::fixture::{Fixture, schema, schema_in, sequence};

const A: &str = r#"<xs:element name="a"/>"#;
const B: &str = r#"<xs:element name="b"/>"#;
const MAYBE_A: &str = r#"<xs:element name="a" minOccurs="0"/>"#;

#[track_caller]
fn assert_fix(before: &str, after: &str) {
    assert_eq!(body(&in_xsd(before).fixed("a.xsd")), after);
}

fn group(name: &str, content: &str) -> String {
    format!("<xs:group name=\"{name}\">{content}</xs:group>\n")
}

#[test]
fn a_run_is_replaced_in_its_group() {
    assert_fix(&sequence("T", &format!("{B}{MAYBE_A}{A}{B}")), &sequence("T", &format!("{B}{A}{MAYBE_A}{B}")));
}

#[test]
fn a_lone_leaf_at_the_top_keeps_a_group_around_it() {
    assert_fix(
        &sequence("T", r#"<xs:element name="a" maxOccurs="3"/><xs:element name="a" maxOccurs="4"/>"#),
        &sequence("T", r#"<xs:element name="a" maxOccurs="7" minOccurs="2"/>"#),
    );
}

#[test]
fn layout_comments_annotations_and_ids_stay() {
    let before = r#"
	<xs:complexType name="T">
		<xs:choice id="top">
			<xs:annotation><xs:documentation>Ways.</xs:documentation></xs:annotation>
			<!-- by phone -->
			<xs:sequence id="one">
				<xs:element name='a'>
					<xs:annotation>
						<xs:documentation>First.</xs:documentation>
					</xs:annotation>
				</xs:element>
				<xs:element name='b'/> <!-- digits -->
				<xs:element name='old' minOccurs='0' maxOccurs='0'/>
			</xs:sequence>
			<xs:sequence>
				<xs:element name='a' id='second'>
					<xs:annotation><xs:documentation>Second.</xs:documentation></xs:annotation>
				</xs:element>
				<!-- by mail -->
				<xs:element name='c'/>
			</xs:sequence>
		</xs:choice>
	</xs:complexType>"#;
    let after = r#"
	<xs:complexType name="T">
		<xs:sequence id="top">
			<!-- merged: id="one" -->
			<xs:annotation><xs:documentation>Ways.</xs:documentation></xs:annotation>
			<!-- by phone -->
			<xs:element name='a' id='second'>
				<xs:annotation>
					<xs:documentation>First.</xs:documentation>
					<xs:documentation>Second.</xs:documentation>
				</xs:annotation>
			</xs:element>
			<xs:choice>
				<xs:element name='old' minOccurs='0' maxOccurs='0'/>
				<xs:element name='b'/> <!-- digits -->
				<!-- by mail -->
				<xs:element name='c'/>
			</xs:choice>
		</xs:sequence>
	</xs:complexType>"#;
    assert_fix(before, after);
    let with_crlf = |text| schema("", text).replace('\n', "\r\n");
    assert_eq!(Fixture::new(&[("a.xsd", &with_crlf(before))]).fixed("a.xsd"), with_crlf(after));
}

#[test]
fn a_prefix_of_a_dissolved_group_moves_with_its_users() {
    let branch = |rest| {
        format!(
            r#"<xs:sequence xmlns:s="http://www.w3.org/2001/XMLSchema">{A}<xs:element name="{rest}" type="s:int"/></xs:sequence>"#
        )
    };
    let text = in_xsd(&format!(
        "<xs:complexType name='T'><xs:choice>{}{}</xs:choice></xs:complexType>",
        branch("b"),
        branch("c")
    ))
    .fixed("a.xsd");
    assert!(
        text.contains(r#"<xs:element name="c" type="s:int" xmlns:s="http://www.w3.org/2001/XMLSchema"/>"#),
        "{text}"
    );
}

#[test]
fn a_group_reference_stays_closed_if_it_can() {
    let (definition, many) = (
        group("G", &format!("<xs:choice>{A}{B}</xs:choice>")),
        r#"<xs:group ref="G" minOccurs="0" maxOccurs="unbounded"/>"#,
    );
    let before = sequence("T", &format!(r#"{many}<xs:element name="c" minOccurs="0"/>{many}"#));
    in_xsd(&format!("{definition}{before}"))
        .advised()
        .says("write `group(G)*, (c, group(G)*)?` for `group(G)*, c?, group(G)*`");
    let after =
        sequence("T", &format!(r#"{many}<xs:sequence minOccurs="0"><xs:element name="c"/>{many}</xs:sequence>"#));
    assert_fix(&format!("{definition}{before}"), &format!("{definition}{after}"));
}

#[test]
fn a_conflict_within_a_group_is_repaired_there_without_counts_at_its_top() {
    let user = sequence("T", r#"<xs:group ref="G"/>"#);
    let many = |name| format!(r#"<xs:element name="{name}" minOccurs="0" maxOccurs="unbounded"/>"#);
    let before =
        format!(r#"<xs:sequence><xs:choice minOccurs="0" maxOccurs="unbounded">{A}{B}</xs:choice>{A}</xs:sequence>"#);
    let after =
        format!(r#"<xs:sequence><xs:sequence maxOccurs="unbounded">{}{A}</xs:sequence></xs:sequence>"#, many("b"));
    assert_fix(&(group("G", &before) + &user), &(group("G", &after) + &user));
}

#[test]
fn a_group_that_has_to_be_opened_is_left_to_its_other_users() {
    let definition = group("G", &format!("<xs:sequence>{A}{B}</xs:sequence>"));
    let text =
        in_xsd(&(definition.clone() + &sequence("T", &format!(r#"{MAYBE_A}<xs:group ref="G"/>"#)))).fixed("a.xsd");
    assert_eq!(body(&text), definition + &sequence("T", &format!("{A}{MAYBE_A}{B}")));
}

#[test]
fn a_local_element_does_not_move_to_a_file_with_other_defaults() {
    let user = format!(
        r#"<xs:include schemaLocation="b.xsd"/>{}"#,
        sequence("T", r#"<xs:element name="a" minOccurs="0"/><xs:group ref="G"/>"#)
    );
    let definition = group("G", &format!("<xs:sequence>{A}{B}</xs:sequence>"));
    Fixture::new(&[
        ("a.xsd", &schema("", &user)),
        ("b.xsd", &schema(r#"elementFormDefault="qualified""#, &definition)),
    ])
    .refuses("would mean something else in this file");
}

#[test]
fn declarations_that_differ_are_not_merged() {
    for difference in [r#"nillable="true""#, r#"default="x""#, r#"fixed="x""#, r##"block="#all""##] {
        in_xsd(&sequence("T", &format!(r#"{MAYBE_A}<xs:element name="a" {difference}/>"#)))
            .refuses("no rewrite can merge the two");
    }
    let keyed =
        r#"<xs:element name="a"><xs:key name="k"><xs:selector xpath="."/><xs:field xpath="."/></xs:key></xs:element>"#;
    in_xsd(&sequence("T", &format!("{MAYBE_A}{keyed}"))).refuses("no rewrite can merge the two");
}

#[test]
fn an_anonymous_type_gets_a_name_before_its_element_is_copied() {
    let own =
        r#"<xs:element name="b" minOccurs="0"><xs:complexType><xs:attribute name="x"/></xs:complexType></xs:element>"#;
    let model = format!(
        r#"<xs:complexType name="T"><xs:sequence>{MAYBE_A}{own}{MAYBE_A}<xs:element name="c" minOccurs="0"/>{MAYBE_A}</xs:sequence></xs:complexType>"#
    );
    let text = Fixture::new(&[("a.xsd", &schema_in("urn:t", "", &model))]).fixed("a.xsd");
    assert!(text.matches(r#"<xs:element name="b" type="bType""#).count() > 1, "{text}");
    assert_eq!(text.matches("<xs:attribute").count(), 1, "{text}");
}

#[test]
fn an_all_group_takes_a_count_only_in_1_1() {
    let all = |particles: &str| format!("<xs:complexType name=\"T\"><xs:all>{particles}</xs:all></xs:complexType>");
    let twice = all(&format!("{A}{A}{B}"));
    in_xsd(&twice).refuses("an `all` group cannot hold it");
    let text = in_xsd(&twice).version("1.1").fixed("a.xsd");
    assert_eq!(body(&text), all(&format!(r#"<xs:element name="a" minOccurs="2" maxOccurs="2"/>{B}"#)));
}

#[test]
fn an_extension_is_rewritten_but_its_base_is_not_changed_for_it() {
    let extension = |own: &str| {
        let derivation = format!(r#"<xs:extension base="Base"><xs:sequence>{own}</xs:sequence></xs:extension>"#);
        format!(r#"<xs:complexType name="T"><xs:complexContent>{derivation}</xs:complexContent></xs:complexType>"#)
    };
    in_xsd(&(sequence("Base", MAYBE_A) + &extension(A))).refuses("a rewrite would have to change base type `Base`");
    assert_fix(
        &(sequence("Base", B) + &extension(&format!("{MAYBE_A}{A}"))),
        &(sequence("Base", B) + &extension(&format!("{A}{MAYBE_A}"))),
    );
    assert_fix(
        &(sequence("Base", &format!("{MAYBE_A}{A}")) + &extension(B)),
        &(sequence("Base", &format!("{A}{MAYBE_A}")) + &extension(B)),
    );
}

#[test]
fn nothing_is_rewritten_around_an_unresolved_particle_or_in_a_broken_file() {
    let between = r#"<xs:element ref="gone" minOccurs="0"/>"#;
    in_xsd(&sequence("T", &format!("{MAYBE_A}{between}{A}")))
        .refuses("while a particle nearby is broken or unresolved");
    in_xsd(&(sequence("T", &format!("{MAYBE_A}{A}")) + "<xs:element name=x/>")).refuses("`a.xsd` has a syntax error");
}

#[test]
fn a_silenced_conflict_is_left_alone() {
    let fixed = in_xsd(&sequence("T", &format!("{MAYBE_A}<!-- hedgerow: ignore upa -->{A}"))).fix(40);
    assert_eq!((fixed.count, errors(&fixed.report).len()), (0, 0));
}

#[test]
fn a_wildcard_is_narrowed_or_yields_in_1_1() {
    let titles = [
        "Narrow the wildcard to `##other` (changes what is valid)",
        "Move to XSD 1.1, where the element wins (changes what is valid)",
        "Silence `upa` here",
    ];
    let fixture = in_xsd(&sequence("T", &format!("{MAYBE_A}<xs:any/>")));
    fixture.refuses("no rewrite can merge the two");
    fixture.assert_offers("a.xsd", &titles);
    let listed = in_xsd(&sequence("T", &format!(r###"{MAYBE_A}<xs:any namespace="##local urn:x"/>"###))).offers();
    assert!(listed[0].1.contains(r#"<xs:any namespace="urn:x"/>"#));
}

#[test]
fn a_member_beside_its_head_is_dropped_unless_it_is_declared_anew() {
    let choice = |branches: &str| {
        let elements = r#"<xs:element name="head"/><xs:element name="a" substitutionGroup="head"/>"#;
        format!(
            r#"{elements}<xs:complexType name="T"><xs:choice>{branches}{B}<xs:element ref="head"/></xs:choice></xs:complexType>"#
        )
    };
    assert_fix(&choice(r#"<xs:element ref="a"/>"#), &choice(""));
    in_xsd(&choice(r#"<xs:element ref="a" maxOccurs="2"/>"#)).refuses("substitution groups");
    in_xsd(&choice(r#"<xs:element name="a" nillable="true"/>"#)).refuses("no rewrite can merge the two");
}

#[test]
fn a_redefinition_is_opened_down_to_the_old_group() {
    let (reference, old) =
        (r#"<xs:group ref="G"/>"#, group("G", &format!("<xs:choice>{B}<xs:element name=\"c\"/></xs:choice>")));
    let new = group("G", &format!("<xs:sequence>{reference}{MAYBE_A}</xs:sequence>"));
    let user = format!(
        r#"<xs:redefine schemaLocation="b.xsd">{new}</xs:redefine>{}"#,
        sequence("T", &format!("{reference}{A}"))
    );
    let fixture = Fixture::new(&[("a.xsd", &schema("", &user)), ("b.xsd", &schema("", &old))]);
    fixture.advised().says("write `(b | c), a, a?` for `group(G), a`");
    assert_eq!(fixture.fixed("a.xsd").matches(reference).count(), 1);
}

#[test]
fn a_base_type_is_not_rewritten_if_that_breaks_a_restriction_of_it() {
    let (long, short) = (format!("<xs:sequence>{A}{B}{B}</xs:sequence>"), format!("<xs:sequence>{A}{A}</xs:sequence>"));
    let base = format!("<xs:complexType name='Base'><xs:choice>{long}{short}{B}</xs:choice></xs:complexType>");
    let derived = format!(
        "<xs:complexContent><xs:restriction base='Base'><xs:choice>{long}{B}</xs:choice></xs:restriction></xs:complexContent>"
    );
    let types = format!("{base}<xs:complexType name='T'>{derived}</xs:complexType>");
    // The first two branches would become `a, (b{2} | a)`, and XSD 1.0 cannot map `a, b, b` onto that.
    in_xsd(&types).refuses("the fix was not applied: it would add an error");
    assert_eq!(in_xsd(&types).version("1.1").fix(40).count, 1);
}
