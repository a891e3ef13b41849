//! Where a validator puts its findings and its types.

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Finding, Span};
use hedgerow_syntax::TextRange;

use super::TypedElement;
use super::types::Types;

/// Reading stops after this many findings in one document.
pub(crate) const MOST_FINDINGS: usize = 1_000;

pub(crate) struct Sink {
    pub(super) file: FileId,
    pub(super) findings: Vec<Finding>,
    /// `None` unless types were asked for.
    pub(super) types: Option<Types>,
}

impl Sink {
    /// A place in the document.
    pub(crate) fn span(&self, range: TextRange) -> Span {
        Span::in_file(self.file, range)
    }

    pub(crate) fn report(&mut self, finding: Finding) {
        if !self.is_full() {
            self.findings.push(finding);
        }
    }

    /// Whether further findings would be dropped. No event follows once it is.
    pub(crate) fn is_full(&self) -> bool {
        self.findings.len() >= MOST_FINDINGS
    }

    /// Gives what `judge` reports, in place of keeping it.
    pub(crate) fn capture(&mut self, judge: impl FnOnce(&mut Self)) -> Vec<Finding> {
        let kept = std::mem::take(&mut self.findings);
        judge(self);
        std::mem::replace(&mut self.findings, kept)
    }

    pub(crate) fn wants_types(&self) -> bool {
        self.types.is_some()
    }

    /// The record of an element that has started, by its tag's `index`, if types were asked for.
    pub(crate) fn typed(&mut self, index: usize) -> Option<&mut TypedElement> {
        self.types.as_mut()?.elements.get_mut(index)
    }
}
