//! The automaton that reads a path backwards from an element, and stops as soon as the element's content is told.
//!
//! Source: the subset construction on the reversed automaton of contexts. A state maps each context in which the
//! steps read so far can start to the label that they then lead to.
//!
//! Invariant: a move ends in a label just if all paths with that suffix have that label, so no shorter suffix would
//! do. A cycle means that no bounded suffix would. States that never disagree are then merged, which changes only
//! what is said of paths that cannot occur, and keeps the expressions short.
//!
//! Cost: exponential at worst, and a pass over the parents where those tell the contents apart.

use std::collections::BTreeMap;

use hedgerow_grammar::{Budget, Spent};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::contexts::Contexts;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Label(usize),
    State(usize),
}

/// For each step of a parent, and under `None` for the start of the path.
pub(super) type Moves = BTreeMap<Option<usize>, Outcome>;

/// The first state is the one after the element's own name. There is none if the name tells all.
pub(super) struct Suffixes(pub(super) Vec<Moves>);

impl Suffixes {
    /// `start` has each context of one name, ascending, with its label.
    pub(super) fn of(contexts: &Contexts, start: Vec<(usize, usize)>, budget: &mut Budget) -> Result<Self, Spent> {
        let mut states = IndexSet::<_, FxBuildHasher>::default();
        let outcome = |pairs: Vec<(usize, usize)>, states: &mut IndexSet<_, _>| match pairs
            .iter()
            .all(|&(_, label)| label == pairs[0].1)
        {
            true => Outcome::Label(pairs[0].1),
            false => Outcome::State(states.insert_full(pairs).0),
        };
        outcome(start, &mut states);
        let mut all = Vec::new();
        while let Some(pairs) = states.get_index(all.len()) {
            let mut earlier = BTreeMap::<_, Vec<_>>::new();
            for &(context, label) in pairs {
                let own = &contexts.all[context];
                budget.spend(1 + own.parents.len())?;
                let parents = own.parents.iter().map(|&parent| (Some(contexts.all[parent].step), parent));
                for (step, parent) in parents.chain(own.is_root.then_some((None, context))) {
                    earlier.entry(step).or_default().push((parent, label));
                }
            }
            earlier.values_mut().for_each(|pairs| pairs.sort_unstable());
            all.push(earlier.into_iter().map(|(step, pairs)| (step, outcome(pairs, &mut states))).collect());
        }
        let mut suffixes = Self(all);
        if suffixes.has_cycle() {
            suffixes.merge_states(budget)?;
        }
        Ok(suffixes)
    }

    fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        self.0[state].values().filter_map(|&outcome| if let Outcome::State(next) = outcome { Some(next) } else { None })
    }

    pub(super) fn has_cycle(&self) -> bool {
        let mut entries = vec![0; self.0.len()];
        (0..self.0.len()).flat_map(|state| self.successors(state)).for_each(|next| entries[next] += 1);
        let mut free: Vec<_> = (0..self.0.len()).filter(|&state| entries[state] == 0).collect();
        while let Some(state) = free.pop() {
            for next in self.successors(state) {
                entries[next] -= 1;
                free.extend((entries[next] == 0).then_some(next));
            }
        }
        entries.into_iter().any(|count| count > 0)
    }

    /// Merges each state into the first earlier one that it can, except that the element's own parents stay apart
    /// from its other ancestors. A merged state is left without moves.
    fn merge_states(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        let mut leaders: Vec<_> = (0..self.0.len()).collect();
        let mut kept = Vec::new();
        for state in 1..self.0.len() {
            for &earlier in &kept {
                if leaders[state] != state
                    || (leaders[earlier] == earlier && self.merge(&mut leaders, earlier, state, budget)?)
                {
                    break;
                }
            }
            kept.extend((leaders[state] == state).then_some(state));
        }
        for state in 0..self.0.len() {
            self.0[state].retain(|_, _| leaders[state] == state);
            for outcome in self.0[state].values_mut() {
                if let Outcome::State(next) = outcome {
                    *next = leader(&leaders, *next);
                }
            }
        }
        Ok(())
    }

    /// Merges two states and all that they force to merge. If any two disagree, it changes nothing.
    fn merge(&mut self, leaders: &mut [usize], one: usize, other: usize, budget: &mut Budget) -> Result<bool, Spent> {
        let (mut todo, mut merged, mut added) = (vec![(one, other)], Vec::new(), Vec::new());
        let mut agrees = true;
        while let Some((one, other)) = todo.pop().filter(|_| agrees) {
            let (one, other) = (leader(leaders, one), leader(leaders, other));
            let (kept, gone) = (one.min(other), one.max(other));
            if kept == gone {
                continue;
            }
            leaders[gone] = kept;
            merged.push(gone);
            budget.spend(1 + self.0[gone].len())?;
            for (step, outcome) in self.0[gone].clone() {
                match (self.0[kept].get(&step), outcome) {
                    (Some(&Outcome::State(one)), Outcome::State(other)) => todo.push((one, other)),
                    (Some(&known), _) => agrees &= known == outcome,
                    (None, _) => added.push((kept, step, self.0[kept].insert(step, outcome))),
                }
            }
        }
        if !agrees {
            merged.into_iter().for_each(|state| leaders[state] = state);
            added.into_iter().for_each(|(state, step, _)| _ = self.0[state].remove(&step));
        }
        Ok(agrees)
    }
}

fn leader(leaders: &[usize], mut state: usize) -> usize {
    while leaders[state] != state {
        state = leaders[state];
    }
    state
}
