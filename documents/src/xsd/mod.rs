//! Validation and typing against XSD 1.0 and 1.1.
//!
//! [`Definitions`] holds the schema's components, compiled on first use and shared by all documents. A
//! validator walks one document: `automaton` follows the children of each element, `identity` keeps the
//! keys, and `xpath` evaluates assertions and type alternatives.

mod automaton;
mod definitions;
mod identity;
mod validator;
mod xpath;

use std::sync::Arc;

use hedgerow_schema::xsd::Schema;

use crate::validation::{Compiled, Options, Validator};
use definitions::Definitions;
use validator::Assessment;

pub(crate) fn compile(schema: &Arc<Schema>, options: &Options) -> Box<dyn Compiled> {
    Box::new(Definitions::new(schema, options))
}

impl Compiled for Definitions {
    fn validator(&self) -> Box<dyn Validator + '_> {
        Box::new(Assessment::new(self))
    }
}
