//! Makes green tokens, sharing those whose text was seen recently.
//!
//! Schemas repeat the same tags and indentation thousands of times, within a file and from file to file. Rowan's
//! cache grows without end; this one has a fixed size, and each thread keeps its own.

use std::cell::Cell;
use std::hash::BuildHasher;

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxBuildHasher;

use crate::Kind;

pub(crate) type Green = NodeOrToken<GreenNode, GreenToken>;

/// Longer text is rarely repeated.
const LONGEST_SHARED: usize = 96;
const SLOTS: usize = 2048;

#[derive(Clone, Default)]
struct Slot {
    token: Option<GreenToken>,
    hash: u32,
    /// The hash that last missed. Text has to come twice to take the slot, so unique text evicts nothing.
    missed: u32,
}

thread_local!(static SPARE: Cell<Vec<Slot>> = const { Cell::new(Vec::new()) });

pub(crate) struct Builder(Vec<Slot>);

impl Default for Builder {
    fn default() -> Self {
        let mut slots = SPARE.take();
        slots.resize(SLOTS, Slot::default());
        Self(slots)
    }
}

impl Drop for Builder {
    fn drop(&mut self) {
        SPARE.set(std::mem::take(&mut self.0));
    }
}

impl Builder {
    pub(crate) fn token(&mut self, kind: Kind, text: &str) -> Green {
        let fresh = || GreenToken::new(kind.into(), text);
        if text.len() > LONGEST_SHARED {
            return NodeOrToken::Token(fresh());
        }
        let hash = FxBuildHasher.hash_one(text) as u32;
        let slot = &mut self.0[hash as usize % SLOTS];
        NodeOrToken::Token(match &slot.token {
            Some(token) if slot.hash == hash && token.kind() == kind.into() && token.text() == text => token.clone(),
            _ if std::mem::replace(&mut slot.missed, hash) != hash => fresh(),
            _ => {
                slot.hash = hash;
                slot.token.insert(fresh()).clone()
            }
        })
    }
}
