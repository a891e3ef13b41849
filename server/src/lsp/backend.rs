//! The handlers of requests and notifications.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hedgerow_analysis::{Columns, DiskChange, Snapshot};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::convert;
use super::documents::{Document, Documents};
use super::engine::{Engine, Event};
use super::options::{self, Options};

#[derive(Clone)]
pub(super) struct Backend(Arc<Shared>);

struct Shared {
    client: Client,
    documents: Documents,
    engine: Engine,
    session: Mutex<Session>,
}

/// What the client has told us about itself and its workspace.
struct Session {
    capabilities: ClientCapabilities,
    columns: Columns,
    folders: Vec<PathBuf>,
    options: Options,
}

impl Session {
    fn can_watch_files(&self) -> bool {
        self.capabilities
            .workspace
            .as_ref()
            .and_then(|workspace| workspace.did_change_watched_files?.dynamic_registration)
            == Some(true)
    }

    fn has_configuration(&self) -> bool {
        self.capabilities.workspace.as_ref().and_then(|workspace| workspace.configuration) == Some(true)
    }

    fn hovers_in_markdown(&self) -> bool {
        let formats =
            self.capabilities.text_document.as_ref().and_then(|text| text.hover.as_ref()?.content_format.as_ref());
        formats.is_some_and(|formats| formats.contains(&MarkupKind::Markdown))
    }
}

impl Backend {
    pub(super) fn new(client: Client) -> Self {
        let session = Session {
            capabilities: Default::default(),
            columns: Columns::Utf16,
            folders: Vec::new(),
            options: Options::default(),
        };
        Self(Arc::new(Shared {
            engine: Engine::start(client.clone()),
            client,
            documents: Documents::default(),
            session: session.into(),
        }))
    }

    fn session(&self) -> MutexGuard<'_, Session> {
        self.0.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the session, and tells the engine.
    fn reconfigure(&self, change: impl FnOnce(&mut Session)) {
        let mut session = self.session();
        change(&mut session);
        let (settings, faults) = session.options.settings();
        self.0.engine.send(Event::Configured { folders: session.folders.clone(), settings, columns: session.columns });
        for fault in faults {
            let client = self.0.client.clone();
            tokio::spawn(async move { client.show_message(MessageType::WARNING, fault).await });
        }
    }

    /// Runs apart from the handler, which would deadlock if it awaited the client during a burst of edits.
    fn ask_for_settings(&self) {
        if !self.session().has_configuration() {
            return;
        }
        let backend = self.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(options::SECTION.to_owned()) };
            if let Some(section) =
                backend.0.client.configuration(vec![item]).await.ok().and_then(|mut sections| sections.pop())
            {
                backend.reconfigure(|session| session.options.section = section);
            }
        });
    }

    fn watch_files(&self) {
        // A schema can include a file of any name, and a deleted folder is reported only by its own.
        let register_options = Some(json!({"watchers": [{"globPattern": "**/*"}]}));
        let method = "workspace/didChangeWatchedFiles".to_owned();
        let (client, registration) =
            (self.0.client.clone(), Registration { id: method.clone(), method, register_options });
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }

    /// Answers a request about an open text from a snapshot, off the async thread.
    async fn answer<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&Snapshot, &Document, Columns) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (Some(document), columns) = (self.0.documents.get(uri), self.session().columns) else { return Ok(None) };
        let loaded = self.0.engine.loaded().await.ok_or_else(Error::internal_error)?;
        if loaded.open.get(&document.file).is_none_or(|now| !Arc::ptr_eq(&now.source, &document.source)) {
            return Err(Error::new(ErrorCode::ContentModified));
        }
        tokio::task::spawn_blocking(move || work(&loaded.snapshot, &document, columns))
            .await
            .map_err(|_| Error::internal_error())
    }
}

fn folder_path(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| convert::path(uri))
}

fn capabilities(position_encoding: PositionEncodingKind) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        position_encoding: Some(position_encoding),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        ..Default::default()
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let offered = params.capabilities.general.as_ref().and_then(|general| general.position_encodings.as_deref());
        let (columns, encoding) = convert::negotiate(offered.unwrap_or_default());
        let folders = match params.workspace_folders {
            Some(folders) => folders.iter().filter_map(|folder| folder_path(&folder.uri)).collect(),
            None => params.root_uri.iter().filter_map(folder_path).collect(),
        };
        let options = Options {
            initial: options::unwrapped(params.initialization_options.unwrap_or_default()),
            section: Value::Null,
        };
        *self.session() = Session { capabilities: params.capabilities, columns, folders, options };
        let server_info =
            Some(ServerInfo { name: "hedgerow".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) });
        Ok(InitializeResult { capabilities: capabilities(encoding), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.reconfigure(|_| {});
        self.ask_for_settings();
        if self.session().can_watch_files() {
            self.watch_files();
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, DidOpenTextDocumentParams { text_document: text }: DidOpenTextDocumentParams) {
        self.0.engine.send(Event::Edited(self.0.documents.open(text.uri, text.version, text.text)));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let (text, columns) = (params.text_document, self.session().columns);
        if let Some(document) = self.0.documents.change(&text.uri, text.version, params.content_changes, columns) {
            self.0.engine.send(Event::Edited(document));
        }
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        let is_watched = {
            let session = self.session();
            session.can_watch_files() && !session.folders.is_empty()
        };
        if !is_watched {
            self.0.engine.send(Event::Rescan);
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        if let Some(document) = self.0.documents.close(&params.text_document.uri) {
            self.0.engine.send(Event::Closed(document));
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let changes = params.changes.iter().map(|event| {
            (
                convert::path(&event.uri),
                if event.typ == FileChangeType::CHANGED { DiskChange::Content } else { DiskChange::Existence },
            )
        });
        self.0.engine.send(Event::Disk(changes.collect()));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match options::unwrapped(params.settings) {
            Value::Null => self.ask_for_settings(),
            section => self.reconfigure(|session| session.options.section = section),
        }
    }

    async fn did_change_workspace_folders(
        &self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let paths = |folders: &[WorkspaceFolder]| {
            folders.iter().filter_map(|folder| folder_path(&folder.uri)).collect::<Vec<_>>()
        };
        let removed = paths(&event.removed);
        self.reconfigure(|session| {
            session.folders.retain(|folder| !removed.contains(folder));
            session.folders.extend(paths(&event.added));
        });
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let (at, is_markdown) = (params.text_document_position_params, self.session().hovers_in_markdown());
        self.answer(&at.text_document.uri, move |snapshot, document, columns| {
            let hover = snapshot.hover(document.file, convert::offset(&document.source, at.position, columns))?;
            let (kind, value) = if is_markdown {
                (MarkupKind::Markdown, hover.markdown())
            } else {
                (MarkupKind::PlainText, hover.plain_text())
            };
            let range = Some(convert::range(&document.source, hover.range, columns));
            Some(Hover { contents: HoverContents::Markup(MarkupContent { kind, value }), range })
        })
        .await
    }
}
