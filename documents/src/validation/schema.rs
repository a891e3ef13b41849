//! A schema that is ready for documents, and the ways to ask it about one.

use std::ops::ControlFlow;
use std::path::Path;

use hedgerow_analysis::Loaded;
use hedgerow_schema::files::{Files, Found, Resolver, absolute};
use hedgerow_schema::{Code, Finding, Limits, Severity, Span};
use hedgerow_syntax::TextSize;

use super::pass::{self, Watch};
use super::{Compiled, Expected, ExpectedAttribute, TypedElement, Validator};
use crate::dtd::{Checker, Versions};
use crate::reader::{Context, Document, Event, Layout, Reader, Subsets};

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
    rules: Rules,
    options: Options,
    pub(super) subsets: Subsets,
}

enum Rules {
    Compiled(Box<dyn Compiled>),
    /// Those of each document's doctype, whose external subset may be replaced.
    Doctype(Box<Versions>),
    Refused(Box<Finding>),
}

/// What validation found in one document.
#[derive(Debug, Default)]
pub struct Outcome {
    /// Spans count bytes of the decoded text. A finding may lie in the DTD or in an external entity.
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
        let (rules, subsets) = match loaded {
            Loaded::Xsd(schema) => (Rules::Compiled(crate::xsd::compile(schema, options)), None),
            Loaded::RelaxNg(schema) => (Rules::Compiled(crate::relaxng::compile(schema, options)), None),
            Loaded::Dtd(dtd) => (Rules::Doctype(Box::default()), Some(Subsets::replaced_by(dtd))),
            Loaded::Refused(refusal) => (Rules::Refused(Box::new(refusal.0.clone())), None),
        };
        Self { rules, options: options.clone(), subsets: subsets.unwrap_or_default() }
    }

    /// Validates each document against its own doctype, and reports what is wrong with that too.
    pub fn of_doctypes(options: &Options) -> Self {
        Self { rules: Rules::Doctype(Box::default()), options: options.clone(), subsets: Subsets::default() }
    }

    pub fn validate(&self, document: Document) -> Outcome {
        self.watched(document, None, |_, _, _| ControlFlow::Continue(()))
    }

    /// Validates a text that stands for `document.xml` in the current folder. Under a DTD, a text
    /// without a doctype may have any declared element as its root.
    pub fn validate_text(&self, text: &str) -> Outcome {
        let (files, resolver) = (Files::default(), Resolver::default());
        files.set_limits(self.options.limits);
        let found = Found::new(&files, &absolute(Path::new("document.xml")));
        let (text, allowed, is_cancelled) = (Some(text), &[], &|| false);
        self.validate(Document { found: &found, text, files: &files, resolver: &resolver, allowed, is_cancelled })
    }

    /// What may be written at `offset`: attributes inside a whole start tag, and content elsewhere.
    /// The document has to be well-formed up to there, and may end there.
    pub fn prospect(&self, document: Document, offset: TextSize) -> Prospect {
        let Ok(reader) = Reader::open(document, &self.subsets) else { return Prospect::default() };
        let mut prospect = Prospect::default();
        let _without_rules = self.with_validator(reader, |mut reader, validator| {
            let mut attributes = None;
            let watch = |event: &Event, validator: &mut dyn Validator, layout: &Layout| {
                let range = layout.in_document(event.range());
                match event {
                    _ if range.end() <= offset => return ControlFlow::Continue(()),
                    Event::Start(tag) if range.start() < offset => {
                        attributes = Some(validator.expected_attributes(tag))
                    }
                    _ => {}
                }
                ControlFlow::Break(())
            };
            pass::run(&mut reader, document, validator, false, watch);
            let is_ahead = attributes.is_none()
                && matches!(reader.event(), Some(Event::Start(tag)) if tag.range.start() >= offset);
            if is_ahead {
                reader.close_element();
            }
            let content = if attributes.is_some() { Expected::default() } else { validator.expected() };
            prospect =
                Prospect { content, attributes: attributes.unwrap_or_default(), prefixes: prefixes(reader.context()) };
        });
        prospect
    }

    /// `opened` has been opened with this schema's subsets.
    pub(super) fn watched(&self, document: Document, opened: Option<Reader>, watch: impl Watch) -> Outcome {
        let reader = match opened.map_or_else(|| Reader::open(document, &self.subsets), Ok) {
            Ok(reader) => reader,
            Err(fault) => return Outcome::of([*fault]),
        };
        let mut findings = self.faults_of_doctype(reader.context());
        // What the declarations mean is then in doubt.
        if findings.iter().any(|finding| matches!(finding.code, Code::Syntax | Code::Circular | Code::Limit)) {
            return Outcome::of(findings).settled();
        }
        let run = |mut reader, validator: &mut dyn Validator| {
            pass::run(&mut reader, document, validator, self.options.types, watch)
        };
        let outcome = self.with_validator(reader, run).unwrap_or_else(|fault| Outcome::of([*fault]));
        findings.extend(outcome.findings);
        Outcome { findings, ..outcome }.settled()
    }

    fn with_validator<'d, T>(
        &self,
        reader: Reader<'d>,
        run: impl FnOnce(Reader<'d>, &mut dyn Validator) -> T,
    ) -> Result<T, Box<Finding>> {
        match (&self.rules, reader.context().doctype().cloned()) {
            (Rules::Compiled(compiled), _) => Ok(run(reader, &mut *compiled.validator())),
            (Rules::Doctype(versions), Some(doctype)) => {
                Ok(run(reader, &mut Checker::new(&doctype, versions, &self.options)))
            }
            (Rules::Doctype(_), None) => Err(Box::new(no_schema(reader.context().span(Default::default())))),
            (Rules::Refused(finding), _) => Err(finding.clone()),
        }
    }

    /// Under another schema, a doctype only has to be well-formed, and its external parts may be missing.
    fn faults_of_doctype(&self, context: &Context) -> Vec<Finding> {
        let is_schema = matches!(self.rules, Rules::Doctype(_));
        let all = context.doctype().into_iter().flat_map(|doctype| doctype.findings.iter().cloned());
        let graded = all.filter_map(|finding| match finding.code {
            Code::Unreadable if !is_schema => Some(Finding { severity: Severity::Warning, ..finding }),
            Code::Unreadable | Code::Association => Some(Finding { withholds_verdict: true, ..finding }),
            Code::Syntax | Code::Circular | Code::Limit => Some(finding),
            _ => is_schema.then_some(finding),
        });
        graded.collect()
    }
}

fn prefixes(context: &Context) -> Vec<(String, String)> {
    context.prefixes().map(|(prefix, namespace)| (prefix.to_owned(), namespace.to_owned())).collect()
}

pub(super) fn no_schema(span: Span) -> Finding {
    let finding = Finding::error(Code::Association, span, "this document names no schema")
        .with_help("pass `--schema`, add an entry under `[[documents]]` in hedgerow.toml, or name one in the document");
    Finding { withholds_verdict: true, ..finding }
}

/// Validates one text. For many, keep a [`Schema`].
pub fn validate_text(loaded: &Loaded, text: &str) -> Outcome {
    Schema::new(loaded, &Options::default()).validate_text(text)
}
