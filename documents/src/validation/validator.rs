//! What each schema language implements.

use hedgerow_analysis::derivation::Usage;

use super::{Expected, ExpectedAttribute, Sink};
use crate::reader::{Aside, EndTag, StartTag, Text};

/// A schema that is ready for documents. All documents and cores share one.
pub(crate) trait Compiled: Send + Sync {
    fn validator(&self) -> Box<dyn Validator + '_>;
}

/// Judges one document from its events, and goes on after an error.
///
/// The events are well-formed: tags nest, and text comes only inside the root. A validator does not
/// recurse on the document's depth, and its memory follows that depth. The spans that it reports
/// count from the start of their files.
pub(crate) trait Validator {
    fn start(&mut self, tag: &StartTag, sink: &mut Sink);

    fn text(&mut self, text: &Text, sink: &mut Sink);

    fn end(&mut self, tag: &EndTag, sink: &mut Sink);

    fn aside(&mut self, _aside: &Aside, _sink: &mut Sink) {}

    /// How the innermost open element is declared, for `--tolerate` and `--derived`.
    fn usage(&self) -> Option<Usage> {
        None
    }

    /// The document has ended. It is not called if reading stopped early.
    fn finish(&mut self, sink: &mut Sink);

    /// What may come after the events so far. Before the root, that is the possible roots.
    fn expected(&mut self) -> Expected;

    /// The attributes that `tag` may have, those that it has included. It is asked in place of
    /// [`Validator::start`], and no event follows.
    fn expected_attributes(&mut self, tag: &StartTag) -> Vec<ExpectedAttribute>;
}
