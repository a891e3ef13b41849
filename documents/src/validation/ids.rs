//! The IDs of one document and the references to them, for every schema language.

use hedgerow_schema::{Code, Finding};
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::Sink;
use super::wording::quote;

#[derive(Default)]
pub(crate) struct Ids {
    defined: FxHashMap<Box<str>, TextRange>,
    /// The first reference to each ID that is not defined yet.
    awaited: FxHashMap<Box<str>, TextRange>,
}

impl Ids {
    /// Reports an ID that was defined before.
    pub(crate) fn define(&mut self, id: &str, range: TextRange, constraint: &'static str, sink: &mut Sink) {
        if let Some(&first) = self.defined.get(id) {
            let finding =
                Finding::error(Code::Identity, sink.span(range), format!("the ID {} is used twice", quote(id)));
            return sink.report(finding.with_related(sink.span(first), "first used here").with_constraint(constraint));
        }
        let id = self.awaited.remove_entry(id).map_or_else(|| id.into(), |(id, _)| id);
        self.defined.insert(id, range);
    }

    pub(crate) fn refer(&mut self, id: &str, range: TextRange) {
        if !self.defined.contains_key(id) && !self.awaited.contains_key(id) {
            self.awaited.insert(id.into(), range);
        }
    }

    /// Where an ID was first defined.
    pub(crate) fn place_of(&self, id: &str) -> Option<TextRange> {
        self.defined.get(id).copied()
    }

    /// Drops the references to what may be an ID in a part of the document that could not be typed.
    pub(crate) fn excuse(&mut self, id: &str) {
        self.awaited.remove(id);
    }

    /// Reports each ID that was referred to and never defined.
    pub(crate) fn finish(&mut self, constraint: &'static str, sink: &mut Sink) {
        let mut dangling: Vec<_> = self.awaited.drain().map(|(id, range)| (range.start(), id, range)).collect();
        dangling.sort_unstable_by(|one, other| (one.0, &one.1).cmp(&(other.0, &other.1)));
        for (_, id, range) in dangling.into_iter().take(super::sink::MOST_FINDINGS) {
            let headline = format!("no element has the ID {}", quote(&id));
            sink.report(Finding::error(Code::Identity, sink.span(range), headline).with_constraint(constraint));
        }
    }
}
