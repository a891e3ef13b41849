//! `check --fix`, `check --diff` and code actions.

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::project::Project;

const AMBIGUOUS: &str = "<!-- é -->\n<!ELEMENT m (a?, a)>\n<!ELEMENT a EMPTY>\n";
const REPAIRED: &str = "<!-- é -->\n<!ELEMENT m (a, a?)>\n<!ELEMENT a EMPTY>\n";

fn bytes(project: &Project, name: &str) -> Vec<u8> {
    std::fs::read(project.path(name)).unwrap()
}

#[test]
fn fix_writes_the_file_and_reports_what_is_left() {
    let project = Project::new(&[("a.dtd", AMBIGUOUS)]);
    let run = project.run(&["check", "--fix"]);
    assert_eq!((run.status, &*run.stdout), (0, "Applied 1 fix in a.dtd.\nChecked 1 schema in 1 file: no errors.\n"));
    assert_eq!(bytes(&project, "a.dtd"), REPAIRED.as_bytes());
    assert_eq!(std::fs::read_dir(project.path("")).unwrap().count(), 1);
    assert_eq!(project.run(&["check", "--fix", "--format", "json"]).json()["fixes"], json!({"count": 0, "files": []}));
}

#[test]
fn diff_shows_the_change_and_writes_nothing() {
    let project = Project::new(&[("a.dtd", AMBIGUOUS)]);
    let run = project.run(&["check", "--diff"]);
    let patch = "--- a.dtd\n+++ a.dtd\n@@ -1,3 +1,3 @@\n <!-- é -->\n-<!ELEMENT m (a?, a)>\n+<!ELEMENT m (a, a?)>\n <!ELEMENT a EMPTY>\n";
    assert_eq!((run.status, &*run.stdout), (1, patch));
    assert_eq!(project.run(&["check", "--fix", "--diff", "--format", "json"]).json()["fixes"]["diff"], patch);
    assert_eq!(bytes(&project, "a.dtd"), AMBIGUOUS.as_bytes());
}

#[test]
fn encoding_mark_and_line_ends_stay() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| format!("<?xml encoding='ISO-8859-1'?>{text}").chars().map(|c| c as u8).collect(),
    ];
    for encode in encodings {
        let project = Project::new(&[]);
        project.write("a.dtd", encode(AMBIGUOUS));
        assert_eq!(project.run(&["check", "--fix"]).status, 0);
        assert_eq!(bytes(&project, "a.dtd"), encode(REPAIRED));
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_permissions_stay_and_a_read_only_file_is_left_alone() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = Project::new(&[("real/a.dtd", AMBIGUOUS)]);
    let set_mode =
        |mode| std::fs::set_permissions(project.path("real/a.dtd"), PermissionsExt::from_mode(mode)).unwrap();
    symlink(project.path("real/a.dtd"), project.path("link.dtd")).unwrap();
    set_mode(0o444);
    assert!(project.run(&["check", "--diff", "link.dtd"]).stdout.contains("+<!ELEMENT m (a, a?)>"));
    let said = project.run(&["check", "--fix", "link.dtd"]).stdout;
    assert!(said.contains("the fix was not applied: `a.dtd` cannot be written: it is read-only"), "{said}");
    assert_eq!(bytes(&project, "real/a.dtd"), AMBIGUOUS.as_bytes());
    project.write("real/b.dtd", AMBIGUOUS);
    std::fs::rename(project.path("real/b.dtd"), project.path("real/a.dtd")).unwrap();
    set_mode(0o750);
    assert_eq!(project.run(&["check", "--fix", "link.dtd"]).status, 0);
    assert!(project.path("link.dtd").is_symlink());
    assert_eq!(std::fs::metadata(project.path("real/a.dtd")).unwrap().permissions().mode() & 0o777, 0o750);
}

/// Past the shell's limit on file size, a write kills the process, or fails if that signal is ignored.
#[cfg(target_os = "linux")]
#[test]
fn a_fix_that_is_killed_or_cannot_write_leaves_each_file_whole_and_no_other() {
    let large = format!("{AMBIGUOUS}<!-- {} -->\n", "x".repeat(10_000));
    for (signals, status) in [("", None), ("trap '' XFSZ;", Some(2))] {
        let project = Project::new(&[("a.dtd", AMBIGUOUS), ("b.dtd", &large)]);
        let script = format!("{signals} ulimit -c 0; ulimit -f 2; exec \"$0\" check --fix");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_hedgerow")]).env_remove("XML_CATALOG_FILES");
        let output = shell.current_dir(project.path("")).output().unwrap();
        assert_eq!(output.status.code(), status);
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("no file was changed"), status.is_some());
        assert_eq!([bytes(&project, "a.dtd"), bytes(&project, "b.dtd")], [AMBIGUOUS.as_bytes(), large.as_bytes()]);
        assert_eq!(std::fs::read_dir(project.path("")).unwrap().count(), 2);
    }
}

#[test]
fn an_excluded_file_and_a_mere_warning_are_left_alone() {
    for settings in ["exclude = ['m.mod']", "severity.upa = 'warning'"] {
        let driver = "<!ENTITY % m SYSTEM 'm.mod'>%m;";
        let project = Project::new(&[("hedgerow.toml", settings), ("a.dtd", driver), ("m.mod", AMBIGUOUS)]);
        project.run(&["check", "--fix"]);
        assert_eq!(bytes(&project, "m.mod"), AMBIGUOUS.as_bytes());
    }
}

#[test]
fn max_rewrite_holds_a_larger_rewrite_back_and_gives_its_size() {
    let project = Project::new(&[("a.dtd", "<!ELEMENT a (a?, b?, a?)><!ELEMENT b EMPTY>")]);
    let run = project.run(&["check", "--fix", "--max-rewrite", "0"]);
    assert!(run.status == 1 && run.stdout.contains("particles, and `--max-rewrite` is 0"), "{}", run.stdout);
    assert_eq!(project.run(&["check", "--fix"]).status, 0);
}

fn actions(client: &mut Client, at: Value, context: Value) -> Vec<Value> {
    let params = json!({"textDocument": {"uri": client.uri("a.dtd")}, "range": at, "context": context});
    client.request("textDocument/codeAction", params)["result"].as_array().unwrap().clone()
}

#[test]
fn a_quick_fix_edits_the_buffer_and_removes_the_diagnostic() {
    let project = Project::new(&[("a.dtd", "")]);
    let mut client = Client::start(&project);
    client.open_with("a.dtd", AMBIGUOUS);
    let shown = client.expect("a.dtd", &["upa"]);
    let offered = actions(&mut client, range((1, 17), (1, 17)), json!({"diagnostics": shown}));
    let titles: Vec<_> = offered.iter().map(|action| action["title"].as_str().unwrap()).collect();
    assert_eq!(titles[..3], ["Rewrite as `a, a?`", "Silence `upa` here", "Apply all safe fixes"]);
    assert_eq!((&offered[0]["isPreferred"], &offered[0]["diagnostics"]), (&json!(true), &json!(shown)));

    let edit = &offered[0]["edit"]["changes"][client.uri("a.dtd")][0];
    assert_eq!(*edit, json!({"range": range((1, 12), (1, 19)), "newText": "(a, a?)"}));
    client.edit("a.dtd", edit["range"].clone(), edit["newText"].as_str().unwrap());
    client.expect("a.dtd", &[]);
    assert_eq!(bytes(&project, "a.dtd"), b"");
}

#[test]
fn fix_all_is_offered_alone_when_it_is_asked_for() {
    let project = Project::new(&[("a.dtd", &format!("{AMBIGUOUS}<!ELEMENT n (a | a)>\n"))]);
    let mut client = Client::start(&project);
    client.open("a.dtd");
    let offered = actions(&mut client, range((0, 0), (0, 0)), json!({"diagnostics": [], "only": ["source.fixAll"]}));
    let lines = json!([
        {"range": range((1, 0), (2, 0)), "newText": "<!ELEMENT m (a, a?)>\n"},
        {"range": range((3, 0), (4, 0)), "newText": "<!ELEMENT n (a)>\n"},
    ]);
    assert_eq!((offered.len(), &offered[0]["edit"]["changes"][client.uri("a.dtd")]), (1, &lines));
}

#[test]
fn the_rewrite_follows_the_diagnostic_and_then_stays_while_one_types() {
    let project = Project::new(&[("a.dtd", AMBIGUOUS)]);
    let settled = project.run(&["check", "--format", "json"]).json()["diagnostics"][0]["message"].clone();
    assert!(settled.as_str().unwrap().contains("help: write `a, a?` for `a?, a`"));
    let mut client = Client::start(&project);
    assert_ne!(client.expect("a.dtd", &["upa"])[0]["message"], settled);
    client.until(|message| message["params"]["diagnostics"][0]["message"] == settled);

    client.open("a.dtd");
    let version = client.edit("a.dtd", range((0, 0), (0, 0)), "\n");
    let first = client.until(|message| message["params"]["version"] == version);
    assert_eq!(first["params"]["diagnostics"][0]["message"], settled);
}
