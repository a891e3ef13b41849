//! `hedgerow describe`

use serde_json::json;

use crate::project::Project;

fn project() -> Project {
    Project::new(&[
        ("store.xsd", include_str!("../examples/store.xsd")),
        ("ends-in-a.dtd", include_str!("../examples/ends-in-a.dtd")),
        ("broken.rnc", "start = element a { missing }"),
    ])
}

#[test]
fn each_example_of_the_manual_is_what_the_command_prints() {
    let examples = include_str!("../docs/describe.md").split("```console\n$ hedgerow ").skip(1);
    let (project, mut count) = (project(), 0);
    for (command, shown) in examples.filter_map(|rest| rest.split_once("```")?.0.split_once('\n')) {
        let run = project.run(&command.replace("examples/", "").split(' ').collect::<Vec<_>>());
        assert_eq!((run.status, &*run.stdout), (0, shown));
        count += 1;
    }
    assert_eq!(count, 2);
}

#[test]
fn json_has_each_definition_and_rule_by_itself() {
    let json = |form| project().run(&["describe", "store.xsd", "OrderItem", "--as", form, "--format", "json"]).json();
    let text = "define type OrderItem extends Item { element price of type decimal }";
    assert_eq!(json("types")["definitions"], json!([{ "kind": "type", "name": "OrderItem", "text": text }]));
    assert_eq!(json("paths")["rules"], json!([{ "paths": ["order/item"], "contents": ["id, quantity, price"] }]));
    let diagram = json("svg");
    let line = diagram["places"][2]["range"]["start"]["line"].as_u64().unwrap() as usize;
    assert!(include_str!("../examples/store.xsd").lines().nth(line - 1).unwrap().contains(r#"name="price""#));
    assert_eq!((&diagram["title"], &diagram["diagnostics"]), (&json!("type OrderItem"), &json!([])));
}

#[test]
fn a_conflict_is_drawn_and_reported_apart_from_the_diagram() {
    let run = project().run(&["describe", "ends-in-a.dtd", "--as", "svg"]);
    assert!(run.stdout.starts_with("<svg") && run.stdout.trim_end().ends_with("</svg>"), "{}", run.stdout);
    assert!(run.stdout.contains("particle competing") && run.stdout.contains("prefers-color-scheme: dark"));
    assert!(run.status == 1 && run.stderr.contains("error[upa]"), "{}", run.stderr);
}

#[test]
fn a_broken_schema_or_an_unknown_name_gets_no_description() {
    let broken = project().run(&["describe", "broken.rnc"]);
    assert!(
        broken.status == 1 && broken.stdout.contains("error[unresolved]") && !broken.stdout.contains("start element")
    );
    for form in ["types", "paths", "svg"] {
        let run = project().run(&["describe", "store.xsd", "Persn", "--as", form]);
        assert!(run.status == 2 && run.stderr.contains("did you mean `Person`?"), "{}", run.stderr);
    }
}

#[test]
fn text_from_the_schema_cannot_steer_the_terminal() {
    let project = Project::new(&[("a.rnc", r#"namespace n = "\x{9B}2J" element a { attribute n:* { "\x{9B}2J" }+ }"#)]);
    for form in ["types", "paths"] {
        let run = project.run(&["describe", "a.rnc", "--as", form]);
        assert!(run.stdout.contains("2J") && !run.stdout.contains('\u{9B}'), "{}", run.stdout);
    }
}

#[test]
fn too_many_contexts_are_a_limit_that_names_its_setting() {
    let run =
        project().run(&["describe", "store.xsd", "--as", "paths", "--limit", "automaton-size=3", "--format", "json"]);
    let finding = &run.json()["diagnostics"][0];
    assert!(run.status == 2 && finding["code"] == "limit", "{}", run.stdout);
    assert!(finding["message"].as_str().unwrap().contains("automaton-size"));
}
