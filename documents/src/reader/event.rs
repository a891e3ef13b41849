//! What the reader hands to a validator. Events borrow from the reader, and allocate nothing.
//!
//! Ranges count bytes of the decoded document, with its line ends as written. What comes from an internal
//! entity has the range of the reference. The text of an external one is counted where it is used.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_syntax::TextRange;

use super::Context;

pub enum Event<'a> {
    Start(StartTag<'a>),
    Text(Text<'a>),
    End(EndTag<'a>),
    Aside(Aside<'a>),
}

impl Event<'_> {
    pub fn range(&self) -> TextRange {
        match self {
            Self::Start(StartTag { range, .. })
            | Self::Text(Text { range, .. })
            | Self::End(EndTag { range, .. })
            | Self::Aside(Aside { range, .. }) => *range,
        }
    }
}

/// The name of an element or an attribute.
#[derive(Debug, Clone, Copy)]
pub struct QName<'a> {
    /// With its prefix.
    pub written: &'a str,
    pub local: &'a str,
    /// Empty for no namespace.
    pub namespace: &'a str,
    /// For looking up in a schema. In a document with a great many names, a part that no schema
    /// knows is a stand-in, so messages use the texts above.
    pub name: Name,
}

/// A start tag. An empty-element tag is a start tag and an end tag with the same range.
pub struct StartTag<'a> {
    pub name: QName<'a>,
    /// From `<` to `>`.
    pub range: TextRange,
    pub name_range: TextRange,
    /// How many elements started before this one.
    pub index: usize,
    /// This element is the innermost.
    pub context: &'a Context,
}

impl<'a> StartTag<'a> {
    /// The attributes with the doctype's defaults, and without namespace declarations.
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'a>> + Clone + use<'a> {
        self.context.attributes(false)
    }

    /// The attributes `xmlns` and `xmlns:*`, which a DTD has to declare like any other.
    pub fn namespace_declarations(&self) -> impl Iterator<Item = Attribute<'a>> + Clone + use<'a> {
        self.context.attributes(true)
    }

    /// Whether some attribute is in this namespace. It costs less than going through them.
    pub fn has_attribute_in(&self, namespace: Symbol) -> bool {
        self.context.attributes.iter().any(|attribute| attribute.name.name.namespace == namespace)
    }

    pub fn attribute(&self, name: Name) -> Option<Attribute<'a>> {
        self.attributes().find(|attribute| attribute.name.name == name)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Attribute<'a> {
    pub name: QName<'a>,
    /// With references replaced and white space normalized as XML 1.0 says.
    pub value: &'a str,
    /// A default has the range of its element's name.
    pub name_range: TextRange,
    /// With the quotes.
    pub value_range: TextRange,
    pub is_default: bool,
    /// Whether spaces were dropped because the doctype gives it a type other than `CDATA`.
    pub is_collapsed: bool,
}

/// A piece of character data inside the root element. One run of text may come in many pieces.
pub struct Text<'a> {
    /// With references replaced and line ends normalized. Only an empty CDATA section gives none.
    pub text: &'a str,
    pub range: TextRange,
    /// Whether it is all white space.
    pub is_blank: bool,
    /// Whether it is written as a character reference or in a CDATA section.
    pub is_escaped: bool,
    pub context: &'a Context,
}

pub struct EndTag<'a> {
    pub name: QName<'a>,
    pub range: TextRange,
    /// The range of the name in the start tag.
    pub name_range: TextRange,
    /// As in the start tag.
    pub index: usize,
    /// This element is still the innermost.
    pub context: &'a Context,
}

/// Markup inside the root element that is neither a tag nor text.
pub struct Aside<'a> {
    pub kind: AsideKind<'a>,
    pub range: TextRange,
    pub context: &'a Context,
}

#[derive(Debug, Clone, Copy)]
pub enum AsideKind<'a> {
    Comment(&'a str),
    Instruction {
        target: &'a str,
        data: &'a str,
    },
    /// A reference to an entity of the doctype. The events of its text follow.
    Reference,
}
