use serde_json::{Value, json};

use crate::project::{Project, schema};

const OLD: &str = "<!ELEMENT r (a, b)>\n<!ELEMENT a EMPTY>\n<!ELEMENT b EMPTY>\n";

fn with_model(model: &str) -> String {
    OLD.replace("(a, b)", model) + if model.contains('c') { "<!ELEMENT c EMPTY>\n" } else { "" }
}

fn fenced(page: &str) -> Vec<&str> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1).collect()
}

fn codes(report: &Value) -> Vec<&str> {
    report["diagnostics"].as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap()).collect()
}

#[test]
fn the_manual_shows_what_is_printed() {
    let blocks = fenced(include_str!("../docs/diff.md"));
    let run = Project::new(&[("old.dtd", blocks[0]), ("new.dtd", blocks[1])]).run(&["diff", "old.dtd", "new.dtd"]);
    assert_eq!((run.status, run.stdout.as_str()), (1, blocks[2].split_once('\n').unwrap().1));
}

#[test]
fn each_page_has_a_wrong_and_a_right_example() {
    for (code, page) in
        [("change", include_str!("../docs/rules/change.md")), ("undecided", include_str!("../docs/rules/undecided.md"))]
    {
        let blocks = fenced(page);
        let project = Project::new(&[("old.xsd", blocks[0]), ("wrong.xsd", blocks[1]), ("right.xsd", blocks[2])]);
        let [wrong, right] =
            ["wrong.xsd", "right.xsd"].map(|new| project.run(&["diff", "--format", "json", "old.xsd", new]));
        assert_eq!((codes(&wrong.json()), codes(&right.json()), right.status), (vec![code], vec![], 0));
        assert_eq!(wrong.status, if code == "undecided" { 2 } else { 0 });
    }
}

#[test]
fn json_has_the_relation_a_document_and_both_places() {
    let project = Project::new(&[("old.dtd", OLD), ("new.dtd", &with_model("(a, b?)"))]);
    let run = project.run(&["diff", "--format", "json", "old.dtd", "new.dtd"]);
    let report = run.json();
    assert_eq!((run.status, &report["relation"], &report["onlyOld"]), (0, &json!("wider"), &Value::Null));
    let change = &report["changes"][0];
    assert_eq!(
        [&change["path"], &change["kind"], &change["breaking"]],
        [&json!("/r"), &json!("count-extension"), &json!(false)]
    );
    assert_eq!(
        [&change["old"]["file"], &change["new"]["range"]["start"]],
        [&json!("old.dtd"), &json!({"line": 1, "column": 17})]
    );

    project.write("only-new.xml", report["onlyNew"].as_str().unwrap());
    assert_eq!(
        ["old.dtd", "new.dtd"].map(|schema| project.run(&["validate", "--schema", schema, "only-new.xml"]).status),
        [1, 0]
    );
    assert_eq!(project.run(&["diff", "new.dtd", "old.dtd"]).status, 1);
}

#[test]
fn tolerate_names_each_change_outside_it() {
    let project = Project::new(&[
        ("old.dtd", OLD),
        ("end.dtd", &with_model("(a, b, c)")),
        ("start.dtd", &with_model("(c?, a, b?)")),
    ]);
    let run =
        |new| project.run(&["diff", "--format", "json", "--tolerate", "(postpend | attr-extension)*", "old.dtd", new]);
    assert_eq!([run("old.dtd").status, run("end.dtd").status], [0, 0]);
    let refused = run("start.dtd");
    assert_eq!((refused.status, codes(&refused.json())), (1, vec!["tolerance"; 2]));
    assert!(refused.stdout.contains("`prepend` is not tolerated at `/r`"));
    let misspelled = project.run(&["diff", "--tolerate", "postpned", "old.dtd", "end.dtd"]);
    assert!(misspelled.status == 2 && misspelled.stderr.contains("did you mean `postpend`?"));
}

#[test]
fn the_settings_have_tolerances_too() {
    let project = Project::new(&[("old.dtd", OLD), ("new.dtd", &with_model("(c?, a, b)"))]);
    let status = |arguments: &[&str]| project.run(&[&["diff", "old.dtd", "new.dtd"], arguments].concat()).status;
    assert_eq!([status(&["--tolerate"]), status(&["--tolerate", "postpend"])], [2, 1]);
    project.write("hedgerow.toml", "[tolerate]\nr = \"prepend\"\n");
    assert_eq!([status(&["--tolerate"]), status(&["--tolerate", "postpend"])], [0, 0]);
    project.write("hedgerow.toml", "[tolerate]\nr = \"deletion\"\n");
    assert_eq!([status(&["--tolerate"]), status(&[])], [1, 0]);
}

#[test]
fn competing_particles_are_borne_and_other_errors_are_not() {
    let broken = schema("<xs:element name='r' type='Missing'/>");
    let project =
        Project::new(&[("old.dtd", OLD), ("upa.dtd", &with_model("((a, b) | (a, b))")), ("broken.xsd", &broken)]);
    let run = |new| project.run(&["diff", "--format", "json", "old.dtd", new]);
    let (borne, refused) = (run("upa.dtd"), run("broken.xsd"));
    assert_eq!((borne.status, &borne.json()["relation"], codes(&borne.json())), (0, &json!("equivalent"), vec!["upa"]));
    assert_eq!(
        (refused.status, &refused.json()["relation"], codes(&refused.json())),
        (1, &Value::Null, vec!["unresolved"])
    );
    assert_eq!([run("gone.dtd").status, run(".").status], [2, 2]);
}

#[test]
fn text_from_a_schema_does_not_steer_the_terminal() {
    let with = |default: &str| format!("<!ELEMENT r EMPTY><!ATTLIST r a CDATA #FIXED '{default}'>");
    let run =
        Project::new(&[("old.dtd", &with("x")), ("new.dtd", &with("&#x9B;2J"))]).run(&["diff", "old.dtd", "new.dtd"]);
    assert!(run.stdout.contains("&#155;2J") && !run.stdout.contains('\u{9B}'), "{}", run.stdout);
}
