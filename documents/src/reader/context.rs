//! Where the reader stands: the open elements, the prefixes in scope, and the doctype.

use hedgerow_grammar::Name;
use hedgerow_schema::Span;
use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::TextRange;

use super::doctype::Doctype;
use super::namespaces::{Binding, Namespaces};
use super::{Attribute, QName};

pub struct Context {
    file: FileId,
    pub(super) open: Vec<OpenElement>,
    /// The names of the open elements.
    pub(super) names: String,
    /// Those of the latest start tag.
    pub(super) attributes: Vec<StoredAttribute>,
    /// Their names and values.
    pub(super) attribute_text: String,
    pub(super) namespaces: Namespaces,
    pub(super) doctype: Option<Doctype>,
    pub(super) is_standalone: bool,
}

/// A name whose text stands in a shared buffer.
#[derive(Clone, Copy)]
pub(super) struct StoredName {
    pub(super) start: usize,
    pub(super) local: usize,
    pub(super) end: usize,
    pub(super) binding: Binding,
    pub(super) name: Name,
}

pub(super) struct OpenElement {
    pub(super) name: StoredName,
    pub(super) name_range: TextRange,
    pub(super) index: usize,
    /// How many bindings there were around it.
    pub(super) outer_bindings: usize,
}

pub(super) struct StoredAttribute {
    pub(super) name: StoredName,
    /// The value starts where the name ends.
    pub(super) value_end: usize,
    pub(super) name_range: TextRange,
    pub(super) value_range: TextRange,
    pub(super) is_default: bool,
    pub(super) is_collapsed: bool,
}

impl Context {
    pub(super) fn new(file: FileId) -> Self {
        Self {
            file,
            open: Vec::new(),
            names: String::new(),
            attributes: Vec::new(),
            attribute_text: String::new(),
            namespaces: Namespaces::new(),
            doctype: None,
            is_standalone: false,
        }
    }

    pub fn span(&self, range: TextRange) -> Span {
        Span::in_file(self.file, range)
    }

    /// How many elements are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The name of the innermost open element, as written.
    pub fn element(&self) -> Option<&str> {
        self.open.last().map(|element| &self.names[element.name.start..])
    }

    /// The name of the element around the innermost, as written.
    pub fn parent(&self) -> Option<&str> {
        self.open.iter().nth_back(1).map(|element| &self.names[element.name.start..element.name.end])
    }

    /// The namespace of a prefix, `xml` included. The empty prefix asks for the default namespace.
    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        self.namespaces.find(prefix).map(|binding| self.namespaces.text(binding))
    }

    /// Each prefix in scope with its namespace, innermost first, `xml` included.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.namespaces.in_scope()
    }

    pub fn is_unparsed_entity(&self, name: &str) -> bool {
        self.dtd().and_then(|dtd| dtd.general_entity(name)).is_some_and(|entity| entity.is_unparsed)
    }

    pub(crate) fn doctype(&self) -> Option<&Doctype> {
        self.doctype.as_ref()
    }

    pub(crate) fn is_standalone(&self) -> bool {
        self.is_standalone
    }

    fn dtd(&self) -> Option<&Dtd> {
        self.doctype.as_ref().map(|doctype| &*doctype.dtd)
    }

    #[inline]
    pub(super) fn name<'c>(&'c self, stored: &StoredName, buffer: &'c str) -> QName<'c> {
        QName {
            written: &buffer[stored.start..stored.end],
            local: &buffer[stored.local..stored.end],
            namespace: self.namespaces.text(stored.binding),
            name: stored.name,
        }
    }

    pub(super) fn attributes(&self, declarations: bool) -> impl Iterator<Item = Attribute<'_>> + Clone {
        let chosen =
            self.attributes.iter().filter(move |stored| (stored.name.binding == Binding::XMLNS) == declarations);
        chosen.map(|stored| Attribute {
            name: self.name(&stored.name, &self.attribute_text),
            value: &self.attribute_text[stored.name.end..stored.value_end],
            name_range: stored.name_range,
            value_range: stored.value_range,
            is_default: stored.is_default,
            is_collapsed: stored.is_collapsed,
        })
    }

    pub(super) fn close(&mut self) {
        if let Some(element) = self.open.pop() {
            self.names.truncate(element.name.start);
            self.namespaces.truncate(element.outer_bindings);
        }
    }
}
