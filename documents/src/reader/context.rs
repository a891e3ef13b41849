//! Where the reader stands: the open elements, the prefixes in scope, and the doctype.

use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::TextRange;

use super::Attribute;

pub struct Context {
    file: FileId,
}

impl Context {
    pub fn span(&self, range: TextRange) -> Span {
        Span::in_file(self.file, range)
    }

    /// How many elements are open.
    pub fn depth(&self) -> usize {
        0
    }

    /// The name of the innermost open element, as written.
    pub fn element(&self) -> Option<&str> {
        None
    }

    /// The name of the element around the innermost, as written.
    pub fn parent(&self) -> Option<&str> {
        None
    }

    /// The namespace of a prefix, `xml` included. The empty prefix asks for the default namespace.
    pub fn namespace(&self, _prefix: &str) -> Option<&str> {
        None
    }

    /// Each prefix in scope with its namespace, innermost first, `xml` included.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        std::iter::empty()
    }

    pub fn is_unparsed_entity(&self, _name: &str) -> bool {
        false
    }

    pub fn is_notation(&self, _name: &str) -> bool {
        false
    }

    pub(super) fn attributes(&self, _declarations: bool) -> impl Iterator<Item = Attribute<'_>> + Clone {
        std::iter::empty()
    }
}
