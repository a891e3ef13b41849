//! What is wrong with a type definition or with a literal.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// A rule of the specification is broken.
    Error,
    /// Legal, but the specification asks for a warning.
    Warning,
    /// A size limit was reached, so the rule could not be checked.
    Limit,
}

/// A fault in the definition of a simple type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub severity: Severity,
    /// The facet or union member at fault. `None` blames the base type, the item type or the whole.
    pub index: Option<usize>,
    /// The facet of the same restriction that it clashes with.
    pub other: Option<usize>,
    /// The bytes at fault within the value of a pattern.
    pub span: Option<Range<usize>>,
    /// The specification's name for the rule.
    pub constraint: &'static str,
    pub message: String,
}

impl Problem {
    pub(super) fn error(index: Option<usize>, constraint: &'static str, message: String) -> Self {
        Self { severity: Severity::Error, index, other: None, span: None, constraint, message }
    }

    /// The type as a whole is too large to check.
    pub(super) fn limit(message: String) -> Self {
        Self { severity: Severity::Limit, ..Self::error(None, "cos-st-restricts", message) }
    }
}

/// Why a literal was not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invalid {
    /// [`Severity::Limit`] means that the literal may still be valid.
    pub severity: Severity,
    /// The specification's name for the rule.
    pub constraint: &'static str,
    pub message: String,
}

impl Invalid {
    pub(super) fn new(constraint: &'static str, message: String) -> Self {
        Self { severity: Severity::Error, constraint, message }
    }

    pub(super) fn is_limit(&self) -> bool {
        self.severity == Severity::Limit
    }
}

/// A literal as messages show it: on one line, and cut short if it is long.
pub(super) fn quote(literal: &str) -> String {
    const SHOWN: usize = 80;
    if literal.is_empty() {
        return "the empty string".to_owned();
    }
    let mut quoted = String::with_capacity(literal.len().min(SHOWN) + 2);
    quoted.push('`');
    for (count, c) in literal.chars().enumerate() {
        if count == SHOWN {
            quoted.push('…');
            break;
        } else if c.is_control() {
            quoted.extend(c.escape_default());
        } else {
            quoted.push(c);
        }
    }
    quoted + "`"
}
