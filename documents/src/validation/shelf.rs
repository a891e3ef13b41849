//! One schema as a [`Library`](super::Library) keeps it: loaded, checked and ready for documents.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use hedgerow_analysis::{Loaded, Project, Report, Scope, Settings, Target, Workspace};
use hedgerow_schema::dtd::Access;
use hedgerow_schema::files::FileId;
use hedgerow_schema::{Code, Finding, Severity, Span};

use super::growth::Coverage;
use super::{Options, Request, Schema};
use crate::reader::Document;

#[derive(Default)]
pub(super) struct Shelved {
    /// `None` if it has errors that leave its meaning in doubt.
    pub(super) schema: Option<Schema>,
    pub(super) report: Report,
    pub(super) xsd: Option<Coverage>,
    /// Whether some document was allowed to use it. Nothing of it is shown otherwise.
    pub(super) is_used: AtomicBool,
    /// Every file that it asked for.
    inputs: Vec<FileId>,
    catalog_folders: Vec<PathBuf>,
}

impl Shelved {
    /// The settings of the documents' project win over those of the schema's.
    pub(super) fn load(files: &[PathBuf], project: &Project, request: &Request) -> Self {
        if let Some(lender) = &request.lender {
            let Some(loaded) = lender(files) else { return Self::default() };
            let plain =
                |_| Options { types: request.types, limits: project.settings.limits.limits(), ..Options::default() };
            return Self::of(&loaded, Some(request.options(&loaded, &project.settings).unwrap_or_else(plain)));
        }
        let (roots, exclude, documents, target) = (Vec::new(), Vec::new(), Vec::new(), Some(Target::None));
        let settings = Settings { roots, exclude, documents, target, ..project.settings.clone() };
        let mut workspace = Workspace::default();
        workspace.configure(vec![Scope::Root(files.to_vec())], settings);
        let snapshot = workspace.load();
        let report = workspace.check(&|| false).unwrap_or_default().for_validation();
        let Some(root) = snapshot.roots.first() else { return Self { report, ..Self::default() } };
        // XML has a validator go on after a breach of validity in the declarations.
        let is_borne = |finding: &Finding| {
            let is_sound = !finding.withholds_verdict && !matches!(finding.code, Code::Syntax | Code::Circular);
            finding.severity != Severity::Error || (is_sound && matches!(root.loaded, Loaded::Dtd(_)))
        };
        let (options, report) = match request.options(&root.loaded, root.settings()) {
            Ok(options) => (report.findings.iter().all(is_borne).then_some(options), report),
            Err(faults) => (None, Report::joined([&report], faults)),
        };
        let shelved = Self::of(&root.loaded, options);
        Self { report, catalog_folders: root.project().resolver.catalog_folders(workspace.files()), ..shelved }
    }

    /// Without options, it is not used.
    fn of(loaded: &Loaded, options: Option<Options>) -> Self {
        Self {
            schema: options.map(|options| Schema::new(loaded, &options)),
            inputs: loaded.inputs().map(|(file, _)| file).collect(),
            xsd: if let Loaded::Xsd(schema) = loaded { Some(Coverage::of(schema)) } else { None },
            ..Self::default()
        }
    }

    /// The finding if it pulls in a file that the document may not, and that `smaller` did not have.
    pub(super) fn refusal(&self, smaller: Option<&Self>, document: Document, span: Span) -> Option<Finding> {
        let is_permitted = |file: &&FileId| {
            self.catalog_folders.iter().any(|folder| file.path().starts_with(folder))
                || smaller.is_some_and(|smaller| smaller.inputs.contains(file))
                || document.may_read(**file)
        };
        let outside = self.inputs.iter().find(|file| !is_permitted(file))?;
        let finding = Access::refusal(&outside.name(), span).with_label("this schema refers to it");
        Some(Finding { withholds_verdict: true, ..finding })
    }
}
