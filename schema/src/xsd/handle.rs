//! A way back to a component that does not borrow the schema.

use hedgerow_syntax::TextRange;

use super::{Component, Identity, Schema};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Handle {
    definition: u32,
    start_tag: TextRange,
    identity: Identity,
}

impl Component<'_> {
    /// `None` unless it is or lies in a top-level definition.
    pub fn handle(self) -> Option<Handle> {
        Some(Handle { definition: self.definition?, start_tag: self.node.start_tag, identity: self.identity() })
    }
}

impl Schema {
    /// `handle` has to come from this very schema.
    pub fn component(&self, handle: Handle) -> Component<'_> {
        let mut candidates = Component::definition(self, handle.definition).find(handle.start_tag).into_iter();
        candidates.find(|found| found.identity() == handle.identity).expect("the handle is one of this schema")
    }
}
