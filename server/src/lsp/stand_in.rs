//! What hover and completion are answered from while the analysis thread is busy.
//!
//! That thread cannot leave a load, nor some steps of a check. A request that has waited long enough
//! loads the one root that it needs by itself.

use std::pin::pin;
use std::sync::mpsc::{self, RecvTimeoutError, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use futures::future::{Either, select};
use hedgerow_analysis::{Settings, Snapshot};

use super::documents::Document;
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
            let has_root = last.snapshot.roots_of(asked.file).next().is_some();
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

fn stand_in(last: &Loaded, asked: &Document, open: Vec<Document>, settings: Settings) -> Option<Loaded> {
    let texts: Vec<_> = open.iter().map(|document| (document.file, document.source.clone())).collect();
    let root = last.snapshot.roots_of(asked.file).next();
    let snapshot = match root {
        Some(root) => root.with_texts(&texts),
        None => Snapshot::of_schema(&asked.path, settings, &texts)?,
    };
    let open = open.into_iter().map(|document| (document.file, document)).collect();
    Some(Loaded { snapshot, open, is_partial: root.is_none(), ..Loaded::default() })
}
