//! The thread that owns the workspace.
//!
//! It takes all the events that have piled up, loads, lets waiting requests go on, checks and
//! publishes. A new event cancels the check. No timer is involved.
//!
//! The rewrites for help lines are then worked out, and the open documents validated, each on a thread
//! of its own. They are published in turn, unless an event has overtaken them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use hedgerow_analysis::fixes::Adviser;
use hedgerow_analysis::{Report, STACK_BYTES, Snapshot};
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::runtime::Handle;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::MessageType;

use super::engine::{Event, Loaded};
use super::state::State;

pub(super) enum Message {
    Event(Event),
    /// The report after this many events, with its rewrites.
    Advised(u64, Report),
    /// The findings of the open documents after this many events.
    Validated(u64, Report),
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
        validators: pool(1),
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

struct Worker {
    adviser: Arc<Adviser>,
    advisers: ThreadPool,
    validators: ThreadPool,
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
                Message::Validated(events, report) if events == self.sent.load(Ordering::SeqCst) => {
                    self.state.validated = Some(report);
                    self.publish_documents();
                }
                Message::Validated(..) => {}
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
        if !loaded.desk.buffers.is_empty() {
            let (loaded, is_cancelled, replies) = (loaded.clone(), self.cancellation(), self.replies.clone());
            self.validators.spawn_fifo(move || {
                let validated = loaded.desk.report(&is_cancelled);
                let _ends_with_the_process =
                    validated.map(|validated| replies.send(Message::Validated(loaded.events, validated)).is_ok());
            });
        }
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

    fn announce(&mut self, snapshot: Snapshot) -> Arc<Loaded> {
        let snapshot = Arc::new(snapshot);
        self.state.lay_desk(&snapshot);
        let (desk, open) = (self.state.desk.clone(), self.state.open.clone());
        let loaded = Arc::new(Loaded { events: self.taken, snapshot, desk, open, ..Loaded::default() });
        self.announce.send_replace(loaded.clone());
        loaded
    }

    fn announce_report(&self, report: Arc<Report>) {
        self.announce.send_if_modified(|loaded| loaded.report.set(report).is_ok());
    }

    /// The open documents wait until they have been validated, so that their findings do not flicker.
    fn publish(&mut self, report: &Report) {
        self.send_diagnostics(report, false);
        let desk = &self.state.desk;
        let own: Vec<_> = report.findings.iter().filter(|finding| desk.has(finding.span.file)).cloned().collect();
        self.state.of_documents = if own.is_empty() { Report::default() } else { report.clone() };
        self.state.of_documents.findings = own;
        self.publish_documents();
    }

    fn publish_documents(&mut self) {
        let Some(validated) = &self.state.validated else { return };
        // The check has more to say about a fault that both have found.
        let (mut validated, checked) = (validated.clone(), &self.state.of_documents);
        validated
            .findings
            .retain(|one| checked.findings.iter().all(|other| (one.code, one.span) != (other.code, other.span)));
        self.send_diagnostics(&Report::joined([checked, &validated], Vec::new()), true);
    }

    fn send_diagnostics(&mut self, report: &Report, of_documents: bool) {
        let State { publisher, open, desk, .. } = &mut self.state;
        publisher.update(
            report,
            open,
            |file| desk.has(file) == of_documents,
            |params| {
                self.runtime.block_on(self.client.publish_diagnostics(params.uri, params.diagnostics, params.version));
            },
        );
    }

    /// The workspace may be half updated, so the next event starts from a new one.
    fn recover(&mut self) {
        self.state.start_over();
        // If only the check failed, requests can still use what was loaded.
        if self.announce.borrow().events < self.taken {
            let open = self.state.open.clone();
            self.announce.send_replace(Arc::new(Loaded { events: self.taken, open, ..Loaded::default() }));
        }
        self.announce_report(Arc::default());
        if std::mem::replace(&mut self.has_failed, true) {
            return;
        }
        let message = "hedgerow met an internal error, so its findings may be out of date until the next edit. Its log has the details.";
        self.runtime.block_on(self.client.show_message(MessageType::ERROR, message));
    }
}
