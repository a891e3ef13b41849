//! What validation is in every schema language: the validators' interface, and the way to run one.

mod expected;
mod ids;
mod schema;
mod sink;
mod types;
mod validator;
pub(crate) mod wording;

pub use expected::{Declaration, Expected, ExpectedAttribute, ExpectedElement};
pub(crate) use ids::Ids;
pub use schema::{Options, Outcome, Prospect, Schema, validate_text};
pub(crate) use sink::Sink;
pub use types::{Reading, TypedAttribute, TypedElement};
pub(crate) use validator::{Compiled, Validator};
