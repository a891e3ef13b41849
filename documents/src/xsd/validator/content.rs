//! The text of an element, and what can only be judged at its end tag.

use hedgerow_schema::datatypes::Valid;

use super::values::{Given, Read};
use super::{Assessment, Frame, Sight};
use crate::reader::{EndTag, Text};
use crate::validation::Sink;
use crate::validation::wording::{incomplete, invalid_text, unexpected_text};
use crate::xsd::definitions::{Content, Preset};
use crate::xsd::identity::Found;

impl<'d> Assessment<'d> {
    #[inline]
    pub(super) fn take_text(&mut self, text: &Text) {
        let Some(frame) = self.frames.last_mut().filter(|_| !text.text.is_empty()) else { return };
        frame.has_text = true;
        match &frame.of.content {
            _ if frame.is_nilled => return self.refuse_text(text, "cvc-elt.3.2.1"),
            Content::Elements(children) if !children.is_mixed && text.is_blank => return,
            Content::Elements(children) if !children.is_mixed => return self.refuse_text(text, "cvc-complex-type.2.3"),
            Content::Empty => return self.refuse_text(text, "cvc-complex-type.2.1"),
            _ if frame.is_lost => self.excuse(text.text),
            _ if frame.collects_text && !frame.has_children => {
                self.text.push_str(text.text);
                self.text_range = Some(self.text_range.map_or(text.range, |so_far| so_far.cover(text.range)));
            }
            _ => {}
        }
        if self.watchers > 0 {
            self.engine().tree.text(text.text);
        }
    }

    #[cold]
    fn refuse_text(&mut self, text: &Text, constraint: &'static str) {
        let Some(frame) = self.frames.last_mut() else { return };
        if !std::mem::replace(&mut frame.has_stray_content, true) {
            let frame = &self.frames[self.frames.len() - 1];
            self.report(unexpected_text(text, &self.expected_in(frame), frame.declared()), constraint);
        }
    }

    /// Gives the value of simple content, if it is valid and has been built. The frame is off the stack.
    #[inline]
    pub(super) fn check_content(&mut self, frame: &Frame<'d>, tag: &EndTag, sink: &mut Sink) -> Option<Box<Valid>> {
        let preset = frame.element.and_then(|element| element.preset.as_ref());
        let found = match &frame.of.content {
            Content::Skipped | Content::TooLarge => return None,
            Content::Simple(_) if frame.is_nilled => Found::Nil,
            Content::Simple(_) if frame.has_children => Found::Invalid,
            Content::Simple(_) if !frame.collects_text => return None,
            Content::Simple(_) => return self.check_text(frame, preset, tag, sink),
            _ if frame.is_nilled => Found::Complex,
            content => {
                if let Content::Elements(children) = content
                    && frame.doubt == 0
                    && !children.automaton.may_end(&frame.states)
                {
                    self.report(incomplete(tag, &self.expected_in(frame), frame.declared()), "cvc-complex-type.2.4");
                } else if let Some(preset) = preset {
                    self.check_preset_of_complex(frame, preset, tag);
                }
                Found::Complex
            }
        };
        if self.identity.has_targets() {
            let is_nillable = frame.element.is_some_and(|element| element.is_nillable);
            self.identity.fill(&self.identity.hits(None), found, is_nillable, tag.name_range, sink);
        }
        None
    }

    #[inline]
    fn check_text(
        &mut self,
        frame: &Frame<'d>,
        preset: Option<&'d Preset>,
        tag: &EndTag,
        sink: &mut Sink,
    ) -> Option<Box<Valid>> {
        let (text, range) = (std::mem::take(&mut self.text), self.text_range.unwrap_or(tag.name_range));
        let supplied = preset.filter(|_| !frame.has_text);
        let given = Given {
            of: frame.of,
            text: supplied.map_or(&text, |preset| &preset.literal),
            range,
            context: tag.context,
            preset,
            is_supplied: supplied.is_some(),
            fixed_rule: "cvc-elt.5.2.2",
            needs_value: frame.sight != Sight::None || sink.wants_types(),
            describe: &|why| {
                invalid_text(tag.context, range, why, frame.element.map(|element| element.span).or(frame.of.span))
            },
        };
        let read = self.read(&given, sink);
        if self.identity.has_targets() {
            let is_nillable = frame.element.is_some_and(|element| element.is_nillable);
            self.fill_fields(&self.identity.hits(None), &given, &read, is_nillable, sink);
        }
        if given.is_supplied && self.watchers > 0 {
            self.engine().tree.text(given.text);
        }
        self.text = text;
        let Read::Value(valid) = read else { return None };
        if let Some(typed) = sink.typed(tag.index) {
            typed.value = Some(self.reading(frame.of, &valid));
        }
        Some(valid)
    }

    /// A default or fixed value of an element without simple content is plain text.
    fn check_preset_of_complex(&mut self, frame: &Frame<'d>, preset: &'d Preset, tag: &EndTag) {
        let is_empty = !frame.has_text && !frame.has_children;
        let (why, range, constraint) = if is_empty && !frame.of.is_mixed() {
            let why = format!(
                "the value that the declaration supplies is text, which {} does not allow",
                self.definitions.phrase(frame.of)
            );
            (why, tag.name_range, "cvc-elt.5.1.1")
        } else if preset.is_fixed && frame.has_children {
            ("found child elements, but the value is fixed".to_owned(), tag.name_range, "cvc-elt.5.2.2.1")
        } else if preset.is_fixed && !is_empty && frame.of.is_mixed() && self.text != *preset.literal {
            (preset.mismatch(&self.text), self.text_range.unwrap_or(tag.name_range), "cvc-elt.5.2.2")
        } else {
            if is_empty && self.watchers > 0 {
                self.engine().tree.text(&preset.literal);
            }
            return;
        };
        self.report(invalid_text(tag.context, range, why, Some(preset.span)), constraint);
    }
}
