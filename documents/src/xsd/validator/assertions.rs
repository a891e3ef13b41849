//! Where XPath comes in: type alternatives, and the assertions of complex and simple types.

use hedgerow_schema::datatypes::{Invalid, Severity, SimpleType, Valid};
use hedgerow_schema::{Code, Finding};

use super::attributes::unwritten;
use super::values::Given;
use super::{Assessment, Frame};
use crate::reader::{EndTag, StartTag};
use crate::validation::wording::quote;
use crate::xsd::definitions::{Content, Element, Type, TypeId};
use crate::xsd::xpath::{Engine, Failure, Test, Typed};

pub(super) const ON_VALUES: &str = "cvc-assertions-valid";

/// How much of an element the tests can see.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sight {
    None,
    /// It is in the tree, but its own assertions do not look at its content.
    Seen,
    /// Its own assertions look at its content.
    Watched,
}

/// The finding for an assertion that did not hold. `failed` makes the one for an assertion that is false.
fn refusal(test: &Test, outcome: Result<bool, Failure>, failed: impl FnOnce() -> Finding) -> Option<Finding> {
    if matches!(outcome, Ok(true)) {
        return None;
    }
    let finding =
        Finding { code: Code::Assertion, related: Vec::new(), ..failed() }.with_related(test.span, "asserted here");
    Some(match outcome {
        Ok(_) => finding,
        Err(Failure::Dynamic(error)) => finding.with_note(format!("it raises the error {error}")),
        Err(failure) => test.undecided(&failure, finding.span).unwrap_or(finding),
    })
}

impl<'d> Assessment<'d> {
    pub(super) fn engine(&mut self) -> &mut Engine<'d> {
        self.engine.get_or_insert_with(|| Box::new(Engine::new(self.definitions)))
    }

    #[inline]
    pub(super) fn select_type(&mut self, tag: &StartTag, element: &'d Element) -> TypeId {
        if element.alternatives.is_empty() { element.declared } else { self.select_alternative(tag, element) }
    }

    fn select_alternative(&mut self, tag: &StartTag, element: &'d Element) -> TypeId {
        let engine = self.engine.get_or_insert_with(|| Box::new(Engine::new(self.definitions)));
        engine.tree.open(tag, true);
        // A later attribute replaces an earlier one of the same name.
        self.inherited
            .iter()
            .for_each(|inherited| engine.tree.attribute(unwritten(inherited.name), &inherited.value, None));
        tag.attributes().for_each(|attribute| engine.tree.attribute(attribute.name, attribute.value, None));
        let mut undecided = None;
        let selected = element.alternatives.iter().find(|(test, _)| {
            test.as_ref().is_none_or(|test| {
                engine.holds_of_element(test, None).unwrap_or_else(|failure| {
                    undecided = test.undecided(&failure, tag.context.span(tag.name_range));
                    undecided.is_some()
                })
            })
        });
        engine.tree.close(None);
        let Some(finding) = undecided else { return selected.map_or(element.declared, |&(_, of)| of) };
        self.report(finding, "cvc-xpath");
        self.definitions.no_type
    }

    #[inline]
    pub(super) fn open_in_tree(&mut self, tag: &StartTag, of: &Type) -> Sight {
        if self.watchers == 0 && of.asserts.is_empty() {
            return Sight::None;
        }
        self.engine().tree.open(tag, !of.asserts.is_empty());
        let is_watched = of.asserts.iter().any(Test::reads_content);
        self.watchers += usize::from(is_watched);
        if is_watched { Sight::Watched } else { Sight::Seen }
    }

    /// An element that is invalid already is not tested, as its assertions would fail for the same cause.
    pub(super) fn close_in_tree(&mut self, frame: &Frame<'d>, tag: &EndTag, value: Option<Box<Valid>>) {
        self.watchers -= usize::from(frame.sight == Sight::Watched);
        let is_tested = self.faults == frame.faults || self.definitions.has_rival;
        for test in frame.of.asserts.iter().filter(|_| is_tested) {
            let outcome = self.engine().holds_of_element(test, value.as_deref());
            let failed = || {
                let headline = format!("`<{}>` does not meet the assertion {}", tag.name.written, test.quoted());
                Finding::error(Code::Assertion, tag.context.span(tag.name_range), headline)
            };
            self.findings
                .extend(refusal(test, outcome, failed).map(|finding| finding.with_constraint("cvc-assertion")));
        }
        let typed = match (&frame.of.content, value) {
            _ if frame.is_nilled => Typed::Nilled,
            (_, Some(valid)) => Typed::Value(valid),
            (Content::Empty, _) => Typed::Empty,
            (Content::Elements(children), _) if !children.is_mixed => Typed::ElementOnly,
            _ => Typed::Text,
        };
        let kept = (self.watchers > 0).then_some((frame.of.id, typed));
        self.engine().tree.close(kept);
    }

    /// The first assertion of `part` that a value does not meet, as a finding and for the datatype's own reasoning.
    pub(super) fn failed_assertion(
        &mut self,
        given: &Given<'_, 'd>,
        part: &SimpleType,
        valid: &Valid,
    ) -> Option<Box<(Finding, Invalid)>> {
        let definitions = self.definitions;
        definitions.assertions(definitions.part(given.of, part)?).iter().find_map(|test| {
            let why = || format!("{} does not meet the assertion {}", quote(&valid.normalized), test.quoted());
            let finding = refusal(test, self.engine().holds_of_value(test, valid), || (given.describe)(&why()))?;
            let severity = if finding.withholds_verdict { Severity::Limit } else { Severity::Error };
            Some(Box::new((finding, Invalid { severity, constraint: ON_VALUES, message: why() })))
        })
    }
}
