//! The thread that owns the workspace.
//!
//! It takes all the events that have piled up, loads, lets waiting requests go on, checks and
//! publishes. A new event cancels the check. No timer is involved.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use hedgerow_analysis::{Columns, DiskChange, FileId, Report, STACK_BYTES, Scope, Settings, Snapshot, Workspace};
use rustc_hash::FxHashMap;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::MessageType;

use super::documents::Document;
use super::publisher::Publisher;
use crate::aliases::Aliases;

pub(super) enum Event {
    Configured {
        folders: Vec<PathBuf>,
        settings: Settings,
        columns: Columns,
    },
    Edited(Document),
    Closed(Document),
    Disk(Vec<(PathBuf, DiskChange)>),
    /// Anything on disk may have changed.
    Rescan,
}

/// The schemas as of some number of events, and the open texts that they were loaded from.
#[derive(Default)]
pub(super) struct Loaded {
    events: u64,
    pub(super) snapshot: Snapshot,
    pub(super) open: FxHashMap<FileId, Document>,
}

pub(super) struct Engine {
    events: Sender<Event>,
    sent: Arc<AtomicU64>,
    loaded: watch::Receiver<Arc<Loaded>>,
}

impl Engine {
    pub(super) fn start(client: Client) -> Self {
        let ((events, inbox), (announce, loaded)) = (mpsc::channel(), watch::channel(Arc::default()));
        let sent = Arc::new(AtomicU64::new(0));
        let worker = Worker {
            client,
            runtime: Handle::current(),
            sent: sent.clone(),
            taken: 0,
            announce,
            state: State::default(),
        };
        let thread = std::thread::Builder::new().name("analysis".to_owned()).stack_size(STACK_BYTES);
        thread.spawn(move || worker.run(&inbox)).expect("the system can start a thread");
        Self { events, sent, loaded }
    }

    pub(super) fn send(&self, event: Event) {
        self.sent.fetch_add(1, Ordering::SeqCst);
        // The thread ends only with the process.
        let _ = self.events.send(event);
    }

    /// The schemas, once every event sent so far is in them. It does not wait for their checks.
    pub(super) async fn loaded(&self) -> Option<Arc<Loaded>> {
        let sent = self.sent.load(Ordering::SeqCst);
        self.loaded.clone().wait_for(|loaded| loaded.events >= sent).await.ok().map(|loaded| loaded.clone())
    }
}

#[derive(Default)]
struct State {
    workspace: Workspace,
    scopes: Vec<Scope>,
    settings: Settings,
    open: FxHashMap<FileId, Document>,
    publisher: Publisher,
    /// The published diagnostics may be out of date.
    is_stale: bool,
}

struct Worker {
    client: Client,
    runtime: Handle,
    sent: Arc<AtomicU64>,
    taken: u64,
    announce: watch::Sender<Arc<Loaded>>,
    state: State,
}

impl Worker {
    fn run(mut self, inbox: &Receiver<Event>) {
        while let Ok(first) = inbox.recv() {
            let events = std::iter::once(first).chain(inbox.try_iter());
            match catch_unwind(AssertUnwindSafe(|| self.round(events))) {
                Ok(Some(report)) => self.publish(&report),
                Ok(None) => {}
                Err(_) => self.recover(),
            }
        }
    }

    /// `None` if there is nothing new to publish yet.
    fn round(&mut self, events: impl Iterator<Item = Event>) -> Option<Report> {
        for event in events {
            self.taken += 1;
            self.state.apply(event);
        }
        let snapshot = self.state.workspace.load();
        self.announce(snapshot);
        let (sent, taken) = (&self.sent, self.taken);
        self.state.is_stale.then(|| self.state.workspace.check(&|| sent.load(Ordering::Relaxed) > taken))?
    }

    fn announce(&self, snapshot: Snapshot) {
        self.announce.send_replace(Arc::new(Loaded { events: self.taken, snapshot, open: self.state.open.clone() }));
    }

    fn publish(&mut self, report: &Report) {
        self.state.is_stale = false;
        self.state.publisher.update(report, &self.state.open, |params| {
            self.runtime.block_on(self.client.publish_diagnostics(params.uri, params.diagnostics, params.version));
        });
    }

    /// The workspace may be half updated, so the next event starts from a new one.
    fn recover(&mut self) {
        let State { workspace, scopes, settings, open, .. } = &mut self.state;
        *workspace = Workspace::default();
        workspace.configure(scopes.clone(), settings.clone());
        open.values().for_each(|document| workspace.set_buffer(&document.path, Some(document.source.clone())));
        self.announce(Snapshot::default());
        let message = "hedgerow met an internal error, so its findings may be out of date until the next edit. Its log has the details.";
        self.runtime.block_on(self.client.show_message(MessageType::ERROR, message));
    }
}

impl State {
    fn apply(&mut self, event: Event) {
        match event {
            Event::Configured { folders, settings, columns } => {
                self.publisher.configure(Aliases::new(folders.iter().map(PathBuf::as_path)), columns);
                (self.scopes, self.settings) = (folders.into_iter().map(Scope::Folder).collect(), settings);
                self.workspace.configure(self.scopes.clone(), self.settings.clone());
            }
            Event::Edited(document) => {
                self.open.insert(document.file, document.clone());
                self.workspace.set_buffer(&document.path, Some(document.source));
            }
            Event::Closed(document) => {
                self.open.remove(&document.file);
                self.workspace.set_buffer(&document.path, None);
            }
            Event::Disk(changes) => {
                return changes
                    .into_iter()
                    .for_each(|(path, change)| self.is_stale |= self.workspace.disk_changed(&path, change));
            }
            Event::Rescan => self.workspace.rescan(),
        }
        self.is_stale = true;
    }
}
