//! The kinds of change from a type to one derived from it or to its next version, and which of them a
//! reader tolerates.
//!
//! Source: "Derivation, tolerance and validity: a formal model of type definition in XML Schemas",
//! which names the first eight kinds and leaves open how to find them.

mod alignment;
mod edits;
mod expression;
mod kind;
mod outline;
mod tolerance;

pub use edits::{Edit, edits};
pub use expression::{Fault, Malformed};
pub use kind::{Kind, Kinds};
pub use tolerance::Tolerance;
