//! Scratch copies of some roots: to try fixes on, and to answer from while the workspace is busy.

use std::path::Path;
use std::sync::Arc;

use hedgerow_schema::files::{FileId, Language};
use hedgerow_schema::{Finding, Severity};
use hedgerow_syntax::Source;

use super::root::Root;
use super::{Candidate, LoadedRoot, Scope, Snapshot, Workspace};
use crate::Settings;

impl Snapshot {
    /// A workspace with just the roots that use one of `files`, and the texts that they were loaded from.
    /// An edit there must not change which files a root uses.
    pub(crate) fn fork(&self, files: &[FileId]) -> Workspace {
        let mut fork = Workspace::default();
        let is_user = |root: &&LoadedRoot| root.loaded.inputs().any(|(input, _)| files.contains(&input));
        let roots: Vec<_> = self.roots.iter().filter(is_user).collect();
        roots.iter().for_each(|root| fork.overlay_inputs(root));
        let candidates: Vec<_> =
            roots.iter().map(|root| Candidate { is_wanted: true, ..root.candidate.clone() }).collect();
        fork.roots = candidates.iter().map(|one| Root::load(one.clone(), &fork.files, &fork.documents)).collect();
        fork.candidates = Some(candidates);
        fork
    }

    /// One file as a root of its own, with `texts` in place of the disk. `None` if it is no schema.
    pub fn of_schema(path: &Path, overrides: Settings, texts: &[(FileId, Arc<Source>)]) -> Option<Self> {
        let mut fork = Workspace::default();
        fork.configure(vec![Scope::Root(vec![path.to_owned()])], overrides);
        texts.iter().for_each(|(file, source)| fork.overlay(*file, source.clone()));
        Language::of(path, &*fork.files.read(fork.files.id(path)).ok()?).map(|_| fork.load())
    }

    /// Whether the settings leave a file alone, and the user did not name it.
    pub(crate) fn excludes(&self, file: FileId) -> bool {
        self.roots_of(file).all(|root| root.file != file && root.candidate.project.excludes(file.path()))
    }
}

impl LoadedRoot {
    /// This root alone, with `texts` in place of those that it was loaded from. Only what differs is lowered again.
    pub fn with_texts(&self, texts: &[(FileId, Arc<Source>)]) -> Snapshot {
        let mut fork = Workspace::default();
        fork.overlay_inputs(self);
        texts.iter().for_each(|(file, source)| fork.overlay(*file, source.clone()));
        let root = Root::load(self.candidate.clone(), &fork.files, &self.documents);
        Snapshot { roots: vec![Self::of(&root, &self.documents)] }
    }
}

impl Workspace {
    fn overlay_inputs(&mut self, root: &LoadedRoot) {
        for (file, source) in root.loaded.inputs() {
            source.into_iter().for_each(|source| self.overlay(file, source.clone()));
        }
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
