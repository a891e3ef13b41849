//! One open document with the way to its schema, and its findings.

use std::path::PathBuf;
use std::sync::Arc;

use hedgerow_schema::files::{FileId, Files, Found};
use hedgerow_schema::{Code, Finding, Related, Span};
use hedgerow_syntax::{Source, Syntax, TextSize};

use super::mended::Mended;
use super::shelf::Use;
use super::{Buffer, Shelf};
use crate::reader::Document;
use crate::validation::{Library, Outcome, Prospect};

pub struct OpenDocument {
    pub(super) buffer: Buffer,
    pub(super) found: Found,
    pub(super) files: Files,
    pub(super) allowed: Vec<PathBuf>,
    pub(super) shelf: Arc<Shelf>,
}

impl OpenDocument {
    /// The text that a span in one of its findings or declarations counts in.
    pub fn source(&self, file: FileId) -> Option<Arc<Source>> {
        let of_schema = (file != self.found.file).then(|| self.shelf.source(file)).flatten();
        of_schema.or_else(|| self.files.read(file).ok())
    }

    /// Whether a declaration is one of a DTD, which may be the document's internal subset.
    pub(super) fn is_in_dtd(&self, declaration: Span) -> bool {
        let source = self.source(declaration.file);
        declaration.file == self.found.file || source.is_some_and(|source| source.syntax() == Syntax::Dtd)
    }

    /// A slip gets its one error, and the rest is judged as if the slip were mended.
    pub fn findings(&self, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Vec<Finding> {
        let (file, source) = (self.found.file, &self.buffer.source);
        let slips = source.errors().map(|error| Finding::from_syntax(error, |range| Span::in_file(file, range)));
        let mut findings: Vec<_> = slips.collect();
        if findings.iter().all(|slip| slip.code != Code::Limit) {
            let (mended, has_slips) = (Mended::whole(source), !findings.is_empty());
            let is_wanted = |finding: &Finding| {
                let lacks_schema = finding.code == Code::Association && finding.span == Span::whole(file);
                !(lacks_schema || mended.is_echo(finding) || (has_slips && finding.code == Code::Syntax))
            };
            let validated = self.outcome(&mended, false, is_cancelled).findings.into_iter();
            findings.extend(validated.filter_map(|finding| self.placed(finding, &mended)).filter(is_wanted));
        }
        findings.iter().filter_map(|finding| self.buffer.project.graded(finding)).collect()
    }

    /// The finding at its place in the open text. `None` if it is about a file of the workspace alone, which has its own.
    fn placed(&self, mut finding: Finding, mended: &Mended) -> Option<Finding> {
        let file = self.found.file;
        finding.map_spans(|span| if span.file == file { span.with_range(mended.original(span.range)) } else { span });
        if finding.span.file != file {
            let here = finding.related.iter().position(|related| related.span.file == file);
            if here.is_none() && self.shelf.snapshot.source(finding.span.file).is_some() {
                return None;
            }
            let here = here
                .map_or_else(|| Span::in_file(file, self.buffer.source.line(0)), |at| finding.related.remove(at).span);
            let there = std::mem::replace(&mut finding.span, here);
            finding.related.insert(0, Related { span: there, message: "the fault is here".to_owned() });
        }
        Some(finding)
    }

    pub(super) fn outcome(
        &self,
        mended: &Mended,
        wants_types: bool,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Outcome {
        self.library(wants_types).validate(self.reading(&mended.text, is_cancelled), &self.buffer.project)
    }

    pub(super) fn prospect(&self, mended: &Mended, offset: TextSize) -> Prospect {
        self.library(false).prospect(self.reading(&mended.text, &|| false), &self.buffer.project, offset)
    }

    fn library(&self, wants_types: bool) -> Arc<Library> {
        self.shelf.library(Use { project: self.buffer.project.clone(), root: self.buffer.root, wants_types })
    }

    pub(super) fn reading<'a>(&'a self, text: &'a str, is_cancelled: &'a (dyn Fn() -> bool + Sync)) -> Document<'a> {
        let Self { found, files, allowed, buffer, .. } = self;
        Document { found, text: Some(text), files, resolver: &buffer.project.resolver, allowed, is_cancelled }
    }
}
