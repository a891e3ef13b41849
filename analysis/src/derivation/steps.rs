//! The steps of a derivation, each with its differences.

use hedgerow_grammar::change::Kinds;
use hedgerow_grammar::{Budget, Spent};

use super::Difference;
use super::difference::{Comparison, Side};
use crate::neutral::{Model, TypeId};

/// From a type to one that is directly derived from it, or to its next version.
#[derive(Debug, Clone)]
pub(crate) struct Step(pub(super) Vec<Difference>);

impl Step {
    pub(crate) fn between(old: (&Model, TypeId), new: (&Model, TypeId), budget: &mut Budget) -> Result<Self, Spent> {
        Ok(Self(Comparison::of(Side::of_type(old.0, old.1), Side::of_type(new.0, new.1), budget)?.found))
    }

    pub(crate) fn kinds(&self) -> Kinds {
        self.0.iter().map(|difference| difference.kind).collect()
    }
}

/// The steps from `base` down to `derived`. A union is one step away from each of its members.
pub(super) fn steps(model: &Model, base: TypeId, derived: TypeId, budget: &mut Budget) -> Result<Vec<Step>, Spent> {
    let mut chain: Vec<_> = std::iter::once(derived).chain(model.bases(derived).map(|(_, base)| base)).collect();
    let member = || chain.iter().position(|link| model[base].members.contains(link));
    let length = chain.iter().position(|&link| link == base).unwrap_or_else(|| member().map_or(1, |at| at + 1));
    chain.truncate(length);
    chain.push(base);
    chain.windows(2).rev().map(|pair| Step::between((model, pair[1]), (model, pair[0]), budget)).collect()
}
