//! Inclusion between the sets of texts of any two models.

use hedgerow_grammar::{Budget, Particle, Spent, Symbol};
use hedgerow_schema::datatypes::inclusion::{Doubt, Inclusion, Texts};
use hedgerow_schema::datatypes::{SimpleType, Version};

use super::{Content, Kind, Model, Values, ValuesId};

/// Sets share their parts, so written out they can be far larger than their schema.
const MOST_PARTS: usize = 200_000;

/// Whether each text of `inner` is in one of `outer`. The automata may have so many `states`.
pub fn values_within(inner: (&Model, ValuesId), outer: &[(&Model, ValuesId)], states: usize) -> Inclusion {
    if outer.iter().any(|&(_, values)| values == ValuesId::ANY) {
        return Inclusion::Holds;
    }
    let outer: Result<Vec<_>, _> = outer.iter().map(|&(model, values)| model.texts(values)).collect();
    match (inner.0.texts(inner.1), outer) {
        (Ok(inner), Ok(outer)) => inner.within(&Vec::from_iter(&outer), states),
        _ => Inclusion::Undecided(Doubt::Spent),
    }
}

impl Model {
    /// A set of texts that no longer needs its model.
    pub fn texts(&self, values: ValuesId) -> Result<Texts, Spent> {
        self.written_out(values, &mut Budget::new(MOST_PARTS))
    }

    fn written_out(&self, values: ValuesId, budget: &mut Budget) -> Result<Texts, Spent> {
        budget.spend(1)?;
        let mut part = |values| self.written_out(values, budget);
        Ok(match &self[values] {
            Values::Any => Texts::Simple(SimpleType::any(Version::V1_0)),
            Values::Simple(simple) => Texts::Simple(simple.clone()),
            Values::One(simple, literal) => match literal.value.clone() {
                Some(value) => Texts::Simple(simple.fixed_to(&literal.text, value)),
                None => Texts::Choice(Vec::new()),
            },
            Values::Choice(parts) => Texts::Choice(parts.iter().copied().map(part).collect::<Result<_, _>>()?),
            Values::Except(kept, dropped) => Texts::Except(Box::new([part(*kept)?, part(*dropped)?])),
            Values::List(tokens) => Texts::List(Box::new(self.tokens(tokens, budget)?)),
            Values::Unknown(name, value) => Texts::Unknown(Symbol::new(&format!("{name} {value:?}"))),
        })
    }

    fn tokens(&self, content: &Content, budget: &mut Budget) -> Result<Particle<Option<Texts>>, Spent> {
        let parts = content.parts().iter().map(|part| self.tokens(part, budget)).collect::<Result<_, _>>()?;
        let origin = match content.origin.kind {
            Kind::Value(values) => Some(self.written_out(values, budget)?),
            _ => None,
        };
        Ok(Particle { term: content.term.with_parts(parts), occurs: content.occurs, origin })
    }
}
