//! The simple types of XSD 1.0 and 1.1 (Part 2 of both specifications). No XML trees and no files.
//!
//! A [`SimpleType`] is a built-in type, or is made from others by list, union or restriction. Each
//! constructor returns a usable type together with every [`Problem`] it found. What is at fault is
//! left out of the type, so one mistake is reported once. Rules that need names or documents
//! (`final`, cycles, declared notations and entities, unique IDs, assertions) are the caller's.

mod builtin;
mod dice;
mod emptiness;
mod example;
mod facet;
mod facet_rules;
pub mod inclusion;
mod names;
mod pattern;
mod problem;
mod random;
mod restriction;
mod round_trip;
mod simple_type;
#[cfg(test)]
mod tests;
mod validation;
mod value;

pub use builtin::{Primitive, Role};
pub use dice::Dice;
pub use facet::{Facet, FacetKind, WhiteSpace};
pub use pattern::XPathPattern;
pub use problem::{Invalid, Problem, Severity};
pub use round_trip::{HiddenMember, Misreading};
pub use simple_type::{SimpleType, Variety};
pub use validation::Valid;
pub use value::{Duration, Moment, Value};

/// The version of XSD whose rules apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Version {
    V1_0,
    V1_1,
}

/// Gives the namespace bound to a prefix where a literal is written. The empty prefix asks for the
/// default namespace. The prefix `xml` needs no binding.
pub type Prefixes<'a> = &'a dyn Fn(&str) -> Option<String>;

/// For a literal outside any namespace declaration.
pub const NO_PREFIXES: Prefixes<'static> = &|_| None;
