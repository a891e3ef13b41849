//! Documents that are open in an editor: their findings, hover, declarations and completion, however half typed.

mod completion;
mod declaration;
mod desk;
mod document;
mod hover;
mod mended;
mod shelf;

pub use declaration::declared_element;
pub use desk::{Buffer, Desk, is_document};
pub use document::OpenDocument;
pub use shelf::Shelf;
