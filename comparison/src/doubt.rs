//! Why something cannot be decided.

use std::fmt;

use hedgerow_schema::datatypes::inclusion;

/// It displays as a clause.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Doubt {
    Values(inclusion::Doubt),
    Role,
    Assertion,
    Identity,
    Alternatives,
    /// Equal constraints may judge one document differently.
    Typing,
    /// Which of a wildcard and an element takes a child is not modelled exactly here.
    Contest,
    Spent,
    /// A difference was found, but no document that shows it was confirmed.
    Unconfirmed,
    TooLarge,
}

impl Doubt {
    pub(crate) fn is_limit(self) -> bool {
        matches!(self, Self::Spent | Self::Values(inclusion::Doubt::Spent))
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Values(doubt) => return write!(f, "the values cannot be compared, because {doubt}"),
            Self::Role => "the value's role as an ID, an IDREF or an ENTITY differs",
            Self::Assertion => "the assertions differ",
            Self::Identity => "the identity constraints differ",
            Self::Alternatives => "the type alternatives differ",
            Self::Typing => "an assertion or an identity constraint may read a value whose type or default differs",
            Self::Contest => "a wildcard competes with a particle that no valid child matches, or with open content",
            Self::Spent => "the search has more states than `automaton-size` allows",
            Self::Unconfirmed => "the grammars differ, but validation confirms no document that was made to show it",
            Self::TooLarge => "the grammars differ, but only in documents that are too large to write",
        })
    }
}
