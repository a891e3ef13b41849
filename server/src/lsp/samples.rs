//! The private temporary folder that holds the samples, so that none is written into the user's project.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use hedgerow_analysis::FileId;
use tempfile::TempDir;

/// The folder is made for the first sample. With it goes their number.
#[derive(Default)]
pub(super) struct Samples(Mutex<Option<(TempDir, usize)>>);

impl Samples {
    /// Each sample is a new file, since the user may have edited the last.
    pub(super) fn write(&self, root: FileId, text: &str) -> io::Result<PathBuf> {
        let mut kept = self.kept();
        let (folder, count) = match kept.take().filter(|(folder, _)| folder.path().is_dir()) {
            Some(known) => kept.insert(known),
            None => kept.insert((TempDir::with_prefix("hedgerow-samples-")?, 0)),
        };
        *count += 1;
        let path = folder.path().join(format!("{}-{count}.xml", root.path().file_stem().unwrap_or_default().display()));
        fs::write(&path, text).map(|()| path)
    }

    pub(super) fn remove(&self) {
        *self.kept() = None;
    }

    fn kept(&self) -> MutexGuard<'_, Option<(TempDir, usize)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
