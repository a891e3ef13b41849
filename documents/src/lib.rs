//! Documents: reading them as a stream, validating and typing them, and making them. Nothing here prints.
//!
//! This crate is internal to hedgerow. Its interface may change in any release.

mod dtd;
pub mod editing;
pub mod reader;
mod relaxng;
pub mod sample;
pub mod validation;
mod xsd;
