//! The page of each code. A package can hold only files under its own folder, so the manual is a crate.
//!
//! This crate is internal to hedgerow. Its interface may change in any release.

macro_rules! rules {
    ($($code:literal)*) => { &[$(($code, include_str!(concat!("rules/", $code, ".md"))),)*] };
}

/// Each code with its page in Markdown.
pub const RULES: &[(&str, &str)] = rules! {
    "assertion"
    "association"
    "attribute"
    "change"
    "circular"
    "competition"
    "content"
    "datatype"
    "declaration"
    "derivation"
    "duplicate"
    "edc"
    "empty"
    "forbidden"
    "id-compatibility"
    "identity"
    "inexpressible"
    "limit"
    "restriction"
    "round-trip"
    "settings"
    "structure"
    "syntax"
    "tolerance"
    "undecided"
    "unreadable"
    "unresolved"
    "unused"
    "upa"
    "value"
    "xpath"
};
