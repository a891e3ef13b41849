//! Compares two schemas by the documents that they accept. Nothing here prints.
//!
//! This crate is internal to hedgerow. Its interface may change in any release.
