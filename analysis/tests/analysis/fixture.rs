//! Schemas in a temporary folder, and their findings in a form that is short to write down.

use std::path::PathBuf;

use hedgerow_analysis::{Code, FileId, Finding, Report, Scope, Settings, Span, TextSize, Workspace};
use tempfile::TempDir;

pub(crate) struct Fixture {
    folder: TempDir,
    pub(crate) settings: Settings,
}

/// A schema document with the prefixes `xs` and `vc`.
pub(crate) fn schema(attributes: &str, body: &str) -> String {
    let prefixes =
        r#"xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning""#;
    format!("<xs:schema {prefixes} {attributes}>\n{body}\n</xs:schema>\n")
}

/// A schema document whose target namespace is also its default namespace.
pub(crate) fn schema_in(namespace: &str, attributes: &str, body: &str) -> String {
    schema(
        &format!(r#"targetNamespace="{namespace}" xmlns="{namespace}" elementFormDefault="qualified" {attributes}"#),
        body,
    )
}

/// A complex type whose content is a sequence.
pub(crate) fn sequence(name: &str, particles: &str) -> String {
    format!("<xs:complexType name=\"{name}\"><xs:sequence>{particles}</xs:sequence></xs:complexType>\n")
}

/// The findings of one XSD without a namespace.
pub(crate) fn xsd(body: &str) -> Checked {
    Fixture::new(&[("a.xsd", &schema("", body))]).check()
}

pub(crate) fn dtd(text: &str) -> Checked {
    Fixture::new(&[("a.dtd", text)]).check()
}

impl Fixture {
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        hedgerow_analysis::start_threads(false);
        let fixture = Self { folder: TempDir::new().unwrap(), settings: Settings::default() };
        files.iter().for_each(|(name, text)| fixture.write(name, text));
        fixture
    }

    pub(crate) fn version(mut self, version: &str) -> Self {
        self.settings.xsd_version = Some(version.parse().unwrap());
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn workspace(&self, scopes: Vec<Scope>) -> Workspace {
        let mut workspace = Workspace::default();
        workspace.configure(scopes, self.settings.clone());
        workspace
    }

    pub(crate) fn folder(&self) -> Workspace {
        self.workspace(vec![Scope::Folder(self.folder.path().to_owned())])
    }

    /// Searches the whole folder for roots.
    pub(crate) fn check(&self) -> Checked {
        Checked::of(&mut self.folder())
    }

    /// The named files form one root.
    pub(crate) fn check_root(&self, names: &[&str]) -> Checked {
        Checked::of(&mut self.workspace(vec![Scope::Root(names.iter().map(|name| self.path(name)).collect())]))
    }

    /// The place of the `$` in `marked`, which without it is a piece of the file.
    pub(crate) fn place(&self, name: &str, marked: &str) -> (FileId, TextSize) {
        let start = std::fs::read_to_string(self.path(name)).unwrap().find(&marked.replace('$', "")).unwrap();
        (FileId::of(&self.path(name)), TextSize::new((start + marked.find('$').unwrap()) as u32))
    }
}

/// A report without the hints that a definition is unused, which small fixtures are full of.
pub(crate) struct Checked(pub(crate) Report);

impl Checked {
    pub(crate) fn of(workspace: &mut Workspace) -> Self {
        let mut checked = Self::with_unused(workspace);
        checked.0.findings.retain(|finding| finding.code != Code::Unused);
        checked
    }

    pub(crate) fn with_unused(workspace: &mut Workspace) -> Self {
        workspace.load();
        Self(workspace.check(&|| false).unwrap())
    }

    /// The text at a span, after its file's name unless that starts with `a.`.
    pub(crate) fn text(&self, span: Span) -> String {
        let file = if span.file.name().starts_with("a.") { String::new() } else { format!("{}: ", span.file.name()) };
        file + self.0.source(span.file).map_or("", |source| &source.text()[span.range])
    }

    /// Each finding as `severity[code] text at its place`.
    pub(crate) fn brief(&self) -> Vec<String> {
        self.findings()
            .map(|finding| {
                format!("{}[{}] {}", finding.severity.as_str(), finding.code.as_str(), self.text(finding.span))
            })
            .collect()
    }

    fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.0.findings.iter()
    }

    #[track_caller]
    pub(crate) fn assert(&self, expected: &[&str]) -> &Self {
        assert_eq!(self.brief(), expected, "{:#?}", self.findings().map(Finding::message).collect::<Vec<_>>());
        self
    }

    /// The first finding.
    #[track_caller]
    pub(crate) fn first(&self) -> &Finding {
        self.findings().next().expect("there is no finding")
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

    #[track_caller]
    pub(crate) fn witness(&self, expected: &[&str]) -> &Self {
        assert_eq!(self.first().witness.iter().flatten().map(ToString::to_string).collect::<Vec<_>>(), expected);
        self
    }
}
