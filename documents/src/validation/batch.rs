//! Many documents at once: finding them in folders, and validating them on all cores.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use hedgerow_analysis::{Project, STACK_BYTES, Settings, Workspace};
use hedgerow_schema::files::{FileId, Found, absolute};
use hedgerow_schema::{Finding, Span};
use indexmap::IndexMap;

use super::association::warning;
use super::schema::no_schema;
use super::{Library, Outcome};
use crate::reader::Document;

/// The documents to validate, each once.
pub struct Batch {
    workspace: Workspace,
    /// The folders from which every document may pull in files.
    allowed: Vec<PathBuf>,
    entries: IndexMap<FileId, Entry>,
}

struct Entry {
    found: Found,
    text: Option<String>,
    project: Arc<Project>,
    /// The folder in which it was found, unless it was named.
    folder: Option<PathBuf>,
}

impl Batch {
    /// `settings` win over every `hedgerow.toml`. All paths have to be absolute.
    pub fn new(settings: Settings, allowed: Vec<PathBuf>) -> Self {
        let mut workspace = Workspace::default();
        workspace.configure(Vec::new(), settings);
        Self { workspace, allowed, entries: IndexMap::new() }
    }

    /// Adds one document. With a `text`, the file need not exist.
    pub fn add(&mut self, path: &Path, text: Option<String>) {
        let (project, found) = (self.workspace.project_of(path), Found::new(self.workspace.files(), path));
        self.entries.insert(found.file, Entry { found, text, project, folder: None });
    }

    /// Adds the `.xml` files and those that `[[documents]]` names. What is hidden, excluded or ignored by git is left out.
    pub fn add_folder(&mut self, folder: &Path) {
        let mut walk = ignore::WalkBuilder::new(folder);
        walk.git_global(false).sort_by_file_name(Ord::cmp).filter_entry(|entry| entry.file_name() != "node_modules");
        // A link is no way into the folder for a file from elsewhere.
        let real = FileId::of(folder).path();
        for path in walk.build().flatten().map(ignore::DirEntry::into_path).filter(|path| path.is_file()) {
            let (project, found) = (self.workspace.project_of(&path), Found::new(self.workspace.files(), &path));
            let is_document = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("xml"))
                || project.schemas_of(found.file).is_some();
            if is_document && found.file.path().starts_with(real) && !project.excludes(found.file.path()) {
                let entry = Entry { found: found.clone(), text: None, project, folder: Some(folder.to_owned()) };
                self.entries.entry(found.file).or_insert(entry);
            }
        }
    }

    pub fn files(&self) -> impl ExactSizeIterator<Item = FileId> {
        self.entries.keys().copied()
    }

    /// The text that was given for a document.
    pub fn text(&self, file: FileId) -> Option<&str> {
        self.entries.get(&file)?.text.as_deref()
    }

    /// What is wrong with the documents' settings and catalogs.
    pub fn findings(&self) -> Vec<Finding> {
        let projects: IndexMap<_, _> =
            self.entries.values().map(|entry| (&entry.project.folder, &entry.project)).collect();
        projects.values().flat_map(|project| project.findings(self.workspace.files())).collect()
    }

    /// The outcomes, in the order of [`Self::files`]. `progress` hears of each document that is done.
    pub fn validate(&self, library: &Library, progress: &(dyn Fn() + Sync)) -> Vec<Outcome> {
        let (outcomes, next): (Vec<_>, _) = (self.files().map(|_| OnceLock::new()).collect(), AtomicUsize::new(0));
        let work = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in indices.take_while(|&index| index < outcomes.len()) {
                outcomes[index].get_or_init(|| self.validate_one(&self.entries[index], library));
                progress();
            }
        };
        let threads = std::thread::available_parallelism().map_or(1, NonZero::get).min(outcomes.len());
        std::thread::scope(|scope| {
            for _ in 1..threads {
                // If no thread can be had, this one does the work.
                let _helper = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
            }
            work();
        });
        outcomes.into_iter().filter_map(OnceLock::into_inner).collect()
    }

    fn validate_one(&self, entry: &Entry, library: &Library) -> Outcome {
        let Entry { found, text, project, folder } = entry;
        let workspace = project.folder.clone().or_else(|| current_folder(&found.path));
        let allowed: Vec<_> = self.allowed.iter().chain(folder).cloned().chain(workspace).collect();
        let (files, resolver) = (self.workspace.files(), &project.resolver);
        let document =
            Document { found, text: text.as_deref(), files, resolver, allowed: &allowed, is_cancelled: &|| false };
        let mut outcome = library.validate(document, project);
        // A folder holds XML files of all sorts.
        if folder.is_some() && outcome.findings == [no_schema(Span::whole(found.file))] {
            outcome.findings = outcome.findings.into_iter().map(warning).collect();
        }
        outcome.findings = outcome.findings.iter().filter_map(|finding| project.graded(finding)).collect();
        outcome
    }
}

/// Without a `hedgerow.toml`, the current folder is the workspace of the documents in it, unless it holds the user's home.
fn current_folder(document: &Path) -> Option<PathBuf> {
    let here = absolute(Path::new("."));
    let holds_home = std::env::home_dir().is_some_and(|home| FileId::of(&home).path().starts_with(&here));
    (document.starts_with(&here) && here.parent().is_some() && !holds_home).then_some(here)
}
