//! `hedgerow sample`

use crate::project::Project;

const LIST: &str = "start = element list { element item { attribute n { xsd:positiveInteger }, xsd:date? }+ }";

#[test]
fn a_sample_goes_to_standard_output_and_is_valid() {
    let project = Project::new(&[("list.rnc", LIST)]);
    let run = project.run(&["sample", "list.rnc"]);
    assert_eq!(
        (run.status, &*run.stdout, &*run.stderr),
        (0, "<list>\n  <item n=\"1\">2000-01-01</item>\n</list>\n", "")
    );
    assert_eq!(project.run(&["sample", "list.rnc", "--format", "json"]).json()["document"], run.stdout);
    project.write("a.xml", project.run(&["sample", "list.rnc", "--seed", "5"]).stdout);
    assert_eq!(project.run(&["validate", "--schema", "list.rnc", "a.xml"]).status, 0);
}

#[test]
fn a_seed_gives_the_same_document_everywhere() {
    let project =
        Project::new(&[("a.rnc", "element a { attribute n { xsd:int }, attribute d { xsd:double }, xsd:date }")]);
    assert_eq!(project.run(&["sample", "a.rnc", "--seed", "1"]).stdout, "<a n=\"59724\" d=\"0.8\">2024-06-22</a>\n");
}

#[test]
fn a_wrong_name_is_bad_usage() {
    let run = Project::new(&[("list.rnc", LIST)]).run(&["sample", "list.rnc", "--root", "itme"]);
    assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains("did you mean `item`?"), "{}", run.stderr);
}

#[test]
fn without_a_document_the_reason_is_a_finding() {
    let project = Project::new(&[("a.dtd", "<!ELEMENT a (a)>"), ("b.rnc", "start = gone")]);
    let run = project.run(&["sample", "a.dtd"]);
    assert!(run.status == 1 && run.stdout.is_empty() && run.stderr.contains("error[empty]"), "{}", run.stderr);
    for (schema, code) in [("a.dtd", "empty"), ("b.rnc", "unresolved")] {
        let report = project.run(&["sample", schema, "--format", "json"]).json();
        assert!(report["document"].is_null() && report["diagnostics"][0]["code"] == code, "{report}");
    }
    assert_eq!(project.run(&["sample", "missing.xsd"]).status, 2);
}

#[test]
fn a_conflict_in_the_schema_is_only_a_warning() {
    let run = Project::new(&[("a.dtd", "<!ELEMENT a (b?, b)> <!ELEMENT b EMPTY>")]).run(&["sample", "a.dtd"]);
    assert_eq!((run.status, &*run.stdout), (0, "<a>\n  <b/>\n</a>\n"));
    assert!(run.stderr.contains("warning[upa]"), "{}", run.stderr);
}
