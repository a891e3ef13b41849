//! Validates documents against whichever schemas they have, and loads each of those once.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hedgerow_analysis::derivation::{Policy, Tolerance};
use hedgerow_analysis::{Loaded, Project, Report, Settings};
use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::files::FileId;
use hedgerow_schema::{Code, Finding, Span};
use hedgerow_syntax::TextSize;
use rustc_hash::FxHashMap;

use super::growth::Growth;
use super::schema::no_schema;
use super::shelf::Shelved;
use super::{Association, Options, Outcome, Prospect, Reference, Schema};
use crate::reader::{Document, Event, Read, Reader, StartTag, Subsets};

/// Gives the loaded schema for some files.
pub type Lender = Arc<dyn Fn(&[PathBuf]) -> Option<Loaded> + Send + Sync>;

/// What the user asks for.
#[derive(Default)]
pub struct Request {
    /// The absolute paths of one schema for all documents, or none.
    pub schema: Vec<PathBuf>,
    /// Whether to record the type of each element.
    pub types: bool,
    /// The expression of `--tolerate`.
    pub tolerance: Option<Tolerance>,
    /// The next version of the schema.
    pub derived: Option<Loaded>,
    /// With one, no schema is read from the disk, and a schema's own errors are neither reported nor an obstacle.
    pub lender: Option<Lender>,
}

impl Request {
    /// The error has a finding for each expression of tolerance that cannot be read.
    pub(super) fn options(&self, loaded: &Loaded, settings: &Settings) -> Result<Options, Vec<Finding>> {
        let policy = Policy::new(loaded, settings, self.tolerance.clone())?;
        Ok(Options { types: self.types, policy, derived: self.derived.clone(), limits: settings.limits.limits() })
    }
}

/// The files of a schema, and the folder of the settings under which it is loaded.
type Shelf = (Vec<PathBuf>, Option<PathBuf>);

/// It can be shared by threads, but not by rayon's: one that waits for a schema would hold up its loading.
pub struct Library {
    request: Request,
    subsets: Subsets,
    shelves: Mutex<FxHashMap<Shelf, Arc<OnceLock<Arc<Shelved>>>>>,
}

impl Library {
    pub fn new(request: Request) -> Self {
        Self { request, subsets: Subsets::default(), shelves: Mutex::default() }
    }

    /// The findings of the schemas that documents have used, with `findings`.
    pub fn report(&self, findings: Vec<Finding>) -> Report {
        let shelves = self.shelves.lock().unwrap_or_else(PoisonError::into_inner);
        let used = shelves.values().filter_map(|shelf| shelf.get()).filter(|one| one.is_used.load(Ordering::Relaxed));
        Report::joined(used.map(|shelved| &shelved.report), findings)
    }

    pub fn validate(&self, document: Document, project: &Project) -> Outcome {
        match self.given(document, project) {
            Some(reference) => self.validate_under(reference, document, project).0,
            None => self.validate_as_named(document, project).unwrap_or_else(|fault| Outcome::of([*fault])),
        }
    }

    /// As [`Schema::prospect`], under the first schema that the document has.
    pub fn prospect(&self, document: Document, project: &Project, offset: TextSize) -> Prospect {
        let named = || Association::of(document, project).schemas.into_iter().next().map(Reference::first_only);
        let Some(reference) = self.given(document, project).or_else(named) else {
            return Schema::of_doctypes(&Options::default()).prospect(document, offset);
        };
        let (_, shelved) = self.validate_under(reference, document, project);
        let schema = shelved.as_ref().and_then(|shelved| shelved.schema.as_ref());
        schema.map(|schema| schema.prospect(document, offset)).unwrap_or_default()
    }

    fn given(&self, document: Document, project: &Project) -> Option<Reference> {
        let given = Some(self.request.schema.clone()).filter(|files| !files.is_empty());
        given.or_else(|| project.schemas_of(document.found.file)).map(|files| Reference { files, span: None })
    }

    fn validate_as_named(&self, document: Document, project: &Project) -> Read<Outcome> {
        let mut reader = Reader::open(document, &self.subsets)?;
        let association = Association::read(&mut reader, document)?;
        let mut outcome = Outcome::default();
        match association.doctype.clone().filter(|_| association.is_sound()) {
            _ if !association.schemas.is_empty() => {}
            Some(dtd) => outcome = self.validate_by_doctype(dtd, reader, document, project),
            None => {
                outcome.findings = reader.well_formedness();
                let is_lacking = association.is_sound() && outcome.findings.is_empty();
                outcome.findings.extend(is_lacking.then(|| no_schema(Span::whole(document.found.file))));
            }
        }
        for reference in association.schemas {
            let (Outcome { findings, types }, _) = self.validate_under(reference.first_only(), document, project);
            outcome.findings.extend(findings);
            outcome.types = if outcome.types.is_empty() { types } else { outcome.types };
        }
        outcome.findings.extend(association.findings);
        Ok(outcome.settled())
    }

    fn validate_by_doctype(&self, dtd: Arc<Dtd>, reader: Reader, document: Document, project: &Project) -> Outcome {
        // Only a next version can make an element of a DTD derived.
        let options = match self.request.derived {
            Some(_) => self.request.options(&Loaded::Dtd(dtd), &project.settings),
            None => Ok(Options { types: self.request.types, limits: document.files.limits(), ..Options::default() }),
        };
        options.map_or_else(Outcome::of, |options| {
            Schema::of_doctypes(&options).watched(document, Some(reader), |_, _, _| ControlFlow::Continue(()))
        })
    }

    /// A hint for a namespace that an XSD lacks makes a larger schema, and the document is read again with that.
    /// Gives the last schema too, unless it was refused.
    fn validate_under(
        &self,
        reference: Reference,
        document: Document,
        project: &Project,
    ) -> (Outcome, Option<Arc<Shelved>>) {
        let (mut growth, mut smaller) = (Growth::new(reference), None);
        loop {
            let (shelved, span) = (self.shelved(&growth.reference.files, project), growth.reference.span);
            if let Some(refusal) = span.and_then(|span| shelved.refusal(smaller.as_deref(), document, span)) {
                return (Outcome::of([refusal]), None);
            }
            let (known, mut is_amended) = (growth.reference.files.len(), false);
            let mut outcome = match &shelved.schema {
                None => Outcome::of([unusable(&growth.reference)]),
                Some(schema) => schema.watched(document, None, |event, _, layout| {
                    if let Event::Start(StartTag { index: 0, context, .. }) = event {
                        is_amended = context.doctype().is_some_and(|doctype| schema.is_amended_by(doctype));
                    }
                    if let (Event::Start(tag), Some(xsd)) = (event, &shelved.xsd) {
                        growth.see(tag, layout, xsd, document);
                        if tag.index == 0 && growth.reference.files.len() > known {
                            return ControlFlow::Break(());
                        }
                    }
                    ControlFlow::Continue(())
                }),
            };
            if growth.reference.files.len() == known {
                // An internal subset may declare what the DTD alone lacks. The outcome then has the faults of both.
                shelved.is_used.fetch_or(!is_amended, Ordering::Relaxed);
                outcome.findings.append(&mut growth.findings);
                return (outcome, Some(shelved));
            }
            smaller = Some(shelved);
        }
    }

    fn shelved(&self, files: &[PathBuf], project: &Project) -> Arc<Shelved> {
        let key = (files.to_vec(), project.folder.clone());
        let shelf = self.shelves.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
        shelf.get_or_init(|| Arc::new(Shelved::load(files, project, &self.request))).clone()
    }
}

/// One for each document that names the schema, and one for all if the user does.
fn unusable(reference: &Reference) -> Finding {
    match reference.span {
        Some(span) => Finding::error(
            Code::Association,
            span,
            "this document was not validated, because its schema or its settings have errors",
        ),
        None => {
            let span = Span::whole(FileId::of(&reference.files[0]));
            Finding::error(
                Code::Association,
                span,
                "no document was validated against this schema, because it or its settings have errors",
            )
        }
    }
}
