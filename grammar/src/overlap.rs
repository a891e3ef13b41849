//! Finds the leaves of a content model that share a name with another leaf.
//!
//! Only these can compete, and most real models have none, so this one pass usually settles both
//! determinism and consistency.

use std::collections::hash_map::Entry;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Name, Particle};

/// The leaves of a model, and the names that more than one of them lists.
pub struct Overlaps<'a, O> {
    pub(crate) model: &'a Particle<O>,
    pub(crate) leaves: Vec<&'a Particle<O>>,
    /// For each such name, the indexes of its leaves in ascending order.
    pub(crate) shared: IndexMap<Name, Vec<usize>, FxBuildHasher>,
}

impl<'a, O> Overlaps<'a, O> {
    pub fn of(model: &'a Particle<O>) -> Self {
        let leaves = model.leaves();
        // Thousands of models may hold one large substitution group. It is asked for names, and not gone through.
        let size = |leaf: usize| leaves[leaf].names().listed_count();
        let largest = (0..leaves.len()).max_by_key(|&leaf| size(leaf)).filter(|&leaf| size(leaf) > 1);
        let mut first_leaf = FxHashMap::with_capacity_and_hasher(leaves.len(), FxBuildHasher);
        let mut shared = IndexMap::<Name, Vec<usize>, _>::default();
        for (index, leaf) in leaves.iter().enumerate().filter(|&(index, _)| Some(index) != largest) {
            leaf.names().listed().for_each(|name| match first_leaf.entry(name) {
                Entry::Vacant(slot) => {
                    slot.insert(index);
                    let rival = largest.filter(|&largest| leaves[largest].names().lists(name));
                    shared.extend(rival.map(|rival| (name, vec![index, rival])));
                }
                Entry::Occupied(first) => shared.entry(name).or_insert_with(|| vec![*first.get()]).push(index),
            });
        }
        shared.values_mut().for_each(|indexes| indexes.sort_unstable());
        Self { model, leaves, shared }
    }

    /// Whether some name is listed by several leaves.
    pub fn has_shared_names(&self) -> bool {
        !self.shared.is_empty()
    }

    /// The leaves from left to right.
    pub fn leaves(&self) -> &[&'a Particle<O>] {
        &self.leaves
    }

    /// Each name that several leaves list, with those leaves from left to right.
    pub fn shared_names(&self) -> impl Iterator<Item = (Name, Vec<&'a Particle<O>>)> {
        self.shared.iter().map(|(&name, indexes)| (name, indexes.iter().map(|&index| self.leaves[index]).collect()))
    }
}
