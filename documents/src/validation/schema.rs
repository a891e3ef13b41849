//! A schema that is ready for documents, and the ways to ask it about one.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use hedgerow_analysis::Loaded;
use hedgerow_analysis::derivation::{Judge, Policy};
use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::files::{Files, Found, Resolver, absolute};
use hedgerow_schema::{Code, Finding, Limits, Severity, Span};
use hedgerow_syntax::TextSize;

use super::pass::{self, Watch};
use super::tolerance::Tolerant;
use super::versions::Versions;
use super::{Compiled, Expected, ExpectedAttribute, TypedElement, Validator};
use crate::dtd::Checker;
use crate::reader::{Context, Doctype, Document, Event, Layout, Read, Reader, Subsets};

#[derive(Clone, Default)]
pub struct Options {
    /// Whether to record the type of each element.
    pub types: bool,
    /// Which derivations are tolerated.
    pub policy: Policy,
    /// The next version of the schema, whose types an element may also follow.
    pub derived: Option<Loaded>,
    pub limits: Limits,
}

/// It can be shared by any number of documents and threads.
pub struct Schema {
    /// `None` for each document's own doctype.
    rules: Option<Rules>,
    /// Those of the next version.
    next: Option<Rules>,
    judge: Option<Judge>,
    options: Options,
    subsets: Subsets,
}

enum Rules {
    Compiled(Box<dyn Compiled>),
    Dtd(Arc<Dtd>),
    Refused(Box<Finding>),
}

impl Rules {
    fn of(loaded: &Loaded, options: &Options) -> Self {
        match loaded {
            Loaded::Xsd(schema) => Self::Compiled(crate::xsd::compile(schema, options)),
            Loaded::RelaxNg(schema) => match crate::relaxng::refusal(schema, options) {
                Some(refusal) => Self::Refused(Box::new(refusal)),
                None => Self::Compiled(crate::relaxng::compile(schema, options)),
            },
            Loaded::Dtd(dtd) => Self::Dtd(dtd.clone()),
            Loaded::Refused(refusal) => Self::Refused(Box::new(refusal.0.clone())),
        }
    }

    fn validator<'r>(&'r self, doctype: Option<&'r Doctype>, limits: Limits) -> Read<Box<dyn Validator + 'r>> {
        match self {
            Self::Compiled(compiled) => Ok(compiled.validator()),
            Self::Dtd(dtd) => {
                Ok(Box::new(Checker::new(dtd, doctype.and_then(|doctype| doctype.root.as_ref()), limits)))
            }
            Self::Refused(finding) => Err(finding.clone()),
        }
    }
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
        let subsets = if let Loaded::Dtd(dtd) = loaded { Subsets::replaced_by(dtd) } else { Subsets::default() };
        let judge = Some(Judge::new(loaded, options.derived.as_ref(), options.policy.clone()));
        Self { rules: Some(Rules::of(loaded, options)), judge, subsets, ..Self::of_doctypes(options) }
    }

    /// Validates each document against its own doctype, and reports what is wrong with that too.
    pub fn of_doctypes(options: &Options) -> Self {
        let next = options.derived.as_ref().map(|next| Rules::of(next, options));
        Self { rules: None, next, judge: None, options: options.clone(), subsets: Subsets::default() }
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
            let (mut attributes, mut is_ahead) = (None, false);
            let watch = |event: &Event, validator: &mut dyn Validator, layout: &Layout| {
                let range = layout.in_document(event.range());
                match event {
                    _ if range.end() <= offset => return ControlFlow::Continue(()),
                    Event::Start(tag) if range.start() < offset => {
                        attributes = Some(validator.expected_attributes(tag))
                    }
                    _ => is_ahead = matches!(event, Event::Start(_)),
                }
                ControlFlow::Break(())
            };
            pass::run(&mut reader, document, validator, false, watch);
            if is_ahead {
                reader.close_element();
            }
            let content = if attributes.is_some() { Expected::default() } else { validator.expected() };
            prospect =
                Prospect { content, attributes: attributes.unwrap_or_default(), prefixes: prefixes(reader.context()) };
        });
        prospect
    }

    /// `opened` is a reader of the document that stands before its root.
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
    ) -> Read<T> {
        let (doctype, Options { limits, types, derived, policy }) =
            (reader.context().doctype().cloned(), &self.options);
        // The document's DTD is the given one with the internal subset in front.
        let own = doctype.as_ref().filter(|_| self.is_dtd()).map(|doctype| &doctype.dtd);
        let own_rules = own.map(|dtd| Rules::Dtd(dtd.clone()));
        let rules = own_rules.as_ref().or(self.rules.as_ref());
        let rules = rules.ok_or_else(|| no_schema(reader.context().span(Default::default())))?;
        let validator = &mut *rules.validator(doctype.as_ref(), *limits)?;
        let is_given = own.zip(self.subsets.replacement()).is_some_and(|(own, given)| Arc::ptr_eq(own, given));
        let own_judge = own.filter(|_| !is_given && derived.is_some());
        let own_judge = own_judge.map(|dtd| Judge::new(&Loaded::Dtd(dtd.clone()), derived.as_ref(), policy.clone()));
        Ok(match (own_judge.as_ref().or(self.judge.as_ref()), &self.next) {
            (Some(judge), Some(next)) => {
                run(reader, &mut Versions::new(validator, &mut *next.validator(doctype.as_ref(), *limits)?, judge))
            }
            (Some(judge), None) if judge.is_strict() || *types => run(reader, &mut Tolerant::new(validator, judge)),
            _ => run(reader, validator),
        })
    }

    /// Whether this is a DTD, and the doctype puts declarations of its own in front of it.
    pub(super) fn is_amended_by(&self, doctype: &Doctype) -> bool {
        self.subsets.replacement().is_some_and(|given| !Arc::ptr_eq(given, &doctype.dtd))
    }

    fn is_dtd(&self) -> bool {
        matches!(self.rules, None | Some(Rules::Dtd(_)))
    }

    /// Under another schema, a doctype only has to be well-formed, and its external parts may be out of reach.
    fn faults_of_doctype(&self, context: &Context) -> Vec<Finding> {
        let is_schema = self.is_dtd();
        let all = context.doctype().into_iter().flat_map(|doctype| doctype.findings.iter().cloned());
        let graded = all.filter_map(|finding| match finding.code {
            Code::Unreadable | Code::Association if !is_schema => {
                Some(Finding { severity: Severity::Warning, ..finding })
            }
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
    Finding::error(Code::Association, span, "this document names no schema")
        .with_help("pass `--schema`, add an entry under `[[documents]]` in hedgerow.toml, or name one in the document")
}

/// Validates one text. For many, keep a [`Schema`].
pub fn validate_text(loaded: &Loaded, text: &str) -> Outcome {
    Schema::new(loaded, &Options::default()).validate_text(text)
}
