//! The content model of a pattern: its child elements, without attributes and text.

use hedgerow_grammar::{Budget, NameClass, Occurs, Particle, Spent, Term};

use super::{Holds, PatternId, Schema, Shape};
use crate::model::{ContentModel, Origin, Step, StepId, StepKind, Steps, Written};

impl Schema {
    /// The model of the children that `content` matches. A leaf has the span of the reference that stands for it
    /// alone, or else of its element's head. Any other particle has the whole span of its pattern.
    pub fn content_model(&self, content: PatternId) -> Result<ContentModel, Spent> {
        // Definitions that each use the previous one twice double a model with every line.
        let budget = Budget::new(self.limits.group_expansion);
        let mut builder = Builder { schema: self, steps: Steps::default(), budget };
        Ok(ContentModel { particle: builder.particle(content, None)?, steps: builder.steps })
    }

    /// The element pattern behind a leaf of a content model.
    pub fn element_of(leaf: &Particle<Origin>) -> Option<PatternId> {
        match leaf.origin.written {
            Written::Element { index, .. } | Written::Wildcard { index } => Some(PatternId(index)),
            Written::Group | Written::Unknown(_) => None,
        }
    }
}

struct Builder<'s> {
    schema: &'s Schema,
    steps: Steps,
    budget: Budget,
}

impl Builder<'_> {
    fn particle(&mut self, id: PatternId, via: Option<StepId>) -> Result<Particle<Origin>, Spent> {
        self.budget.spend(1)?;
        let (schema, pattern) = (self.schema, &self.schema[id]);
        let has_children = |id: &PatternId| schema[*id].holds.any_of(Holds::ELEMENT | Holds::UNKNOWN);
        let particle = |term, occurs, span, written| Particle { term, occurs, origin: Origin { span, via, written } };
        let group = |term, occurs| particle(term, occurs, pattern.span, Written::Group);
        if !has_children(&id) {
            let term = if pattern.holds == Holds::NOTHING { Term::Choice } else { Term::Sequence };
            return Ok(group(term(Vec::new()), Occurs::ONCE));
        }
        let target = if matches!(pattern.shape, Shape::Ref(_)) { schema.simplified(id) } else { id };
        if let Shape::Element(names, _) = &schema[target].shape {
            let written = match names.listed().next().filter(|_| !names.is_wildcard()) {
                Some(name) => Written::Element { name, index: target.0 },
                None => Written::Wildcard { index: target.0 },
            };
            return Ok(particle(Term::Leaf(names.clone()), Occurs::ONCE, pattern.head(), written));
        }
        let name = if let Shape::Ref(define) = pattern.shape { schema.define(define).name } else { None };
        let step =
            name.map(|name| self.steps.push(Step { kind: StepKind::Group, name, span: pattern.head(), outer: via }));
        let parts = schema.parts(id).filter(has_children).map(|part| self.particle(part, step.or(via)));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(match pattern.shape {
            _ if parts.is_empty() => {
                particle(Term::Leaf(NameClass::NOTHING), Occurs::ONCE, pattern.head(), Written::Unknown(name))
            }
            Shape::Repeat(_, occurs) => group(Term::Sequence(parts), occurs),
            Shape::Choice(_) if !schema.parts(id).all(|part| has_children(&part)) => {
                group(Term::Choice(parts), Occurs::OPTIONAL)
            }
            _ if parts.len() == 1 => parts.remove(0),
            Shape::Choice(_) => group(Term::Choice(parts), Occurs::ONCE),
            Shape::Interleave(_) => group(Term::Interleave(parts), Occurs::ONCE),
            _ => group(Term::Sequence(parts), Occurs::ONCE),
        })
    }
}
