//! The steps from a type to one derived from it or to its next version, and whether a reader tolerates them.
//!
//! [`differences`] compares two elements of any two schemas, and `steps` follows a chain of bases. A [`Policy`]
//! knows the expressions that hold at an element. A [`Judge`] puts these together for a validator.

mod attributes;
mod children;
mod declared;
mod dependencies;
mod difference;
mod judge;
mod policy;
mod steps;
mod text;

pub use difference::{Difference, differences};
pub use hedgerow_grammar::change::{Kind, Kinds, Tolerance};
pub use judge::{Declared, Judge, Usage, Verdict};
pub use policy::{Policy, Rule, parse};
pub(crate) use policy::{check, check_settings, spelled};
pub(crate) use steps::Step;
