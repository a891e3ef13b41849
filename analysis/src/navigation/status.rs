//! What an editor shows about a file as a whole.

use hedgerow_schema::files::FileId;
use hedgerow_schema::xsd::Version;

use crate::Snapshot;
use crate::workspace::Loaded;

pub struct Status {
    /// The roots that use the file. It is shown under the first.
    pub roots: Vec<FileId>,
    pub language: &'static str,
    pub xsd_version: Option<&'static str>,
}

impl Snapshot {
    pub fn status(&self, file: FileId) -> Option<Status> {
        let (language, xsd_version) = match &self.roots_of(file).next()?.loaded {
            Loaded::Xsd(schema) => ("xsd", Some(if schema.version() == Version::V1_1 { "1.1" } else { "1.0" })),
            Loaded::Dtd(_) => ("dtd", None),
            Loaded::RelaxNg(_) => ("relaxng", None),
            Loaded::Refused(_) => return None,
        };
        Some(Status { roots: self.roots_of(file).map(|root| root.file).collect(), language, xsd_version })
    }
}
