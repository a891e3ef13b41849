//! One root: its schema, and its findings as of the last check.

use std::sync::Arc;

use hedgerow_schema::dtd::{Dtd, Entry};
use hedgerow_schema::files::{FileId, Files, Language, Unreadable};
use hedgerow_schema::xsd::{Changes, Documents, Loader, Request, Schema};
use hedgerow_schema::{Finding, Span, relaxng};
use hedgerow_syntax::Source;

use super::candidates::Candidate;
use crate::checks;
use crate::checks::xsd::{Loan, Run};

#[derive(Clone)]
pub enum Loaded {
    Xsd(Arc<Schema>),
    Dtd(Arc<Dtd>),
    RelaxNg(Arc<relaxng::Schema>),
    /// The root cannot be checked, and this says why.
    Refused(Arc<(Finding, Option<Arc<Source>>)>),
}

impl Loaded {
    pub fn xsd(&self) -> Option<&Schema> {
        if let Self::Xsd(schema) = self { Some(schema) } else { None }
    }

    /// Every file that was asked for, with its text if it has one.
    pub fn inputs(&self) -> Box<dyn Iterator<Item = (FileId, Option<&Arc<Source>>)> + '_> {
        match self {
            Self::Xsd(schema) => Box::new(schema.inputs()),
            Self::Dtd(dtd) => Box::new(dtd.inputs()),
            Self::RelaxNg(schema) => Box::new(schema.inputs()),
            Self::Refused(refusal) => Box::new(std::iter::once((refusal.0.span.file, refusal.1.as_ref()))),
        }
    }
}

pub(super) struct Root {
    pub(super) candidate: Candidate,
    pub(super) loaded: Loaded,
    /// `None` until the loaded schema has been checked.
    pub(super) findings: Option<Vec<Finding>>,
    /// What changed in an XSD since its checks last ran to their end.
    pub(super) unchecked: Changes,
    pub(super) checks: checks::xsd::Checks,
    /// The root whose results it borrowed last.
    pub(super) lender: Option<FileId>,
}

fn xsd<'l>(candidate: &'l Candidate, files: &'l Files, documents: &'l Documents) -> (Loader<'l>, Request) {
    let version = candidate.project.settings.xsd_version.and_then(|version| version.0);
    (
        Loader { files, resolver: &candidate.project.resolver, documents },
        Request { roots: candidate.entries.clone(), version },
    )
}

/// The files that an XSD would use as a root.
pub(super) fn reach(candidate: &Candidate, files: &Files, documents: &Documents) -> Vec<FileId> {
    let (loader, request) = xsd(candidate, files, documents);
    loader.reach(&request)
}

fn load(candidate: &Candidate, files: &Files, documents: &Documents, previous: Option<&Loaded>) -> (Loaded, Changes) {
    if let Some((file, why)) =
        candidate.entries.iter().find_map(|entry| Some((entry.file, files.read(entry.file).err()?)))
    {
        let withholds_verdict = !matches!(why, Unreadable::Foreign(_));
        let finding = Finding { withholds_verdict, ..why.finding(Span::whole(file), &file.name()) };
        return (Loaded::Refused(Arc::new((finding, None))), Changes::Everything);
    }
    let entry = match candidate.language {
        Some(Language::RelaxNg) if candidate.entries.len() == 1 => {
            let entry = if candidate.is_named { relaxng::Entry::Named } else { relaxng::Entry::Found };
            let previous = if let Some(Loaded::RelaxNg(previous)) = previous { Some(&**previous) } else { None };
            let (resolver, root) = (&candidate.project.resolver, &candidate.entries[0]);
            let schema = relaxng::Schema::load_after(previous, files, resolver, root, entry);
            return (Loaded::RelaxNg(Arc::new(schema)), Changes::Everything);
        }
        Some(Language::Dtd) if candidate.entries.len() == 1 => Entry::Driver,
        Some(Language::DtdModule) => Entry::Module,
        Some(Language::Document) if candidate.entries.len() == 1 => Entry::Document,
        // A named file of no known language is told what it lacks to be an XSD.
        _ => {
            let (loader, request) = xsd(candidate, files, documents);
            let previous = if let Some(Loaded::Xsd(previous)) = previous { Some(&**previous) } else { None };
            let (schema, changes) = Schema::load(loader, &request, previous);
            return (Loaded::Xsd(Arc::new(schema)), changes);
        }
    };
    (
        Loaded::Dtd(Arc::new(Dtd::load(files, &candidate.project.resolver, &candidate.entries[0], entry))),
        Changes::Everything,
    )
}

impl Root {
    pub(super) fn load(candidate: Candidate, files: &Files, documents: &Documents) -> Self {
        let (loaded, unchecked) = load(&candidate, files, documents, None);
        Self { candidate, loaded, findings: None, unchecked, checks: Default::default(), lender: None }
    }

    /// Loads the schema again if one of its files changed, and says whether it now uses other files.
    pub(super) fn refresh(&mut self, files: &Files, documents: &Documents) -> bool {
        if self.loaded.inputs().all(|(file, source)| files.is_current(file, source)) {
            return false;
        }
        let (loaded, changes) = load(&self.candidate, files, documents, Some(&self.loaded));
        let is_rewired = !loaded.inputs().map(|(file, _)| file).eq(self.loaded.inputs().map(|(file, _)| file));
        (self.loaded, self.findings) = (loaded, None);
        self.unchecked = std::mem::replace(&mut self.unchecked, Changes::Everything).then(changes);
        is_rewired
    }

    /// `None` if it was cancelled.
    pub(super) fn check(&mut self, loan: Option<&Loan>, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Option<()> {
        if self.findings.is_none() {
            self.findings = Some(match &self.loaded {
                Loaded::Xsd(schema) => {
                    let (changes, target) = (&self.unchecked, self.candidate.project.settings.target);
                    self.checks.run(&Run { schema, changes, target, loan, is_cancelled })?
                }
                Loaded::Dtd(dtd) => checks::dtd::check(dtd),
                Loaded::RelaxNg(schema) => checks::relaxng::check(schema, &self.candidate.project.settings),
                Loaded::Refused(refusal) => vec![refusal.0.clone()],
            });
            self.findings.get_or_insert_default().extend(crate::derivation::check(&self.loaded));
            self.unchecked = Changes::Only(Default::default());
        }
        Some(())
    }
}
