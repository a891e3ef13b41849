//! What the [analysis thread](super::worker) knows, and how each event changes it.

use std::path::PathBuf;
use std::sync::Arc;

use hedgerow_analysis::{FileId, Report, Scope, Settings, Snapshot, Workspace};
use hedgerow_documents::editing::{Buffer, Desk, Shelf, is_document};
use rustc_hash::FxHashMap;

use super::documents::{Document, texts};
use super::engine::Event;
use super::publisher::Publisher;
use crate::aliases::Aliases;

#[derive(Default)]
pub(super) struct State {
    pub(super) workspace: Workspace,
    scopes: Vec<Scope>,
    settings: Settings,
    pub(super) open: FxHashMap<FileId, Document>,
    pub(super) publisher: Publisher,
    /// The published diagnostics may be out of date.
    pub(super) is_stale: bool,
    /// That of the last check that came to its end.
    pub(super) report: Arc<Report>,
    /// The last one that had its rewrites.
    pub(super) advised: Report,
    pub(super) desk: Desk,
    /// Something other than a document has changed since the desk's schemas were made ready.
    is_shelf_stale: bool,
    /// For each sample, the root that it was made from.
    samples: FxHashMap<FileId, FileId>,
    /// What the last published report has about open documents, such as a fault in an internal subset.
    pub(super) of_documents: Report,
    /// `None` until the documents have been validated after the last event.
    pub(super) validated: Option<Report>,
}

impl State {
    /// Takes a new workspace, and tells it all that the last one was told.
    pub(super) fn start_over(&mut self) {
        let Self { workspace, scopes, settings, open, .. } = self;
        *workspace = Workspace::default();
        workspace.configure(scopes.clone(), settings.clone());
        open.values().for_each(|document| workspace.set_buffer(&document.path, Some(document.source.clone())));
        (self.is_stale, self.is_shelf_stale) = (true, true);
    }

    /// Brings the open documents up to date with the events so far.
    pub(super) fn lay_desk(&mut self, snapshot: &Arc<Snapshot>) {
        let documents = self.open.values().filter(|document| is_document(&document.path, &document.source));
        let buffers = documents.map(|Document { file, path, source, .. }| {
            let root = self.samples.get(file).copied();
            let project = self.workspace.project_of(root.map_or(path.as_path(), |root| root.path()));
            (*file, Buffer { path: path.clone(), source: source.clone(), project, root })
        });
        self.desk.buffers = buffers.collect();
        self.desk.open = texts(&self.open);
        if std::mem::take(&mut self.is_shelf_stale) {
            self.desk.shelf = Arc::new(Shelf::new(snapshot.clone(), self.desk.open.clone()));
        }
    }

    pub(super) fn apply(&mut self, event: Event) {
        self.validated = None;
        self.is_shelf_stale |= match &event {
            // Catalogs, and documents with declarations of their own, are read by the workspace.
            Event::Edited(Document { file, path, source, .. }) => {
                !self.desk.has(*file) || !is_document(path, source) || self.workspace.reads(*file)
            }
            _ => true,
        };
        match event {
            Event::Configured { folders, settings, columns } => {
                self.publisher.configure(Aliases::new(folders.iter().map(PathBuf::as_path)), columns);
                self.desk.folders = folders.clone();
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
            Event::Sampled { sample, root } => drop(self.samples.insert(sample, root)),
            Event::Rescan => self.workspace.rescan(),
            #[cfg(test)]
            Event::Run(job) => job(),
        }
        self.is_stale = true;
    }
}
