//! Validates documents against whichever schemas they have, and loads each of those once.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hedgerow_analysis::{Loaded, Project, Report, Scope, Settings, Target, Workspace};
use hedgerow_schema::dtd::Access;
use hedgerow_schema::files::{FileId, Files};
use hedgerow_schema::{Code, Finding, Severity, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::association::warning;
use super::hints::Hint;
use super::schema::no_schema;
use super::{Association, MOST_FINDINGS, Options, Outcome, Reference, Schema};
use crate::reader::{Document, Event, Read, Reader};

/// What the user asks for.
#[derive(Default)]
pub struct Request {
    /// The absolute paths of one schema for all documents, or none.
    pub schema: Vec<PathBuf>,
    /// They win over every `hedgerow.toml`.
    pub settings: Settings,
    pub options: Options,
}

/// It can be shared by threads, but not by rayon's: one that waits for a schema would hold up its loading.
pub struct Library {
    request: Request,
    doctypes: Schema,
    /// By the files and the catalogs.
    shelves: Mutex<FxHashMap<[Vec<PathBuf>; 2], Arc<OnceLock<Arc<Shelved>>>>>,
}

struct Shelved {
    /// `None` if it has errors that leave its meaning in doubt.
    schema: Option<Schema>,
    report: Report,
    /// Every file that it asked for.
    inputs: Vec<FileId>,
    catalog_folders: Vec<PathBuf>,
    /// Those of an XSD.
    namespaces: Option<FxHashSet<&'static str>>,
    /// Whether some document was allowed to use it. Nothing of it is shown otherwise.
    is_used: AtomicBool,
}

impl Library {
    pub fn new(request: Request) -> Self {
        Self { doctypes: Schema::of_doctypes(&request.options), request, shelves: Mutex::default() }
    }

    /// The findings of the schemas that documents have used, with `findings`.
    pub fn report(&self, findings: Vec<Finding>) -> Report {
        let shelves = self.shelves.lock().unwrap_or_else(PoisonError::into_inner);
        let used = shelves.values().filter_map(|shelf| shelf.get()).filter(|one| one.is_used.load(Ordering::Relaxed));
        Report::joined(used.map(|shelved| &shelved.report), findings)
    }

    pub fn validate(&self, document: Document, project: &Project) -> Outcome {
        let given = Some(self.request.schema.clone()).filter(|files| !files.is_empty());
        match given.or_else(|| project.schemas_of(document.found.file)) {
            Some(files) => self.validate_under(Reference { files, span: None }, document, project),
            None => self.validate_as_named(document, project).unwrap_or_else(|fault| Outcome::of([*fault])),
        }
    }

    fn validate_as_named(&self, document: Document, project: &Project) -> Read<Outcome> {
        let mut reader = Reader::open(document, &self.doctypes.subsets)?;
        let association = Association::read(&mut reader, document)?;
        let mut outcome = Outcome::default();
        if association.schemas.is_empty() && association.is_sound() && association.doctype.is_some() {
            outcome = self.doctypes.watched(document, Some(reader), |_, _, _| ControlFlow::Continue(()));
        } else if association.schemas.is_empty() {
            outcome.findings = reader.well_formedness();
            let is_lacking = association.is_sound() && outcome.findings.is_empty();
            outcome.findings.extend(is_lacking.then(|| no_schema(Span::whole(document.found.file))));
        }
        for mut reference in association.schemas {
            // The other hints count only for the namespaces that the first one's schema lacks.
            reference.files.truncate(1);
            let Outcome { findings, types } = self.validate_under(reference, document, project);
            outcome.findings.extend(findings);
            outcome.types = if outcome.types.is_empty() { types } else { outcome.types };
        }
        outcome.findings.extend(association.findings);
        Ok(outcome.settled())
    }

    /// A hint for a namespace that an XSD lacks makes a larger schema, and the document is read again with that.
    fn validate_under(&self, reference: Reference, document: Document, project: &Project) -> Outcome {
        let Reference { mut files, mut span } = reference;
        let (mut tried, mut warnings, mut smaller) = (FxHashSet::<String>::default(), Vec::new(), None);
        loop {
            let shelved = self.shelved(&files, project);
            if let Some(refusal) = span.and_then(|span| shelved.refusal(smaller.as_deref(), document, span)) {
                return Outcome::of([refusal]);
            }
            let Some(schema) = &shelved.schema else {
                shelved.is_used.store(true, Ordering::Relaxed);
                return Outcome::of([unusable(span.unwrap_or(Span::whole(document.found.file)))]);
            };
            let known = files.len();
            let mut outcome = schema.watched(document, None, |event, _, layout| {
                let (Event::Start(tag), Some(namespaces)) = (event, &shelved.namespaces) else {
                    return ControlFlow::Continue(());
                };
                for hint in Hint::all(tag, layout) {
                    let is_new = !namespaces.contains(hint.namespace) && !tried.contains(hint.namespace);
                    match (is_new && tried.len() < MOST_FINDINGS).then(|| hint.follow(document)) {
                        Some(Ok(added)) if files.contains(&added.files[0]) => {}
                        Some(Ok(added)) => {
                            span = added.span;
                            files.extend(added.files);
                        }
                        Some(Err(fault)) => warnings.push(warning(*fault)),
                        None => continue,
                    }
                    tried.insert(hint.namespace.to_owned());
                }
                if tag.index == 0 && files.len() > known { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if files.len() == known {
                shelved.is_used.store(true, Ordering::Relaxed);
                outcome.findings.append(&mut warnings);
                return outcome;
            }
            smaller = Some(shelved);
        }
    }

    fn shelved(&self, files: &[PathBuf], project: &Project) -> Arc<Shelved> {
        let catalogs = &project.settings.catalogs;
        let key = [files.to_vec(), catalogs.clone()];
        let shelf = self.shelves.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
        let settings =
            || Settings { catalogs: catalogs.clone(), target: Some(Target::None), ..self.request.settings.clone() };
        shelf.get_or_init(|| Arc::new(Shelved::load(files, settings(), &self.request))).clone()
    }
}

impl Shelved {
    fn load(files: &[PathBuf], settings: Settings, request: &Request) -> Self {
        let mut workspace = Workspace::default();
        workspace.configure(vec![Scope::Root(files.to_vec())], settings);
        let snapshot = workspace.load();
        let report = workspace.check(&|| false).unwrap_or_default().for_validation();
        let root = snapshot.roots.first();
        let loaded = root.map(|root| &root.loaded);
        // XML has a validator go on after a breach of validity in the declarations.
        let is_borne = |finding: &Finding| {
            let is_sound = !finding.withholds_verdict && !matches!(finding.code, Code::Syntax | Code::Circular);
            finding.severity != Severity::Error || (is_sound && matches!(loaded, Some(Loaded::Dtd(_))))
        };
        let options = Options { limits: workspace.files().limits(), ..request.options.clone() };
        let folders = |files: &Files| root.map(|root| root.project().resolver.catalog_folders(files));
        Self {
            schema: loaded.filter(|_| report.findings.iter().all(is_borne)).map(|loaded| Schema::new(loaded, &options)),
            inputs: loaded.into_iter().flat_map(Loaded::inputs).map(|(file, _)| file).collect(),
            catalog_folders: folders(workspace.files()).unwrap_or_default(),
            namespaces: match loaded {
                Some(Loaded::Xsd(xsd)) => {
                    Some(xsd.roots().chain(xsd.definitions()).map(|one| one.target_namespace().as_str()).collect())
                }
                _ => None,
            },
            report,
            is_used: AtomicBool::new(false),
        }
    }

    /// The finding if it pulls in a file that the document may not, and that `smaller` did not have.
    fn refusal(&self, smaller: Option<&Self>, document: Document, span: Span) -> Option<Finding> {
        let is_permitted = |file: &&FileId| {
            self.catalog_folders.iter().any(|folder| file.path().starts_with(folder))
                || document.may_read(**file)
                || smaller.is_some_and(|smaller| smaller.inputs.contains(file))
        };
        let outside = self.inputs.iter().find(|file| !is_permitted(file))?;
        let finding = Access::refusal(&outside.name(), span).with_label("this schema refers to it");
        Some(Finding { withholds_verdict: true, ..finding })
    }
}

fn unusable(span: Span) -> Finding {
    Finding::error(Code::Association, span, "this document was not validated, because its schema has errors")
}
