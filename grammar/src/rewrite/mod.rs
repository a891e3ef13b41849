//! Rewrites a content model into a deterministic one that accepts the same children.
//!
//! For each conflict, ever larger regions around it are tried (`regions`). A region becomes an
//! expression over letters (`spelling`), which gets the small rewrites of `rules` and the complete
//! construction of `orbits`. The smallest result is taken that is proved to have the same language
//! and to remove the region's conflicts from the whole model (`attempt`).
//!
//! Invariant: a child keeps its declaration, because leaves are one letter only if the caller calls
//! them interchangeable.

mod attempt;
mod automaton;
mod counts;
mod expr;
mod inclusion;
mod language;
mod orbits;
mod regions;
mod replacement;
mod rules;
mod spelling;
mod tree;
mod wider;

use crate::{Budget, Particle, Precedence, Spent, Word};
pub use inclusion::{Counterexample, Letters, Spelling, inclusion, letter_inclusion};
pub use replacement::{Replacement, Source, apply};

/// How far a rewrite may go with a particle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    Free,
    /// It may be moved, copied and counted anew, but is opened only if nothing else helps.
    Together,
    /// No replacement lies in it or covers it.
    Locked,
}

/// What the caller knows about a model and about the language that it is written in.
pub struct Options<'o, O> {
    pub precedence: Precedence,
    /// Whether counts other than `?`, `*` and `+` can be written.
    pub has_counters: bool,
    /// Leaves with the same key and the same names are interchangeable.
    pub key: &'o dyn Fn(&Particle<O>) -> usize,
    pub hold: &'o dyn Fn(&Particle<O>) -> Hold,
}

/// The earlier and the later leaf of a [`Conflict`](crate::Conflict).
pub type Rivals<'a, O> = (&'a Particle<O>, &'a Particle<O>);

/// What can be done about a model. Each of its conflicts is in exactly one of the two lists.
#[derive(Debug)]
pub struct Repair<'a, O> {
    /// From left to right. They keep the language and do not overlap, so each can be applied alone.
    pub replacements: Vec<Replacement<'a, O>>,
    pub unrepaired: Vec<Unrepaired<'a, O>>,
}

#[derive(Debug)]
pub struct Unrepaired<'a, O> {
    pub conflicts: Vec<Rivals<'a, O>>,
    pub reason: Reason<'a, O>,
}

#[derive(Debug)]
pub enum Reason<'a, O> {
    /// No deterministic model of sequences, choices, `?`, `*` and `+` has the whole model's language
    /// and gives each child the declaration that it has now.
    NoneExists {
        /// The target language has counters, and the proof does not cover models that use them.
        counters_might_help: bool,
        /// Missing if the budget ran out, or if leaves that cannot be merged are in the way.
        wider: Option<Box<Wider<'a, O>>>,
    },
    /// These two leaves compete and are not interchangeable. They are the conflict itself, or one
    /// that its rewrite would add or multiply.
    Unmergeable(Rivals<'a, O>),
    /// Nothing helps that leaves this particle alone.
    Locked(&'a Particle<O>),
    /// The budget ran out, or the result would be far too large to write.
    Spent,
}

/// A way out that changes the language. It may overlap the replacements that do not.
#[derive(Debug)]
pub struct Wider<'a, O> {
    pub replacement: Replacement<'a, O>,
    /// A shortest sequence that the whole model accepts only after the change.
    pub admits: Word,
}

/// Finds a rewrite for each conflict of `model`, or the reason why there is none.
///
/// It fails only if the budget does not even suffice to list the conflicts.
pub fn repair<'a, O>(
    model: &'a Particle<O>,
    options: &Options<O>,
    budget: &mut Budget,
) -> Result<Repair<'a, O>, Spent> {
    let tree = tree::Tree::of(model, options);
    let conflicts = tree.conflicts(&apply(model, []), options.precedence, budget)?;
    Ok(attempt::Workshop { tree: &tree, options, conflicts: &conflicts, budget }.repair())
}
