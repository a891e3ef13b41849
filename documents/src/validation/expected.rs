//! What may come at one point of a document, for messages and for completion.

use hedgerow_grammar::{Name, Namespaces};
use hedgerow_schema::Span;

/// The content that may come next.
#[derive(Debug, Clone, Default)]
pub struct Expected {
    /// In the schema's order. A DTD's names have no namespace, and keep their prefix in the local part.
    pub elements: Vec<ExpectedElement>,
    /// The namespaces of each wildcard.
    pub wildcards: Vec<Namespaces>,
    /// Whether text other than white space may come.
    pub text: bool,
    /// The values that the schema lists for that text.
    pub values: Vec<String>,
    /// Whether the open element may end.
    pub end: bool,
}

#[derive(Debug, Clone)]
pub struct ExpectedElement {
    pub name: Name,
    pub declaration: Declaration,
}

#[derive(Debug, Clone)]
pub struct ExpectedAttribute {
    pub name: Name,
    pub is_required: bool,
    /// The values that the schema lists or fixes.
    pub values: Vec<String>,
    pub declaration: Declaration,
}

/// Where the schema declares something.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Declaration {
    /// It counts from the start of its file. What is built in has none.
    pub span: Option<Span>,
}

impl Declaration {
    pub fn at(span: Span) -> Self {
        Self { span: Some(span) }
    }
}
