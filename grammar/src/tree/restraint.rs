//! Finds the non-terminals whose competition a content model does not restrain.
//!
//! Source: definition 8 of Murata, Lee and Mani (2001). A model generates both U A V and U B W just when A and B can
//! both come first in its derivative by U, since every branch of a useful model can be completed.
//!
//! Invariant: derivatives are visited breadth first, so rivals are first met after a shortest sequence.
//!
//! Cost: one visit for each derivative, of which there can be exponentially many, so each draws on a [`Budget`].
//! Parts that have no say are cut down first, which keeps wide interleaves small.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derivative::element_moves;
use super::pattern::{Node, Rewritten};
use super::rules::{Rivals, Rules};
use super::{Map, NonTerminal, Pattern, Patterns};
use crate::{Budget, Spent};

/// `content` as an expression over non-terminals alone.
pub(super) fn children_only(patterns: &mut Patterns, content: Pattern, done: &mut Rewritten) -> Pattern {
    patterns.rewrite(content, done, |patterns, part| {
        let is_childless = !patterns.has_element(part) || matches!(patterns.node(part), Node::Attribute(..));
        is_childless.then_some(Pattern::EMPTY)
    })
}

/// The derivatives of one model, each with the derivative and the child that first led to it.
type Visited = Map<Pattern, Option<(usize, NonTerminal)>>;

/// Calls `found` with rivals that can follow the same children, and with those children.
///
/// It goes on until each set of `open` has been met whole, and removed, or `model` has no other derivative.
pub(super) fn search(
    patterns: &mut Patterns,
    rules: &Rules,
    model: Pattern,
    open: &mut FxHashSet<Rivals>,
    budget: &mut Budget,
    mut found: impl FnMut(Rivals, Vec<NonTerminal>),
) -> Result<(), Spent> {
    let model = cut_down(patterns, model, &open.iter().flatten().copied().collect(), budget)?;
    let mut visited = Visited::from_iter([(model, None)]);
    let mut met = FxHashSet::default();
    let mut index = 0;
    while let Some((&state, _)) = visited.get_index(index).filter(|_| !open.is_empty()) {
        let moves = patterns.moves(state, budget)?;
        budget.spend(1 + moves.len())?;
        for (_, rivals) in rules.clashes(element_moves(&moves).map(|(child, _)| child)) {
            if met.insert(rivals.clone()) {
                let children = children_before(&visited, index);
                budget.spend(children.len())?;
                open.remove(&rivals);
                found(rivals, children);
            }
        }
        for (child, rest) in element_moves(&moves) {
            visited.entry(rest).or_insert(Some((index, child)));
        }
        index += 1;
    }
    Ok(())
}

fn children_before(visited: &Visited, index: usize) -> Vec<NonTerminal> {
    let steps = std::iter::successors(visited[index], |&(earlier, _)| visited[earlier]);
    let mut children: Vec<_> = steps.map(|(_, child)| child).collect();
    children.reverse();
    children
}

/// `model` with its quiet parts reduced to their skeletons.
///
/// A part is quiet if its non-terminals are not `watched` and occur nowhere else. Any two readings of a sequence
/// then give the part the same children, so a shortest match can take their place in both. Under a repetition the
/// readings may divide those children differently, and only dropping them all is safe.
fn cut_down(
    patterns: &mut Patterns,
    model: Pattern,
    watched: &FxHashSet<NonTerminal>,
    budget: &mut Budget,
) -> Result<Pattern, Spent> {
    budget.spend(1)?;
    let parts = patterns.below(&[model], |_, _| true);
    budget.spend(parts.len())?;
    let mut uses = FxHashMap::from_iter([(model, 1u8)]);
    uses.reserve(parts.len());
    let mut repeated = FxHashSet::default();
    for whole in parts.iter().rev() {
        let (node, count) = (patterns.node(*whole), uses[whole]);
        let repeats = repeated.contains(whole) || matches!(node, Node::Repeat(_, occurs) if occurs.max > 1);
        for &part in node.parts() {
            uses.entry(part).and_modify(|uses| *uses = uses.saturating_add(count)).or_insert(count);
            repeated.extend(repeats.then_some(part));
        }
    }
    let mut loud = FxHashSet::default();
    for &part in &parts {
        let is_loud = match patterns.node(part) {
            Node::Element(rule) => uses[&part] > 1 || watched.contains(rule),
            node => node.parts().iter().any(|inner| loud.contains(inner)),
        };
        loud.extend(is_loud.then_some(part));
    }
    let quiet = |patterns: &mut Patterns, part| {
        let is_safe = !loud.contains(&part) && (patterns.is_nullable(part) || !repeated.contains(&part));
        is_safe.then(|| patterns.skeleton(part))
    };
    Ok(patterns.reshape(model, &mut Rewritten::default(), quiet, |patterns, whole, reduced| {
        let Node::Interleave(written) = patterns.node(whole) else { return None };
        let (mut free, mut ordered) = (Vec::new(), Vec::new());
        for (part, &reduced) in written.iter().zip(reduced) {
            if loud.contains(part) || repeated.contains(part) { &mut free } else { &mut ordered }.push(reduced);
        }
        free.push(patterns.sequence(&ordered));
        Some(patterns.interleave(&free))
    }))
}
