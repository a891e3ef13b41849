//! A railroad diagram of one content model.

mod conflicts;
mod drawing;
mod pill;
mod style;
mod subject;
mod tracks;

use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::TextSize;

use super::Failure;
use crate::{Loaded, Snapshot};
use subject::Subject;

#[derive(Debug, Clone)]
pub struct Diagram {
    /// What has the content model, such as "type Order".
    pub title: String,
    /// An `svg` element with no style and no script. Each particle has the class `particle`, perhaps also `competing`,
    /// and an index into `places` as `data-place`.
    pub svg: String,
    /// They count from the start of their files.
    pub places: Vec<Span>,
}

impl Diagram {
    /// Draws the element, type, group or definition that a user means by a NAME.
    /// With no name it draws the one root that is no other element's child.
    pub fn of_name(loaded: &Loaded, written: Option<&str>) -> Result<Self, Failure> {
        let written = written.map_or_else(|| subject::only_root(loaded), |written| Ok(written.to_owned()))?;
        Subject::named(loaded, &written).map(drawing::draw)
    }

    /// The CSS for `svg`. It follows `prefers-color-scheme`, unless variables such as `--hedgerow-text` are set.
    pub fn style() -> String {
        style::sheet()
    }

    /// An SVG file that needs nothing else.
    pub fn standalone(&self) -> String {
        self.svg.replacen('>', &format!(">\n<style>\n{}</style>", Self::style()), 1)
    }
}

impl Snapshot {
    /// The diagram of the innermost type, element, group or definition around a place, in the first root that has one.
    pub fn diagram(&self, file: FileId, offset: TextSize) -> Option<Diagram> {
        self.roots_of(file).find_map(|root| Subject::at(&root.loaded, file, offset)).map(drawing::draw)
    }
}
