use crate::project::Project;

fn trip() -> Project {
    Project::new(&[("trip.rnc", include_str!("../examples/trip.rnc"))])
}

#[test]
fn the_example_is_correct_but_no_xsd() {
    assert_eq!(trip().run(&["check", "trip.rnc"]).status, 0);
    let run = trip().run(&["check", "--target", "xsd", "--format", "json", "trip.rnc"]);
    assert_eq!((run.status, run.json()["diagnostics"][0]["code"].as_str()), (1, Some("competition")));
}

#[test]
fn classify_gives_both_classes_with_their_reasons() {
    let report = trip().run(&["classify", "--format", "json", "trip.rnc"]).json();
    assert_eq!([&report["class"], &report["languageClass"]], ["restrained-competition"; 2]);
    assert_eq!(report["diagnostics"][0]["related"][0]["range"]["start"]["line"], 6);
    assert_ne!(report["exchange"]["first"], report["exchange"]["invalid"]);
    let run = trip().run(&["classify", "trip.rnc"]);
    assert!(run.status == 0 && run.stdout.starts_with("class: restrained-competition\n"), "{}", run.stdout);
    assert!(!run.stdout.contains("Checked") && run.stdout.contains("This document is valid"), "{}", run.stdout);
    assert!(run.stdout.contains(report["exchange"]["invalid"].as_str().unwrap()), "{}", run.stdout);
}

#[test]
fn classify_gives_no_class_without_a_correct_schema() {
    let project = Project::new(&[("a.rnc", "start = gone")]);
    let run = project.run(&["classify", "--format", "json", "a.rnc"]);
    assert!(run.status == 1 && run.json()["class"].is_null(), "{}", run.stdout);
    assert_eq!(project.run(&["classify", "missing.rnc"]).status, 2);
    assert_eq!(project.run(&["classify", "."]).status, 2);
}
