//! A schema at a glance: as type definitions, as rules on ancestor paths, or as a diagram.

mod body;
mod diagram;
mod layout;
mod names;
mod paths;
mod types;
mod values;

use crate::Finding;
pub use diagram::Diagram;
pub use names::Prefixes;
pub use paths::{PathRule, Paths, paths};
pub use types::{Definition, Types, types};

/// Why there is no description.
#[derive(Debug)]
pub enum Failure {
    /// The NAME means nothing that can be described. This is a whole message.
    Name(String),
    /// The schema is too large.
    Limit(Box<Finding>),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Name(message)
    }
}

impl From<Box<Finding>> for Failure {
    fn from(finding: Box<Finding>) -> Self {
        Self::Limit(finding)
    }
}
