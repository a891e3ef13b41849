//! The checks, one to a file. `dtd` and `xsd` run them on a schema of their language.

mod circular;
pub(crate) mod competition;
pub(crate) mod dtd;
mod duplicate;
mod edc;
mod links;
mod pair;
pub(crate) mod relaxng;
mod unresolved;
pub(crate) mod upa;
pub(crate) mod xsd;
