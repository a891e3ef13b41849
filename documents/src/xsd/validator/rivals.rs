//! A child that several declarations match, in a schema that breaks Unique Particle Attribution.
//!
//! The declarations agree on the type, but may differ in `nillable`, `default` and `fixed`. Those that the
//! child does not meet drop out, at its start tag and at its end tag, and with them the ways on from there.

use hedgerow_grammar::Name;

use super::governing::says_nil;
use super::{Assessment, Child, Frame};
use crate::reader::{EndTag, StartTag};
use crate::xsd::automaton::{State, States};
use crate::xsd::definitions::Element;

/// What a child may be, and where its parent then stands.
pub(super) struct Rival<'d> {
    pub child: Child<'d>,
    pub state: State,
}

impl Child<'_> {
    /// Whether both are declared, and one may refuse an element that the other accepts.
    pub(super) fn competes_with(&self, other: &Self) -> bool {
        let (Self::Declared { element: one, .. }, Self::Declared { element: other, .. }) = (self, other) else {
            return false;
        };
        one.id != other.id && (one.is_nillable != other.is_nillable || one.preset.is_some() || other.preset.is_some())
    }
}

impl<'d> Assessment<'d> {
    /// Keeps the rivals that are met, and gives the first. If none is, all stay, so that the first is reported.
    fn narrow(&mut self, rivals: &mut Vec<Rival<'d>>, is_met: impl Fn(&Element) -> bool) -> Option<Child<'d>> {
        let stays = |rival: &Rival| !matches!(rival.child, Child::Declared { element, .. } if !is_met(element));
        let first = rivals.iter().find(|rival| rival.child.is_declared() && stays(rival))?.child;
        rivals.retain(stays);
        let mut states = States::default();
        rivals.iter().for_each(|rival| _ = states.add(rival.state.clone()));
        self.frames.last_mut()?.states = states;
        Some(first)
    }

    pub(super) fn narrow_by_start(&mut self, rivals: &mut Vec<Rival<'d>>, tag: &StartTag) -> Option<Child<'d>> {
        let nil = tag.attribute(Name::new(self.definitions.xsi.as_str(), "nil"))?;
        self.narrow(rivals, |element| element.is_nillable && !(says_nil(&nil) && element.fixed().is_some()))
    }

    /// The frame is off the stack.
    pub(super) fn narrow_by_end(&mut self, frame: &mut Frame<'d>, tag: &EndTag) {
        let (text, simple, mut rivals) = (self.text.clone(), frame.of.simple(), std::mem::take(&mut frame.rivals));
        let value = simple
            .map(|simple| simple.datatype.validate(&text, &|prefix| tag.context.namespace(prefix).map(str::to_owned)));
        let is_met = |element: &Element| match element.fixed() {
            _ if frame.is_nilled => true,
            _ if !frame.has_text && !frame.has_children => element.preset.is_some() || !matches!(value, Some(Err(_))),
            None => true,
            Some(fixed) => match (&fixed.value, &value) {
                (Some(fixed), Some(Ok(valid))) => *fixed == valid.value,
                _ => !frame.has_children && *fixed.literal == text,
            },
        };
        if let Some(Child::Declared { element, .. }) = self.narrow(&mut rivals, is_met) {
            frame.element = Some(element);
        }
    }
}
