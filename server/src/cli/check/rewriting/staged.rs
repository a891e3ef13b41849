//! The new content of a file, until it takes the old one's place in one step.

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::{Builder, NamedTempFile};

const PREFIX: &str = ".hedgerow-";

pub(super) enum Staged {
    /// Without a name, so that even a killed process leaves nothing behind.
    #[cfg(target_os = "linux")]
    Unnamed(File),
    Named(NamedTempFile),
}

impl Staged {
    pub(super) fn beside(path: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = unnamed::create(folder_of(path)) {
            return Ok(Self::Unnamed(file));
        }
        Builder::new().prefix(PREFIX).tempfile_in(folder_of(path)).map(Self::Named)
    }

    pub(super) fn file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => file,
            Self::Named(named) => named.as_file(),
        }
    }

    pub(super) fn replace(self, path: &Path) -> io::Result<()> {
        let named = match self {
            // A link cannot take the place of a file, so it needs a name of its own for a moment.
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => Builder::new()
                .prefix(PREFIX)
                .make_in(folder_of(path), |name| unnamed::link(&file, name))?
                .into_temp_path(),
            Self::Named(named) => named.into_temp_path(),
        };
        Ok(named.persist(path)?)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// `O_TMPFILE`, as open(2) describes it.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// `None` where the file system has no such files, or where they could not be linked.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        Some(File::from(open(folder, flags, Mode::RUSR | Mode::WUSR).ok()?)).filter(|file| handle(file).exists())
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
