//! Builds an entity's replacement text from its literal (XML 1.0, section 4.5).

use hedgerow_syntax::reference::{self, Reference};
use hedgerow_syntax::{TextSize, chars};

use super::reading::{Entry, Reading};
use super::texts::{Body, Place, Segment, SegmentKind, TextId, Texts};
use super::tokens::ExternalId;
use crate::Code;

#[derive(Debug)]
pub(super) enum Value {
    Text(TextId),
    /// Not read until it is used.
    External(Box<ExternalId>),
    Opened(TextId, Box<ExternalId>),
    /// The cause has been reported, so its uses are not.
    Unknown,
}

impl Value {
    pub(super) fn shown<'v>(&'v self, texts: &'v Texts) -> Option<&'v str> {
        match self {
            Self::Text(text) => Some(texts.get(*text).as_str()),
            Self::External(external) | Self::Opened(_, external) => Some(&external.system),
            Self::Unknown => None,
        }
    }
}

impl Reading<'_> {
    /// Replaces character references and parameter entities. `literal` is the text between the quotes.
    pub(super) fn replacement_text(&mut self, literal: Place) -> Option<Body> {
        let source = self.dtd.texts.get(literal.text).clone();
        let written = &source.as_str()[literal.range];
        let (mut text, mut segments) = (String::with_capacity(written.len()), Vec::new());
        let mut append = |from: Place, kind: SegmentKind, more: &str| {
            if !more.is_empty() {
                segments.push(Segment { start: TextSize::of(&text), from, kind });
                text.push_str(more);
            }
        };
        let (mut copied, mut is_whole) = (0, true);
        for at in memchr::memchr2_iter(b'%', b'&', written.as_bytes()) {
            let reference = match written.as_bytes()[at] {
                b'&' => reference::read(&written[at..]).map(|(reference, length)| (Some(reference), length)),
                _ => match chars::name_len(&written[at + 1..]) {
                    length if length > 0 && written[at + 1 + length..].starts_with(';') => Ok((None, length + 2)),
                    _ => Err(
                        "this `%` starts no complete reference such as `%name;`; a bare `%` has to be written `&#37;`",
                    ),
                },
            };
            let (reference, length) = match reference {
                Ok((Some(Reference::Entity(_) | Reference::Predefined(_)), _)) => continue,
                Ok(reference) => reference,
                Err(why) => {
                    self.report(Code::Syntax, literal.part(at, at + 1), why);
                    return None;
                }
            };
            append(literal.part(copied, at), SegmentKind::Verbatim, &written[copied..at]);
            copied = at + length;
            let place = literal.part(at, copied);
            if let Some(Reference::Character(c)) = reference {
                if self.entry == Entry::Document && !chars::is_char(c) {
                    self.report(Code::Syntax, place, chars::illegal_message(c));
                }
                append(place, SegmentKind::Character, c.encode_utf8(&mut [0; 4]));
                continue;
            }
            self.forbid_in_internal_subset(place);
            match self.entity_in_literal(place) {
                Some(id) => {
                    let inner = self.dtd.texts.get(id);
                    append(place, SegmentKind::Entity(id), &inner.as_str()[inner.replacement]);
                }
                None => is_whole = false,
            }
        }
        append(literal.part(copied, written.len()), SegmentKind::Verbatim, &written[copied..]);
        is_whole.then_some(Body::Value { text, segments, literal })
    }

    /// The text of an entity that is used in a literal, where references in it count again.
    fn entity_in_literal(&mut self, reference: Place) -> Option<TextId> {
        let id = self.entity_text(reference)?;
        let text = self.dtd.texts.get(id);
        let (written, whole) = (text.as_str(), Place::new(id, text.replacement));
        let is_reference = |at: usize| match written[at..].split_at(1) {
            ("&", rest) => rest.starts_with('#'),
            (_, rest) => rest[chars::name_len(rest)..].starts_with(';') && !rest.starts_with(';'),
        };
        if !memchr::memchr2_iter(b'%', b'&', written.as_bytes()).any(is_reference) {
            return Some(id);
        }
        self.open.push(id);
        let body = self.replacement_text(whole);
        self.open.pop();
        Some(self.dtd.texts.add(body?))
    }
}
