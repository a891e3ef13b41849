//! What there is to know about the component under the cursor.

mod card;
pub(crate) mod documentation;
mod dtd;
mod rivals;
mod xsd;

use hedgerow_schema::files::FileId;
use hedgerow_syntax::{TextRange, TextSize};

use crate::Snapshot;
use crate::workspace::Loaded;
use card::Card;

pub struct Hover {
    /// What the hover is about.
    pub range: TextRange,
    card: Card,
}

impl Hover {
    /// Text from the schema is escaped, so it stays text.
    pub fn markdown(&self) -> String {
        self.card.render(true)
    }

    pub fn plain_text(&self) -> String {
        self.card.render(false)
    }
}

impl Snapshot {
    /// A module is shown as the first root that uses it sees it.
    pub fn hover(&self, file: FileId, offset: TextSize) -> Option<Hover> {
        self.roots_of(file).find_map(|root| match &root.loaded {
            Loaded::Xsd(schema) => xsd::hover(schema, file, offset),
            Loaded::Dtd(dtd) => dtd::hover(dtd, file, offset),
            Loaded::RelaxNg(_) | Loaded::Refused(_) => None,
        })
    }
}
