//! Decides whether a language has a deterministic expression without counters, and builds one.
//!
//! Source: Brüggemann-Klein and Wood, "One-unambiguous regular languages" (1998). A move that every
//! final state shares restarts a loop, and is cut. What is left has to leave each orbit (strongly
//! connected component) in the same ways from all of its gates, and each orbit is solved alike.
//!
//! Invariant: every automaton here is minimal, since cuts and orbits of a minimal one are.
//!
//! Cost: polynomial in the states, but the expression can be exponentially long. To keep it short,
//! a state that has all the moves of another refers to that one, and common ends are factored out.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::automaton::{Move, State, components};
use super::expr::Expr;
use super::rules::factor_ends;
use crate::{Budget, Occurs, Spent};

/// Bounds the stack, here and wherever the expression goes.
const DEEPEST: usize = 200;
const LARGEST: usize = 400_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    NoneExists,
    Spent,
}

impl From<Spent> for Failure {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

/// When and what to cut. All ways agree on the verdict, but not on the size.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    targets: Targets,
    /// Whether to cut even if the automaton has several orbits already.
    is_eager: bool,
}

/// Which of the shared moves are cut at a time.
#[derive(Clone, Copy)]
enum Targets {
    All,
    First,
    Last,
}

impl Cut {
    pub(super) fn each() -> impl Iterator<Item = Self> {
        let both = |targets| [true, false].map(|is_eager| Self { targets, is_eager });
        [Targets::All, Targets::First, Targets::Last].into_iter().flat_map(both)
    }
}

pub(super) fn expression(states: &[State], cut: Cut, budget: &mut Budget) -> Result<Expr, Failure> {
    Level::new(states.to_vec(), cut, budget)?.language(0, 0, budget)
}

/// An automaton after its cut.
struct Level {
    states: Vec<State>,
    cut: Cut,
    restarts: Vec<Move>,
    orbits: Vec<Orbit>,
    orbit_of: Vec<usize>,
    /// For each state, its language without restarts, once that is known.
    paths: Vec<Option<Expr>>,
}

struct Orbit {
    members: Vec<usize>,
    /// What every gate can do other than stay.
    exit: State,
    /// The orbit as an automaton whose final states are the gates, unless it has no move.
    inside: Option<Level>,
}

impl Level {
    fn new(mut states: Vec<State>, cut: Cut, budget: &mut Budget) -> Result<Self, Failure> {
        budget.spend(states.iter().map(|state| 1 + state.moves.len()).sum())?;
        let restarts =
            if cut.is_eager || orbits(&states).len() == 1 { restarts(&states, cut.targets) } else { Vec::new() };
        for state in states.iter_mut().filter(|state| state.is_final) {
            state.moves.retain(|step| restarts.binary_search(step).is_err());
        }
        let components = orbits(&states);
        if components.len() == 1 && restarts.is_empty() && !states[0].moves.is_empty() {
            return Err(Failure::NoneExists);
        }
        let mut orbit_of = vec![0; states.len()];
        for (orbit, members) in components.iter().enumerate() {
            members.iter().for_each(|&member| orbit_of[member] = orbit);
        }
        let orbits = components.into_iter().map(|members| Orbit::new(members, &states)).collect::<Result<_, _>>()?;
        Ok(Self { paths: vec![None; states.len()], states, cut, restarts, orbits, orbit_of })
    }

    fn language(&mut self, start: usize, depth: usize, budget: &mut Budget) -> Result<Expr, Failure> {
        let first = self.path(start, depth, budget)?;
        let restart = State { is_final: true, moves: self.restarts.clone() };
        let round = factor_ends(self.branches(restart, None, depth, budget)?);
        Ok(Expr::sequence([first, round.repeat(Occurs::STAR)]))
    }

    fn path(&mut self, state: usize, depth: usize, budget: &mut Budget) -> Result<Expr, Failure> {
        if let Some(known) = &self.paths[state] {
            return Ok(known.clone());
        }
        if depth > DEEPEST {
            return Err(Failure::Spent);
        }
        let orbit = self.orbit_of[state];
        let inside = self.orbits[orbit].language(state, &self.states, self.cut, depth + 1, budget)?;
        let exit = self.orbits[orbit].exit.clone();
        let may_end = exit.is_final;
        let mut branches = self.branches(exit, Some(orbit), depth + 1, budget)?;
        branches.extend(may_end.then(Expr::empty));
        let path = Expr::sequence([inside, factor_ends(branches)]);
        if path.size() > LARGEST {
            return Err(Failure::Spent);
        }
        Ok(self.paths[state].insert(path).clone())
    }

    /// An expression for each way on from `from`, which is the exit of `orbit` or else a restart.
    fn branches(
        &mut self,
        mut from: State,
        orbit: Option<usize>,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Expr>, Failure> {
        let mut branches = Vec::new();
        while let Some(lesser) = self.largest_within(&from, orbit, budget)? {
            let taken = &self.states[lesser].moves;
            from.moves.retain(|step| taken.binary_search(step).is_err());
            branches.push((taken[0].0, self.path(lesser, depth, budget)?));
        }
        let mut letters = IndexMap::<usize, Vec<usize>, FxBuildHasher>::default();
        from.moves.iter().for_each(|&(letter, target)| letters.entry(target).or_default().push(letter));
        for (target, letters) in letters {
            let rest = self.path(target, depth, budget)?;
            budget.spend(rest.items().len())?;
            branches.push((letters[0], Expr::sequence([Expr::choice(letters.into_iter().map(Expr::letter)), rest])));
        }
        branches.sort_by_key(|&(first_letter, _)| first_letter);
        Ok(branches.into_iter().map(|(_, branch)| branch).collect())
    }

    /// The state outside `orbit` with the most moves, among those that can do only what `from` can.
    fn largest_within(&self, from: &State, orbit: Option<usize>, budget: &mut Budget) -> Result<Option<usize>, Spent> {
        budget.spend(self.states.len() + from.moves.len())?;
        let within = self.states.iter().enumerate().filter(|&(index, state)| {
            Some(self.orbit_of[index]) != orbit
                && !state.moves.is_empty()
                && (from.is_final || !state.is_final)
                && state.moves.iter().all(|step| from.moves.binary_search(step).is_ok())
        });
        Ok(within.max_by_key(|(_, state)| (state.moves.len(), state.is_final)).map(|(index, _)| index))
    }
}

fn orbits(states: &[State]) -> Vec<Vec<usize>> {
    let successors = states.iter().map(|state| state.moves.iter().map(|&(_, target)| target).collect());
    components(&successors.collect::<Vec<_>>())
}

fn restarts(states: &[State], wanted: Targets) -> Vec<Move> {
    let mut finals = states.iter().filter(|state| state.is_final);
    let mut shared = finals.next().map_or_else(Vec::new, |state| state.moves.clone());
    finals.for_each(|state| shared.retain(|step| state.moves.binary_search(step).is_ok()));
    let targets = shared.iter().map(|&(_, target)| target);
    let only = match wanted {
        Targets::All => None,
        Targets::First => targets.min(),
        Targets::Last => targets.max(),
    };
    shared.retain(|&(_, target)| only.is_none_or(|only| only == target));
    shared
}

impl Orbit {
    fn new(members: Vec<usize>, states: &[State]) -> Result<Self, Failure> {
        let exits = members.iter().map(|&member| {
            let leaving = states[member].moves.iter().filter(|step| members.binary_search(&step.1).is_err());
            (states[member].is_final, leaving.copied().collect::<Vec<_>>())
        });
        let mut gates = exits.filter(|(is_final, moves)| *is_final || !moves.is_empty());
        let first = gates.next().unwrap_or_default();
        if gates.any(|gate| gate != first) {
            return Err(Failure::NoneExists);
        }
        Ok(Self { members, exit: State { is_final: first.0, moves: first.1 }, inside: None })
    }

    /// The ways from `start` to a gate.
    fn language(
        &mut self,
        start: usize,
        states: &[State],
        cut: Cut,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Expr, Failure> {
        let place = |state: usize| self.members.binary_search(&state).ok();
        let stays = states[start].moves.iter().any(|step| place(step.1).is_some());
        let Some(start) = place(start).filter(|_| stays) else { return Ok(Expr::empty()) };
        let inside = match &mut self.inside {
            Some(inside) => inside,
            unbuilt => {
                let own = self.members.iter().map(|&member| {
                    let State { is_final, moves: all } = &states[member];
                    let moves: Vec<_> = all.iter().filter_map(|&(letter, to)| Some((letter, place(to)?))).collect();
                    State { is_final: *is_final || moves.len() < all.len(), moves }
                });
                unbuilt.insert(Level::new(own.collect(), cut, budget)?)
            }
        };
        inside.language(start, depth, budget)
    }
}
