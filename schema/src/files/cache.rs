//! The downloaded copies of remote schemas. This module only reads them.
//!
//! Layout, under the format's version: `files/KEY/NAME` is what an address gave, and `addresses/KEY`
//! holds the address to which a request for that key was led in the end.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use etcetera::BaseStrategy;
use url::Url;

use super::FileId;

const FORMAT: &str = "v1";

pub struct Cache {
    /// Without symbolic links.
    folder: &'static Path,
}

impl Cache {
    /// The only way to move the cache. A project's files have no say in it.
    pub const VARIABLE: &str = "HEDGEROW_CACHE_DIR";

    /// `None` for a user without a home folder.
    pub fn of_user() -> Option<&'static Self> {
        static CACHE: LazyLock<Option<Cache>> = LazyLock::new(|| {
            let set = std::env::var_os(Cache::VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from);
            let folder = set.or_else(|| Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("hedgerow")))?;
            Some(Cache { folder: FileId::of(&folder.join(FORMAT)).path() })
        });
        CACHE.as_ref()
    }

    /// Whether a file is a downloaded copy.
    pub fn holds(file: FileId) -> bool {
        Self::of_user().is_some_and(|cache| file.path().starts_with(cache.folder))
    }

    pub fn folder(&self) -> &Path {
        self.folder
    }

    pub fn copy_of(&self, address: &Url) -> Option<PathBuf> {
        Some(self.copy_path(&self.destination(&key(address))?)).filter(|path| path.is_file())
    }

    /// The files that make `bytes` the copy of `asked`, whose redirects ended at `reached`. If they are
    /// written whole and in this order, a reader never meets half an entry.
    pub fn entry<'b>(&self, asked: &Url, reached: &'b Url, bytes: &'b [u8]) -> [(PathBuf, &'b [u8]); 3] {
        let pointer = |address| (self.pointer_path(&key(address)), reached.as_str().as_bytes());
        [(self.copy_path(reached), bytes), pointer(reached), pointer(asked)]
    }

    /// Where a copy came from. Its relative locations start there.
    pub(super) fn address_of(&self, copy: FileId) -> Option<Url> {
        self.destination(copy.path().parent()?.file_name()?.to_str()?)
    }

    fn destination(&self, key: &str) -> Option<Url> {
        super::web_address(&fs::read_to_string(self.pointer_path(key)).ok()?)
    }

    fn pointer_path(&self, key: &str) -> PathBuf {
        self.folder.join("addresses").join(key)
    }

    /// The name is kept for messages, and because its extension tells the language.
    fn copy_path(&self, address: &Url) -> PathBuf {
        let name = harmless(address.path().rsplit('/').find(|segment| !segment.is_empty()).unwrap_or_default());
        self.folder.join("files").join(key(address)).join(if name.is_empty() { "index" } else { &name })
    }
}

fn key(address: &Url) -> String {
    format!("{}-{}", harmless(address.host_str().unwrap_or_default()), sha1_smol::Sha1::from(address.as_str()).digest())
}

/// The end of a text, as one part of a path on any system.
fn harmless(text: &str) -> String {
    let safe: String =
        text.chars().map(|c| if c.is_ascii_alphanumeric() || c == '.' || c == '-' { c } else { '_' }).collect();
    safe[safe.len().saturating_sub(60)..].trim_matches('.').to_owned()
}
