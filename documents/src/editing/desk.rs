//! The open documents at one moment, and which of them get validated.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hedgerow_analysis::{Loaded, LoadedRoot, Project, Report, Settings, Texts, ValidateDocuments};
use hedgerow_schema::files::{FileId, Files, Found, Language};
use hedgerow_schema::{Code, Finding, Span};
use hedgerow_syntax::{Source, Syntax};
use rustc_hash::FxHashMap;

use super::mended::Mended;
use super::{OpenDocument, Shelf};
use crate::validation::Association;

/// How much of a document is searched for the name of its schema.
const LONGEST_HEAD: usize = 1 << 20;

/// Whether an open text is XML, and no schema.
pub fn is_document(path: &Path, source: &Source) -> bool {
    let is_settings = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
    source.syntax() == Syntax::Xml
        && !is_settings
        && matches!(Language::of(path, source), None | Some(Language::Document))
}

#[derive(Clone)]
pub struct Buffer {
    pub path: PathBuf,
    pub source: Arc<Source>,
    pub project: Arc<Project>,
    /// For a sample, the root that it was made from.
    pub root: Option<FileId>,
}

#[derive(Clone, Default)]
pub struct Desk {
    pub buffers: FxHashMap<FileId, Buffer>,
    /// The workspace's folders.
    pub folders: Vec<PathBuf>,
    /// Every open text, those of schemas too.
    pub open: Texts,
    pub shelf: Arc<Shelf>,
}

impl Desk {
    pub fn has(&self, file: FileId) -> bool {
        self.buffers.contains_key(&file)
    }

    pub fn settings_of(&self, file: FileId) -> Option<&Settings> {
        Some(&self.buffers.get(&file)?.project.settings)
    }

    /// `None` if the file is no open document, or the settings leave it alone.
    pub fn open(&self, file: FileId) -> Option<OpenDocument> {
        let buffer = self.buffers.get(&file)?;
        let wanted = buffer.project.settings.validate_documents.unwrap_or_default();
        if wanted == ValidateDocuments::Off {
            return None;
        }
        let files = self.files(&buffer.project);
        let document = OpenDocument {
            found: Found::new(&files, &buffer.path),
            allowed: self.folders.iter().chain(&buffer.project.folder).cloned().collect(),
            buffer: buffer.clone(),
            shelf: self.shelf.clone(),
            files,
        };
        (wanted == ValidateDocuments::All || buffer.root.is_some() || self.has_schema_of(&document)).then_some(document)
    }

    /// The findings of all the documents. `None` if it was cancelled.
    pub fn report(&self, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Option<Report> {
        let (mut findings, mut sources) = (Vec::new(), FxHashMap::default());
        for &file in self.buffers.keys() {
            let Some(document) = Some(file).filter(|_| !is_cancelled()).map(|file| self.open(file))? else { continue };
            let own = catch_unwind(AssertUnwindSafe(|| document.findings(is_cancelled))).unwrap_or_else(|_| {
                let headline = "this document was not validated, because of an internal error; the log has the details";
                vec![Finding::warning(Code::Association, Span::whole(file), headline)]
            });
            let related = own.iter().flat_map(|finding| &finding.related).map(|related| related.span.file);
            for file in related.chain([file]) {
                if !sources.contains_key(&file) {
                    sources.extend(document.source(file).map(|source| (file, source)));
                }
            }
            findings.extend(own);
        }
        (!is_cancelled()).then(|| Report::with_sources(findings, sources))
    }

    /// A doctype is read anew for each document, from the trees that the workspace has.
    fn files(&self, project: &Project) -> Files {
        let mut files = Files::default();
        files.set_limits(project.settings.limits.limits());
        let dtds = self.shelf.snapshot.roots.iter().filter(|root| matches!(root.loaded, Loaded::Dtd(_)));
        let kept = dtds.flat_map(LoadedRoot::texts);
        kept.chain(self.open.iter().cloned()).for_each(|(file, source)| files.set_buffer(file, Some(source)));
        files
    }

    /// Whether the document's schema is in the workspace. Without folders, that is the document's own.
    fn has_schema_of(&self, document: &OpenDocument) -> bool {
        let own = document.found.file;
        let is_here = |file: FileId| {
            let beside = own.path().parent().filter(|_| document.allowed.is_empty());
            let mut folders = document.allowed.iter().map(|folder| document.files.id(folder).path()).chain(beside);
            self.shelf.snapshot.source(file).is_some() || folders.any(|folder| file.path().starts_with(folder))
        };
        let mended = Mended::whole(&document.buffer.source);
        // A document that has no root yet may name its schema already. Only the first root is read.
        let text = format!("{}<a/>", &mended.text[..mended.text.floor_char_boundary(LONGEST_HEAD)]);
        let Association { schemas, doctype, .. } =
            Association::of(document.reading(&text, &|| false), &document.buffer.project);
        if !schemas.is_empty() {
            return schemas.iter().flat_map(|schema| &schema.files).any(|path| is_here(document.files.id(path)));
        }
        doctype.is_some_and(|dtd| dtd.elements().any(|element| is_here(dtd.span(element.place).file)))
    }
}
