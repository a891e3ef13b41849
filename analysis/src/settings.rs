//! What `hedgerow.toml`, the command line and an editor can set.

mod documents;
mod limits;
mod project;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use hedgerow_schema::files::{FileId, absolute};
use hedgerow_schema::xsd::Version;
use hedgerow_schema::{Code, Severity, Span};
use serde::Deserialize;

pub use documents::{Association, ValidateDocuments};
pub(crate) use hedgerow_schema::files::SETTINGS_FILE as FILE_NAME;
pub use limits::{LimitSetting, LimitSettings};
pub use project::Project;

#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// Files that are roots even if another file includes them.
    pub roots: Vec<PathBuf>,
    pub catalogs: Vec<PathBuf>,
    /// Patterns as in `.gitignore`.
    pub exclude: Vec<String>,
    #[serde(alias = "xsd_version", alias = "xsdVersion")]
    pub xsd_version: Option<XsdVersion>,
    pub target: Option<Target>,
    pub severity: BTreeMap<KnownCode, Level>,
    /// The schemas of documents, by their paths. The first entry that matches counts.
    pub documents: Vec<Association>,
    #[serde(alias = "validateDocuments")]
    pub validate_documents: Option<ValidateDocuments>,
    /// For a type's name, or `*` for every other type, the derivations that the reader accepts.
    pub tolerate: BTreeMap<String, Tolerated>,
    pub limits: LimitSettings,
    /// For a module, the one root under which it is judged and shown. Only an editor sets this.
    #[serde(skip)]
    pub chosen_roots: BTreeMap<FileId, FileId>,
}

impl Settings {
    /// The keys as an editor writes them.
    pub const EDITOR_KEYS: &[&str] = &[
        "roots",
        "catalogs",
        "exclude",
        "xsdVersion",
        "target",
        "severity",
        "documents",
        "validateDocuments",
        "tolerate",
        "limits",
    ];

    /// These settings with their relative paths taken from `folder`.
    pub fn anchored(mut self, folder: &Path) -> Self {
        self.roots.iter_mut().chain(&mut self.catalogs).for_each(|path| *path = anchored(folder, path));
        self.documents.iter_mut().for_each(|association| association.anchor(folder));
        self
    }

    /// Lists are joined. Of two single values, this one wins.
    pub(crate) fn over(mut self, mut lower: Self) -> Self {
        self.roots.extend(lower.roots);
        self.catalogs.extend(lower.catalogs);
        self.documents.extend(lower.documents);
        lower.exclude.extend(self.exclude);
        lower.severity.extend(self.severity);
        lower.tolerate.extend(self.tolerate);
        Self {
            exclude: lower.exclude,
            xsd_version: self.xsd_version.or(lower.xsd_version),
            target: self.target.or(lower.target),
            severity: lower.severity,
            validate_documents: self.validate_documents.or(lower.validate_documents),
            tolerate: lower.tolerate,
            limits: self.limits.over(lower.limits),
            ..self
        }
    }

    /// The severity to report in place of `usual`. `None` if the code is turned off.
    pub(crate) fn severity_of(&self, code: Code, usual: Severity) -> Option<Severity> {
        self.severity.get(&KnownCode(code)).map_or(Some(usual), |level| level.0)
    }
}

/// A path in a setting may have been written on Windows.
fn anchored(folder: &Path, path: &Path) -> PathBuf {
    let written = absolute(&folder.join(path));
    match path.to_str().filter(|text| text.contains('\\') && !written.exists()) {
        Some(text) => absolute(&folder.join(text.replace('\\', "/"))),
        None => written,
    }
}

/// An expression over kinds of change, as it was written.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(transparent)]
pub struct Tolerated {
    pub expression: String,
    /// Where `hedgerow.toml` has it: between the quotes, or with them if it has escapes.
    #[serde(skip)]
    pub span: Option<Span>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "TextOrNumber")]
pub struct XsdVersion(pub(crate) Option<Version>);

/// `1.1` without quotes is an easy slip, and its meaning is clear.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected \"auto\", \"1.0\" or \"1.1\"")]
enum TextOrNumber {
    Text(String),
    Number(f64),
}

impl TryFrom<TextOrNumber> for XsdVersion {
    type Error = String;

    fn try_from(value: TextOrNumber) -> Result<Self, String> {
        match value {
            TextOrNumber::Text(text) => text.parse(),
            TextOrNumber::Number(number) => format!("{number:?}").parse(),
        }
    }
}

impl FromStr for XsdVersion {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "auto" => Ok(Self(None)),
            "1.0" => Ok(Self(Some(Version::V1_0))),
            "1.1" => Ok(Self(Some(Version::V1_1))),
            _ => Err(format!("`{text}` is no XSD version; use `auto`, `1.0` or `1.1`")),
        }
    }
}

/// A language into which the schema has to be convertible.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum Target {
    None,
    Xsd,
    Dtd,
}

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "none" => Ok(Self::None),
            "xsd" => Ok(Self::Xsd),
            "dtd" => Ok(Self::Dtd),
            _ => Err(format!("`{text}` is no target; use `xsd`, `dtd` or `none`")),
        }
    }
}

impl TryFrom<String> for Target {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct KnownCode(Code);

impl TryFrom<String> for KnownCode {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Code::parse(&text).map(Self).ok_or_else(|| crate::phrases::unknown_code(&text))
    }
}

/// A severity, or `None` for "off".
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Level(Option<Severity>);

impl TryFrom<String> for Level {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match Severity::ALL.into_iter().find(|severity| severity.as_str() == text) {
            None if text != "off" => {
                Err(format!("`{text}` is no severity; use `error`, `warning`, `information`, `hint` or `off`"))
            }
            severity => Ok(Self(severity)),
        }
    }
}
