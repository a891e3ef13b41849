//! What a check knows about how to repair its finding.

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Remedy {}
