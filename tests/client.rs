//! A blocking LSP client for the real binary.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use url::Url;

use crate::project::Project;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct Client<'p> {
    project: &'p Project,
    server: Child,
    inbox: Receiver<Value>,
    serial: i64,
    /// The answer to `initialize`.
    pub(crate) capabilities: Value,
    /// The last diagnostics published for each URI.
    pub(crate) diagnostics: BTreeMap<String, Value>,
    /// What the client answers to `workspace/configuration`.
    pub(crate) configuration: Value,
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let headers: Vec<_> = output.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length = headers.iter().find_map(|header| header.strip_prefix("Content-Length: ")?.parse().ok())?;
    serde_json::from_reader(output.take(length)).ok()
}

pub(crate) fn range((start_line, start_column): (usize, usize), (end_line, end_column): (usize, usize)) -> Value {
    json!({"start": {"line": start_line, "character": start_column}, "end": {"line": end_line, "character": end_column}})
}

/// The line and column of the first `part` in an ASCII text.
pub(crate) fn place(text: &str, part: &str) -> (usize, usize) {
    let before = &text[..text.find(part).unwrap()];
    (before.matches('\n').count(), before.rsplit('\n').next().unwrap().len())
}

impl<'p> Client<'p> {
    /// With the project as the one workspace folder.
    pub(crate) fn start(project: &'p Project) -> Self {
        Self::start_with(project, json!({}))
    }

    /// `overrides` replace fields of the `initialize` request.
    pub(crate) fn start_with(project: &'p Project, overrides: Value) -> Self {
        Self::start_as(project, &mut project.command(&["lsp", "--stdio"]), overrides)
    }

    pub(crate) fn start_as(project: &'p Project, command: &mut Command, overrides: Value) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (mut output, (sender, inbox)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|message| sender.send(message))
        });
        let mut client = Self {
            project,
            server,
            inbox,
            serial: 0,
            capabilities: Value::Null,
            diagnostics: BTreeMap::new(),
            configuration: Value::Null,
        };
        let mut params = json!({"capabilities": {}, "workspaceFolders": [{"uri": client.uri(""), "name": "project"}]});
        params.as_object_mut().unwrap().extend(overrides.as_object().unwrap().clone());
        client.capabilities = client.request("initialize", params)["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    /// A name with a colon is a URI already.
    pub(crate) fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.to_owned() } else { Url::from_file_path(self.project.path(name)).unwrap().into() }
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn send_raw(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send_raw(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The whole response.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.serial += 1;
        let id = self.serial;
        self.send_raw(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string());
        self.until(|message| message["id"] == id && message["method"].is_null())
    }

    /// The result of a `textDocument/` request at a line and column, with more parameters.
    pub(crate) fn ask(
        &mut self,
        method: &str,
        name: &str,
        (line, character): (usize, usize),
        mut more: Value,
    ) -> Value {
        more["textDocument"] = json!({"uri": self.uri(name)});
        more["position"] = json!({"line": line, "character": character});
        self.request(&format!("textDocument/{method}"), more)["result"].take()
    }

    /// Takes messages up to the first that `is_wanted`, and answers the server's requests.
    pub(crate) fn until(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message =
                self.inbox.recv_timeout(PATIENCE).unwrap_or_else(|why| panic!("{why}, with {:#?}", self.diagnostics));
            if message["method"] == "textDocument/publishDiagnostics" {
                self.diagnostics.insert(
                    message["params"]["uri"].as_str().unwrap().to_owned(),
                    message["params"]["diagnostics"].clone(),
                );
            } else if message["method"].is_string() && !message["id"].is_null() {
                let result = match message["method"].as_str() {
                    Some("workspace/configuration") => json!([self.configuration]),
                    Some("window/showDocument") => json!({"success": true}),
                    _ => Value::Null,
                };
                self.send_raw(&json!({"jsonrpc": "2.0", "id": message["id"], "result": result}).to_string());
            }
            if is_wanted(&message) {
                return message;
            }
        }
    }

    /// Waits until the errors and warnings published for a file have these codes, and gives them.
    pub(crate) fn expect(&mut self, name: &str, codes: &[&str]) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            let published = self.diagnostics.get(&uri).and_then(Value::as_array);
            let serious = published
                .map(|all| all.iter().filter(|one| one["severity"].as_u64() <= Some(2)).cloned().collect::<Vec<_>>());
            match serious.filter(|serious| serious.iter().map(|one| &one["code"]).eq(codes)) {
                Some(serious) => return serious,
                None => drop(self.until(|_| true)),
            }
        }
    }

    /// Opens a file with the text that it has on disk.
    pub(crate) fn open(&mut self, name: &str) {
        self.open_with(name, &std::fs::read_to_string(self.project.path(name)).unwrap());
    }

    pub(crate) fn open_with(&mut self, name: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": self.uri(name), "languageId": "xml", "version": 0, "text": text}}),
        );
    }

    /// Gives the new version.
    pub(crate) fn edit(&mut self, name: &str, range: Value, text: &str) -> i64 {
        self.serial += 1;
        let document = json!({"uri": self.uri(name), "version": self.serial});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [{"range": range, "text": text}]}),
        );
        self.serial
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Replaces the first `old` in an open file whose text is `text`, and gives the new version.
    pub(crate) fn replace(&mut self, name: &str, text: &str, old: &str, new: &str) -> i64 {
        let start = place(text, old);
        self.edit(name, range(start, (start.0, start.1 + old.len())), new)
    }

    /// The kinds of change are 1 for created, 2 for changed and 3 for deleted.
    pub(crate) fn disk_changed(&mut self, name: &str, kind: u8) {
        self.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": self.uri(name), "type": kind}]}));
    }

    /// Sends `exit`, and gives the server's status.
    pub(crate) fn exit(mut self) -> Option<i32> {
        self.send_raw(r#"{"jsonrpc": "2.0", "method": "exit"}"#);
        // Waiting would close the input first, and that ends the server too.
        let _input = self.server.stdin.take();
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
