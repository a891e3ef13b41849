//! Regular tree grammars: competition between non-terminals, and the four classes of Murata, Lee and Mani.
//!
//! Build a [`Grammar`], trim it with [`Useful::of`], and ask that for its [`Competition`] or its [`LanguageClass`].

mod automaton;
mod bisimulation;
mod clashes;
mod competition;
mod derivative;
mod document;
mod facts;
mod grammar;
mod language;
mod names;
mod pattern;
mod reduced;
mod restraint;
mod rules;
mod step;

pub use automaton::{Automaton, Leaf, Leaves, State};
pub use competition::{Class, Competition, Grade, Model, Pair};
pub use document::{Child, Tree, ValueTest};
pub use grammar::{Grammar, NonTerminal, Useful};
pub use language::{Exchange, LanguageClass};
pub use names::Atom;
pub use pattern::{Node, Pattern, Patterns, Rewritten, ValueKey};
pub use reduced::Reduced;

type Map<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
type Set<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
