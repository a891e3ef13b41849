//! A language server with one file open.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use url::Url;

use crate::Result;

const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct Session {
    server: Child,
    input: ChildStdin,
    inbox: Receiver<Message>,
    uri: String,
    version: u32,
}

fn uri(path: &Path) -> Result<String> {
    Ok(Url::from_file_path(path).map_err(|()| "a path has to be absolute")?.into())
}

impl Session {
    pub(crate) fn open(binary: &Path, root: &Path, file: &Path, text: &str) -> Result<Self> {
        let mut server = Command::new(binary).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).ok_or("the server has no pipes")?;
        let (mut output, (sender, inbox)) = (BufReader::new(output), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).ok()?).all(|message| sender.send(message).is_ok())
        });
        let mut session = Self { server, input, inbox, uri: uri(file)?, version: 0 };
        let params = json!({"capabilities": {}, "initializationOptions": {"roots": [root]}});
        Message::from(Request::new(1.into(), "initialize".to_owned(), params)).write(&mut session.input)?;
        while !matches!(session.inbox.recv_timeout(PATIENCE)?, Message::Response(_)) {}
        session.notify("initialized", json!({}))?;
        let document = json!({"uri": session.uri, "languageId": "xml", "version": 0, "text": text});
        session.notify("textDocument/didOpen", json!({"textDocument": document}))?;
        Ok(session)
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        Ok(Message::from(Notification::new(method.to_owned(), params)).write(&mut self.input)?)
    }

    /// Replaces some columns of a line.
    pub(crate) fn edit(&mut self, line: usize, columns: std::ops::Range<usize>, text: &str) -> Result<()> {
        self.version += 1;
        let [start, end] = [columns.start, columns.end].map(|column| json!({"line": line, "character": column}));
        let change = json!({"range": {"start": start, "end": end}, "text": text});
        let document = json!({"uri": self.uri, "version": self.version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}))
    }

    /// Waits until the file as it now is has a conflict or an unknown name that holds `word`, or has none.
    pub(crate) fn await_error(&self, word: &str, is_wanted: bool) -> Result<()> {
        let holds_word = |it: &Value| {
            (it["code"] == "upa" || it["code"] == "unresolved")
                && it["message"].as_str().is_some_and(|it| it.contains(word))
        };
        loop {
            if let Message::Notification(Notification { params, .. }) = self.inbox.recv_timeout(PATIENCE)?
                && params["uri"] == self.uri
                && params["version"] == self.version
                && params["diagnostics"].as_array().is_some_and(|all| all.iter().any(holds_word) == is_wanted)
            {
                return Ok(());
            }
        }
    }

    pub(crate) fn resident_megabytes(&self) -> Result<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).ok_or("the server has ended")?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0 / 1e6)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _already_ended = self.server.kill().and_then(|()| self.server.wait());
    }
}
