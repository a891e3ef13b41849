//! What hover and completion are answered from while the analysis thread is busy.
//!
//! That thread cannot leave a load, nor some steps of a check. A request that has waited long enough
//! loads the one root that it needs by itself.

use std::pin::pin;
use std::sync::mpsc::{self, RecvTimeoutError, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use futures::future::{Either, select};
use hedgerow_analysis::{FileId, Settings, Snapshot};
use hedgerow_documents::editing::is_document;
use rustc_hash::FxHashMap;

use super::documents::{Document, texts};
use super::engine::Loaded;
use super::session::Session;

const PATIENCE: Duration = Duration::from_millis(50);
/// Before a file's root is known, a stand-in has to parse as well, and may not see all of the schema.
const PATIENCE_WITHOUT_ROOT: Duration = Duration::from_millis(500);

/// Each stand-in takes the memory of a root.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

impl Session {
    /// The engine's schemas with every event in them, or a stand-in for one open text if that is ready sooner.
    pub(super) async fn soonest(&self, asked: Document) -> Option<Arc<Loaded>> {
        let (last, is_current) = self.engine.latest();
        if is_current {
            return Some(last);
        }
        let (open, settings) = (self.documents.all(), self.told().settings_of(&asked.path));
        let (_while_wanted, wanted) = mpsc::channel::<()>();
        let stand_in = tokio::task::spawn_blocking(move || {
            let has_root = last.desk.has(asked.file) || last.snapshot.source(asked.file).is_some();
            let waited = wanted.recv_timeout(if has_root { PATIENCE } else { PATIENCE_WITHOUT_ROOT });
            let _turn = (waited == Err(RecvTimeoutError::Timeout))
                .then(|| ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner))?;
            (wanted.try_recv() == Err(TryRecvError::Empty)).then(|| stand_in(&last, &asked, open, settings))?
        });
        match select(pin!(self.engine.loaded()), stand_in).await {
            Either::Left((loaded, _)) => loaded,
            Either::Right((Ok(Some(stand_in)), _)) => Some(Arc::new(stand_in)),
            Either::Right((_, loaded)) => loaded.await,
        }
    }
}

fn stand_in(last: &Loaded, asked: &Document, open: FxHashMap<FileId, Document>, settings: Settings) -> Option<Loaded> {
    if is_document(&asked.path, &asked.source) {
        // Its schema is the one that was loaded last, so the places in that count in the texts of that time.
        let (mut desk, mut open) = (last.desk.clone(), last.open.clone());
        desk.buffers.get_mut(&asked.file)?.source = asked.source.clone();
        open.insert(asked.file, asked.clone());
        desk.open = texts(&open);
        return Some(Loaded { snapshot: last.snapshot.clone(), desk, open, ..Loaded::default() });
    }
    let root = last.snapshot.roots_of(asked.file).next();
    let snapshot = match root {
        Some(root) => root.with_texts(&texts(&open)),
        None => Snapshot::of_files(vec![asked.path.clone()], settings, &texts(&open)),
    };
    Some(Loaded { snapshot: snapshot.into(), open, is_partial: root.is_none(), ..Loaded::default() })
}
