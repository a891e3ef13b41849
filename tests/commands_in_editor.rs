//! What an editor can ask for beyond LSP's own features: samples, diagrams and downloads.

use serde_json::{Value, json};
use url::Url;

use crate::client::{Client, place, range};
use crate::fetch::Site;
use crate::project::{Project, schema};

const XSD: &str = r#"<xs:element name="list"><xs:complexType><xs:sequence>
<xs:element name="head" type="xs:date"/>
<xs:element name="item" type="xs:int" minOccurs="0"/>
<xs:element name="item" type="xs:int" minOccurs='0'/>
</xs:sequence></xs:complexType></xs:element>"#;
const DTD: &str = "<!ELEMENT list (head, item?,\n item?)>\n<!ELEMENT head EMPTY>\n<!ELEMENT item EMPTY>";
const RNC: &str = "element list {\n element head { xsd:date } }";

fn start(project: &Project) -> Client<'_> {
    let mut command = project.command(&["lsp"]);
    let capabilities = json!({"capabilities": {"window": {"showDocument": {"support": true}}}});
    Client::start_as(project, command.env("HEDGEROW_CACHE_DIR", project.path(".cache")), capabilities)
}

/// The command of the action with `title` in its own.
fn offered(client: &mut Client, name: &str, at: (usize, usize), title: &str, mut context: Value) -> Option<Value> {
    context["diagnostics"] = client.diagnostics.get(&client.uri(name)).cloned().unwrap_or(json!([]));
    let actions = client.ask("codeAction", name, at, json!({"range": range(at, at), "context": context}));
    let is_it = |action: &&Value| action["title"].as_str().unwrap().contains(title);
    actions.as_array().unwrap().iter().find(is_it).map(|action| action["command"].clone())
}

/// Chooses an action, and opens the document that it shows. Gives its URI and its text from the cursor on.
fn choose(client: &mut Client, name: &str, at: (usize, usize), title: &str) -> (String, String) {
    let command = offered(client, name, at, title, json!({})).expect(title);
    client.send_raw(
        &json!({"jsonrpc": "2.0", "id": "run", "method": "workspace/executeCommand", "params": command}).to_string(),
    );
    let shown = client.until(|message| message["method"] == "window/showDocument" || message["error"].is_object());
    let uri = shown["params"]["uri"].as_str().unwrap_or_else(|| panic!("{shown}")).to_owned();
    let text = std::fs::read_to_string(Url::parse(&uri).unwrap().to_file_path().unwrap()).unwrap();
    client.open_with(&uri, &text);
    let line = shown["params"]["selection"]["start"]["line"].as_u64().unwrap() as usize;
    (uri, text.lines().nth(line).unwrap().trim().to_owned())
}

#[test]
fn a_sample_opens_outside_the_project_and_is_validated() {
    let xsd = schema(XSD);
    for (name, text, head) in [("a.xsd", &*xsd, "name=\"head"), ("a.dtd", DTD, "head EMPTY"), ("a.rnc", RNC, "head")] {
        let project = Project::new(&[(name, text)]);
        let mut client = start(&project);
        client.open(name);
        let (uri, focus) = choose(&mut client, name, place(text, head), "sample of `<head>`");
        assert!(focus.starts_with("<head"), "{focus}");
        client.expect(&uri, &[]);
        client.replace(name, text, head, &head.replace("head", "top"));
        client.until(|message| {
            message["params"]["uri"] == uri && message["params"]["diagnostics"][0]["code"] == "content"
        });

        assert_eq!(std::fs::read_dir(project.path("")).unwrap().count(), 1);
        client.request("shutdown", Value::Null);
        assert!(!Url::parse(&uri).unwrap().to_file_path().unwrap().parent().unwrap().exists());
    }
}

#[test]
fn a_conflict_opens_a_document_that_reaches_it() {
    for (name, text) in [("a.xsd", &*schema(XSD)), ("a.dtd", DTD)] {
        let project = Project::new(&[(name, text)]);
        let mut client = start(&project);
        let start = client.expect(name, &["upa"])[0]["range"]["start"].clone();
        let at = ["line", "character"].map(|part| start[part].as_u64().unwrap() as usize).into();
        let (uri, focus) = choose(&mut client, name, at, "reaches this conflict");
        assert!(focus.starts_with("<item"), "{focus}");
        client.expect(&uri, &[]);
    }
}

#[test]
fn a_sample_that_cannot_be_made_says_why() {
    let project = Project::new(&[("a.dtd", "<!ELEMENT loop (loop)>")]);
    let mut client = start(&project);
    let command = offered(&mut client, "a.dtd", (0, 12), "sample", json!({})).unwrap();
    let answer = client.request("workspace/executeCommand", command);
    assert!(answer["error"]["message"].as_str().unwrap().contains("loop"), "{answer}");
}

#[test]
fn a_diagram_follows_an_edit_and_knows_its_places() {
    let project = Project::new(&[("a.dtd", DTD)]);
    let mut client = start(&project);
    client.open("a.dtd");
    let at = json!({"textDocument": {"uri": client.uri("a.dtd")}, "position": {"line": 0, "character": 12}});
    let diagram = client.request("hedgerow/diagram", at.clone())["result"].take();
    assert!(diagram["svg"].as_str().unwrap().contains("competing"), "{diagram}");
    assert_eq!(diagram["places"][0], json!({"uri": client.uri("a.dtd"), "range": range((0, 16), (0, 20))}));
    client.replace("a.dtd", DTD, "item?", "head");
    assert!(!client.request("hedgerow/diagram", at)["result"]["svg"].as_str().unwrap().contains("competing"));
}

#[test]
fn only_the_chosen_action_downloads_a_schema() {
    let site = Site::start();
    site.put("/b.xsd", &schema("<xs:complexType name='T'/>"));
    let (address, absent) = (site.put("/a.xsd", &schema("<xs:include schemaLocation='b.xsd'/>")), "/absent.xsd");
    let text = schema(&format!("<xs:include schemaLocation='{address}'/>\n<xs:element name='r' type='T'/>"));
    let project = Project::new(&[("root.xsd", &text)]);
    let mut client = start(&project);
    client.open("root.xsd");
    client.expect("root.xsd", &["unreadable"]);
    let at = place(&text, "http://127");
    assert_eq!(offered(&mut client, "root.xsd", at, "Download", json!({"only": ["quickfix"], "triggerKind": 2})), None);
    let command = offered(&mut client, "root.xsd", at, &address, json!({})).unwrap();
    let mut elsewhere = command.clone();
    elsewhere["arguments"][0]["position"]["line"] = 0.into();
    assert!(client.request("workspace/executeCommand", elsewhere)["error"].is_object());
    assert_eq!(site.take_requests(), [""; 0]);

    client.request("workspace/executeCommand", command.clone());
    client.expect("root.xsd", &[]);
    assert_eq!(site.take_requests(), ["/a.xsd", "/b.xsd"]);
    let mut rename = json!({"textDocument": {"uri": client.uri("root.xsd")}, "newName": "U"});
    rename["position"] = json!({"line": 2, "character": place(&text, "T'").1});
    let refusal = client.request("textDocument/rename", rename);
    assert!(refusal["error"]["message"].as_str().unwrap().contains("downloaded"), "{refusal}");

    client.replace("root.xsd", &text, "/a.xsd", absent);
    client.request("workspace/executeCommand", command);
    let failure = client.until(|message| message["method"] == "window/showMessage" && message["params"]["type"] == 1);
    assert!(failure["params"]["message"].as_str().unwrap().contains("404"), "{failure}");
}

#[test]
fn a_document_can_have_its_remote_schema_downloaded() {
    let site = Site::start();
    let text = format!("<?xml-model href='{}'?><list/>", site.put("/a.rnc", RNC));
    let project = Project::new(&[("hedgerow.toml", "validate-documents = 'all'")]);
    let mut client = start(&project);
    client.open_with("one.xml", &text);
    client.expect("one.xml", &["unreadable"]);
    let command = offered(&mut client, "one.xml", place(&text, "http"), "Download", json!({})).unwrap();
    client.request("workspace/executeCommand", command);
    client.expect("one.xml", &["content"]);
}
