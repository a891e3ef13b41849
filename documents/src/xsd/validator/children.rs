//! Fits each child into the content model of its parent, and finds the way back after one that does not fit.
//!
//! A misfit may be an extra child, or may show that something before it is missing. Both guesses are
//! followed, and until a few children have fitted again only a name that the model lacks is reported.

use hedgerow_grammar::Spent;
use hedgerow_schema::files::Limit;
use hedgerow_schema::{Code, Finding};

use super::{Assessment, Child, Frame};
use crate::reader::StartTag;
use crate::validation::wording::{unexpected_element, with_declaration};
use crate::xsd::definitions::{Children, Content};

const CHILDREN_IN_DOUBT: u8 = 2;
/// How many of the leaves with its name a misfit is tried at.
const MOST_GUESSES: usize = 32;

impl Frame<'_> {
    /// The place in the schema that says what the element may hold.
    pub(super) fn declared(&self) -> Option<hedgerow_schema::Span> {
        self.of.span.or(self.element.map(|element| element.span))
    }
}

impl<'d> Assessment<'d> {
    #[inline]
    pub(super) fn admit(&mut self, tag: &StartTag) -> Child<'d> {
        let Some(frame) = self.frames.last_mut() else {
            let element = self.definitions.global_element(tag.name.name);
            return element.map_or(Child::Undeclared, |element| Child::Declared { element, head: None });
        };
        frame.has_children = true;
        let of = frame.of;
        match &of.content {
            Content::Skipped | Content::TooLarge if frame.is_lost => Child::Lost,
            Content::Skipped | Content::TooLarge => Child::Skipped,
            Content::Elements(children) if !frame.is_nilled => {
                match self.ways.step(of.id, children, &mut frame.states, tag.name.name) {
                    Ok(Some(child)) => {
                        frame.doubt = frame.doubt.saturating_sub(1);
                        child
                    }
                    Ok(None) => self.recover(tag, children),
                    Err(Spent) => self.give_up(tag),
                }
            }
            _ => self.refuse_child(tag),
        }
    }

    fn parent(&mut self) -> &mut Frame<'d> {
        self.frames.last_mut().expect("a child has a parent")
    }

    fn report_misfit(&mut self, tag: &StartTag, constraint: &'static str) {
        let frame = &self.frames[self.frames.len() - 1];
        let mut finding = unexpected_element(tag, &self.expected_in(frame), frame.declared());
        if frame.is_nilled {
            finding = finding.with_note("an element with `xsi:nil=\"true\"` has to be empty");
        }
        self.report(finding, constraint);
    }

    #[cold]
    fn refuse_child(&mut self, tag: &StartTag) -> Child<'d> {
        let frame = self.parent();
        let constraint = match frame.of.content {
            _ if frame.is_nilled => "cvc-elt.3.2.1",
            Content::Simple(_) if frame.of.is_simple => "cvc-type.3.1.2",
            Content::Simple(_) => "cvc-complex-type.2.2",
            _ => "cvc-complex-type.2.1",
        };
        if !std::mem::replace(&mut frame.has_stray_content, true) {
            self.report_misfit(tag, constraint);
        }
        Child::Lost
    }

    #[cold]
    fn recover(&mut self, tag: &StartTag, children: &'d Children) -> Child<'d> {
        let name = tag.name.name;
        let leaves: Vec<_> = children.matching(name, self.definitions).take(MOST_GUESSES).collect();
        if self.parent().doubt == 0 || leaves.is_empty() {
            self.report_misfit(tag, "cvc-complex-type.2.4");
        }
        let frame = self.parent();
        frame.doubt = CHILDREN_IN_DOUBT;
        for state in leaves.iter().filter_map(|&leaf| children.automaton.resume_at(leaf)) {
            frame.states.add(state);
        }
        let within = frame.of.id;
        match leaves.first().map(|leaf| Child::at(self.definitions, within, &children.leaves[leaf], name)) {
            Some(declared @ Child::Declared { .. }) => declared,
            _ => self
                .definitions
                .global_element(name)
                .map_or(Child::Lost, |element| Child::Declared { element, head: None }),
        }
    }

    #[cold]
    fn give_up(&mut self, tag: &StartTag) -> Child<'d> {
        let (no_type, frame) = (self.definitions.get(self.definitions.no_type), self.parent());
        let parent = tag.context.parent().unwrap_or_default();
        let headline =
            format!("the rest of `<{parent}>` is not validated: its children fit its model in too many ways");
        let finding = Finding::error(Code::Limit, tag.context.span(tag.name_range), headline)
            .with_help(Limit::AutomatonSize.help());
        let finding = with_declaration(finding, frame.declared());
        (frame.of, frame.is_lost) = (no_type, true);
        self.ways.rivals.clear();
        self.report(finding, "cvc-complex-type.2.4");
        Child::Lost
    }
}
