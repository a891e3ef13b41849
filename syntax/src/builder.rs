//! Makes green tokens and small nodes, sharing those whose text was seen recently.
//!
//! Schemas repeat the same tags and indentation thousands of times. Rowan's cache hashes every
//! child of a node; looking a whole tag up by its text skips lexing it as well.

use std::hash::BuildHasher;

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxBuildHasher;

use crate::Kind;

pub(crate) type Green = NodeOrToken<GreenNode, GreenToken>;

/// Longer text is rarely repeated.
const LONGEST_SHARED: usize = 80;

pub(crate) struct Builder<'t> {
    tokens: Vec<Option<GreenToken>>,
    nodes: Vec<Option<(&'t str, GreenNode)>>,
}

fn slot<'s, T>(slots: &'s mut [T], text: &str) -> Option<&'s mut T> {
    (text.len() <= LONGEST_SHARED).then(|| &mut slots[FxBuildHasher.hash_one(text) as usize & (slots.len() - 1)])
}

impl<'t> Builder<'t> {
    pub(crate) fn for_text(text: &str) -> Self {
        let slots = (text.len() / 64).next_power_of_two().min(2048);
        Self { tokens: vec![None; slots], nodes: vec![None; slots] }
    }

    pub(crate) fn token(&mut self, kind: Kind, text: &str) -> Green {
        NodeOrToken::Token(match slot(&mut self.tokens, text) {
            Some(Some(token)) if token.kind() == kind.into() && token.text() == text => token.clone(),
            Some(slot) => slot.insert(GreenToken::new(kind.into(), text)).clone(),
            None => GreenToken::new(kind.into(), text),
        })
    }

    /// The node that was last remembered for exactly this text.
    pub(crate) fn recall(&mut self, text: &str) -> Option<GreenNode> {
        let (known, node) = slot(&mut self.nodes, text)?.as_ref()?;
        (*known == text).then(|| node.clone())
    }

    pub(crate) fn remember(&mut self, text: &'t str, node: &GreenNode) {
        if let Some(slot) = slot(&mut self.nodes, text) {
            *slot = Some((text, node.clone()));
        }
    }
}
