//! A document to read, and the way to the files that it refers to.

use hedgerow_schema::files::{Files, Found, Resolver};

#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub found: &'a Found,
    /// `None` streams the file from the disk.
    pub text: Option<&'a str>,
    pub files: &'a Files,
    pub resolver: &'a Resolver,
    /// The folders, beside its own and the catalogs', from which it may pull in files.
    pub allowed: &'a [std::path::PathBuf],
    /// Asked now and then. Reading stops once it says so.
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}
