//! The handlers' end of the [analysis thread](super::worker): events go in, and snapshots come out.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, OnceLock};

use hedgerow_analysis::{Columns, DiskChange, FileId, LoadedRoot, Report, Settings, Snapshot};
use hedgerow_documents::editing::Desk;
use rustc_hash::FxHashMap;
use tokio::sync::watch;
use tower_lsp::Client;

use super::documents::Document;
use super::worker::{self, Message};

pub(super) enum Event {
    Configured {
        folders: Vec<PathBuf>,
        settings: Settings,
        columns: Columns,
    },
    Edited(Document),
    Closed(Document),
    Disk(Vec<(PathBuf, DiskChange)>),
    /// A file that is about to be opened was made from the schema with this root.
    Sampled {
        sample: FileId,
        root: FileId,
    },
    /// Anything on disk may have changed.
    Rescan,
    /// Runs on the analysis thread, to hold it up or make it fail.
    #[cfg(test)]
    Run(Box<dyn FnOnce() + Send>),
}

/// The schemas as of some number of events, and the open texts that they were loaded from.
#[derive(Default)]
pub(super) struct Loaded {
    pub(super) events: u64,
    pub(super) snapshot: Arc<Snapshot>,
    pub(super) desk: Desk,
    pub(super) open: FxHashMap<FileId, Document>,
    /// It is set when the check ends, and never if a new event cancels that.
    pub(super) report: OnceLock<Arc<Report>>,
    /// The grammar class of each root that was asked about.
    pub(super) classes: Mutex<FxHashMap<FileId, Option<&'static str>>>,
    /// The project has not been loaded yet, so one file stands for its own root.
    pub(super) is_partial: bool,
}

impl Loaded {
    pub(super) fn settings_of(&self, file: FileId) -> Option<&Settings> {
        self.snapshot.roots_of(file).next().map(LoadedRoot::settings).or_else(|| self.desk.settings_of(file))
    }
}

pub(super) struct Engine {
    events: Sender<Message>,
    sent: Arc<AtomicU64>,
    loaded: watch::Receiver<Arc<Loaded>>,
}

impl Engine {
    pub(super) fn start(client: Client) -> Self {
        let (sent, (announce, loaded)) = (Arc::new(AtomicU64::new(0)), watch::channel(Arc::default()));
        Self { events: worker::start(client, sent.clone(), announce), sent, loaded }
    }

    pub(super) fn send(&self, event: Event) {
        self.sent.fetch_add(1, Ordering::SeqCst);
        // The thread ends only with the process.
        let _ = self.events.send(Message::Event(event));
    }

    /// The last schemas that were announced, and whether every event is in them.
    pub(super) fn latest(&self) -> (Arc<Loaded>, bool) {
        let loaded = self.loaded.borrow().clone();
        let is_current = loaded.events >= self.sent.load(Ordering::SeqCst);
        (loaded, is_current)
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
