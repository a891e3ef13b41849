//! A streaming XML reader.

mod context;
mod document;
mod event;

pub use context::Context;
pub use document::Document;
pub use event::{Aside, AsideKind, Attribute, EndTag, Event, QName, StartTag, Text};
