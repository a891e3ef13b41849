//! The checks, one to a file. `dtd` and `xsd` run them on a schema of their language.

mod circular;
pub(crate) mod competition;
mod constraints;
pub(crate) mod dtd;
mod duplicate;
mod edc;
mod empty;
mod links;
mod pair;
pub(crate) mod relaxng;
mod round_trip;
pub(crate) mod saving;
mod unresolved;
mod unused;
pub(crate) mod upa;
pub(crate) mod xsd;
