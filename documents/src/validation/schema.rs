//! A schema that is ready for documents, and the ways to ask it about one.

use std::path::Path;

use hedgerow_analysis::Loaded;
use hedgerow_schema::files::{Files, Found, Resolver, absolute};
use hedgerow_schema::{Code, Finding, Limits, Severity, Span};
use hedgerow_syntax::TextSize;

use super::{Compiled, Expected, ExpectedAttribute, TypedElement};
use crate::reader::Document;

#[derive(Clone, Default)]
pub struct Options {
    /// Whether to record the type of each element.
    pub types: bool,
    /// Whether each [`Declaration`](super::Declaration) should carry its documentation.
    pub documentation: bool,
    /// The expression of `--tolerate`.
    pub tolerate: Option<String>,
    /// The next version of the schema, whose types an element may also follow.
    pub derived: Option<Loaded>,
    pub limits: Limits,
}

/// It can be shared by any number of documents and threads.
pub struct Schema {
    compiled: Option<Box<dyn Compiled>>,
}

/// What validation found in one document.
#[derive(Debug, Default)]
pub struct Outcome {
    /// Spans in the document count bytes of its decoded text.
    pub findings: Vec<Finding>,
    /// In document order, if types were asked for.
    pub types: Vec<TypedElement>,
}

/// What may be written at one place of a document.
#[derive(Debug, Default)]
pub struct Prospect {
    /// Empty inside a start tag.
    pub content: Expected,
    /// Empty outside a start tag.
    pub attributes: Vec<ExpectedAttribute>,
    /// Each prefix in scope with its namespace. The default namespace has the empty prefix.
    pub prefixes: Vec<(String, String)>,
}

impl Outcome {
    pub fn is_valid(&self) -> bool {
        self.findings.iter().all(|finding| finding.severity != Severity::Error)
    }
}

impl Schema {
    /// The schema's own findings are the caller's to report. What is broken in it accepts anything.
    pub fn new(loaded: &Loaded, options: &Options) -> Self {
        let compiled = match loaded {
            Loaded::Xsd(schema) => crate::xsd::compile(schema, options),
            Loaded::RelaxNg(schema) => crate::relaxng::compile(schema, options),
            Loaded::Dtd(_) | Loaded::Refused(_) => return Self { compiled: None },
        };
        Self { compiled: Some(compiled) }
    }

    pub fn validate(&self, document: Document) -> Outcome {
        let _ = &self.compiled;
        let finding = Finding::error(Code::Limit, Span::whole(document.found.file), "the reader is not there yet");
        Outcome { findings: vec![finding], types: Vec::new() }
    }

    /// Validates a text that stands for `document.xml` in the current folder. Under a DTD, a text
    /// without a doctype may have any declared element as its root.
    pub fn validate_text(&self, text: &str) -> Outcome {
        let (files, resolver) = (Files::default(), Resolver::default());
        let found = Found::new(&files, &absolute(Path::new("document.xml")));
        let (text, allowed, is_cancelled) = (Some(text), &[], &|| false);
        self.validate(Document { found: &found, text, files: &files, resolver: &resolver, allowed, is_cancelled })
    }

    /// What may be written at `offset`: attributes inside a whole start tag, and content elsewhere.
    /// The document has to be well-formed up to there, and may end there.
    pub fn prospect(&self, _document: Document, _offset: TextSize) -> Prospect {
        Prospect::default()
    }
}

/// Validates one text. For many, keep a [`Schema`].
pub fn validate_text(loaded: &Loaded, text: &str) -> Outcome {
    Schema::new(loaded, &Options::default()).validate_text(text)
}
