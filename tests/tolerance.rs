//! Each transformation of "Derivation, tolerance and validity", tolerated and not, through `diff` and `validate`.

use hedgerow_analysis::derivation::Tolerance;
use serde_json::{Value, json};

use crate::project::{Project, Run, schema};

/// A kind, the old and the new children of `r`, and an `r` that follows the new ones.
const TRANSFORMATIONS: [(&str, &str, &str, &str); 8] = [
    ("prepend", "a, b", "c, a, b", "<r><c/><a/><b/></r>"),
    ("postpend", "a, b", "a, b, c", "<r><a/><b/><c/></r>"),
    ("insertion", "a, b", "a, c, b", "<r><a/><c/><b/></r>"),
    ("interleave", "a, b", "c, a, d, b", "<r><c/><a/><d/><b/></r>"),
    ("deletion", "a, b", "a", "<r><a/></r>"),
    ("permutation", "a, b, c", "c, a, b", "<r><c/><a/><b/></r>"),
    ("attr-extension", "a, b", "a, b, @x", "<r x='1'><a/><b/></r>"),
    ("choice-restriction", "a | b | c", "a | b", "<r><a/></r>"),
];

/// A schema whose `r` has a flat list of children and attributes.
fn written(language: &str, model: &str) -> String {
    let (glue, group) = if model.contains('|') { (" | ", "choice") } else { (", ", "sequence") };
    let (attributes, children): (Vec<_>, Vec<_>) = model.split(glue).partition(|word| word.starts_with('@'));
    let each = |words: &[&str], pattern: &str, glue: &str| {
        words.iter().map(|word| pattern.replace('$', word.trim_start_matches('@'))).collect::<Vec<_>>().join(glue)
    };
    match language {
        "dtd" => format!(
            "<!ELEMENT r ({})>{}{}",
            children.join(glue),
            each(&attributes, "<!ATTLIST r $ CDATA #IMPLIED>", ""),
            each(&["a", "b", "c", "d"], "<!ELEMENT $ EMPTY>", "")
        ),
        "rnc" => format!(
            "element r {{ {}({}) }}",
            each(&attributes, "attribute $ { text }?, ", ""),
            each(&children, "element $ { empty }", glue)
        ),
        _ => schema(&format!(
            r#"<xs:element name="r"><xs:complexType><xs:{group}>{}</xs:{group}>{}</xs:complexType></xs:element>"#,
            each(&children, r#"<xs:element name="$" type="xs:string"/>"#, ""),
            each(&attributes, r#"<xs:attribute name="$"/>"#, "")
        )),
    }
}

/// Calls `test` with a project, the names of its old and new schema, and the kind of change between them.
fn each_transformation(test: impl Fn(&Project, [&str; 2], &str)) {
    for (kind, old, new, document) in TRANSFORMATIONS {
        for language in ["xsd", "dtd", "rnc"] {
            let [before, after] = ["old", "new"].map(|name| format!("{name}.{language}"));
            let files = [(&*before, &*written(language, old)), (&after, &written(language, new)), ("r.xml", document)];
            test(&Project::new(&files), [&before, &after], kind);
        }
    }
}

/// Any number of steps of any kind but one.
fn all_but(kind: &str) -> String {
    let others = Tolerance::words().filter(|&word| ![kind, "any", "elt-extension"].contains(&word));
    format!("({})*", others.collect::<Vec<_>>().join(" | "))
}

fn json(project: &Project, arguments: &[&str]) -> (i32, Value) {
    let run = project.run(&[arguments, &["--format", "json"]].concat());
    assert!(!run.stdout.is_empty(), "{arguments:?}: {}", run.stderr);
    (run.status, run.json())
}

#[track_caller]
fn assert_refused((status, report): (i32, Value), kind: &str) {
    let names_it = |it: &Value| it["code"] == "tolerance" && it["message"].as_str().unwrap().contains(kind);
    assert!(status == 1 && report["diagnostics"].as_array().unwrap().iter().any(names_it), "{kind}: {report}");
}

#[test]
fn diff_fails_just_where_a_transformation_is_not_tolerated() {
    each_transformation(|project, [old, new], kind| {
        let (status, report) = json(project, &["diff", old, new, "--tolerate", kind]);
        let changes = report["changes"].as_array().unwrap();
        assert!(status == 0 && !changes.is_empty() && changes.iter().all(|it| it["kind"] == kind), "{old}: {report}");
        assert_refused(json(project, &["diff", old, new, "--tolerate", &all_but(kind)]), kind);
    });
}

#[test]
fn an_element_may_follow_its_next_version_just_where_that_is_tolerated() {
    each_transformation(|project, [old, new], kind| {
        let validate = |tolerated: &str| {
            json(project, &["validate", "--schema", old, "--derived", new, "--types", "--tolerate", tolerated, "r.xml"])
        };
        // What a restriction leaves still fits the old type, so no derivation is used.
        let is_needed = kind != "choice-restriction";
        let (status, report) = validate(kind);
        let used = if is_needed { json!([kind]) } else { json!([]) };
        assert!(status == 0 && report["types"][0]["derivation"] == used, "{old}, {kind}: {report}");
        if is_needed {
            assert_refused(validate(&all_but(kind)), kind);
        }
    });
}

const FAMILY: &str = r#"<xs:element name="list"><xs:complexType><xs:sequence><xs:element ref="r"/></xs:sequence></xs:complexType>
</xs:element><xs:element name="r" type="Base" DESIGN/><xs:element name="s" type="Derived" substitutionGroup="r"/>
<xs:complexType name="Base"><xs:sequence>
  <xs:choice><xs:element name="a"/><xs:element name="b"/></xs:choice><xs:element name="c" minOccurs="0"/>
  <xs:element name="z" minOccurs="0"/>
</xs:sequence></xs:complexType>
<xs:complexType name="Derived"><xs:complexContent>STEP</xs:complexContent></xs:complexType>"#;

const POSTPEND: &str =
    r#"<xs:extension base="Base"><xs:sequence><xs:element name="d" minOccurs="0"/></xs:sequence></xs:extension>"#;

/// The documents use `Derived` by `xsi:type` and by a substitute, which is the paper's new tag.
fn family(step: &str, design: &str) -> Project {
    let typed = r#"<list xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><r xsi:type="Derived"><a/></r></list>"#;
    let text = schema(&FAMILY.replace("STEP", step).replace("DESIGN", design));
    Project::new(&[("a.xsd", &text), ("typed.xml", typed), ("substitute.xml", "<list><s><a/></s></list>")])
}

#[test]
fn an_xsi_type_or_a_substitute_needs_its_derivation_tolerated() {
    let kept = r#"<xs:element name="z" minOccurs="0"/>"#;
    let restriction =
        |inside| format!(r#"<xs:restriction base="Base"><xs:sequence>{inside}{kept}</xs:sequence></xs:restriction>"#);
    let steps = [
        ("postpend", POSTPEND.to_owned()),
        ("attr-extension", r#"<xs:extension base="Base"><xs:attribute name="x"/></xs:extension>"#.to_owned()),
        ("deletion", restriction(r#"<xs:choice><xs:element name="a"/><xs:element name="b"/></xs:choice>"#)),
        ("choice-restriction", restriction(r#"<xs:element name="a"/><xs:element name="c" minOccurs="0"/>"#)),
    ];
    for (kind, step) in steps {
        let project = family(&step, "");
        for document in ["typed.xml", "substitute.xml"] {
            let validate = |tolerated: &str| {
                json(&project, &["validate", "--schema", "a.xsd", "--types", "--tolerate", tolerated, document])
            };
            let (status, report) = validate(kind);
            assert!(status == 0 && report["types"][1]["derivation"] == json!([kind]), "{document}: {report}");
            assert_refused(validate(&all_but(kind)), kind);
        }
    }
}

#[test]
fn the_designer_and_the_settings_hold_without_the_option() {
    let validate = |project: &Project, more: &[&str]| {
        json(project, &[&["validate", "--schema", "a.xsd", "typed.xml"], more].concat())
    };
    let designed = family(POSTPEND, r#"xmlns:h="urn:hedgerow:schema" h:tolerates="attr-extension*""#);
    assert_refused(validate(&designed, &[]), "postpend");
    assert_refused(validate(&designed, &["--tolerate", "any*"]), "postpend");

    let project = family(POSTPEND, "");
    assert_eq!(validate(&project, &[]).0, 0);
    project.write("hedgerow.toml", "[tolerate]\n'*' = 'none'");
    assert_refused(validate(&project, &[]), "postpend");
    assert_eq!(validate(&project, &["--tolerate", "postpend"]).0, 0);
    project.write("hedgerow.toml", "[tolerate]\nBase = 'prepend'");
    let (status, report) = validate(&project, &["--tolerate", "postpend"]);
    let related = report["diagnostics"][0]["related"].as_array().unwrap();
    assert!(related.iter().any(|it| it["file"] == "hedgerow.toml" && it["range"]["start"]["line"] == 2), "{report}");
    assert_refused((status, report), "postpend");
}

#[test]
fn a_wrong_expression_gives_no_pass() {
    let project = family(POSTPEND, "");
    for command in [&["diff", "a.xsd", "a.xsd"][..], &["validate", "--schema", "a.xsd", "typed.xml"]] {
        project.write("hedgerow.toml", "");
        let Run { status, stderr, .. } = project.run(&[command, &["--tolerate", "postpnd*"]].concat());
        assert!(status == 2 && stderr.contains("did you mean `postpend`?"), "{stderr}");
        project.write("hedgerow.toml", "[tolerate]\nBase = 'prepend |'");
        let (status, report) = json(&project, &[command, &["--tolerate", "any*"]].concat());
        let faults = report["diagnostics"].as_array().unwrap().iter().filter(|it| it["code"] == "settings");
        assert!(status == 2 && faults.count() == 1, "{report}");
    }
}

#[test]
fn the_pages_are_true() {
    let page = include_str!("../docs/rules/tolerance.md");
    let block = |heading| page.split_once(heading).unwrap().1.split("```").nth(1).unwrap().split_once('\n').unwrap().1;
    let files = [("a.xsd", block("## Schema")), ("wrong.xml", block("## Wrong")), ("right.xml", block("## Right"))];
    let project = Project::new(&files);
    assert_refused(json(&project, &["validate", "--schema", "a.xsd", "wrong.xml"]), "postpend");
    assert_eq!(project.run(&["validate", "--schema", "a.xsd", "right.xml"]).status, 0);
    let manual = include_str!("../docs/tolerance.md");
    assert_eq!(Tolerance::words().find(|word| !manual.contains(&format!("`{word}`"))), None);
}
