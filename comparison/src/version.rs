//! One of the two schemas.

use std::sync::OnceLock;

use hedgerow_analysis::Loaded;
use hedgerow_analysis::neutral::{Language, Model};
use hedgerow_documents::validation::{Options, Schema};
use hedgerow_schema::{Finding, Limits, Severity, Span};

use crate::across::Spelling;
use crate::constraints::Constraints;

pub(crate) struct Version<'l> {
    loaded: &'l Loaded,
    pub(crate) model: Model,
    pub(crate) constraints: Constraints,
    /// For a DTD whose names have been given namespaces.
    pub(crate) spelling: Option<Spelling>,
    /// The root file as a whole.
    pub(crate) span: Span,
    limits: Limits,
    validator: OnceLock<Schema>,
}

impl<'l> Version<'l> {
    pub(crate) fn of(loaded: &'l Loaded, limits: Limits) -> Result<Self, Box<Finding>> {
        let model = Model::of(loaded)?;
        let constraints = Constraints::of(loaded, &model);
        let (file, _) = loaded.inputs().next().expect("a schema has the file that it was loaded from");
        Ok(Self {
            loaded,
            model,
            constraints,
            spelling: None,
            span: Span::whole(file),
            limits,
            validator: OnceLock::new(),
        })
    }

    pub(crate) fn is_xsd(&self) -> bool {
        matches!(self.model.language, Language::Xsd(_))
    }

    /// How many errors a document has. `None` if a limit was reached.
    pub(crate) fn errors(&self, document: &str) -> Option<usize> {
        let compile = || Schema::new(self.loaded, &Options { limits: self.limits, ..Options::default() });
        let outcome = self.validator.get_or_init(compile).validate_text(document);
        let errors = outcome.findings.iter().filter(|finding| finding.severity == Severity::Error);
        (!outcome.findings.iter().any(|finding| finding.withholds_verdict)).then(|| errors.count())
    }
}
