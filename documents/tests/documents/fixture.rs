//! Schemas in a temporary folder, and what they make of a document, in a form that is short to write down.

use std::path::PathBuf;

use hedgerow_analysis::{Finding, Loaded, Report, Scope, Settings, Severity, Span, TextSize, Workspace};
use hedgerow_documents::reader::Document;
use hedgerow_documents::validation::{Options, Outcome, Prospect, Schema};
use hedgerow_schema::files::{Files, Found, Resolver};
use tempfile::TempDir;

pub(crate) struct Fixture {
    folder: TempDir,
    pub(crate) loaded: Loaded,
    /// The schema's own findings.
    pub(crate) report: Report,
    pub(crate) options: Options,
}

/// A schema document with the prefixes `xs` and `vc`.
pub(crate) fn schema(attributes: &str, body: &str) -> String {
    let prefixes =
        r#"xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning""#;
    format!("<xs:schema {prefixes} {attributes}>\n{body}\n</xs:schema>\n")
}

/// One XSD without a namespace.
#[track_caller]
pub(crate) fn xsd(body: &str) -> Fixture {
    Fixture::new(&[("a.xsd", &schema("", body))])
}

#[track_caller]
pub(crate) fn dtd(text: &str) -> Fixture {
    Fixture::new(&[("a.dtd", text)])
}

#[track_caller]
pub(crate) fn rnc(text: &str) -> Fixture {
    Fixture::new(&[("a.rnc", text)])
}

impl Fixture {
    /// The first file is the root. Its only errors may be `upa`.
    #[track_caller]
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let fixture = Self::unchecked(files, Settings::default());
        let is_fault = |one: &&Finding| one.severity == Severity::Error && one.code.as_str() != "upa";
        let faults: Vec<_> = fixture.report.findings.iter().filter(is_fault).map(Finding::message).collect();
        assert!(faults.is_empty(), "{faults:#?}");
        fixture
    }

    /// The first file is the root, and may have errors.
    pub(crate) fn unchecked(files: &[(&str, &str)], settings: Settings) -> Self {
        hedgerow_analysis::start_threads(false);
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let mut workspace = Workspace::default();
        workspace.configure(vec![Scope::Root(vec![folder.path().join(files[0].0)])], settings);
        let loaded = workspace.load().roots.remove(0).loaded;
        let options = Options { types: true, ..Options::default() };
        Self { folder, loaded, report: workspace.check(&|| false).unwrap(), options }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Validates a text that stands for `document.xml` beside the schema.
    pub(crate) fn validate(&self, text: &str) -> Validated<'_> {
        let outcome = self.with_document(Some(text), |schema, document| schema.validate(document));
        Validated { fixture: self, text: text.to_owned(), outcome }
    }

    #[track_caller]
    pub(crate) fn accepts(&self, text: &str) -> &Self {
        self.validate(text).assert(&[]);
        self
    }

    /// Asserts the findings, as [`Validated::brief`] gives them.
    #[track_caller]
    pub(crate) fn rejects(&self, text: &str, expected: &[&str]) -> &Self {
        self.validate(text).assert(expected);
        self
    }

    /// What may be written at the `$` in `marked`.
    pub(crate) fn prospect(&self, marked: &str) -> Prospect {
        let offset = TextSize::new(marked.find('$').unwrap() as u32);
        self.with_document(Some(&marked.replacen('$', "", 1)), |schema, document| schema.prospect(document, offset))
    }

    /// Without a text, `document.xml` is read from the disk.
    pub(crate) fn with_document<T>(&self, text: Option<&str>, ask: impl FnOnce(&Schema, Document) -> T) -> T {
        let (files, resolver) = (&Files::default(), &Resolver::default());
        let found = &Found::new(files, &self.path("document.xml"));
        let document = Document { found, text, files, resolver, allowed: &[], is_cancelled: &|| false };
        ask(&Schema::new(&self.loaded, &self.options), document)
    }
}

pub(crate) struct Validated<'f> {
    fixture: &'f Fixture,
    text: String,
    pub(crate) outcome: Outcome,
}

impl Validated<'_> {
    /// The text at a span of the document or of the schema.
    pub(crate) fn text(&self, span: Span) -> &str {
        let schema = self.fixture.report.source(span.file).filter(|_| span.file.name() != "document.xml");
        &schema.map_or(self.text.as_str(), |source| source.text())[span.range]
    }

    /// Each finding as `code: text at its place`.
    pub(crate) fn brief(&self) -> Vec<String> {
        self.outcome.findings.iter().map(|one| format!("{}: {}", one.code.as_str(), self.text(one.span))).collect()
    }

    #[track_caller]
    pub(crate) fn assert(&self, expected: &[&str]) -> &Self {
        let messages: Vec<_> = self.outcome.findings.iter().map(Finding::message).collect();
        assert_eq!(self.brief(), expected, "{}\n{messages:#?}", self.text);
        self
    }

    #[track_caller]
    pub(crate) fn first(&self) -> &Finding {
        self.outcome.findings.first().expect("there is no finding")
    }

    /// Asserts that the first finding's message has this text in it.
    #[track_caller]
    pub(crate) fn says(&self, text: &str) -> &Self {
        assert!(self.first().message().contains(text), "{}", self.first().message());
        self
    }

    /// Asserts the texts at the first finding's related places.
    #[track_caller]
    pub(crate) fn related(&self, expected: &[&str]) -> &Self {
        assert_eq!(self.first().related.iter().map(|related| self.text(related.span)).collect::<Vec<_>>(), expected);
        self
    }

    /// Each element as `path: type | type`.
    pub(crate) fn types(&self) -> Vec<String> {
        self.outcome.types.iter().map(|element| format!("{}: {}", element.path, element.types.join(" | "))).collect()
    }
}
