//! Finding one's way around a schema: definitions, references, rename, outline and completion.
//!
//! Each language lists its [`Mention`]s, and the features are written once against those. Nothing is
//! indexed ahead of time, so a keystroke costs nothing here.

mod completion;
mod dtd;
mod mention;
mod names;
mod ranges;
mod relaxng;
mod rename;
mod status;
mod symbols;
mod xsd;

pub use completion::{Completion, Completions, Cursor, Offer, Place, word_at};
pub use ranges::{Fold, folds, selection};
pub use status::Status;
pub use symbols::{Symbol, SymbolKind};

use std::sync::Arc;

use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::Source;

use crate::Snapshot;
use crate::workspace::{Loaded, LoadedRoot};
use mention::{Filter, Mention};

impl Snapshot {
    /// The text that the spans in a file refer to.
    pub fn source(&self, file: FileId) -> Option<&Arc<Source>> {
        self.roots.iter().find_map(|root| root.source(file))
    }
}

impl LoadedRoot {
    fn source(&self, file: FileId) -> Option<&Arc<Source>> {
        self.loaded.inputs().find(|(input, _)| *input == file)?.1
    }

    fn mentions(&self, filter: Filter) -> Vec<Mention> {
        match &self.loaded {
            Loaded::Xsd(schema) => xsd::mentions(self.file, schema, filter),
            Loaded::Dtd(dtd) => dtd::mentions(self.file, dtd, filter),
            Loaded::RelaxNg(schema) => relaxng::mentions(self.file, schema, filter),
            Loaded::Refused(_) => Vec::new(),
        }
    }

    /// Each location that led to a file.
    fn links(&self) -> Vec<(Span, FileId)> {
        match &self.loaded {
            Loaded::Xsd(schema) => xsd::links(schema),
            Loaded::Dtd(dtd) => dtd.loaded_links().collect(),
            Loaded::RelaxNg(schema) => relaxng::links(schema),
            Loaded::Refused(_) => Vec::new(),
        }
    }
}
