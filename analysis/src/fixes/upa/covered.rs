//! Drops a branch of a choice that another one covers, although their leaves cannot be merged.
//!
//! The usual case is a member of a substitution group beside its head. The rewriting takes those for
//! different letters, but both give a child its top-level declaration.

use hedgerow_grammar::rewrite::{Hold, inclusion};
use hedgerow_grammar::{Budget, Occurs, Particle, Precedence, Term};

use super::outline::{Id, Node};
use super::plan::{Change, copy};

/// The change that drops the branch with one of the rivals, if the branch with the other accepts all that it does.
pub(super) fn dropped(model: &Node, rivals: [Id; 2], precedence: Precedence, budget: &mut Budget) -> Option<Change> {
    let mut choice = model;
    let [first, last] = loop {
        match rivals.map(|id| choice.parts().partition_point(|part| part.origin.id <= id).checked_sub(1)) {
            _ if choice.origin.hold == Hold::Locked => return None,
            [first, last] if first == last => choice = &choice.parts()[first?],
            [first, last] => break [first?, last?],
        }
    };
    let branches = Some(choice.parts()).filter(|_| matches!(choice.term, Term::Choice(_)))?;
    // To `inclusion`, an unknown leaf matches nothing, and would be covered by anything.
    if branches[first..=last].iter().flat_map(Node::leaves).any(|leaf| leaf.origin.hold == Hold::Locked) {
        return None;
    }
    let agree = |one: &Node, other: &Node| {
        one.origin.key == other.origin.key || (one.origin.is_global && other.origin.is_global)
    };
    let mut is_covered = |&(inner, outer): &(usize, usize)| {
        matches!(inclusion(&branches[inner], &branches[outer], precedence, agree, budget), Ok(None))
    };
    let (gone, _) = [(last, first), (first, last)].into_iter().find(&mut is_covered)?;
    let mut kept: Vec<_> = (first..=last).filter(|&index| index != gone).map(|index| copy(&branches[index])).collect();
    let with = if kept.len() == 1 {
        kept.remove(0)
    } else {
        Particle { term: Term::Choice(kept), occurs: Occurs::ONCE, origin: None }
    };
    Some(Change { node: choice.origin.id, parts: Some(first..last + 1), with, added: 0 })
}
