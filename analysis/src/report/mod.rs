//! From the findings of all roots to what the reader sees.

mod merge;
pub(crate) mod suppression;

use std::sync::Arc;

use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::files::FileId;
use hedgerow_schema::{Code, Finding, Severity, Span};
use hedgerow_syntax::{Columns, Position, Source};
use rustc_hash::FxHashMap;

pub(crate) use merge::merge;

/// The findings of a workspace, with the texts that their spans are in.
#[derive(Default, Clone)]
pub struct Report {
    /// Sorted by file and position.
    pub findings: Vec<Finding>,
    pub(crate) sources: FxHashMap<FileId, Arc<Source>>,
    /// The number of roots that were checked.
    pub roots: usize,
}

impl Report {
    /// What a document's DTD has wrong. Competing particles do not keep it from being used, so they are warnings.
    pub fn faults_of_dtd(dtd: &Dtd) -> Vec<Finding> {
        let findings = merge(crate::checks::dtd::faults(dtd));
        Self { findings, ..Self::default() }.for_validation().findings
    }

    /// Only what concerns someone who validates documents: errors, with `upa` as a warning, and missing files.
    pub fn for_validation(mut self) -> Self {
        self.findings.retain(|finding| finding.severity == Severity::Error || finding.code == Code::Unreadable);
        // XML makes a name that is repeated in mixed content a breach of validity.
        let is_borne =
            |finding: &&mut Finding| finding.code == Code::Upa && finding.constraint != Some("vc-MixedChildrenUnique");
        self.findings.iter_mut().filter(is_borne).for_each(|finding| finding.severity = Severity::Warning);
        self
    }

    /// A report of findings that are in order already.
    pub fn with_sources(findings: Vec<Finding>, sources: impl IntoIterator<Item = (FileId, Arc<Source>)>) -> Self {
        Self { findings, sources: sources.into_iter().collect(), roots: 0 }
    }

    /// One report of several, and of further findings whose files need not have been read whole.
    pub fn joined<'r>(reports: impl IntoIterator<Item = &'r Self>, mut findings: Vec<Finding>) -> Self {
        let mut joined = Self::default();
        for report in reports {
            findings.extend_from_slice(&report.findings);
            joined.sources.extend(report.sources.clone());
            joined.roots += report.roots;
        }
        Self { findings: merge(findings), ..joined }
    }

    /// `None` if the file could not be read.
    pub fn source(&self, file: FileId) -> Option<&Arc<Source>> {
        self.sources.get(&file)
    }

    /// The number of files that were read.
    pub fn files(&self) -> usize {
        self.sources.len()
    }

    pub fn positions(&self, span: Span, columns: Columns) -> [Position; 2] {
        let position = |offset| {
            self.source(span.file).map_or(Position { line: 0, column: 0 }, |source| source.position(offset, columns))
        };
        [span.range.start(), span.range.end()].map(position)
    }
}
