//! The mathematics of schemas: names, content models, their determinism and rewriting, and tree grammars.
//! No XML and no files.
//!
//! This crate is internal to hedgerow. Its interface may change in any release.

mod budget;
pub mod change;
mod determinism;
mod name;
mod name_class;
mod notation;
mod overlap;
mod particle;
pub mod rewrite;
pub mod tree;
mod word;

pub use budget::{Budget, Spent};
pub use determinism::{Conflict, Determinism, MOST_CONFLICTS, Precedence, determinism};
pub use name::{Name, Symbol};
pub use name_class::{NameClass, Namespaces};
pub use notation::notation;
pub use overlap::Overlaps;
pub use particle::{Occurs, Particle, Term};
pub use word::Word;
