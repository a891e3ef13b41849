//! From the findings of all roots to what the reader sees.

mod merge;
pub(crate) mod suppression;

use std::sync::Arc;

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Finding, Span};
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
