//! The thread that owns the workspace.
//!
//! It takes all the events that have piled up, loads, lets waiting requests go on, checks and
//! publishes. A new event cancels the check. No timer is involved.
//!
//! The rewrites for help lines are then worked out on a thread of their own, and published in turn.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use hedgerow_analysis::fixes::Adviser;
use hedgerow_analysis::{FileId, Report, STACK_BYTES, Scope, Settings, Snapshot, Workspace};
use rayon::{ThreadPool, ThreadPoolBuilder};
use rustc_hash::FxHashMap;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::MessageType;

use super::documents::Document;
use super::engine::{Event, Loaded};
use super::publisher::Publisher;
use crate::aliases::Aliases;

pub(super) enum Message {
    Event(Event),
    /// The report after this many events, with its rewrites.
    Advised(u64, Report),
}

/// Zero threads stand for one for each core. A panic costs only its job, and the hook has logged it.
fn pool(threads: usize) -> ThreadPool {
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).panic_handler(drop);
    builder.build().expect("the system can start a thread")
}

/// `sent` counts the events that have been sent.
pub(super) fn start(client: Client, sent: Arc<AtomicU64>, announce: watch::Sender<Arc<Loaded>>) -> Sender<Message> {
    let (events, inbox) = mpsc::channel();
    let worker = Worker {
        adviser: Arc::default(),
        advisers: pool(1),
        replies: events.clone(),
        client,
        runtime: Handle::current(),
        sent,
        taken: 0,
        has_failed: false,
        announce,
        state: State::default(),
    };
    // Requests use the global pool, which a long check would otherwise keep busy. This one lasts as long as its job.
    pool(0).spawn(move || worker.run(&inbox));
    events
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
    /// A round has panicked, and no check has come to its end since.
    has_failed: bool,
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
            self.has_failed = false;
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
            Arc::new(Loaded { events: self.taken, snapshot, open: self.state.open.clone(), ..Loaded::default() });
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
        // If only the check failed, requests can still use what was loaded.
        if self.announce.borrow().events < self.taken {
            self.announce(Snapshot::default());
        }
        self.announce_report(Arc::default());
        if std::mem::replace(&mut self.has_failed, true) {
            return;
        }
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
            #[cfg(test)]
            Event::Panic => panic!("a test asked for it"),
        }
        self.is_stale = true;
    }
}
