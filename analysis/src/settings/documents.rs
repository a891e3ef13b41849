//! The settings that concern documents.

use std::path::{Path, PathBuf};

use hedgerow_schema::files::absolute;
use serde::Deserialize;

/// One entry of `[[documents]]`.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Association {
    /// Patterns as in `.gitignore`.
    pub(super) files: Strings,
    schema: Strings,
    /// The folder that the patterns and paths start from.
    #[serde(skip)]
    pub(super) folder: PathBuf,
}

impl Association {
    pub(super) fn anchor(&mut self, folder: &Path) {
        self.folder = absolute(&folder.join(&self.folder));
    }

    /// Absolute paths. Several files form one schema.
    pub fn schemas(&self) -> Vec<PathBuf> {
        self.schema.as_slice().iter().map(|path| super::anchored(&self.folder, path.as_ref())).collect()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(untagged, expecting = "expected a string or a list of strings")]
pub(super) enum Strings {
    One(String),
    Several(Vec<String>),
}

impl Strings {
    pub(super) fn as_slice(&self) -> &[String] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Several(several) => several,
        }
    }
}

/// Which open documents the language server validates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ValidateDocuments {
    /// Those whose schema is in the workspace.
    #[default]
    Workspace,
    All,
    Off,
}
