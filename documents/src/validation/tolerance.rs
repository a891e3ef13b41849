//! `--tolerate`, for every schema language: judges the derivation that each element uses, and records it.

use std::sync::Arc;

use hedgerow_analysis::derivation::{Judge, Usage, Verdict};
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::{Expected, ExpectedAttribute, Sink, Validator};
use crate::reader::{Aside, EndTag, StartTag, Text};

/// The judge's answers for one document, so that asking again takes no lock.
pub(super) struct Verdicts<'v> {
    judge: &'v Judge,
    known: FxHashMap<Usage, Arc<Verdict>>,
}

impl<'v> Verdicts<'v> {
    pub(super) fn new(judge: &'v Judge) -> Self {
        Self { judge, known: FxHashMap::default() }
    }

    pub(super) fn of(&mut self, usage: Usage) -> &Verdict {
        self.known.entry(usage).or_insert_with(|| self.judge.judge(usage))
    }

    /// Records the derivation of the element with this index and name, and reports one that is not tolerated.
    pub(super) fn apply(&mut self, usage: Usage, index: usize, name_range: TextRange, sink: &mut Sink) {
        if (usage.head, usage.xsi_type, usage.next) == (None, None, None) {
            return;
        }
        let is_strict = self.judge.is_strict();
        let verdict = self.of(usage);
        if let Some(typed) = sink.typed(index) {
            typed.derivation = verdict.kinds().map(|kind| kind.to_string()).collect();
        }
        if let Some(finding) = verdict.finding(sink.span(name_range)).filter(|_| is_strict) {
            sink.report(finding);
        }
    }
}

/// A validator whose substitutes and `xsi:type`s are judged.
pub(super) struct Tolerant<'v> {
    inner: &'v mut dyn Validator,
    verdicts: Verdicts<'v>,
}

impl<'v> Tolerant<'v> {
    pub(super) fn new(inner: &'v mut dyn Validator, judge: &'v Judge) -> Self {
        Self { inner, verdicts: Verdicts::new(judge) }
    }
}

impl Validator for Tolerant<'_> {
    fn start(&mut self, tag: &StartTag, sink: &mut Sink) {
        self.inner.start(tag, sink);
        if let Some(usage) = self.inner.usage() {
            self.verdicts.apply(usage, tag.index, tag.name_range, sink);
        }
    }

    fn text(&mut self, text: &Text, sink: &mut Sink) {
        self.inner.text(text, sink);
    }

    fn end(&mut self, tag: &EndTag, sink: &mut Sink) {
        self.inner.end(tag, sink);
    }

    fn aside(&mut self, aside: &Aside, sink: &mut Sink) {
        self.inner.aside(aside, sink);
    }

    fn finish(&mut self, sink: &mut Sink) {
        self.inner.finish(sink);
    }

    fn expected(&mut self) -> Expected {
        self.inner.expected()
    }

    fn expected_attributes(&mut self, tag: &StartTag) -> Vec<ExpectedAttribute> {
        self.inner.expected_attributes(tag)
    }
}
