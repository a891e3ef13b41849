//! Whatever the client and the disk do, the server keeps serving.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::project::{Project, schema};
use crate::server::{FAULTY, modular};

#[track_caller]
fn assert_serves(client: &mut Client) {
    client.open_with("untitled:proof", FAULTY);
    client.expect("untitled:proof", &["upa"]);
    assert!(client.ask("hover", "untitled:proof", (0, 10), json!({})).is_object());
    client.close("untitled:proof");
    client.expect("untitled:proof", &[]);
}

#[test]
fn bad_messages_and_cancellations_do_not_end_the_server() {
    let project = Project::new(&[("a.dtd", FAULTY)]);
    let mut client = Client::start(&project);
    client.send_raw("{ not json");
    client.send_raw("[]");
    client.send_raw(r#"{"id": "odd", "method": 7}"#);
    assert!(client.until(|message| message["id"] == "odd")["error"].is_object());
    let open = json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {
        "textDocument": {"uri": client.uri("a.dtd"), "languageId": "", "version": 0, "text": "<!--LONE-->"},
    }});
    client.send_raw(&open.to_string().replace("LONE", "\\ud800"));
    client.edit("a.dtd", range((9, 9), (7, 0)), FAULTY);
    client.edit("never-opened.dtd", range((0, 0), (0, 0)), "x");
    let hover = json!({"textDocument": {"uri": client.uri("a.dtd")}, "position": {"line": 0, "character": 18}});
    client.send_raw(
        &json!({"jsonrpc": "2.0", "id": "late", "method": "textDocument/hover", "params": hover}).to_string(),
    );
    client.notify("$/cancelRequest", json!({"id": "late"}));
    let answer = client.until(|message| message["id"] == "late");
    assert!(answer["error"]["code"] == -32800 || answer["result"].is_object(), "{answer}");
    assert!(client.ask("hover", "a.dtd", (0, 18), json!({})).is_object());
}

#[test]
fn bad_frames_are_passed_over() {
    let project = Project::new(&[]);
    let mut client = Client::start(&project);
    let frames: [&[u8]; 6] = [
        b"\xff\xfe\0 no header\r\n\r\n",
        b"Content-Length: -1\r\n\r\n{}",
        b"Content-Length: 99999999999999\r\n\r\n{}",
        b"Content-Length: 0\r\n\r\n",
        b"Content-Length: 3\r\n\r\n{\"too\": \"short\"}",
        b"Content-Type: text/plain\r\nContent-Length: 2\r\n\r\n\xc3\x28",
    ];
    for frame in frames {
        client.send_bytes(frame);
        assert_serves(&mut client);
    }
    for body in [
        r#"{"jsonrpc": "2.0", "method": "a", "method": "b"}"#,
        r#"{"jsonrpc": "2.0", "id": 77, "result": null}"#,
        r#"{"jsonrpc": "2.0", "id": null, "error": {"code": 1, "message": ""}}"#,
        r#"{"jsonrpc": "2.0", "id": 1.5, "method": "textDocument/hover"}"#,
        r#"{"jsonrpc": "2.0", "method": "textDocument/didChange", "params": 7}"#,
        r#"{"jsonrpc": "2.0", "method": "$/cancelRequest", "params": {"id": []}}"#,
        &"[".repeat(200_000),
    ] {
        client.send_raw(body);
        assert_serves(&mut client);
    }
    for method in ["initialize", "textDocument/hover", "workspace/executeCommand", "hedgerow/status", "no/such"] {
        assert!(client.request(method, json!({"textDocument": 7}))["error"].is_object(), "{method}");
    }
}

#[test]
fn a_place_out_of_range_means_the_nearest_one() {
    let project = Project::new(&[]);
    let mut client = Client::start(&project);
    let far = u32::MAX as usize;
    client.open_with("a.dtd", "<!--𝄞-->\r\n<!ELEMENT r (r?");
    // Half of a surrogate pair, past the end of a line, and past the end of the text.
    client.edit("a.dtd", range((0, 5), (0, 5)), "x");
    client.edit("a.dtd", range((0, far), (0, far)), " ");
    client.edit("a.dtd", range((far, far), (1, far)), ", r?)>");
    assert_eq!(client.expect("a.dtd", &["upa"])[0]["range"], range((1, 17), (1, 18)));
    let more = json!({
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1}, "newName": "s",
        "range": range((far, far), (0, 5)), "positions": [{"line": far, "character": far}],
    });
    for method in ["hover", "completion", "definition", "references", "prepareRename", "codeAction", "selectionRange"] {
        for name in ["a.dtd", "absent.xsd"] {
            let mut params = more.clone();
            params["textDocument"] = json!({"uri": client.uri(name)});
            params["position"] = more["positions"][0].clone();
            assert_eq!(client.request(&format!("textDocument/{method}"), params)["error"], Value::Null, "{method}");
        }
    }
}

#[test]
fn files_and_folders_can_vanish_and_come_back() {
    let project = modular();
    let mut client = Client::start(&project);
    client.open("root.xsd");
    client.expect("root.xsd", &[]);
    for (from, to, codes) in [("parts", "moved", &["unreadable"][..]), ("moved", "parts", &[])] {
        fs::rename(project.path(from), project.path(to)).unwrap();
        client.disk_changed(from, 3);
        client.disk_changed(to, 1);
        client.expect("root.xsd", codes);
    }
    // An open text outlives its file, and its whole folder.
    fs::remove_dir_all(project.path("")).unwrap();
    client.disk_changed("", 3);
    client.expect("root.xsd", &["unreadable", "unreadable"]);
    client.close("root.xsd");
    client.expect("root.xsd", &[]);
    assert_serves(&mut client);
}

#[test]
fn an_input_past_a_limit_is_reported_and_can_be_undone() {
    let project = Project::new(&[]);
    let mut client = Client::start(&project);
    let nested =
        |open: &str, inner: &str, close: &str| [open.repeat(200_000), inner.into(), close.repeat(200_000)].concat();
    let doubled = |n: usize| format!("<!ENTITY % e{} '%e{n};%e{n};'>", n + 1);
    for (name, text) in [
        ("a.xsd", schema(&nested("<xs:sequence>", "", "</xs:sequence>"))),
        ("a.dtd", format!("<!ELEMENT r {}>", nested("(", "r", ")"))),
        ("a.rnc", format!("element r {{ {} }}", nested("(", "text", ")"))),
        ("b.dtd", format!("<!ENTITY % e0 'x'>{}", (0..60).map(doubled).collect::<String>())),
    ] {
        client.open_with(name, &text);
        let uri = client.uri(name);
        let published = client.until(|message| message["params"]["uri"] == uri);
        assert!(
            published["params"]["diagnostics"].as_array().unwrap().iter().any(|one| one["code"] == "limit"),
            "{name}"
        );
        for method in ["hover", "completion", "documentSymbol", "foldingRange"] {
            client.ask(method, name, (0, 12), json!({}));
        }
        client.close(name);
        client.expect(name, &[]);
    }
    assert_serves(&mut client);
}
