//! The lines and columns of all the places in a report, found in one pass over each file.

use std::collections::BTreeMap;
use std::ops::Deref;

use hedgerow_analysis::{Columns, FileId, Position, Span, TextSize};
use hedgerow_documents::reader::locate;
use rustc_hash::FxHashMap;

use super::{Documents, Output};

/// An output whose spans have been found.
pub(super) struct Located<'l> {
    output: &'l Output<'l>,
    pub(super) documents: Option<&'l Documents<'l>>,
    positions: FxHashMap<(FileId, TextSize), Position>,
    /// For the places of findings, some text before and after each on its line.
    surroundings: FxHashMap<(FileId, TextSize), [String; 2]>,
}

impl<'l> Located<'l> {
    pub(super) fn new(output: &'l Output<'l>, documents: Option<&'l Documents<'l>>, wants_text: bool) -> Self {
        let findings = output.report.findings.iter();
        let marked =
            findings.flat_map(|finding| finding.related.iter().map(|related| related.span).chain([finding.span]));
        let mut located = Self::empty(output, documents);
        located.find(marked, wants_text);
        let typed = documents.iter().flat_map(|documents| documents.typed());
        located.find(typed.map(|(file, element)| Span::in_file(file, element.range)), false);
        located
    }

    /// With one span in place of the report's. A text in memory has an index of its lines, so many calls stay cheap.
    pub(super) fn only(output: &'l Output<'l>, span: Span) -> Self {
        let mut located = Self::empty(output, None);
        match output.report.source(span.file) {
            Some(source) => {
                let offsets = [span.range.start(), span.range.end()];
                located.positions.extend(offsets.map(|at| ((span.file, at), source.position(at, Columns::Characters))));
            }
            None => located.find(std::iter::once(span), false),
        }
        located
    }

    fn empty(output: &'l Output<'l>, documents: Option<&'l Documents<'l>>) -> Self {
        Self { output, documents, positions: FxHashMap::default(), surroundings: FxHashMap::default() }
    }

    fn find(&mut self, spans: impl Iterator<Item = Span>, wants_text: bool) {
        let mut offsets = BTreeMap::<FileId, Vec<TextSize>>::new();
        // What concerns a file as a whole needs no reading, and the file may be one that must not be read.
        for span in spans.filter(|&span| span != Span::whole(span.file)) {
            offsets.entry(span.file).or_default().extend([span.range.start(), span.range.end()]);
        }
        for (file, mut offsets) in offsets {
            offsets.sort_unstable();
            offsets.dedup();
            let given = self.documents.and_then(|documents| documents.batch.text(file));
            let text = given.or(self.output.report.source(file).map(|source| source.text()));
            locate(file, text, &offsets, |offset, spot| {
                self.positions.insert((file, offset), spot.position);
                self.surroundings
                    .extend(wants_text.then(|| ((file, offset), [spot.before, spot.after].map(str::to_owned))));
            });
        }
    }

    /// The start and the end, with lines and character columns from one.
    pub(super) fn positions(&self, span: Span) -> [Position; 2] {
        [span.range.start(), span.range.end()].map(|offset| match self.positions.get(&(span.file, offset)) {
            Some(at) => Position { line: at.line + 1, column: at.column + 1 },
            None => Position { line: 1, column: 1 },
        })
    }

    pub(super) fn surroundings(&self, file: FileId, offset: TextSize) -> Option<&[String; 2]> {
        self.surroundings.get(&(file, offset))
    }
}

impl<'l> Deref for Located<'l> {
    type Target = Output<'l>;

    fn deref(&self) -> &Self::Target {
        self.output
    }
}
