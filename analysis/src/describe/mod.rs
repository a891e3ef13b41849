//! A schema at a glance: as type definitions, as rules on ancestor paths, or as a diagram.

mod body;
mod diagram;
mod layout;
mod names;
mod paths;
mod types;
mod values;

pub use diagram::Diagram;
pub use names::Prefixes;
pub use paths::{PathRule, Paths, paths};
pub use types::{Definition, Types, types};
