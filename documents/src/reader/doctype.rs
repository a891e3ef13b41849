//! The DTD that a doctype stands for. Documents without declarations of their own share one.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hedgerow_analysis::Report;
use hedgerow_schema::dtd::{Dtd, Header};
use hedgerow_schema::files::{FileId, Found};
use hedgerow_schema::{Code, Finding};
use hedgerow_syntax::Source;
use rustc_hash::FxHashMap;

use super::{Document, Read};

#[derive(Clone)]
pub(crate) struct Doctype {
    /// The name that it gives to the root. There is none if the DTD was given and the document has no doctype.
    pub(crate) root: Option<(String, hedgerow_schema::Span)>,
    pub(crate) dtd: Arc<Dtd>,
    /// What is wrong with the DTD. Those of a DTD that was given are the caller's to report.
    pub(crate) findings: Arc<[Finding]>,
}

impl Doctype {
    pub(super) fn implied(dtd: &Arc<Dtd>) -> Self {
        Self { root: None, dtd: dtd.clone(), findings: Arc::default() }
    }

    fn checked(dtd: Dtd) -> Self {
        Self { root: None, findings: Report::faults_of_dtd(&dtd).into(), dtd: Arc::new(dtd) }
    }
}

/// The external subsets that have been read.
#[derive(Default)]
pub(crate) struct Subsets {
    /// It stands for every document's external subset.
    replacement: Option<Arc<Dtd>>,
    shared: Mutex<FxHashMap<FileId, Arc<OnceLock<Doctype>>>>,
}

impl Subsets {
    pub(crate) fn replaced_by(dtd: &Arc<Dtd>) -> Self {
        Self { replacement: Some(dtd.clone()), ..Self::default() }
    }

    pub(crate) fn replacement(&self) -> Option<&Arc<Dtd>> {
        self.replacement.as_ref()
    }

    pub(super) fn load(&self, document: Document, prolog: Arc<Source>) -> Read<Doctype> {
        let header = Header::read(document.found, &prolog)?;
        let permits = |file| document.may_read_under(self.replacement.as_deref(), file);
        let access = document.access(&permits);
        let ready = match &self.replacement {
            _ if header.has_declarations => None,
            Some(dtd) => Some(Doctype::implied(dtd)),
            None => header.external_subset(access).and_then(|subset| self.share(&subset, document)),
        };
        let driver = self.replacement.as_deref().and_then(Dtd::driver);
        let doctype =
            ready.unwrap_or_else(|| Doctype::checked(Dtd::of_doctype(access, document.found, prolog, driver)));
        Ok(Doctype { root: Some((header.root, header.span)), ..doctype })
    }

    /// `None` if the one that others use is out of date, or is not what this document's sandbox gives.
    fn share(&self, subset: &Found, document: Document) -> Option<Doctype> {
        let slot = self.shared.lock().unwrap_or_else(PoisonError::into_inner).entry(subset.file).or_default().clone();
        let permits = |file| document.may_read(file);
        let shared = slot.get_or_init(|| Doctype::checked(Dtd::of_external_subset(document.access(&permits), subset)));
        let is_same = shared.dtd.driver() == Some(subset)
            && shared.findings.iter().all(|finding| finding.code != Code::Association)
            && shared.dtd.inputs().all(|(file, source)| permits(file) && document.files.is_current(file, source));
        is_same.then(|| shared.clone())
    }
}
