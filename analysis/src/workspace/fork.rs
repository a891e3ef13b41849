//! A scratch copy of some roots, on which fixes are tried.

use std::sync::Arc;

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Finding, Severity};
use hedgerow_syntax::Source;

use super::root::Root;
use super::{Candidate, LoadedRoot, Snapshot, Workspace};

impl Snapshot {
    /// A workspace with just the roots that use one of `files`, and the texts that they were loaded from.
    /// An edit there must not change which files a root uses.
    pub(crate) fn fork(&self, files: &[FileId]) -> Workspace {
        let mut fork = Workspace::default();
        let is_user = |root: &&LoadedRoot| root.loaded.inputs().any(|(input, _)| files.contains(&input));
        let roots: Vec<_> = self.roots.iter().filter(is_user).collect();
        for (file, source) in roots.iter().flat_map(|root| root.loaded.inputs()) {
            source.into_iter().for_each(|source| fork.overlay(file, source.clone()));
        }
        let candidates: Vec<_> =
            roots.iter().map(|root| Candidate { is_wanted: true, ..root.candidate.clone() }).collect();
        fork.roots = candidates.iter().map(|one| Root::load(one.clone(), &fork.files, &fork.documents)).collect();
        fork.candidates = Some(candidates);
        fork
    }

    /// Whether the settings leave a file alone, and the user did not name it.
    pub(crate) fn excludes(&self, file: FileId) -> bool {
        self.roots_of(file).all(|root| root.file != file && root.candidate.project.excludes(file.path()))
    }
}

impl Workspace {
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
