//! The state of one connection, and the ways in which handlers use it.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hedgerow_analysis::{FileId, Settings};
use serde_json::json;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::convert;
use super::documents::Documents;
use super::engine::{Engine, Event, Loaded};
use super::options::{self, Options};
use super::query::Query;
use super::samples::Samples;
use crate::aliases::Aliases;

pub(super) struct Session {
    pub(super) client: Client,
    pub(super) documents: Documents,
    pub(super) samples: Samples,
    pub(super) engine: Engine,
    told: Mutex<Told>,
    next_progress: AtomicI32,
}

/// What the client has told us about itself and its workspace.
pub(super) struct Told {
    pub(super) abilities: Abilities,
    pub(super) folders: Vec<PathBuf>,
    pub(super) options: Options,
    aliases: Arc<Aliases>,
}

/// How much has to be loaded for a request.
#[derive(Clone, Copy)]
pub(super) enum Needs {
    Workspace,
    /// The root that its file is shown under.
    OneRoot,
}

impl Told {
    /// The editor's settings, with their relative paths taken from the folder of a file.
    pub(super) fn settings_of(&self, path: &Path) -> Settings {
        let folder = self.folders.iter().map(PathBuf::as_path).find(|folder| path.starts_with(folder));
        self.options.settings().0.anchored(folder.or(path.parent()).unwrap_or(path))
    }
}

impl Session {
    pub(super) fn new(client: Client) -> Arc<Self> {
        let told = Told {
            abilities: Abilities::of(&Default::default()),
            folders: Vec::new(),
            options: Options::default(),
            aliases: Arc::default(),
        };
        Arc::new(Self {
            engine: Engine::start(client.clone()),
            client,
            documents: Documents::default(),
            samples: Samples::default(),
            told: told.into(),
            next_progress: 0.into(),
        })
    }

    pub(super) fn told(&self) -> MutexGuard<'_, Told> {
        self.told.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the folders or the options, and tells the engine.
    pub(super) fn reconfigure(&self, change: impl FnOnce(&mut Told)) {
        let mut told = self.told();
        change(&mut told);
        told.aliases = Arc::new(Aliases::new(told.folders.iter().map(PathBuf::as_path)));
        let (settings, faults) = told.options.settings();
        self.engine.send(Event::Configured {
            folders: told.folders.clone(),
            settings,
            columns: told.abilities.columns,
        });
        for fault in faults {
            let client = self.client.clone();
            tokio::spawn(async move { client.show_message(MessageType::WARNING, fault).await });
        }
    }

    /// Runs apart from the handler, which would deadlock if it awaited the client during a burst of edits.
    pub(super) fn ask_for_settings(self: &Arc<Self>) {
        if !self.told().abilities.has_configuration {
            return;
        }
        let session = self.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(options::SECTION.to_owned()) };
            if let Some(section) =
                session.client.configuration(vec![item]).await.ok().and_then(|mut sections| sections.pop())
            {
                session.reconfigure(|told| told.options.section = section);
            }
        });
    }

    pub(super) fn watch_files(&self) {
        if !self.told().abilities.watches_files {
            return;
        }
        // A schema can include a file of any name, and a deleted folder is reported only by its own.
        let register_options = Some(json!({"watchers": [{"globPattern": "**/*"}]}));
        let method = "workspace/didChangeWatchedFiles".to_owned();
        let (client, registration) =
            (self.client.clone(), Registration { id: method.clone(), method, register_options });
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }

    /// Shows progress until the engine has loaded what it has been told so far.
    pub(super) fn show_loading(self: &Arc<Self>) {
        let session = self.clone();
        tokio::spawn(async move { session.with_progress("Loading schemas".to_owned(), session.engine.loaded()).await });
    }

    /// It awaits the client, so no handler may await it.
    pub(super) async fn with_progress<T>(&self, title: String, work: impl Future<Output = T>) -> T {
        let token = ProgressToken::Number(self.next_progress.fetch_add(1, Ordering::Relaxed));
        let (client, create) = (&self.client, WorkDoneProgressCreateParams { token: token.clone() });
        let shows_progress = self.told().abilities.shows_progress;
        if !shows_progress || client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
            return work.await;
        }
        let report = |progress| {
            let value = ProgressParamsValue::WorkDone(progress);
            client.send_notification::<Progress>(ProgressParams { token: token.clone(), value })
        };
        report(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, ..Default::default() })).await;
        let outcome = work.await;
        report(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        outcome
    }

    /// Answers a request from a snapshot, off the async thread.
    pub(super) async fn query<T: Send + 'static>(&self, work: impl FnOnce(&Query) -> T + Send + 'static) -> Result<T> {
        self.query_of(self.engine.loaded().await, work).await
    }

    async fn query_of<T: Send + 'static>(
        &self,
        loaded: Option<Arc<Loaded>>,
        work: impl FnOnce(&Query) -> T + Send + 'static,
    ) -> Result<T> {
        let query = {
            let (told, loaded) = (self.told(), loaded.ok_or_else(Error::internal_error)?);
            Query { loaded, abilities: told.abilities, folders: told.aliases.clone() }
        };
        tokio::task::spawn_blocking(move || work(&query)).await.map_err(|_| Error::internal_error())
    }

    /// Like [`Self::query`], for a request whose positions are in a text as it stands now.
    pub(super) async fn answer<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&Query, FileId) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.answer_from(uri, Needs::Workspace, work).await
    }

    pub(super) async fn answer_from<T: Send + 'static>(
        &self,
        uri: &Url,
        needs: Needs,
        work: impl FnOnce(&Query, FileId) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let asked = self.documents.get(uri);
        let file = asked.as_ref().map_or_else(|| FileId::of(&convert::path(uri)), |document| document.file);
        let loaded = match (needs, &asked) {
            (Needs::OneRoot, Some(asked)) => self.soonest(asked.clone()).await,
            _ => self.engine.loaded().await,
        };
        let answer = self.query_of(loaded, move |query| {
            let is_current =
                asked.is_none_or(|asked| query.source(file).is_some_and(|now| Arc::ptr_eq(now, &asked.source)));
            is_current.then(|| work(query, file))
        });
        answer.await?.ok_or_else(|| Error::new(ErrorCode::ContentModified))
    }
}
