//! Which leaves the accepting runs over one element use.
//!
//! Source: the second, top-down pass of the validation of regular tree grammars (Murata, Lee and Mani 2001).
//!
//! Invariant: derivatives distribute over sets of leaves. So a leaf is used at a position just when a run accepts that
//! reads only that leaf there, and the whole sets before and after it.
//!
//! Cost: such runs end where they meet an earlier one, so each pair of a position and a state is visited once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Automaton, Leaves, State};
use crate::tree::Pattern;
use crate::{Budget, Spent};

/// The states that runs may be in at one position, on average, beyond the automaton's limit.
const STATES_PER_INPUT: usize = 64;

impl Automaton {
    /// For each of `inputs`, those of its leaves that some run from `start` uses to reach a complete state. There has
    /// to be such a run. The first `attributes` inputs are attributes.
    pub fn used(
        &mut self,
        start: State,
        inputs: &[Arc<[Pattern]>],
        attributes: usize,
    ) -> Result<Vec<Arc<[Pattern]>>, Spent> {
        let mut used = inputs.to_vec();
        let Some(last) = inputs.iter().rposition(|leaves| leaves.len() > 1) else { return Ok(used) };
        let sets: Vec<_> = inputs.iter().map(|leaves| self.set(&mut leaves.to_vec())).collect();
        let budget = Budget::new(self.limit.saturating_add(STATES_PER_INPUT * inputs.len()));
        let mut runs = Runs { automaton: self, sets, attributes, verdicts: FxHashMap::default(), budget };
        let mut state = if attributes == 0 { runs.automaton.close(start)? } else { start };
        for (position, leaves) in inputs[..=last].iter().enumerate() {
            if leaves.len() > 1 {
                let mut kept = Vec::new();
                for &leaf in leaves.iter() {
                    let alone = runs.automaton.set(&mut [leaf]);
                    let next = runs.advance(position, state, alone)?;
                    kept.extend(runs.accepts(position + 1, next)?.then_some(leaf));
                }
                used[position] = kept.into();
            }
            state = runs.advance(position, state, runs.sets[position])?;
        }
        Ok(used)
    }
}

struct Runs<'a> {
    automaton: &'a mut Automaton,
    sets: Vec<Leaves>,
    attributes: usize,
    verdicts: FxHashMap<(usize, State), bool>,
    budget: Budget,
}

impl Runs<'_> {
    fn advance(&mut self, position: usize, state: State, leaves: Leaves) -> Result<State, Spent> {
        let next = self.automaton.after(state, leaves)?;
        if position + 1 == self.attributes { self.automaton.close(next) } else { Ok(next) }
    }

    fn accepts(&mut self, mut position: usize, mut state: State) -> Result<bool, Spent> {
        let mut trail = Vec::new();
        let verdict = loop {
            if let Some(&known) = self.verdicts.get(&(position, state)) {
                break known;
            }
            if position == self.sets.len() || self.automaton.is_dead(state) {
                break self.automaton.complete(state) != Leaves::NONE;
            }
            self.budget.spend(1)?;
            trail.push((position, state));
            (state, position) = (self.advance(position, state, self.sets[position])?, position + 1);
        };
        self.verdicts.extend(trail.into_iter().map(|place| (place, verdict)));
        Ok(verdict)
    }
}
