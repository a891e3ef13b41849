//! A schema at a glance.

mod diagram;

pub use diagram::Diagram;
