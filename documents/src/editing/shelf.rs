//! The schemas of open documents. They are made ready on first use, and kept until a schema changes.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hedgerow_analysis::{Hover, Loaded, Project, Settings, Snapshot, Texts};
use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::Source;
use rustc_hash::FxHashMap;

use crate::validation::{Library, Request};

#[derive(Default)]
pub struct Shelf {
    pub(super) snapshot: Arc<Snapshot>,
    /// The open texts. They matter for a schema that the workspace has not loaded.
    open: Texts,
    /// The schemas that documents name and that are no roots, by their files.
    others: Mutex<FxHashMap<Vec<PathBuf>, Arc<Snapshot>>>,
    libraries: Mutex<Vec<(Use, Arc<Library>)>>,
}

/// What a library is for.
#[derive(Clone)]
pub(super) struct Use {
    pub(super) project: Arc<Project>,
    /// The root that stands for whatever the document names.
    pub(super) root: Option<FileId>,
    pub(super) wants_types: bool,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shelf {
    pub fn new(snapshot: Arc<Snapshot>, open: Texts) -> Self {
        Self { snapshot, open, ..Self::default() }
    }

    pub(super) fn library(self: &Arc<Self>, wanted: Use) -> Arc<Library> {
        let mut libraries = locked(&self.libraries);
        let is_wanted = |own: &Use| {
            Arc::ptr_eq(&own.project, &wanted.project)
                && (own.root, own.wants_types) == (wanted.root, wanted.wants_types)
        };
        if let Some((_, known)) = libraries.iter().find(|(own, _)| is_wanted(own)) {
            return known.clone();
        }
        let (shelf, settings) = (Arc::downgrade(self), wanted.project.settings.clone());
        let library = Arc::new(Library::new(Request {
            schema: wanted.root.iter().map(|root| root.path().to_owned()).collect(),
            types: wanted.wants_types,
            lender: Some(Arc::new(move |files| shelf.upgrade()?.loaded(files, &settings))),
            ..Request::default()
        }));
        libraries.push((wanted, library.clone()));
        library
    }

    fn loaded(&self, files: &[PathBuf], settings: &Settings) -> Option<Loaded> {
        let only = if let [only] = files { Some(FileId::of(only)) } else { None };
        if let Some(root) = self.snapshot.roots.iter().find(|root| Some(root.file) == only) {
            return Some(root.loaded.clone());
        }
        let known = locked(&self.others).get(files).cloned();
        let other = known.unwrap_or_else(|| {
            let texts: Vec<_> = self.snapshot.texts().chain(self.open.iter().cloned()).collect();
            let fresh = Arc::new(Snapshot::of_files(files.to_vec(), settings.clone(), &texts));
            locked(&self.others).entry(files.to_vec()).or_insert(fresh).clone()
        });
        other.roots.first().map(|root| root.loaded.clone())
    }

    fn find<T>(&self, find: impl Fn(&Snapshot) -> Option<T>) -> Option<T> {
        let others: Vec<_> = locked(&self.others).values().cloned().collect();
        std::iter::once(&self.snapshot).chain(&others).find_map(|snapshot| find(snapshot))
    }

    pub(super) fn source(&self, file: FileId) -> Option<Arc<Source>> {
        self.find(|snapshot| snapshot.source(file).cloned())
    }

    /// What hovering over a declaration in its schema shows.
    pub(super) fn hover(&self, declaration: Span) -> Option<Hover> {
        self.find(|snapshot| snapshot.hover(declaration.file, declaration.range.start()))
    }
}
