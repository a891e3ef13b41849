//! The place in the text that is being read: in the document, or in the innermost open entity.

use std::ops::Range;

use hedgerow_schema::files::{FileId, Limit};
use hedgerow_schema::{Code, Finding, Limits, Span};
use hedgerow_syntax::{TextRange, span};
use rustc_hash::FxHashSet;

use super::Read;
use super::input::Input;
use super::layout::Layout;
use super::scan::{Scan, Stop};

/// Offsets have 32 bits, and this leaves room for the window.
const LONGEST_DOCUMENT: usize = 4_000_000_000;

pub(super) struct Cursor<'a> {
    pub(super) input: Input<'a>,
    /// The open entities, outermost first.
    entities: Vec<OpenEntity<'a>>,
    names: FxHashSet<Box<str>>,
    place: Place,
    pub(super) layout: Layout,
    document: FileId,
    limits: Limits,
    /// In the prolog, text that has been read stays in the window.
    pub(super) keeps_text: bool,
}

#[derive(Clone, Copy)]
struct Place {
    /// The innermost open file.
    file: FileId,
    /// What turns an offset in that file into one of the layout.
    shift: usize,
    /// In an internal entity, the range that all its text has.
    fixed: Option<TextRange>,
    /// In an external entity, the reference in the document that leads to it.
    reference: Option<TextRange>,
}

struct OpenEntity<'a> {
    name: Box<str>,
    /// How many elements were open at the reference.
    depth: usize,
    outer: Input<'a>,
    outer_place: Place,
    /// How far the innermost file had been read.
    file_offset: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(input: Input<'a>, document: FileId, limits: Limits) -> Self {
        let place = Place { file: document, shift: 0, fixed: None, reference: None };
        let (entities, names, layout) = (Vec::new(), FxHashSet::default(), Layout::new(document));
        Self { input, entities, names, place, layout, document, limits, keeps_text: true }
    }

    /// The range of a part of the unread text.
    #[inline]
    pub(super) fn range(&self, part: Range<usize>) -> TextRange {
        let origin = self.place.shift + self.input.offset();
        self.place.fixed.unwrap_or_else(|| span(origin + part.start, origin + part.end))
    }

    /// Moves past `length` bytes, and gives their range.
    #[inline]
    pub(super) fn take(&mut self, length: usize) -> TextRange {
        let range = self.range(0..length);
        self.input.at += length;
        range
    }

    /// A breach of well-formedness.
    #[cold]
    pub(super) fn fault(&self, range: TextRange, message: impl Into<String>) -> Box<Finding> {
        let finding = Finding::error(Code::Syntax, Span::in_file(self.document, range), message);
        Box::new(match self.entities.last().filter(|_| self.place.fixed.is_some()) {
            Some(entity) => finding.with_note(format!("this is in the text of the entity `&{};`", entity.name)),
            None => finding,
        })
    }

    /// Brings more of the current file or entity into the window, and says whether there was any.
    #[cold]
    pub(super) fn more(&mut self) -> Read<bool> {
        if !self.keeps_text {
            self.input.forget(self.input.at);
        }
        let limit =
            |message: String| Finding::error(Code::Limit, Span::in_file(self.document, self.range(0..0)), message);
        if self.input.text.len() > self.limits.file_size {
            let message = format!("this markup is longer than {}", self.limits.shown(Limit::FileSize));
            return Err(Box::new(limit(message).with_help(Limit::FileSize.help())));
        }
        if self.place.shift + self.input.base + 2 * self.input.text.len() > LONGEST_DOCUMENT {
            return Err(Box::new(limit("a document can have 4 GB of text, and this one goes on".to_owned())));
        }
        match (self.input.fill(), &self.input.fault) {
            (false, Some(fault)) => Err(self.fault(fault.range + span(0, self.place.shift).end(), &fault.message)),
            (is_more, _) => Ok(is_more),
        }
    }

    /// Whether the unread text starts with `prefix`.
    pub(super) fn is_at(&mut self, prefix: &str) -> Read<bool> {
        while self.input.rest().len() < prefix.len() && prefix.starts_with(self.input.rest()) && self.more()? {}
        Ok(self.input.rest().starts_with(prefix))
    }

    /// Runs `scan` on the unread text until that holds all of `what`.
    #[inline]
    pub(super) fn scan<T>(&mut self, what: &str, mut scan: impl FnMut(&str) -> Scan<T>) -> Read<T> {
        loop {
            match scan(self.input.rest()) {
                Ok(found) => return Ok(found),
                Err(Stop::Fault(part, message)) => return Err(self.fault(self.range(part), message)),
                Err(Stop::More) if self.more()? => {}
                Err(Stop::More) => return Err(self.unfinished(self.range(0..1), what)),
            }
        }
    }

    pub(super) fn unfinished(&self, range: TextRange, what: &str) -> Box<Finding> {
        let whole = if self.entities.is_empty() { "document" } else { "entity" };
        self.fault(range, format!("the {whole} ends inside this {what}"))
    }

    pub(super) fn is_inside(&self, entity: &str) -> bool {
        self.names.contains(entity)
    }

    /// How many elements were open where the innermost entity started.
    pub(super) fn entity_depth(&self) -> Option<usize> {
        self.entities.last().map(|entity| entity.depth)
    }

    /// Whether the text is an internal entity's. Its line ends were normalized in the declaration.
    pub(super) fn is_internal(&self) -> bool {
        self.place.fixed.is_some()
    }

    fn file_offset(&self) -> usize {
        self.entities.last().filter(|_| self.is_internal()).map_or(self.input.offset(), |entity| entity.file_offset)
    }

    /// Goes on in an entity. `file` is that of an external one.
    pub(super) fn enter(&mut self, name: &str, input: Input<'a>, file: Option<FileId>, at: TextRange, depth: usize) {
        let (outer_place, file_offset) = (self.place, self.file_offset());
        self.place = match file {
            None => Place { fixed: Some(at), ..outer_place },
            Some(file) => {
                // The gap keeps the end of one piece apart from the start of the next.
                let (shift, reference) = (outer_place.shift + file_offset + 1, Some(self.layout.in_document(at)));
                self.layout.go_on(shift, file, 0, reference);
                Place { file, shift, fixed: None, reference }
            }
        };
        let outer = std::mem::replace(&mut self.input, input);
        self.names.insert(name.into());
        self.entities.push(OpenEntity { name: name.into(), depth, outer, outer_place, file_offset });
    }

    /// Goes back to where the innermost entity was referred to.
    pub(super) fn leave(&mut self) {
        let Some(OpenEntity { name, outer, outer_place, file_offset, .. }) = self.entities.pop() else { return };
        let mut shift = self.place.shift;
        if !self.is_internal() {
            let start = shift + self.input.offset() + 1;
            self.layout.go_on(start, outer_place.file, file_offset, outer_place.reference);
            shift = start - file_offset;
        }
        self.names.remove(&name);
        (self.input, self.place) = (outer, Place { shift, ..outer_place });
    }
}
