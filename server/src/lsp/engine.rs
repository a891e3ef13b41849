//! The thread that owns the workspace.
//!
//! It takes all the events that have piled up, loads, lets waiting requests go on, checks and
//! publishes. A new event cancels the check. No timer is involved.
//!
//! The rewrites for help lines are then worked out on a thread of their own, and published in turn.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};

use hedgerow_analysis::fixes::Adviser;
use hedgerow_analysis::{Columns, DiskChange, FileId, Report, STACK_BYTES, Scope, Settings, Snapshot, Workspace};
use rayon::{ThreadPool, ThreadPoolBuilder};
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

enum Message {
    Event(Event),
    /// The report after this many events, with its rewrites.
    Advised(u64, Report),
}

/// The schemas as of some number of events, and the open texts that they were loaded from.
#[derive(Default)]
pub(super) struct Loaded {
    events: u64,
    pub(super) snapshot: Snapshot,
    pub(super) open: FxHashMap<FileId, Document>,
    /// It is set when the check ends, and never if a new event cancels that.
    pub(super) report: OnceLock<Arc<Report>>,
}

pub(super) struct Engine {
    events: Sender<Message>,
    sent: Arc<AtomicU64>,
    loaded: watch::Receiver<Arc<Loaded>>,
}

impl Engine {
    pub(super) fn start(client: Client) -> Self {
        let ((events, inbox), (announce, loaded)) = (mpsc::channel(), watch::channel(Arc::default()));
        let sent = Arc::new(AtomicU64::new(0));
        // A panic there costs only the rewrites, and the hook has logged it.
        let advisers = ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES).panic_handler(drop);
        let worker = Worker {
            adviser: Arc::default(),
            advisers: advisers.build().expect("the system can start a thread"),
            replies: events.clone(),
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
        let _ = self.events.send(Message::Event(event));
    }

    /// The schemas, once every event sent so far is in them. It does not wait for their checks.
    pub(super) async fn loaded(&self) -> Option<Arc<Loaded>> {
        let sent = self.sent.load(Ordering::SeqCst);
        self.loaded.clone().wait_for(|loaded| loaded.events >= sent).await.ok().map(|loaded| loaded.clone())
    }

    /// Waits until every event sent so far has been checked.
    pub(super) async fn checked(&self) {
        let sent = self.sent.load(Ordering::SeqCst);
        let is_checked = |loaded: &Arc<Loaded>| loaded.events >= sent && (sent == 0 || loaded.report.get().is_some());
        let _ends_with_the_process = self.loaded.clone().wait_for(is_checked).await.map(drop);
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
    /// That of the last check that came to its end.
    report: Arc<Report>,
    /// The last one that had its rewrites.
    advised: Report,
}

struct Worker {
    adviser: Arc<Adviser>,
    advisers: ThreadPool,
    replies: Sender<Message>,
    client: Client,
    runtime: Handle,
    sent: Arc<AtomicU64>,
    taken: u64,
    announce: watch::Sender<Arc<Loaded>>,
    state: State,
}

impl Worker {
    fn run(mut self, inbox: &Receiver<Message>) {
        while let Ok(first) = inbox.recv() {
            let messages = std::iter::once(first).chain(inbox.try_iter());
            if catch_unwind(AssertUnwindSafe(|| self.round(messages))).is_err() {
                self.recover();
            }
        }
    }

    fn round(&mut self, messages: impl Iterator<Item = Message>) {
        let before = self.taken;
        for message in messages {
            match message {
                Message::Event(event) => {
                    self.taken += 1;
                    self.state.apply(event);
                }
                Message::Advised(events, report) => {
                    if events == self.sent.load(Ordering::SeqCst) {
                        self.publish(&report);
                    }
                    self.state.advised = report;
                }
            }
        }
        if self.taken == before {
            return;
        }
        let snapshot = self.state.workspace.load();
        let (loaded, is_cancelled) = (self.announce(snapshot), self.cancellation());
        if self.state.is_stale {
            let Some(mut report) = self.state.workspace.check(&is_cancelled) else { return };
            let advised = std::mem::take(&mut self.state.advised);
            report.with_borrowed_advice(&advised, |report| self.publish(report));
            (self.state.report, self.state.advised, self.state.is_stale) = (Arc::new(report), advised, false);
        }
        self.announce_report(self.state.report.clone());
        if Adviser::is_needed(&self.state.report) {
            let (adviser, report, replies) = (self.adviser.clone(), self.state.report.clone(), self.replies.clone());
            self.advisers.spawn_fifo(move || {
                let advised = adviser.advise(&loaded.snapshot, &report, &is_cancelled);
                let _ends_with_the_process =
                    advised.map(|advised| replies.send(Message::Advised(loaded.events, advised)).is_ok());
            });
        }
    }

    /// Tells whether an event has been sent that is not taken yet.
    fn cancellation(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let (sent, taken) = (self.sent.clone(), self.taken);
        move || sent.load(Ordering::Relaxed) > taken
    }

    fn announce(&self, snapshot: Snapshot) -> Arc<Loaded> {
        let loaded =
            Arc::new(Loaded { events: self.taken, snapshot, open: self.state.open.clone(), report: OnceLock::new() });
        self.announce.send_replace(loaded.clone());
        loaded
    }

    fn announce_report(&self, report: Arc<Report>) {
        self.announce.send_if_modified(|loaded| loaded.report.set(report).is_ok());
    }

    fn publish(&mut self, report: &Report) {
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
        self.state.is_stale = true;
        self.announce(Snapshot::default());
        self.announce_report(Arc::default());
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
