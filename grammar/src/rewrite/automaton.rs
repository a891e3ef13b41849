//! The minimal deterministic automaton of an expression.
//!
//! Source: the subset construction on derivatives, then Moore's refinement.
//!
//! Cost: exponential at worst, and a counter takes a state for each round.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::expr::Expr;
use super::language::Languages;
use crate::{Budget, Spent};

/// Nobody could read an expression for a larger automaton, so the budget is kept for other tries.
const MOST_STATES: usize = 4_096;

/// A letter and the state that it leads to.
pub(super) type Move = (usize, usize);

#[derive(Clone)]
pub(super) struct State {
    pub(super) is_final: bool,
    /// In ascending order.
    pub(super) moves: Vec<Move>,
}

/// The states, of which the first is the start. From every other one, a final state can be reached.
pub(super) fn minimal(expr: &Expr, languages: &mut Languages, budget: &mut Budget) -> Result<Vec<State>, Spent> {
    let mut reached = IndexSet::<_, FxBuildHasher>::from_iter([languages.term(expr)]);
    let mut states = Vec::new();
    while let Some(&term) = reached.get_index(states.len()) {
        if reached.len() > MOST_STATES {
            return Err(Spent);
        }
        let moves = languages.terms.moves(term, budget)?;
        let moves = moves.iter().map(|&(letter, rest)| (letter, reached.insert_full(rest).0)).collect();
        states.push(State { is_final: languages.terms.is_nullable(term), moves });
    }
    let (mut blocks, mut count) = (vec![0; states.len()], 0);
    loop {
        let mut rows = IndexSet::<(bool, Vec<Move>), FxBuildHasher>::default();
        let finer = states.iter().map(|state| {
            budget.spend(1 + state.moves.len())?;
            let moves = state.moves.iter().map(|&(letter, target)| (letter, blocks[target])).collect();
            Ok(rows.insert_full((state.is_final, moves)).0)
        });
        blocks = finer.collect::<Result<_, _>>()?;
        if rows.len() == count {
            return Ok(rows.into_iter().map(|(is_final, moves)| State { is_final, moves }).collect());
        }
        count = rows.len();
    }
}

/// The strongly connected components of a graph in topological order, each ascending (Kosaraju).
pub(super) fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (node, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|&target| predecessors[target].push(node));
    }
    let mut seen = vec![false; successors.len()];
    let finished: Vec<usize> = (0..seen.len()).rev().flat_map(|node| postorder(successors, node, &mut seen)).collect();
    seen.fill(false);
    let trees = finished.into_iter().rev().map(|node| postorder(&predecessors, node, &mut seen));
    let mut components: Vec<_> = trees.filter(|tree| !tree.is_empty()).collect();
    components.iter_mut().for_each(|component| component.sort_unstable());
    components
}

fn postorder(edges: &[Vec<usize>], root: usize, seen: &mut [bool]) -> Vec<usize> {
    let (mut order, mut path) = (Vec::new(), Vec::new());
    if !std::mem::replace(&mut seen[root], true) {
        path.push((root, edges[root].iter()));
    }
    while let Some((node, targets)) = path.last_mut() {
        if let Some(&next) = targets.find(|&&next| !seen[next]) {
            seen[next] = true;
            path.push((next, edges[next].iter()));
        } else {
            order.push(*node);
            path.pop();
        }
    }
    order
}
