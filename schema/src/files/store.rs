//! The one way to a file's text, so that an unsaved buffer and a file on disk look alike.

use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use dashmap::DashMap;
use hedgerow_syntax::{Decoded, Source, Syntax, SyntaxError, decode};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::disk::{self, Stamp, Unreadable, stamp};
use super::id::real_path;
use super::{FileId, Language, foreign_content, syntax_of};
use crate::{Finding, Limits, Severity, Span};

pub const SETTINGS_FILE: &str = "hedgerow.toml";

type Read = Result<Arc<Source>, Unreadable>;

/// Parsed files. Each is read once, and then stays as it is until it is forgotten.
#[derive(Default)]
pub struct Files {
    limits: RwLock<Limits>,
    buffers: FxHashMap<FileId, Arc<Source>>,
    /// `None` stands for the syntax that the file's name and content suggest.
    parsed: DashMap<(FileId, Option<Syntax>), Read, FxBuildHasher>,
    stamps: DashMap<FileId, Stamp, FxBuildHasher>,
    encoding_faults: DashMap<FileId, (SyntaxError, Severity), FxBuildHasher>,
    ids: DashMap<PathBuf, FileId, FxBuildHasher>,
    real_folders: DashMap<PathBuf, PathBuf, FxBuildHasher>,
}

impl Files {
    pub fn limits(&self) -> Limits {
        *self.limits.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Under other limits, every file is read again.
    pub fn set_limits(&self, limits: Limits) {
        if std::mem::replace(&mut *self.limits.write().unwrap_or_else(PoisonError::into_inner), limits) != limits {
            self.parsed.clear();
        }
    }

    /// Lets an editor's buffer stand for a file, or with `None` the disk again.
    pub fn set_buffer(&mut self, file: FileId, source: Option<Arc<Source>>) {
        match source {
            Some(source) => self.buffers.insert(file, source),
            None => self.buffers.remove(&file),
        };
        self.forget(file);
    }

    pub fn buffers(&self) -> impl Iterator<Item = FileId> {
        self.buffers.keys().copied()
    }

    /// Drops what was read from a file.
    pub fn forget(&mut self, file: FileId) {
        self.stamps.remove(&file);
        self.encoding_faults.remove(&file);
        for syntax in [None, Some(Syntax::Xml), Some(Syntax::XmlContent), Some(Syntax::Dtd), Some(Syntax::Compact)] {
            self.parsed.remove(&(file, syntax));
        }
    }

    /// Drops what is known of which files exist and where links lead.
    pub fn forget_layout(&mut self) {
        self.parsed.retain(|_, read| read.is_ok());
        self.ids.clear();
        self.real_folders.clear();
    }

    /// Drops the files that have changed on disk since they were read.
    pub fn forget_changed(&mut self) {
        let changed: Vec<_> = self
            .stamps
            .iter()
            .filter(|entry| stamp(*entry.key()).ok() != Some(*entry.value()))
            .map(|entry| *entry.key())
            .collect();
        changed.into_iter().for_each(|file| self.forget(file));
    }

    /// Like [`FileId::of`] for an absolute path, with fewer system calls.
    pub fn id(&self, path: &Path) -> FileId {
        if let Some(known) = self.ids.get(path) {
            return *known;
        }
        let real = match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !path.is_symlink() => {
                self.real_folders.entry(folder.to_owned()).or_insert_with(|| real_path(folder)).join(name)
            }
            _ => real_path(path),
        };
        *self.ids.entry(path.to_owned()).or_insert(FileId::intern(real))
    }

    pub fn exists(&self, file: FileId) -> bool {
        self.buffers.contains_key(&file) || file.path().exists()
    }

    /// The folder's own `hedgerow.toml`, also if a system that ignores case has changed its name.
    pub fn settings_in(&self, folder: &Path) -> Option<FileId> {
        let names = ["hedgerow.TOML", "HEDGEROW.TOML", "Hedgerow.toml"];
        let others = names.iter().map(|name| folder.join(name)).filter(|path| path.exists());
        std::iter::once(folder.join(SETTINGS_FILE))
            .chain(others)
            .map(|path| self.id(&path))
            .find(|&file| self.exists(file))
    }

    /// The file in the syntax that its name and content suggest.
    pub fn read(&self, file: FileId) -> Read {
        let check = |text: &str| if has_schema_name(file) { refuse_foreign(text) } else { Ok(()) };
        self.cached(file, None, || match self.buffers.get(&file) {
            Some(buffer) => check(buffer.text()).map(|()| buffer.clone()),
            None => {
                let decoded = decode(self.read_disk(file)?);
                check(&decoded.text)?;
                let faults = [(&decoded.error, Severity::Error), (&decoded.doubt, Severity::Warning)];
                if let Some(fault) = faults.into_iter().find_map(|(fault, severity)| Some((fault.clone()?, severity))) {
                    self.encoding_faults.insert(file, fault);
                }
                Ok(Arc::new(Source::parse_decoded(syntax_of(file.path(), &decoded.text), decoded)))
            }
        })
    }

    /// The file in the syntax that a reference to it demands.
    pub fn read_as(&self, file: FileId, syntax: Syntax) -> Read {
        let natural = self.read(file)?;
        if matches!(syntax, Syntax::Dtd | Syntax::Compact) {
            refuse_foreign(natural.text())?;
        }
        if natural.syntax() == syntax {
            return Ok(natural);
        }
        self.cached(file, Some(syntax), || {
            let error = self.encoding_faults.get(&file).filter(|it| it.1 == Severity::Error).map(|it| it.0.clone());
            Ok(Arc::new(Source::parse_decoded(syntax, Decoded { text: natural.text().to_owned(), error, doubt: None })))
        })
    }

    /// What is wrong or doubtful about the encoding of a file that has been read.
    pub fn encoding_fault(&self, file: FileId) -> Option<Finding> {
        let (fault, severity) = &*self.encoding_faults.get(&file)?;
        Some(Finding { severity: *severity, ..Finding::from_syntax(fault, |range| Span::in_file(file, range)) })
    }

    /// Whether a file still has the text that was read from it, or still has none.
    pub fn is_current(&self, file: FileId, known: Option<&Arc<Source>>) -> bool {
        match known {
            Some(known) => self.read_as(file, known.syntax()).is_ok_and(|now| Arc::ptr_eq(&now, known)),
            None => self.read(file).and_then(|source| refuse_foreign(source.text())).is_err(),
        }
    }

    fn cached(&self, file: FileId, syntax: Option<Syntax>, read: impl FnOnce() -> Read) -> Read {
        if let Some(known) = self.parsed.get(&(file, syntax)) {
            return known.clone();
        }
        // No lock is held while parsing. If two threads race, both go on with the first result.
        let fresh = read();
        self.parsed.entry((file, syntax)).or_insert(fresh).clone()
    }

    fn read_disk(&self, file: FileId) -> Result<Vec<u8>, Unreadable> {
        // The file that sets the limits has to stay readable under them.
        let most = if file.name().eq_ignore_ascii_case(SETTINGS_FILE) { Limits::default() } else { self.limits() }
            .file_size as u64;
        let stamp = stamp(file)?;
        self.stamps.insert(file, stamp);
        disk::read(file, stamp, most)
    }
}

/// An `.ent` file may hold any content.
fn has_schema_name(file: FileId) -> bool {
    Language::by_name(file.path()).is_some()
        && file.path().extension().is_some_and(|end| !end.eq_ignore_ascii_case("ent"))
}

fn refuse_foreign(text: &str) -> Result<(), Unreadable> {
    foreign_content(text).map_or(Ok(()), |what| Err(Unreadable::Foreign(what)))
}
