//! What a request is answered from: one snapshot, and the way between its places and the client's.

use std::sync::Arc;

use hedgerow_analysis::{FileId, Snapshot, Source, Span, TextRange, TextSize};
use hedgerow_documents::editing::OpenDocument;
use tower_lsp::lsp_types::{Location, Position, Range, Url};

use super::capabilities::Abilities;
use super::convert;
use super::engine::Loaded;
use crate::aliases::Aliases;

pub(super) struct Query {
    pub(super) loaded: Arc<Loaded>,
    pub(super) abilities: Abilities,
    pub(super) folders: Arc<Aliases>,
}

impl Query {
    pub(super) fn snapshot(&self) -> &Snapshot {
        &self.loaded.snapshot
    }

    pub(super) fn source(&self, file: FileId) -> Option<&Arc<Source>> {
        self.loaded.open.get(&file).map(|document| &document.source).or_else(|| self.snapshot().source(file))
    }

    /// `None` unless the file is an open document that gets validated.
    pub(super) fn document(&self, file: FileId) -> Option<OpenDocument> {
        self.loaded.desk.open(file)
    }

    /// The text of a file, unless it is XML that we leave alone.
    pub(super) fn own_source(&self, file: FileId) -> Option<&Arc<Source>> {
        let is_ours = || self.snapshot().source(file).is_some() || self.document(file).is_some();
        self.source(file).filter(|_| !self.loaded.desk.has(file) || is_ours())
    }

    pub(super) fn uri(&self, file: FileId) -> Option<Url> {
        convert::uri(file, &self.loaded.open, &self.folders)
    }

    pub(super) fn offset(&self, file: FileId, at: Position) -> Option<TextSize> {
        Some(convert::offset(self.source(file)?, at, self.abilities.columns))
    }

    pub(super) fn range(&self, file: FileId, range: TextRange) -> Option<Range> {
        Some(convert::range(self.source(file)?, range, self.abilities.columns))
    }

    pub(super) fn location(&self, span: Span) -> Option<Location> {
        self.location_in(self.source(span.file)?, span)
    }

    pub(super) fn location_in(&self, source: &Source, span: Span) -> Option<Location> {
        Some(Location::new(self.uri(span.file)?, convert::range(source, span.range, self.abilities.columns)))
    }
}
