use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::project::{Project, schema};

pub(crate) const FAULTY: &str = "<!ELEMENT r (r?, r?)>";
const BASE: &str = r#"<xs:complexType name="Base"><xs:sequence>
<xs:element name="x" minOccurs="1"/>
</xs:sequence></xs:complexType>"#;
const DERIVED: &str = r#"<xs:complexType name="Derived"><xs:complexContent><xs:extension base="Base"><xs:sequence>
<xs:element name="x"/>
</xs:sequence></xs:extension></xs:complexContent></xs:complexType>"#;

/// `parts/derived.xsd` makes sense only under the root.
pub(crate) fn modular() -> Project {
    let root = schema(r#"<xs:include schemaLocation="base.xsd"/><xs:include schemaLocation="parts/derived.xsd"/>"#);
    Project::new(&[("root.xsd", &root), ("base.xsd", &schema(BASE)), ("parts/derived.xsd", &schema(DERIVED))])
}

#[test]
fn an_unsaved_edit_updates_the_files_that_depend_on_it() {
    let project = modular();
    let mut client = Client::start(&project);
    client.open("base.xsd");
    client.edit("base.xsd", range((2, 32), (2, 33)), "0");
    let conflict = &client.expect("parts/derived.xsd", &["upa"])[0];
    assert_eq!(conflict["range"], range((2, 0), (2, 22)));
    assert_eq!(
        conflict["relatedInformation"][0]["location"],
        json!({"uri": client.uri("base.xsd"), "range": range((2, 0), (2, 36))})
    );
    client.close("base.xsd");
    client.expect("parts/derived.xsd", &[]);
}

#[test]
fn columns_count_in_the_agreed_encoding() {
    let project = Project::new(&[("a.dtd", "<!--é𝄞--><!ELEMENT r (r?, s?)>")]);
    for (offered, agreed, column) in [(json!(["utf-8", "utf-16"]), "utf-8", 30), (Value::Null, "utf-16", 27)] {
        let mut client =
            Client::start_with(&project, json!({"capabilities": {"general": {"positionEncodings": offered}}}));
        assert_eq!(client.capabilities["positionEncoding"], agreed);
        client.open("a.dtd");
        let version = client.edit("a.dtd", range((0, column), (0, column + 1)), "r");
        let published = client.until(|message| message["params"]["version"] == version);
        assert_eq!(published["params"]["diagnostics"][0]["range"], range((0, column), (0, column + 1)));
    }
}

#[test]
fn without_a_folder_a_module_still_finds_its_root() {
    let project = modular();
    let mut client = Client::start_with(&project, json!({"workspaceFolders": null}));
    client.open("parts/derived.xsd");
    client.expect("parts/derived.xsd", &[]);
    let hover = client.ask("hover", "parts/derived.xsd", (1, 24), json!({}));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("x, x\n"), "{hover}");
    client.open_with("untitled:Untitled-1", FAULTY);
    client.expect("untitled:Untitled-1", &["upa"]);
}

#[test]
fn folders_come_and_go() {
    let project = Project::new(&[("one/a.dtd", FAULTY), ("two/a.dtd", FAULTY)]);
    let folder = |name: &str| json!([{"uri": url::Url::from_file_path(project.path(name)).unwrap(), "name": name}]);
    let mut client = Client::start_with(&project, json!({"workspaceFolders": folder("one")}));
    client.expect("one/a.dtd", &["upa"]);
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": folder("two"), "removed": []}}));
    client.expect("two/a.dtd", &["upa"]);
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [], "removed": folder("one")}}));
    client.expect("one/a.dtd", &[]);
}

#[test]
fn watched_files_are_read_again() {
    let project = modular();
    let mut client = Client::start_with(
        &project,
        json!({"capabilities": {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}}}),
    );
    client.until(|message| message["method"] == "client/registerCapability");
    project.write("base.xsd", schema(&BASE.replace('1', "0")));
    client.disk_changed("base.xsd", 2);
    client.expect("parts/derived.xsd", &["upa"]);
    std::fs::remove_file(project.path("base.xsd")).unwrap();
    client.disk_changed("base.xsd", 3);
    client.expect("root.xsd", &["unresolved"]);
    project.write("hedgerow.toml", "severity.unresolved = 'off'");
    client.disk_changed("hedgerow.toml", 1);
    client.expect("root.xsd", &["unreadable"]);
}

#[test]
fn settings_can_be_given_pushed_and_pulled() {
    let project = modular();
    let start = json!({"capabilities": {"workspace": {"configuration": true}}, "initializationOptions": {"roots": ["parts/derived.xsd"]}});
    let mut client = Client::start_with(&project, start);
    client.until(|message| message["method"] == "workspace/configuration");
    client.expect("parts/derived.xsd", &["unresolved"]);
    client.configuration = json!({"roots": [], "xsdVersion": "3"});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    let warning = client.until(|message| message["method"] == "window/showMessage");
    assert!(warning["params"]["message"].as_str().unwrap().contains("`3` is no XSD version"));
    client.expect("parts/derived.xsd", &[]);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"hedgerow": {"roots": ["parts/derived.xsd"], "server": {}}}}),
    );
    client.expect("parts/derived.xsd", &["unresolved"]);
}

#[test]
fn a_burst_of_edits_stays_in_order() {
    let project = Project::new(&[("a.dtd", "")]);
    let mut client = Client::start(&project);
    client.open("a.dtd");
    let text = format!("<!--{}-->{FAULTY}", "x".repeat(500));
    let version = text
        .char_indices()
        .map(|(at, c)| client.edit("a.dtd", range((0, at), (0, at)), &c.to_string()))
        .last()
        .unwrap();
    let published = client.until(|message| message["params"]["version"] == version);
    assert_eq!(published["params"]["diagnostics"][0]["code"], "upa");
}

#[test]
fn exit_ends_the_server_and_tells_whether_it_was_shut_down() {
    let project = Project::new(&[]);
    assert_eq!(Client::start(&project).exit(), Some(1));
    let mut client = Client::start(&project);
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.exit(), Some(0));
}
