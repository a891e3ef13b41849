//! The identity of a file.

use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;
use std::{cmp, fmt, hash};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

static PATHS: LazyLock<DashMap<PathBuf, FileId, FxBuildHasher>> = LazyLock::new(DashMap::default);

/// An interned path without symbolic links, so that two ways to one file give one id.
#[derive(Clone, Copy)]
pub struct FileId(&'static PathBuf);

impl FileId {
    /// Asks the file system. The file need not exist.
    pub fn of(path: &Path) -> Self {
        Self::intern(real_path(&absolute(path)))
    }

    /// Like [`Self::of`], but only for a file that has an id already. An id is never freed.
    pub fn known(path: &Path) -> Option<Self> {
        PATHS.get(&real_path(&absolute(path))).map(|known| *known)
    }

    pub(super) fn intern(real: PathBuf) -> Self {
        *PATHS.entry(real.clone()).or_insert_with(|| Self(Box::leak(Box::new(real))))
    }

    pub fn path(self) -> &'static Path {
        self.0
    }

    /// The last part of the path, for messages.
    pub fn name(self) -> std::borrow::Cow<'static, str> {
        self.0.file_name().unwrap_or_default().to_string_lossy()
    }
}

/// Resolves the links in as much of an absolute path as exists.
pub(super) fn real_path(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => real_path(parent).join(name),
        _ => path.to_owned(),
    })
}

/// `path` from the root and without `.` or `..`, by its text alone, as URIs are resolved.
pub fn absolute(path: &Path) -> PathBuf {
    let mut normal = if path.is_absolute() { PathBuf::new() } else { std::env::current_dir().unwrap_or_default() };
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}

impl PartialEq for FileId {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for FileId {}

impl hash::Hash for FileId {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Ord for FileId {
    fn cmp(&self, other: &Self) -> cmp::Ordering {
        if self == other { cmp::Ordering::Equal } else { self.0.as_os_str().cmp(other.0.as_os_str()) }
    }
}

impl PartialOrd for FileId {
    fn partial_cmp(&self, other: &Self) -> Option<cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for FileId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
