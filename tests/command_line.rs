use serde_json::json;

use crate::project::{Project, hedgerow, run, schema};

const FAULTY: &str = "<!ELEMENT é EMPTY>\n<!ELEMENT r (é?, é)>\n";

#[test]
fn the_examples_show_each_kind_of_finding() {
    let output = run(hedgerow().current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).args([
        "check",
        "--exit-zero",
        "-v",
        "examples",
    ]));
    assert_eq!(output.status, 0);
    for expected in
        ["error[upa]", "examples/ends-in-a.dtd:3:26", "error[edc]", "examples/people.xsd:9:9", "hint[competition]"]
    {
        assert!(output.stdout.contains(expected), "{expected} in {}", output.stdout);
    }
}

#[test]
fn the_status_tells_errors_from_no_verdict() {
    let project =
        Project::new(&[("good.dtd", "<!ELEMENT r (undeclared?)>"), ("bad.dtd", FAULTY), ("broken.xsd", "<xs:schema")]);
    let status = |arguments: &[&str]| project.run(arguments).status;
    assert_eq!(status(&["check", "good.dtd"]), 0);
    assert_eq!(status(&["check", "bad.dtd"]), 1);
    assert_eq!(status(&["check", "broken.xsd"]), 1);
    assert_eq!(status(&["check", "--exit-zero"]), 0);
    assert_eq!(status(&["check", "--exit-zero", "gone.xsd"]), 2);
    assert_eq!(status(&["check", "--xsd-version", "2"]), 2);
    assert_eq!(status(&["check", "--combine", "."]), 2);
}

#[test]
fn json_counts_lines_and_characters_from_one() {
    let mut report = Project::new(&[("sub/a.dtd", FAULTY)]).run(&["check", "--format", "json"]).json();
    let message = report["diagnostics"][0].as_object_mut().unwrap().remove("message").unwrap();
    assert!(message.as_str().unwrap().starts_with("a first child `<é>` could match two particles in element `r`\n"));
    let at = |column: u32| json!({"start": {"line": 2, "column": column}, "end": {"line": 2, "column": column + 1}});
    let related = json!({"file": "sub/a.dtd", "range": at(14), "message": "`<é>` could match this earlier particle"});
    let expected = json!({
        "file": "sub/a.dtd", "range": at(18), "severity": "error", "code": "upa", "constraint": "determinism", "related": [related], "witness": ["é"],
    });
    assert_eq!(report, json!({"diagnostics": [expected]}));
}

#[test]
fn sarif_and_github_escape_what_they_must() {
    let project = Project::new(&[("a, b.dtd", FAULTY)]);
    let sarif = project.run(&["check", "--format", "sarif"]).json();
    let result = &sarif["runs"][0]["results"][0];
    assert_eq!(
        (&sarif["version"], &result["ruleId"], &result["level"]),
        (&json!("2.1.0"), &json!("upa"), &json!("error"))
    );
    let region = json!({"startLine": 2, "startColumn": 18, "endLine": 2, "endColumn": 19});
    assert_eq!(
        result["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "a%2C%20b.dtd"}, "region": region})
    );

    let github = project.run(&["check", "--format", "github"]).stdout;
    assert!(
        github.starts_with("::error file=a%2C b.dtd,line=2,endLine=2,col=18,endColumn=19,title=upa::a first child"),
        "{github}"
    );
    assert_eq!(github.lines().count(), 1);
}

#[test]
fn text_has_colour_only_where_it_is_wanted_and_never_the_schemas_own() {
    let project = Project::new(&[("a.dtd", "<!ELEMENT r (r?, r?)><!-- \u{1B}[41m -->")]);
    assert!(!project.run(&["check"]).stdout.contains('\u{1B}'));
    let coloured = run(project.command(&["check"]).env("CLICOLOR_FORCE", "1")).stdout;
    assert!(coloured.contains("\u{1B}[1m") && !coloured.contains("\u{1B}[41m"), "{coloured}");
}

#[test]
fn catalogs_come_from_the_option_or_the_environment() {
    let catalog = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="urn:b" uri="b.xsd"/></catalog>"#;
    let project = Project::new(&[
        ("a.xsd", &schema(r#"<xs:include schemaLocation="urn:b"/>"#)),
        ("b.xsd", &schema("")),
        ("c.xml", catalog),
    ]);
    let clean = "Checked 1 schema in 2 files: no errors.\n";
    assert!(project.run(&["check", "a.xsd"]).stdout.contains("warning[unreadable]"));
    assert_eq!(project.run(&["check", "a.xsd", "--catalog", "c.xml"]).stdout, clean);
    assert_eq!(run(project.command(&["check", "a.xsd"]).env("XML_CATALOG_FILES", "gone.xml c.xml")).stdout, clean);
}

#[test]
fn explain_prints_the_page_in_the_docs() {
    let project = Project::new(&[]);
    assert_eq!(project.run(&["explain", "cos-nonambig"]).stdout, include_str!("../docs/rules/upa.md"));
    assert!(project.run(&["explain"]).stdout.starts_with("upa "));
    let unknown = project.run(&["explain", "uppa"]);
    assert_eq!((unknown.status, unknown.stderr.as_str()), (2, "error: there is no code `uppa`; did you mean `upa`?\n"));
}

#[test]
fn a_schema_that_only_breaks_upa_and_edc_still_has_a_class() {
    let project = Project::new(&[("people.xsd", include_str!("../examples/people.xsd"))]);
    let output = project.run(&["classify", "--format", "json", "people.xsd"]);
    assert_eq!((output.status, &output.json()["class"]), (1, &json!("regular")));
}
