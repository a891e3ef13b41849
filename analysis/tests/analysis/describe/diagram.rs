use hedgerow_analysis::describe::{Diagram, Failure};
use hedgerow_syntax::{Source, Syntax};

use crate::derivation::loaded;
use crate::fixture::{Fixture, schema, sequence};

fn at(name: &str, text: &str, marked: &str) -> Option<Diagram> {
    let fixture = Fixture::new(&[(name, text)]);
    let (file, offset) = fixture.place(name, marked);
    fixture.folder().load().diagram(file, offset)
}

/// The label of each box, after a `!` if it competes.
fn boxes(diagram: &Diagram) -> Vec<String> {
    let label = |rest: &str| rest.split_once("</text>").unwrap().0.rsplit_once('>').unwrap().1.trim().to_owned();
    let mark = |rest: &str| if rest.split('"').next().unwrap().contains("competing") { "!" } else { "" };
    diagram.svg.split("class=\"particle").skip(1).map(|rest| format!("{}{}", mark(rest), label(rest))).collect()
}

#[test]
fn each_box_leads_to_its_particle_and_rivals_are_marked() {
    let text = "<!ENTITY % m '((a | b)*, a, c?)'><!ELEMENT r %m;>";
    let diagram = at("a.dtd", text, "<!ELE$MENT").unwrap();
    assert_eq!(
        (&*diagram.title, boxes(&diagram)),
        ("element r", ["!a [1]", "b", "!a [1]", "c"].map(String::from).to_vec())
    );
    assert_eq!(diagram.places.iter().map(|span| &text[span.range]).collect::<String>(), "abac");
    assert!((0..4).all(|index| diagram.svg.contains(&format!("data-place=\"{index}\""))));
    assert!(diagram.svg.contains("[1] a first child &lt;a&gt; could match two particles"));
    assert!(at("a.dtd", text, "<!ENT$ITY").is_none());
}

#[test]
fn conflicts_that_read_the_same_share_a_number() {
    assert_eq!(boxes(&at("a.dtd", "<!ELEMENT r (a | a | a)>", "$r").unwrap()), ["!a [1]"; 3]);
}

#[test]
fn an_xsd_shows_counts_substitutes_and_names_with_two_types() {
    let particles = r#"<xs:element ref="h" minOccurs="2" maxOccurs="5"/><xs:element name="x" type="xs:int"/>
<xs:element name="x" type="xs:date"/>"#;
    let heads = r#"<xs:element name="h"/><xs:element name="m" substitutionGroup="h"/>"#;
    let text = schema("", &format!("{heads}{}", sequence("T", particles)));
    let diagram = at("a.xsd", &text, "xs:d$ate").unwrap();
    assert_eq!(boxes(&diagram), ["h +1", "!x [1]", "!x [1]"]);
    assert!(diagram.title == "type T" && diagram.svg.contains("2 to 5"), "{}", diagram.svg);
    assert_eq!(&text[diagram.places[2].range], r#"<xs:element name="x" type="xs:date"/>"#);
}

#[test]
fn in_relax_ng_the_innermost_element_with_children_counts() {
    let text = "start = element r { element a { text }, Rest }\nRest = B & B?\nB = element b { empty }";
    assert_eq!(at("a.rnc", text, "te$xt").unwrap().title, "element r");
    assert_eq!(at("a.rnc", text, "B $&").unwrap().title, "pattern Rest");
    assert_eq!(boxes(&at("a.rnc", text, "$B = ").unwrap()), ["empty"]);
}

#[test]
fn a_name_may_be_that_of_a_type_an_element_or_a_group() {
    let body = r#"<xs:element name="e" type="T"/><xs:complexType name="T"><xs:group ref="g"/></xs:complexType>
<xs:group name="g"><xs:all><xs:element name="a"/></xs:all></xs:group>"#;
    let schema = loaded("a.xsd", &schema("", body));
    let title = |name| Diagram::of_name(&schema, name).map(|diagram| diagram.title);
    assert_eq!(
        [Some("T"), Some("g"), None].map(|name| title(name).unwrap()),
        ["type T", "group g", "element e of type T"]
    );
    assert!(matches!(title(Some("nothing")), Err(Failure::Name(why)) if why.ends_with("no element or type `nothing`")));
}

#[test]
fn a_huge_model_stays_small_and_keeps_its_conflicts() {
    let names: Vec<_> = (0..3000).map(|number| format!("e{number}")).collect();
    let wide = at("a.dtd", &format!("<!ELEMENT r ({} | e2999)>", names.join(" | ")), "ELEMENT $r").unwrap();
    assert!(wide.places.len() < 500 && wide.svg.contains("2599 more"));
    assert_eq!(boxes(&wide).iter().filter(|label| label.starts_with("!e2999")).count(), 2);
    let deep = format!("<!ELEMENT r {}a{}>", "(b, (c | ".repeat(100), "))".repeat(100));
    assert!(at("a.dtd", &deep, "ELEMENT $r").unwrap().places.len() < 50);
    let groups = (1..12).map(|level| {
        let inner = format!(r#"<xs:group ref="g{}"/>"#, level - 1).repeat(2);
        format!(r#"<xs:group name="g{level}"><xs:sequence>{inner}</xs:sequence></xs:group>"#)
    });
    let first = r#"<xs:group name="g0"><xs:sequence><xs:element name="a"/></xs:sequence></xs:group>"#;
    let folded = at("a.xsd", &schema("", &format!("{first}{}", groups.collect::<String>())), r#"name="g1$1""#).unwrap();
    assert_eq!(boxes(&folded), vec!["group g4 (16)"; 128]);
}

#[test]
fn hostile_text_stays_text() {
    let text =
        "namespace n = '</text></title><script>\"&\\x{7F}'\nelement r { element n:* { empty }, element n:a { empty } }";
    let svg = at("a.rnc", text, "element $r").unwrap().standalone();
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script") && !svg.contains('\x7F'), "{svg}");
    assert_eq!(Source::parse(Syntax::Xml, svg).errors().count(), 0);
}
