//! Documents that are open beside their schema.

use serde_json::{Value, json};

use crate::client::{Client, place, range};
use crate::project::{Project, schema};

const ORDER: &str = r#"<xs:element name="order"><xs:complexType><xs:sequence>
<xs:element name="count" type="xs:int"><xs:annotation><xs:documentation>How many.</xs:documentation></xs:annotation></xs:element>
</xs:sequence></xs:complexType></xs:element>"#;
const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
const BODY: &str = "<order>\n<count>1</count>\n</order>";

fn modelled(location: &str, body: &str) -> String {
    format!("<?xml-model href='{location}'?>{body}")
}

/// Opens a text, and gives the codes of the first diagnostics for it.
fn first_codes(client: &mut Client, name: &str, text: &str) -> Vec<Value> {
    client.open_with(name, text);
    let uri = client.uri(name);
    let published = client.until(|message| message["params"]["uri"] == uri && message["params"]["version"] == 0);
    published["params"]["diagnostics"].as_array().unwrap().iter().map(|one| one["code"].clone()).collect()
}

#[test]
fn a_document_follows_unsaved_edits_of_itself_and_of_its_schema() {
    let hinted = BODY.replacen("<order", &format!("<order {XSI} xsi:noNamespaceSchemaLocation='a.xsd'"), 1);
    let dtd = "<!ELEMENT order (count)><!ELEMENT count (#PCDATA)><!ELEMENT total (#PCDATA)>";
    for (name, text, document) in [
        ("a.xsd", schema(ORDER), hinted),
        ("a.dtd", dtd.to_owned(), format!("<!DOCTYPE order SYSTEM 'a.dtd'>{BODY}")),
        ("a.rnc", "element order { element count { text } }".to_owned(), modelled("a.rnc", BODY)),
    ] {
        let project = Project::new(&[(name, &text)]);
        let mut client = Client::start(&project);
        assert_eq!(first_codes(&mut client, "one.xml", &document), [""; 0], "{name}");
        client.open(name);
        let version = client.replace(name, &text, "count", "total");
        // The schema's own diagnostics go out first.
        let first = client.until(|message| {
            message["params"]["version"] == version || message["params"]["diagnostics"][0]["severity"] == 1
        });
        assert_eq!(first["params"]["uri"], client.uri(name));
        let fault = client.until(|message| message["params"]["diagnostics"][0]["code"] == "content");
        let fault = &fault["params"]["diagnostics"][0];
        assert_eq!(
            (&fault["range"]["start"]["line"], &fault["relatedInformation"][0]["location"]["uri"]),
            (&json!(1), &json!(client.uri(name)))
        );
        client.replace("one.xml", &document, "<count>1</count>", "<total>1</total>");
        client.expect("one.xml", &[]);
        client.close(name);
        client.until(|message| message["params"]["diagnostics"][0]["code"] == "content");
        client.close("one.xml");
        client.expect("one.xml", &[]);
    }
}

#[test]
fn hover_declaration_and_completion_work_in_a_half_typed_document() {
    let text = schema(ORDER);
    let settings = "[[documents]]\nfiles = 'examples/*.xml'\nschema = 'a.xsd'";
    let project = Project::new(&[("a.xsd", &text), ("hedgerow.toml", settings)]);
    let mut client = Client::start(&project);
    client.open_with("examples/one.xml", "<order>\n<co\n</order>");
    let offered = client.ask("completion", "examples/one.xml", (1, 3), json!({}));
    assert_eq!(offered["items"][0]["textEdit"], json!({"range": range((1, 1), (1, 3)), "newText": "count"}));
    assert_eq!(offered["items"][0]["documentation"], "How many.");
    client.edit("examples/one.xml", range((1, 3), (1, 3)), "unt>07");
    let hover = client.ask("hover", "examples/one.xml", (1, 3), json!({}))["contents"]["value"].to_string();
    assert!(hover.contains("`xs:int`") && hover.contains("`07`") && hover.contains("How many."), "{hover}");
    for method in ["definition", "declaration"] {
        let declaration = &client.ask(method, "examples/one.xml", (1, 3), json!({}))[0];
        assert_eq!(declaration["uri"], client.uri("a.xsd"));
        assert_eq!(declaration["range"]["start"]["line"], place(&text, "count").0);
    }
    client.expect("examples/one.xml", &["syntax"]);
}

#[test]
fn the_setting_decides_which_documents_are_validated() {
    let (project, outside) = (Project::new(&[("a.xsd", &schema(ORDER))]), Project::new(&[("b.xsd", &schema(ORDER))]));
    let elsewhere = url::Url::from_file_path(outside.path("far.xml")).unwrap();
    let documents = [
        ("near.xml", modelled("a.xsd", "<order/>"), "content"),
        (elsewhere.as_str(), modelled("b.xsd", "<order/>"), "content"),
        ("plain.xml", "<a>\n<b>\n</a>".to_owned(), "syntax"),
        ("web.xml", "<!DOCTYPE a SYSTEM 'http://example.invalid/a.dtd'><a/>".to_owned(), "unreadable"),
        ("greedy.xml", modelled(&outside.path("b.xsd").to_string_lossy(), "<order/>"), "association"),
    ];
    for (setting, validated) in [(Value::Null, 1), (json!("all"), documents.len()), (json!("off"), 0)] {
        let mut client = Client::start_with(&project, json!({"initializationOptions": {"validateDocuments": setting}}));
        for (index, (name, text, code)) in documents.iter().enumerate() {
            let expected = if index < validated { vec![*code] } else { Vec::new() };
            assert_eq!(first_codes(&mut client, name, text), expected, "{name} under {setting}");
        }
        assert_eq!(client.ask("foldingRange", "plain.xml", (0, 0), json!({})).is_array(), setting == "all");
        assert_eq!(first_codes(&mut client, "sound.xml", "<a/>"), [""; 0]);
    }
}

#[test]
fn an_internal_subset_is_checked_as_a_schema_and_used_as_one() {
    let project = Project::new(&[]);
    let mut client = Client::start(&project);
    client.open_with("a.xml", "<!DOCTYPE r [<!ELEMENT r (a?, a)><!ELEMENT a EMPTY>]>\n<r><a b=''/></r>");
    assert_eq!(client.expect("a.xml", &["upa", "attribute"])[0]["severity"], 1);
}

#[test]
fn a_schema_on_disk_and_the_settings_take_effect_at_once() {
    let project = Project::new(&[("a.xsd", &schema(ORDER))]);
    let mut client = Client::start(&project);
    assert_eq!(first_codes(&mut client, "one.xml", BODY), [""; 0]);
    project.write("a.xsd", schema(&ORDER.replace("xs:int", "xs:date")));
    client.disk_changed("a.xsd", 2);
    project.write("hedgerow.toml", "severity.value = 'warning'\n[[documents]]\nfiles = '*.xml'\nschema = 'a.xsd'");
    client.disk_changed("hedgerow.toml", 1);
    assert_eq!(client.expect("one.xml", &["value"])[0]["severity"], 2);
}
