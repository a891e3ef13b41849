use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::project::{Project, schema};

const USER: &str = "<xs:include schemaLocation=\"base.xsd\"/>\n<xs:complexType name=\"Derived\">\n<xs:complexContent><xs:extension base=\"Base\"/></xs:complexContent>\n</xs:complexType>";

fn project() -> Project {
    Project::new(&[("user.xsd", &schema(USER)), ("base.xsd", &schema("<xs:complexType name=\"Base\"/>"))])
}

#[test]
fn names_lead_across_files_to_one_that_is_not_open() {
    let project = project();
    let mut client = Client::start(&project);
    client.open("user.xsd");
    let (reference, definition) = (range((3, 39), (3, 43)), range((1, 22), (1, 26)));
    let (user, base) = (client.uri("user.xsd"), client.uri("base.xsd"));
    assert_eq!(client.ask("definition", "user.xsd", (3, 40), json!({})), json!([{"uri": base, "range": definition}]));
    assert_eq!(
        client.ask("references", "user.xsd", (3, 40), json!({"context": {"includeDeclaration": false}})),
        json!([{"uri": user, "range": reference}])
    );
    assert_eq!(client.ask("prepareRename", "user.xsd", (3, 40), json!({})), reference);
    let edits =
        json!({&user: [{"range": reference, "newText": "New"}], &base: [{"range": definition, "newText": "New"}]});
    assert_eq!(client.ask("rename", "user.xsd", (3, 40), json!({"newName": "New"}))["changes"], edits);
    let clash = client.request(
        "textDocument/rename",
        json!({"textDocument": {"uri": user}, "position": reference["start"], "newName": "Derived"}),
    );
    assert_eq!(clash["error"]["message"], "The type `Derived` exists already, at user.xsd:3.");

    assert_eq!(client.capabilities["typeHierarchyProvider"], true);
    let item = client.ask("prepareTypeHierarchy", "user.xsd", (3, 40), json!({}))[0].take();
    assert_eq!(client.request("typeHierarchy/subtypes", json!({"item": item}))["result"][0]["name"], "Derived");
    assert_eq!(client.request("workspace/symbol", json!({"query": "bas"}))["result"][0]["location"]["uri"], base);
}

#[test]
fn a_file_has_links_an_outline_folds_and_completions() {
    let project = project();
    let text = json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}, "completion": {"completionItem": {"snippetSupport": true}}});
    let mut client = Client::start_with(&project, json!({"capabilities": {"textDocument": text}}));
    client.open("user.xsd");
    let mut ask = |method: &str, more: Value| client.ask(method, "user.xsd", (3, 41), more);
    assert_eq!(ask("documentLink", json!({}))[0]["range"], range((1, 28), (1, 36)));
    assert_eq!(ask("documentSymbol", json!({}))[0]["selectionRange"], range((2, 22), (2, 29)));
    assert_eq!(ask("foldingRange", json!({})), json!([{"startLine": 0, "endLine": 4}, {"startLine": 2, "endLine": 3}]));
    assert_eq!(
        ask("selectionRange", json!({"positions": [{"line": 3, "character": 41}]}))[0]["parent"]["range"],
        range((3, 38), (3, 44))
    );
    assert_eq!(
        ask("completion", json!({}))["items"][0]["textEdit"],
        json!({"range": range((3, 39), (3, 43)), "newText": "Base"})
    );
}

#[test]
fn a_module_can_be_judged_under_one_of_its_roots() {
    let include = r#"<xs:include schemaLocation="part.xsd"/>"#;
    let project = Project::new(&[
        ("part.xsd", &schema(r#"<xs:element name="e" type="T"/>"#)),
        ("lacking.xsd", &schema(include)),
        ("whole.xsd", &schema(&format!(r#"{include}<xs:complexType name="T"/>"#))),
    ]);
    let mut client = Client::start_with(&project, json!({"capabilities": {"window": {"workDoneProgress": true}}}));
    client.until(|message| message["params"]["value"]["kind"] == "end");
    client.expect("part.xsd", &["unresolved"]);
    let (document, whole) = (json!({"uri": client.uri("part.xsd")}), client.uri("whole.xsd"));
    client.request("hedgerow/chooseRoot", json!({"textDocument": document, "root": whole}));
    let status = client.request("hedgerow/status", json!({"textDocument": document}))["result"].take();
    assert_eq!(status["roots"], json!([whole, client.uri("lacking.xsd")]));
    assert_eq!((&status["root"], &status["xsdVersion"]), (&json!(whole), &json!("1.0")));
    client.expect("part.xsd", &[]);
}
