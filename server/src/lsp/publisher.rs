//! Works out which files need their diagnostics sent after a check.

use std::sync::Arc;

use hedgerow_analysis::{Columns, FileId, Finding, Report, Source};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::PublishDiagnosticsParams;

use super::convert;
use super::documents::Document;
use crate::aliases::Aliases;

pub(super) struct Publisher {
    folders: Aliases,
    columns: Columns,
    /// What the client has for each file that is open or has findings.
    published: FxHashMap<FileId, Published>,
}

struct Published {
    findings: Vec<Finding>,
    /// The texts of all the files that the findings point into.
    sources: Vec<(FileId, Arc<Source>)>,
    params: PublishDiagnosticsParams,
}

impl Default for Publisher {
    fn default() -> Self {
        Self { folders: Aliases::default(), columns: Columns::Utf16, published: FxHashMap::default() }
    }
}

impl Publisher {
    pub(super) fn configure(&mut self, folders: Aliases, columns: Columns) {
        (self.folders, self.columns) = (folders, columns);
    }

    /// Sends what changed in the files that `is_covered`, the open texts first. Each new version of one gets an answer, even the same.
    pub(super) fn update(
        &mut self,
        report: &Report,
        open: &FxHashMap<FileId, Document>,
        is_covered: impl Fn(FileId) -> bool,
        mut send: impl FnMut(PublishDiagnosticsParams),
    ) {
        let by_file = report.findings.chunk_by(|one, next| one.span.file == next.span.file);
        let by_file: FxHashMap<_, _> = by_file.map(|findings| (findings[0].span.file, findings)).collect();
        let mut files: Vec<_> = open.keys().chain(by_file.keys()).chain(self.published.keys()).copied().collect();
        files.retain(|&file| is_covered(file));
        let has_new_version = |file: &FileId| {
            open.get(file).is_some_and(|document| {
                self.published.get(file).is_none_or(|old| old.params.version != Some(document.version))
            })
        };
        files.sort_by_cached_key(|file| (!has_new_version(file), *file));
        files.dedup();

        let uri = |file: FileId| convert::uri(file, open, &self.folders);
        for file in files {
            let (findings, version) =
                (by_file.get(&file).copied().unwrap_or_default(), open.get(&file).map(|document| document.version));
            if self
                .published
                .get(&file)
                .is_some_and(|old| old.params.version == version && old.is_true_of(findings, report))
            {
                continue;
            }
            let old = self.published.remove(&file).map(|old| old.params);
            let own_uri = if findings.is_empty() && version.is_none() {
                old.as_ref().map(|old| old.uri.clone())
            } else {
                uri(file)
            };
            let Some(own_uri) = own_uri else { continue };
            let diagnostics =
                findings.iter().map(|finding| convert::diagnostic(finding, report, self.columns, &uri)).collect();
            let params = PublishDiagnosticsParams::new(own_uri, diagnostics, version);
            // Opened through a link, a file can get another URI.
            if let Some(old) = old.as_ref().filter(|old| old.uri != params.uri && !old.diagnostics.is_empty()) {
                send(PublishDiagnosticsParams::new(old.uri.clone(), Vec::new(), None));
            }
            if old.as_ref() != Some(&params) {
                send(params.clone());
            }
            if !findings.is_empty() || version.is_some() {
                self.published.insert(file, Published::new(findings, report, params));
            }
        }
    }
}

impl Published {
    fn new(findings: &[Finding], report: &Report, params: PublishDiagnosticsParams) -> Self {
        let spans = findings
            .iter()
            .flat_map(|finding| finding.related.iter().map(|related| related.span).chain([finding.span]));
        let sources: FxHashMap<_, _> =
            spans.filter_map(|span| Some((span.file, report.source(span.file)?.clone()))).collect();
        Self { findings: findings.to_vec(), sources: sources.into_iter().collect(), params }
    }

    fn is_true_of(&self, findings: &[Finding], report: &Report) -> bool {
        self.findings == findings
            && self.sources.iter().all(|(file, old)| report.source(*file).is_some_and(|now| Arc::ptr_eq(old, now)))
    }
}
