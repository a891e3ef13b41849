//! Code actions that change no text: they open a document that is made on the spot, or download a schema.

use std::sync::Arc;

use hedgerow_analysis::{Code, FileId, Finding, Settings, Source, TextRange, TextSize};
use hedgerow_documents::editing::declared_element;
use hedgerow_documents::sample::{self, Sample};
use hedgerow_schema::remedy::Remedy;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::convert;
use super::engine::Event;
use super::query::Query;
use super::session::Session;
use crate::fetch;

const SAMPLE: &str = "hedgerow.openSample";
const CONFLICT: &str = "hedgerow.openConflict";
const FETCH: &str = "hedgerow.fetch";

pub(super) fn capability() -> ExecuteCommandOptions {
    ExecuteCommandOptions { commands: [SAMPLE, CONFLICT, FETCH].map(String::from).into(), ..Default::default() }
}

/// The one argument of each command. It names a place, so a command can only do what is on offer there.
#[derive(Deserialize)]
struct Argument {
    uri: Url,
    position: Position,
}

/// A document that was made from the schema with this root.
struct Made {
    root: FileId,
    sample: Sample,
}

fn address(finding: &Finding) -> Option<&str> {
    if let Some(Remedy::Fetch(address)) = &finding.remedy { Some(address) } else { None }
}

impl Query {
    fn action(&self, title: String, command: &str, file: FileId, offset: TextSize) -> Option<CodeAction> {
        let position = self.range(file, TextRange::empty(offset))?.start;
        let argument = json!({"uri": self.uri(file)?, "position": position});
        let command = Some(Command::new(title.clone(), command.to_owned(), Some(vec![argument])));
        Some(CodeAction { title, command, ..Default::default() })
    }

    pub(super) fn download_action(&self, finding: &Finding) -> Option<CodeAction> {
        let title = format!("Download {} and what it refers to", address(finding)?);
        self.action(title, FETCH, finding.span.file, finding.span.range.start())
    }

    /// `findings` are those in the selection, which starts at `offset`.
    pub(super) fn sample_actions(&self, file: FileId, offset: TextSize, findings: &[Finding]) -> Vec<CodeAction> {
        let conflict = findings.iter().find(|finding| finding.code == Code::Upa).and_then(|finding| {
            self.action(
                "Open a document that reaches this conflict".to_owned(),
                CONFLICT,
                file,
                finding.span.range.start(),
            )
        });
        let declared = self.snapshot().source(file).and_then(|source| declared_element(source, offset));
        let sample =
            declared.and_then(|(name, head)| self.action(format!("Open a sample of `<{name}>`"), SAMPLE, file, head));
        conflict.into_iter().chain(sample).collect()
    }

    pub(super) fn document_findings(&self, file: FileId) -> Vec<Finding> {
        self.document(file).map(|document| document.findings(&|| false)).unwrap_or_default()
    }

    fn findings_at(&self, file: FileId, at: Position) -> Vec<Finding> {
        let (start, of_document) = (self.offset(file, at), self.document_findings(file));
        let findings = self.loaded.report.get().into_iter().flat_map(|report| &report.findings).chain(&of_document);
        findings.filter(|one| one.span.file == file && Some(one.span.range.start()) == start).cloned().collect()
    }

    /// A module's first root may not use the declaration, or not have the conflict, so each root gets a try.
    fn make(&self, command: &str, file: FileId, at: Position) -> Option<std::result::Result<Made, String>> {
        let offset = self.offset(file, at)?;
        let conflict = match command {
            CONFLICT => Some(self.findings_at(file, at).into_iter().find(|finding| finding.code == Code::Upa)?),
            _ => None,
        };
        let mut tries = self.snapshot().roots_of(file).map(|root| {
            let made = match &conflict {
                Some(conflict) => sample::reaching(&root.loaded, conflict),
                None => sample::sample_at(&root.loaded, file, offset),
            };
            made.map(|sample| Made { root: root.file, sample }).map_err(|why| why.message())
        });
        Some(tries.next()?.or_else(|why| tries.flatten().next().ok_or(why)))
    }
}

impl Session {
    pub(super) async fn execute(self: &Arc<Self>, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let ExecuteCommandParams { command, arguments, .. } = params;
        let Argument { uri, position } = Argument::deserialize(arguments.first().unwrap_or(&Value::Null))
            .map_err(|_| Error::invalid_params("expected one argument, with `uri` and `position`"))?;
        let gone = || convert::refusal("What this action was offered for is no longer there.".to_owned());
        self.engine.checked().await;
        match &*command {
            FETCH => {
                let address = self.answer(&uri, move |query, file| {
                    query.findings_at(file, position).iter().find_map(address).map(str::to_owned)
                });
                self.download(address.await?.ok_or_else(gone)?, &uri);
                Ok(None)
            }
            SAMPLE | CONFLICT => {
                let made = self.answer(&uri, move |query, file| query.make(&command, file, position));
                self.show(made.await?.ok_or_else(gone)?.map_err(convert::refusal)?).map(Some)
            }
            _ => Err(Error::invalid_params(format!("there is no command `{command}`"))),
        }
    }

    fn show(self: &Arc<Self>, Made { root, sample }: Made) -> Result<Value> {
        let path = self.samples.write(root, &sample.text).map_err(|error| {
            convert::refusal(format!("The sample cannot be written to a temporary folder: {error}"))
        })?;
        let uri = Url::from_file_path(&path).map_err(|()| Error::internal_error())?;
        self.engine.send(Event::Sampled { sample: FileId::of(&path), root });
        let (client, abilities) = (self.client.clone(), self.told().abilities);
        let source = Source::parse(hedgerow_syntax::Syntax::Xml, sample.text);
        let selection = Some(convert::range(&source, TextRange::empty(sample.focus.start()), abilities.columns));
        let params = ShowDocumentParams { uri: uri.clone(), external: None, take_focus: Some(true), selection };
        tokio::spawn(async move {
            if !abilities.shows_documents || client.show_document(params).await != Ok(true) {
                client.show_message(MessageType::INFO, format!("The document is in {}", path.display())).await;
            }
        });
        Ok(json!({"uri": uri}))
    }

    /// `user` is the file that refers to the address.
    fn download(self: &Arc<Self>, address: String, user: &Url) {
        let (session, file) = (self.clone(), FileId::of(&convert::path(user)));
        // Its catalogs tell which of the files that the download refers to are here already.
        let settings = self.engine.latest().0.settings_of(file).cloned().unwrap_or_default();
        let settings = Settings { roots: Vec::new(), ..settings };
        let title = format!("Downloading {address}");
        let request = fetch::Request { addresses: vec![address], settings, ..Default::default() };
        tokio::spawn(async move {
            let download = tokio::task::spawn_blocking(move || request.run(&mut |_| {}));
            let outcome = session.with_progress(title, download).await;
            session.engine.send(Event::Rescan);
            let (kind, message) = match outcome.unwrap_or_else(|_| Err("it met an internal error".to_owned())) {
                Ok(summary) => match summary.failures.first() {
                    Some(failure) => (MessageType::ERROR, format!("{summary} {failure}")),
                    None => (MessageType::INFO, summary.to_string()),
                },
                Err(why) => (MessageType::ERROR, format!("The download failed: {why}")),
            };
            session.client.show_message(kind, message).await;
        });
    }
}
