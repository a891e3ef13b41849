//! The texts that a DTD is read from, files and entity values, and the way back to the source.

use std::sync::Arc;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{Source, TextRange, TextSize, chars};

use crate::Span;
use crate::files::Found;
use crate::model::{Step, StepId, StepKind, Steps};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct TextId(u32);

/// One use of a parameter entity inside a declaration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct UseId(u32);

/// A range of a file or of an entity's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub(super) text: TextId,
    pub(super) range: TextRange,
    pub(super) within: Option<UseId>,
}

impl Place {
    pub(super) fn new(text: TextId, range: TextRange) -> Self {
        Self { text, range, within: None }
    }

    pub(super) fn with_range(self, range: TextRange) -> Self {
        Self { range, ..self }
    }

    /// The part from `start` to `end`, both counted from this place's own start.
    pub(super) fn part(self, start: usize, end: usize) -> Self {
        self.with_range(hedgerow_syntax::span(start, end) + self.range.start())
    }
}

#[derive(Debug)]
pub(super) enum Body {
    File(Found, Arc<Source>),
    /// The segments cover the text in order. `literal` is where the value is written.
    Value {
        text: String,
        segments: Vec<Segment>,
        literal: Place,
    },
}

/// A stretch of an entity's value, up to the next segment.
#[derive(Debug)]
pub(super) struct Segment {
    pub(super) start: TextSize,
    pub(super) from: Place,
    pub(super) kind: SegmentKind,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum SegmentKind {
    /// A copy of `from`.
    Verbatim,
    /// The character that `from` refers to.
    Character,
    /// A copy of the text of the entity that `from` refers to.
    Entity(TextId),
}

#[derive(Debug)]
pub(super) struct Text {
    pub(super) body: Body,
    /// The range without a file's byte order mark and text declaration.
    pub(super) replacement: TextRange,
}

impl Body {
    fn as_str(&self) -> &str {
        match self {
            Self::File(_, source) => source.text(),
            Self::Value { text, .. } => text,
        }
    }

    fn replacement(&self) -> TextRange {
        let whole = TextRange::up_to(TextSize::of(self.as_str()));
        let Self::File(_, source) = self else { return whole };
        let is_preamble = |text: &str| {
            text == "\u{FEFF}" || text.strip_prefix("<?xml").is_some_and(|rest| chars::space_len(rest) > 0)
        };
        let preamble =
            source.root().children().map_while(|child| child.as_token().filter(|token| is_preamble(token.text())));
        preamble.last().map_or(whole, |token| TextRange::new(token.range().end(), whole.end()))
    }
}

impl Text {
    pub(super) fn as_str(&self) -> &str {
        self.body.as_str()
    }
}

#[derive(Debug, Default)]
pub(super) struct Texts {
    texts: Vec<Arc<Text>>,
    /// The place of each reference.
    uses: Vec<Place>,
}

impl Texts {
    pub(super) fn add(&mut self, body: Body) -> TextId {
        self.texts.push(Arc::new(Text { replacement: body.replacement(), body }));
        TextId(self.texts.len() as u32 - 1)
    }

    pub(super) fn add_use(&mut self, reference: Place) -> UseId {
        self.uses.push(reference);
        UseId(self.uses.len() as u32 - 1)
    }

    pub(super) fn get(&self, TextId(index): TextId) -> &Arc<Text> {
        &self.texts[index as usize]
    }

    pub(super) fn at(&self, place: Place) -> &str {
        &self.get(place.text).as_str()[place.range]
    }

    /// The file from which relative system identifiers in a text start.
    pub(super) fn base(&self, text: TextId) -> &Found {
        match &self.get(text).body {
            Body::File(found, _) => found,
            Body::Value { literal, .. } => self.base(literal.text),
        }
    }

    pub(super) fn span(&self, place: Place) -> Span {
        self.written(place, &mut |_| {})
    }

    /// The outermost reference through which `place` came into its declaration.
    pub(super) fn outermost_use(&self, place: Place) -> Option<Place> {
        self.uses_around(place).last()
    }

    fn uses_around(&self, place: Place) -> impl Iterator<Item = Place> {
        let reference = |place: &Place| place.within.map(|UseId(index)| self.uses[index as usize]);
        std::iter::successors(reference(&place), reference)
    }

    /// Where `place` is written, and the innermost of the references that brought it.
    pub(super) fn trace(&self, place: Place, steps: &mut Steps) -> (Span, Option<StepId>) {
        let mut references: Vec<_> = self.uses_around(place).collect();
        references.reverse();
        let span = self.written(place, &mut |reference| references.push(reference));
        let via = references.into_iter().fold(None, |outer, reference| {
            let name = Symbol::new(self.at(reference).trim_matches(['%', ';']));
            Some(steps.push(Step { kind: StepKind::Entity, name, span: self.span(reference), outer }))
        });
        (span, via)
    }

    /// Follows a place back through entity values. `passed` hears of each reference on the way.
    fn written(&self, mut place: Place, passed: &mut dyn FnMut(Place)) -> Span {
        loop {
            let (segments, literal) = match &self.get(place.text).body {
                Body::File(found, _) => return Span::in_file(found.file, place.range),
                Body::Value { segments, literal, .. } => (segments, *literal),
            };
            // A name glued from a prefix and a local part is found where its last character is.
            let Some(segment) =
                segments[..segments.partition_point(|segment| segment.start < place.range.end())].last()
            else {
                place = literal;
                continue;
            };
            let inside = TextRange::new(place.range.start().max(segment.start), place.range.end()) - segment.start;
            place = match segment.kind {
                SegmentKind::Verbatim => segment.from.with_range(inside + segment.from.range.start()),
                SegmentKind::Character => segment.from,
                SegmentKind::Entity(text) => {
                    passed(segment.from);
                    Place::new(text, inside + self.get(text).replacement.start())
                }
            };
        }
    }
}
