//! Gives a file the name by which the user knows it.
//!
//! The analysis knows files by their real paths. The user may have come through a link, or by a relative path.

use std::path::{Path, PathBuf};

use hedgerow_analysis::FileId;

/// Files and folders, each with its real path and the path that the user gave.
#[derive(Default)]
pub(crate) struct Aliases(Vec<(&'static Path, PathBuf)>);

impl Aliases {
    /// Earlier paths win.
    pub(crate) fn new<'p>(given: impl IntoIterator<Item = &'p Path>) -> Self {
        Self(given.into_iter().map(|path| (FileId::of(path).path(), path.to_owned())).collect())
    }

    pub(crate) fn path(&self, file: FileId) -> PathBuf {
        let alias = self.0.iter().find_map(|(real, given)| Some((given, file.path().strip_prefix(real).ok()?)));
        let path = alias.map_or_else(|| file.path().to_owned(), |(given, rest)| given.join(rest));
        path.components().filter(|part| *part != std::path::Component::CurDir).collect()
    }
}
