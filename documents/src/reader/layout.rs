//! Lays the text of a document and of its external entities out on one line of offsets.
//!
//! Validators so need no file beside each range. Up to the first external entity, an offset on the line
//! is the offset in the document.

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Finding, Span};
use hedgerow_syntax::{TextRange, span};

pub(crate) struct Layout {
    /// In the order of reading. The first is the document's.
    pieces: Vec<Piece>,
}

#[derive(Clone, Copy)]
struct Piece {
    start: usize,
    file: FileId,
    /// Where it starts in its file.
    offset: usize,
    /// In an entity, the reference in the document that leads to it.
    reference: Option<TextRange>,
}

impl Layout {
    pub(super) fn new(file: FileId) -> Self {
        Self { pieces: vec![Piece { start: 0, file, offset: 0, reference: None }] }
    }

    /// Reading goes on at `offset` of `file`, and that is `start` on the line.
    pub(super) fn go_on(&mut self, start: usize, file: FileId, offset: usize, reference: Option<TextRange>) {
        self.pieces.push(Piece { start, file, offset, reference });
    }

    fn find(&self, at: usize) -> (Piece, usize) {
        let piece = self.pieces[self.pieces.partition_point(|piece| piece.start <= at) - 1];
        (piece, at - piece.start + piece.offset)
    }

    /// The range in the document itself, which for text from an entity is the reference.
    pub(crate) fn in_document(&self, range: TextRange) -> TextRange {
        self.find(range.start().into()).0.reference.unwrap_or_else(|| self.span(range).range)
    }

    fn span(&self, range: TextRange) -> Span {
        let ((first, start), (last, end)) = (self.find(range.start().into()), self.find(range.end().into()));
        Span::in_file(first.file, span(start, if last.file == first.file { end.max(start) } else { start }))
    }

    /// Moves the places of a finding from the line to their files.
    pub(crate) fn place(&self, mut finding: Finding) -> Finding {
        let document = self.pieces[0].file;
        let reference =
            self.find(finding.span.range.start().into()).0.reference.filter(|_| finding.span.file == document);
        finding.map_spans(|span| if span.file == document { self.span(span.range) } else { span });
        reference.into_iter().fold(finding, |finding, reference| {
            finding.with_related(Span::in_file(document, reference), "this reference brings it into the document")
        })
    }
}
