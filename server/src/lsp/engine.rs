//! The handlers' end of the [analysis thread](super::worker): events go in, and snapshots come out.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, OnceLock};

use hedgerow_analysis::{Columns, DiskChange, FileId, Report, Settings, Snapshot};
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
    /// Anything on disk may have changed.
    Rescan,
    #[cfg(test)]
    Panic,
}

/// The schemas as of some number of events, and the open texts that they were loaded from.
#[derive(Default)]
pub(super) struct Loaded {
    pub(super) events: u64,
    pub(super) snapshot: Snapshot,
    pub(super) open: FxHashMap<FileId, Document>,
    /// It is set when the check ends, and never if a new event cancels that.
    pub(super) report: OnceLock<Arc<Report>>,
    /// The grammar class of each root that was asked about.
    pub(super) classes: Mutex<FxHashMap<FileId, Option<&'static str>>>,
    /// The project has not been loaded yet, so one file stands for its own root.
    pub(super) is_partial: bool,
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

#[cfg(test)]
mod tests {
    use tower_lsp::LspService;
    use tower_lsp::lsp_types::Url;

    use super::super::backend::Backend;
    use super::super::documents::Documents;
    use super::*;

    #[test]
    fn a_panic_on_the_analysis_thread_loses_no_open_text() {
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
            let mut client = None;
            drop(LspService::new(|own| Backend::new(client.insert(own).clone())));
            let engine = Engine::start(client.unwrap());
            let text = "<!ELEMENT r (r?, r?)>".to_owned();
            engine.send(Event::Edited(Documents::default().open(Url::parse("untitled:a").unwrap(), 0, text)));
            engine.send(Event::Panic);
            engine.checked().await;
            engine.send(Event::Disk(Vec::new()));
            engine.checked().await;
            assert_eq!(engine.latest().0.report.get().unwrap().findings[0].code.as_str(), "upa");
        });
    }
}
