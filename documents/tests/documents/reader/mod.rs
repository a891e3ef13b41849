mod entities;
mod places;
mod well_formedness;
mod windows;

use crate::fixture::{Fixture, rnc};

/// A schema that every well-formed document meets.
fn anything() -> Fixture {
    rnc("start = any\nany = element * { attribute * { text }*, (text | any)* }")
}
