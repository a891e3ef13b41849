//! The patterns that match one whole text.

use hedgerow_grammar::{Spent, Symbol};
use hedgerow_schema::relaxng::{Holds, PatternId, Shape};

use super::Lowering;
use crate::neutral::{Literal, Values, ValuesId};

impl Lowering<'_> {
    /// The texts that a pattern matches as an attribute's value. Where it matches nothing at all, that is white space.
    pub(super) fn values(&mut self, id: PatternId) -> Result<ValuesId, Spent> {
        let id = self.schema.simplified(id);
        if let Some(&known) = self.values.get(&id) {
            return Ok(known);
        }
        let values = self.new_values(id)?;
        Ok(*self.values.entry(id).or_insert(values))
    }

    fn new_values(&mut self, id: PatternId) -> Result<ValuesId, Spent> {
        let (schema, pattern) = (self.schema, &self.schema[id]);
        let values = match pattern.shape {
            _ if pattern.holds == Holds::NOTHING => Values::Choice(Vec::new()),
            _ if pattern.holds == Holds::EMPTY => return Ok(self.model.add_blank("token")),
            _ if pattern.holds.any_of(Holds::TEXT) => return Ok(ValuesId::ANY),
            Shape::Data { datatype, except } => {
                let datatype = schema.datatype(datatype);
                let all = datatype.simple.clone().map_or(Values::Unknown(datatype.identity, None), Values::Simple);
                match except.filter(|&except| schema[except].holds != Holds::NOTHING) {
                    Some(except) => Values::Except(self.model.add_values(all), self.values(except)?),
                    None => all,
                }
            }
            Shape::Value { datatype, text, namespace } => match schema.datatype(datatype).simple.clone() {
                Some(simple) => {
                    let literal = Literal::read(text.as_str(), &simple, &|_| Some(namespace.to_string()));
                    Values::One(simple, literal)
                }
                None => Values::Unknown(schema.datatype(datatype).identity, Some(text)),
            },
            Shape::List(inner) => Values::List(Box::new(self.particle(inner, None)?)),
            Shape::Choice(_) | Shape::Repeat(..) => {
                let mut parts = schema.parts(id).map(|part| self.values(part)).collect::<Result<Vec<_>, _>>()?;
                if matches!(pattern.shape, Shape::Repeat(_, occurs) if occurs.min == 0) {
                    parts.push(self.model.add_blank("token"));
                }
                Values::Choice(parts)
            }
            _ => Values::Unknown(Symbol::empty(), None),
        };
        Ok(self.model.add_values(values))
    }
}
