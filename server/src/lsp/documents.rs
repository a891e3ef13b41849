//! The texts that are open in the editor.

use std::path::PathBuf;
use std::sync::Arc;

use dashmap::DashMap;
use hedgerow_analysis::{Columns, FileId, Source, TextRange, Texts, syntax_of};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::convert;

/// One version of an open text.
#[derive(Clone)]
pub(super) struct Document {
    /// As the client spelt it.
    pub(super) uri: Url,
    pub(super) path: PathBuf,
    pub(super) file: FileId,
    pub(super) version: i32,
    pub(super) source: Arc<Source>,
}

pub(super) fn texts(open: &FxHashMap<FileId, Document>) -> Texts {
    open.values().map(|document| (document.file, document.source.clone())).collect()
}

/// Every method gives an owned value, so no lock can be held across an await.
#[derive(Default)]
pub(super) struct Documents(DashMap<PathBuf, Document>);

impl Documents {
    pub(super) fn open(&self, uri: Url, version: i32, text: String) -> Document {
        let path = convert::path(&uri);
        let source = Arc::new(Source::parse(syntax_of(&path, &text), text));
        let document = Document { uri, file: FileId::of(&path), path, version, source };
        self.0.insert(document.path.clone(), document.clone());
        document
    }

    /// `None` if the text is not open.
    pub(super) fn change(
        &self,
        uri: &Url,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        columns: Columns,
    ) -> Option<Document> {
        let mut document = self.0.get_mut(&convert::path(uri))?;
        for change in changes {
            let source = &document.source;
            let edited =
                match change.range.map(|range| [range.start, range.end].map(|at| convert::offset(source, at, columns)))
                {
                    Some([start, end]) => source.edited(TextRange::new(start.min(end), start.max(end)), &change.text),
                    None => Source::parse(source.syntax(), change.text),
                };
            document.source = Arc::new(edited);
        }
        // Without a known extension, what is typed decides the language.
        let syntax = syntax_of(&document.path, document.source.text());
        if syntax != document.source.syntax() {
            document.source = Arc::new(Source::parse(syntax, document.source.text().to_owned()));
        }
        document.version = version;
        Some(document.clone())
    }

    pub(super) fn close(&self, uri: &Url) -> Option<Document> {
        self.0.remove(&convert::path(uri)).map(|(_, document)| document)
    }

    pub(super) fn all(&self) -> FxHashMap<FileId, Document> {
        self.0.iter().map(|document| (document.file, document.clone())).collect()
    }

    pub(super) fn get(&self, uri: &Url) -> Option<Document> {
        self.0.get(&convert::path(uri)).map(|document| document.clone())
    }
}
