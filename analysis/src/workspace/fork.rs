//! Scratch copies of some roots: to try fixes on, and to answer from while the workspace is busy.

use std::path::PathBuf;
use std::sync::Arc;

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Finding, Severity};
use hedgerow_syntax::Source;

use super::root::Root;
use super::{Candidate, LoadedRoot, Scope, Snapshot, Workspace};
use crate::settings::{Project, Settings};

/// Texts that stand for files on disk. Of two for one file, the later counts.
pub type Texts = Vec<(FileId, Arc<Source>)>;

impl Snapshot {
    /// A workspace with just the roots that use one of `files`, and the texts that they were loaded from.
    /// An edit there must not change which files a root uses.
    pub(crate) fn fork(&self, files: &[FileId]) -> Workspace {
        let mut fork = Workspace::default();
        fork.files.set_limits(Project::shared_limits(self.roots.iter().map(LoadedRoot::project)));
        let is_user = |root: &&LoadedRoot| root.loaded.inputs().any(|(input, _)| files.contains(&input));
        let roots: Vec<_> = self.roots.iter().filter(is_user).collect();
        fork.overlay_all(roots.iter().flat_map(|root| root.texts()));
        let candidates: Vec<_> =
            roots.iter().map(|root| Candidate { is_wanted: true, ..root.candidate.clone() }).collect();
        fork.roots = candidates.iter().map(|one| Root::load(one.clone(), &fork.files, &fork.documents)).collect();
        fork.candidates = Some(candidates);
        fork
    }

    /// The schema that these files form, whatever else uses them.
    pub fn of_files(paths: Vec<PathBuf>, overrides: Settings, texts: &Texts) -> Self {
        let mut fork = Workspace::default();
        fork.configure(vec![Scope::Root(paths)], overrides);
        fork.overlay_all(texts.iter().cloned());
        fork.load()
    }

    /// The texts that the roots were loaded from.
    pub fn texts(&self) -> impl Iterator<Item = (FileId, Arc<Source>)> {
        self.roots.iter().flat_map(LoadedRoot::texts)
    }

    /// Whether the settings leave a file alone, and the user did not name it.
    pub(crate) fn excludes(&self, file: FileId) -> bool {
        self.roots_of(file).all(|root| root.file != file && root.candidate.project.excludes(file.path()))
    }
}

impl LoadedRoot {
    pub fn texts(&self) -> impl Iterator<Item = (FileId, Arc<Source>)> {
        self.loaded.inputs().filter_map(|(file, source)| Some((file, source?.clone())))
    }

    /// This root alone, with `texts` in place of those that it was loaded from. Only what differs is lowered again.
    pub fn with_texts(&self, texts: &Texts) -> Snapshot {
        let mut fork = Workspace::default();
        fork.files.set_limits(self.settings().limits.limits());
        fork.overlay_all(self.texts().chain(texts.iter().cloned()));
        let root = Root::load(self.candidate.clone(), &fork.files, &self.documents);
        Snapshot { roots: vec![Self::of(&root, &self.documents)] }
    }
}

impl Workspace {
    fn overlay_all(&mut self, texts: impl Iterator<Item = (FileId, Arc<Source>)>) {
        texts.for_each(|(file, source)| self.overlay(file, source));
    }

    /// Lets a text stand for a file, without making the file an open one.
    pub(crate) fn overlay(&mut self, file: FileId, source: Arc<Source>) {
        self.files.set_buffer(file, Some(source));
    }

    /// Each root's errors as of the last check, also those that are silenced or merged in a report.
    pub(crate) fn errors(&self) -> impl Iterator<Item = (FileId, &Finding)> {
        self.roots.iter().flat_map(|root| {
            let is_error = |finding: &&Finding| {
                let set = root.candidate.project.settings.severity_of(finding.code, finding.severity);
                finding.severity == Severity::Error || set == Some(Severity::Error)
            };
            root.findings.iter().flatten().filter(is_error).map(|finding| (root.candidate.file(), finding))
        })
    }
}
