//! `--derived`, for every schema language: each element may follow its type in either of two versions.
//!
//! Source: "Derivation, tolerance and validity". A node is valid if its children fit a tolerated
//! derivation of its type, and each child is valid in turn.
//!
//! Invariant: both validators see every event, and what they report is held back for the element that it is
//! about. An element that both declare chooses its version at its end tag. One that only one declares goes
//! with its parent. IDs and keys follow the new version if any element does.
//!
//! Cost: that of the two validators.

use hedgerow_analysis::derivation::{Judge, Usage};
use hedgerow_schema::{Code, Finding};

use super::sink::MOST_FINDINGS;
use super::tolerance::Verdicts;
use super::{Expected, ExpectedAttribute, Sink, TypedElement, Validator};
use crate::reader::{Aside, EndTag, StartTag, Text};

const OLD: usize = 0;
const NEW: usize = 1;

/// What one version makes of an open element.
#[derive(Default)]
struct Reading {
    usage: Option<Usage>,
    own: Vec<Finding>,
    /// Those of the descendants that go with it.
    carried: Vec<Finding>,
}

#[derive(Default)]
struct Open {
    index: usize,
    readings: [Reading; 2],
    /// What the new version records, while the sink has what the old one does.
    typed: TypedElement,
}

pub(super) struct Versions<'v> {
    validators: [&'v mut dyn Validator; 2],
    verdicts: Verdicts<'v>,
    /// The document comes first. It follows the old version, so a root has to be an old one.
    open: Vec<Open>,
    identity: [Vec<Finding>; 2],
    follows_new: bool,
}

fn hold(held: &mut Vec<Finding>, findings: impl IntoIterator<Item = Finding>) {
    held.extend(findings.into_iter().take(MOST_FINDINGS.saturating_sub(held.len())));
}

impl Open {
    fn swap_types(&mut self, sink: &mut Sink) {
        if let Some(typed) = sink.typed(self.index) {
            std::mem::swap(typed, &mut self.typed);
        }
    }
}

impl<'v> Versions<'v> {
    pub(super) fn new(old: &'v mut dyn Validator, new: &'v mut dyn Validator, judge: &'v Judge) -> Self {
        let (open, identity) = (vec![Open { index: usize::MAX, ..Open::default() }], Default::default());
        Self { validators: [old, new], verdicts: Verdicts::new(judge), open, identity, follows_new: false }
    }

    /// Gives an event to both validators. At a start tag, a child that does not fit is its parent's fault.
    fn both(&mut self, is_start: bool, sink: &mut Sink, event: impl Fn(&mut dyn Validator, &mut Sink)) {
        let innermost = self.open.len() - 1;
        for version in [OLD, NEW] {
            let findings = sink.capture(|sink| event(self.validators[version], sink));
            self.open[innermost].swap_types(sink);
            for finding in findings {
                let held = match finding.code {
                    Code::Identity => &mut self.identity[version],
                    Code::Content if is_start => &mut self.open[innermost - 1].readings[version].own,
                    _ => &mut self.open[innermost].readings[version].own,
                };
                hold(held, [finding]);
            }
        }
    }

    /// The version that has less to say against an element. One that is not tolerated has to fit wholly.
    fn choose(&mut self, [old, new]: &[Reading; 2], as_new: Usage, sink: &Sink) -> usize {
        let faults = |reading: &Reading| (reading.own.len(), reading.carried.len());
        let is_tolerated =
            |verdicts: &mut Verdicts| verdicts.of(as_new).finding(sink.span(Default::default())).is_none();
        if faults(new) < faults(old) && (new.own.is_empty() || is_tolerated(&mut self.verdicts)) { NEW } else { OLD }
    }
}

impl Validator for Versions<'_> {
    fn start(&mut self, tag: &StartTag, sink: &mut Sink) {
        let typed = sink.typed(tag.index).cloned().unwrap_or_default();
        self.open.push(Open { index: tag.index, typed, ..Open::default() });
        self.both(true, sink, |validator, sink| validator.start(tag, sink));
        let innermost = self.open.len() - 1;
        for version in [OLD, NEW] {
            self.open[innermost].readings[version].usage = self.validators[version].usage();
        }
    }

    fn text(&mut self, text: &Text, sink: &mut Sink) {
        self.both(false, sink, |validator, sink| validator.text(text, sink));
    }

    fn aside(&mut self, aside: &Aside, sink: &mut Sink) {
        self.both(false, sink, |validator, sink| validator.aside(aside, sink));
    }

    fn end(&mut self, tag: &EndTag, sink: &mut Sink) {
        self.both(false, sink, |validator, sink| validator.end(tag, sink));
        let Some(mut element) = self.open.pop() else { return };
        let Some((old, new)) = element.readings[OLD].usage.zip(element.readings[NEW].usage) else {
            match element.readings[OLD].usage {
                Some(old) => self.verdicts.apply(old, tag.index, tag.name_range, sink),
                None if !element.typed.types.is_empty() => element.swap_types(sink),
                None => {}
            }
            let parent = self.open.last_mut().into_iter().flat_map(|parent| &mut parent.readings);
            for (parent, Reading { own, carried, .. }) in parent.zip(element.readings) {
                hold(&mut parent.carried, own.into_iter().chain(carried));
            }
            return;
        };
        let as_new = Usage { next: Some(new.declaration), ..old };
        let version = self.choose(&element.readings, as_new, sink);
        if version == NEW {
            self.follows_new = true;
            element.swap_types(sink);
        }
        self.verdicts.apply([old, as_new][version], tag.index, tag.name_range, sink);
        let Reading { own, carried, .. } = std::mem::take(&mut element.readings[version]);
        own.into_iter().chain(carried).for_each(|finding| sink.report(finding));
    }

    fn finish(&mut self, sink: &mut Sink) {
        self.both(false, sink, |validator, sink| validator.finish(sink));
        let Reading { own, carried, .. } = std::mem::take(&mut self.open[0].readings[OLD]);
        let identity = std::mem::take(&mut self.identity[usize::from(self.follows_new)]);
        own.into_iter().chain(carried).chain(identity).for_each(|finding| sink.report(finding));
    }

    fn expected(&mut self) -> Expected {
        self.validators[OLD].expected()
    }

    fn expected_attributes(&mut self, tag: &StartTag) -> Vec<ExpectedAttribute> {
        self.validators[OLD].expected_attributes(tag)
    }
}
