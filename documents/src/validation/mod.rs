//! What validation is in every schema language: the validators' interface, and the way to run one.

mod association;
mod batch;
mod expected;
mod growth;
mod hints;
mod ids;
mod library;
mod pass;
mod schema;
mod shelf;
mod sink;
mod tolerance;
mod types;
mod validator;
mod versions;
pub(crate) mod wording;

pub use association::{Association, Reference};
pub use batch::Batch;
pub use expected::{Declaration, Expected, ExpectedAttribute, ExpectedElement};
pub(crate) use ids::Ids;
pub use library::{Lender, Library, Request};
pub use schema::{Options, Outcome, Prospect, Schema, validate_text};
pub(crate) use sink::{MOST_FINDINGS, Sink};
pub use types::{Reading, TypedAttribute, TypedElement};
pub(crate) use validator::{Compiled, Validator};
