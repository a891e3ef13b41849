//! How many children a model can have.

use crate::{Occurs, Particle, Term};

impl<O> Particle<O> {
    /// The effective total range of XSD, for which a choice without parts has no children.
    pub fn total_range(&self) -> Occurs {
        let parts = self.parts().iter().map(Self::total_range);
        let body = match self.term {
            Term::Leaf(_) => Some(Occurs::ONCE),
            Term::Choice(_) => parts.reduce(|a, b| Occurs { min: a.min.min(b.min), max: a.max.max(b.max) }),
            _ => parts.reduce(|a, b| Occurs { min: a.min.saturating_add(b.min), max: a.max.saturating_add(b.max) }),
        };
        let Occurs { min, max } = body.unwrap_or(Occurs { min: 0, max: 0 });
        Occurs { min: min.saturating_mul(self.occurs.min), max: max.saturating_mul(self.occurs.max) }
    }

    /// Whether the total range starts at zero.
    pub fn is_emptiable(&self) -> bool {
        self.occurs.min == 0
            || match &self.term {
                Term::Leaf(_) => false,
                Term::Choice(parts) => parts.is_empty() || parts.iter().any(Self::is_emptiable),
                _ => self.parts().iter().all(Self::is_emptiable),
            }
    }
}
