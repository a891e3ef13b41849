//! The deterministic automaton that reads a path from the root, and ends in what the element there can be.
//!
//! Source: the subset construction. In a single-type grammar each subset has one declaration.
//!
//! Invariant: every context is reached from a root. A child that a wildcard of XSD or DTD takes is validated by its
//! global declaration, just as a root is, so it starts a path of its own.
//!
//! Cost: linear in the expanded content models for a single-type grammar, and exponential at worst otherwise.

use hedgerow_grammar::{Budget, Spent};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::contents::Contents;
use crate::neutral::{ElementId, Kind, Model, TypeId};

/// A context costs far more memory than a step of the other kinds.
const STEPS_PER_CONTEXT: usize = 25;

/// An element with its own type, or with that of one of its type alternatives.
pub(super) type Variant = (ElementId, TypeId);

pub(super) struct Context {
    /// The last step of every path that leads here.
    pub(super) step: usize,
    pub(super) variants: Vec<Variant>,
    pub(super) parents: Vec<usize>,
    pub(super) is_root: bool,
    pub(super) family: usize,
}

#[derive(Default)]
pub(super) struct Contexts {
    pub(super) all: Vec<Context>,
    pub(super) by_step: Vec<Vec<usize>>,
    /// The contexts that have the same types, and so the same children.
    pub(super) families: Vec<Vec<usize>>,
    known: FxHashMap<(usize, Vec<ElementId>), usize>,
}

impl Contexts {
    pub(super) fn of(model: &Model, contents: &mut Contents, most: usize) -> Result<Self, Spent> {
        let budget = &mut Budget::new(most.saturating_mul(STEPS_PER_CONTEXT));
        let mut contexts = Self::default();
        for root in contexts.reach(model, contents, &model.roots, budget)? {
            contexts.all[root].is_root = true;
        }
        let mut children = IndexMap::<Vec<TypeId>, Vec<usize>, FxBuildHasher>::default();
        for parent in 0.. {
            let Some(context) = contexts.all.get(parent) else { break };
            let types: Vec<_> = context.variants.iter().map(|&(_, own)| own).collect();
            if !children.contains_key(&types) {
                let leaves = types.iter().flat_map(|&own| model[own].content.leaves());
                let elements = leaves.flat_map(|leaf| match leaf.origin.kind {
                    Kind::Child(child) if model[child].process.is_none() => &model[child].elements[..],
                    _ => &[],
                });
                let reached = contexts.reach(model, contents, &Vec::from_iter(elements.copied()), budget)?;
                children.insert(types.clone(), reached);
                contexts.families.push(Vec::new());
            }
            let family = children.get_index_of(&types).unwrap_or_default();
            contexts.all[parent].family = family;
            contexts.families[family].push(parent);
            budget.spend(children[family].len())?;
            children[family].iter().for_each(|&child| contexts.all[child].parents.push(parent));
        }
        Ok(contexts)
    }

    /// The contexts of some elements that can stand in one place.
    fn reach(
        &mut self,
        model: &Model,
        contents: &mut Contents,
        elements: &[ElementId],
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Spent> {
        let mut by_step = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for &id in elements {
            contents.steps_to(&model[id]).into_iter().for_each(|step| by_step.entry(step).or_default().push(id));
        }
        let known = self.all.len();
        let reached = by_step.into_iter().map(|(step, mut rivals)| {
            rivals.sort_unstable();
            rivals.dedup();
            *self.known.entry((step, rivals)).or_insert_with_key(|(_, rivals)| {
                let variants = rivals.iter().flat_map(|&id| {
                    let alternatives = &model[id].alternatives;
                    let own = alternatives.iter().all(|it| it.test.is_some()).then_some(model[id].type_id);
                    alternatives.iter().map(|it| it.type_id).chain(own).map(move |own| (id, own))
                });
                self.by_step.resize(self.by_step.len().max(step + 1), Vec::new());
                self.by_step[step].push(self.all.len());
                self.all.push(Context {
                    step,
                    variants: variants.collect(),
                    parents: Vec::new(),
                    is_root: false,
                    family: 0,
                });
                self.all.len() - 1
            })
        });
        let reached = reached.collect();
        budget.spend(elements.len() + STEPS_PER_CONTEXT * (self.all.len() - known)).map(|()| reached)
    }
}
