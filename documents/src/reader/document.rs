//! A document to read, and the files that it may pull in.

use std::path::{Path, PathBuf};

use hedgerow_schema::dtd::{Access, Dtd};
use hedgerow_schema::files::{FileId, Files, Found, Resolver};

#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub found: &'a Found,
    /// `None` streams the file from the disk.
    pub text: Option<&'a str>,
    pub files: &'a Files,
    pub resolver: &'a Resolver,
    /// The absolute paths of the folders, beside its own and the catalogs', from which it may pull in files.
    pub allowed: &'a [PathBuf],
    /// Asked now and then. Reading stops once it says so.
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Document<'a> {
    pub(crate) fn access(self, permits: &'a dyn Fn(FileId) -> bool) -> Access<'a> {
        Access { files: self.files, resolver: self.resolver, permits }
    }

    /// Whether it may pull in a file. Real paths are compared, so neither `..` nor a symbolic link leads out.
    pub fn may_read(self, file: FileId) -> bool {
        let own = [self.found.file.path(), &self.found.path].map(Path::parent);
        let mut folders = own.into_iter().flatten().chain(self.allowed.iter().map(PathBuf::as_path));
        folders.any(|folder| file.path().starts_with(self.files.id(folder).path()))
            || self.resolver.catalog_folders(self.files).iter().any(|folder| file.path().starts_with(folder))
    }

    /// Under a DTD that the user gave, the folders of that DTD's files are open to it too.
    pub(super) fn may_read_under(self, given: Option<&Dtd>, file: FileId) -> bool {
        let mut folders = given.into_iter().flat_map(Dtd::inputs).filter_map(|(input, _)| input.path().parent());
        folders.any(|folder| file.path().starts_with(folder)) || self.may_read(file)
    }
}
