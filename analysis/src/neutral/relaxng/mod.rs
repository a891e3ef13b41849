//! From a RELAX NG schema to the model.

mod lifting;
mod values;

use hedgerow_grammar::{Budget, Name, NameClass, Occurs, Spent, Symbol, Term};
use hedgerow_schema::Finding;
use hedgerow_schema::relaxng::{Holds, PatternId, Role, Schema, Shape};
use rustc_hash::FxHashMap;

use super::content::particle;
use super::{Attribute, Child, Content, Element, Kind, Language, Map, Model, Part, Type, TypeId, ValuesId, too_large};

struct Lowering<'s> {
    schema: &'s Schema,
    model: Model,
    budget: Budget,
    /// What each element and attribute pattern is as a leaf.
    leaves: FxHashMap<PatternId, Kind>,
    values: FxHashMap<PatternId, ValuesId>,
}

impl Model {
    pub(super) fn of_relaxng(schema: &Schema) -> Result<Self, Box<Finding>> {
        let (model, budget) = (Self::new(Language::RelaxNg, schema.limits()), Self::budget(schema.limits()));
        let mut lowering =
            Lowering { schema, model, budget, leaves: FxHashMap::default(), values: FxHashMap::default() };
        let defines = schema.mentions().iter().filter(|mention| mention.role == Role::Define);
        let defines = defines.map(|mention| schema.define(mention.define));
        let bodies = defines.filter_map(|define| Some((define.body?, define.name?)));
        let is_own = |&(body, _): &(PatternId, Symbol)| !matches!(schema[body].shape, Shape::Ref(_));
        let definitions: FxHashMap<_, _> =
            bodies.filter(is_own).map(|(body, name)| (schema.simplified(body), name)).collect();
        let mut contents = Map::default();
        for (id, names, content) in schema.elements() {
            let (key, name, span) = match schema[content].shape {
                Shape::Ref(define) => {
                    let body = schema.define(define).body.unwrap_or(content);
                    (body, schema.define(define).name, schema[body].head())
                }
                _ => (content, None, schema[id].head()),
            };
            let type_id = TypeId(contents.insert_full(key, (name, span)).0 as u32);
            let definition = definitions.get(&id).copied();
            let element = Element { definition, ..Element::new(names.clone(), schema[id].head(), type_id) };
            let element = lowering.model.add_element(element);
            let child = Child { declared: Some(element), process: None, elements: vec![element] };
            lowering.leaves.insert(id, Kind::Child(lowering.model.add_child(child)));
        }
        for (content, (name, span)) in contents {
            let mut own = Type::new(name.map(|local| Name { namespace: Symbol::empty(), local }), Some(span), span);
            own.has_gaps = schema[content].holds.any_of(Holds::UNKNOWN);
            let content = lowering.particle(content, None).map_err(too_large(span))?;
            lowering.model.lift(content, &mut own);
            lowering.model.add_type(own);
        }
        let Lowering { mut model, leaves, .. } = lowering;
        for element in &mut model.elements {
            element.text = model.types[element.type_id.index()].text;
        }
        for start in schema.occurring(Schema::START, Holds::ELEMENT) {
            if let Some(&Kind::Child(child)) = leaves.get(&start) {
                model.roots.extend(model.children[child.index()].declared);
            }
        }
        Ok(model)
    }
}

impl Lowering<'_> {
    fn particle(&mut self, id: PatternId, via: Option<Symbol>) -> Result<Content, Spent> {
        self.budget.spend(1)?;
        let (schema, pattern) = (self.schema, &self.schema[id]);
        let made = |term, kind, span| Content { term, occurs: Occurs::ONCE, origin: Part { kind, span, via } };
        let group = |term| made(term, Kind::Group, pattern.span);
        let leaf = |names, kind| made(Term::Leaf(names), kind, pattern.head());
        let target = schema.simplified(id);
        Ok(match &schema[target].shape {
            _ if pattern.holds == Holds::NOTHING => group(Term::Choice(Vec::new())),
            _ if pattern.holds == Holds::EMPTY => group(Term::Sequence(Vec::new())),
            Shape::Element(names, _) => leaf(names.clone(), self.leaves.get(&target).copied().unwrap_or(Kind::Unknown)),
            _ if target != id => {
                let name = if let Shape::Ref(define) = pattern.shape { schema.define(define).name } else { None };
                self.particle(schema.parts(id).next().unwrap_or(target), name.or(via))?
            }
            Shape::Attribute(names, value) => leaf(NameClass::NOTHING, self.attribute(id, names, *value)?),
            Shape::Text => leaf(NameClass::NOTHING, Kind::Text),
            Shape::Data { .. } | Shape::Value { .. } | Shape::List(_) => {
                leaf(NameClass::NOTHING, Kind::Value(self.values(id)?))
            }
            Shape::Repeat(part, occurs) => match self.particle(*part, via)? {
                inner if inner.occurs == Occurs::ONCE => Content { occurs: *occurs, ..inner },
                inner => Content { occurs: *occurs, ..group(Term::Sequence(vec![inner])) },
            },
            Shape::Group(_) => group(Term::Sequence(self.parts(id, via)?)),
            Shape::Interleave(_) => group(Term::Interleave(self.parts(id, via)?)),
            Shape::Choice(_) => group(Term::Choice(self.parts(id, via)?)),
            _ => particle(Term::Leaf(NameClass::NOTHING), Kind::Unknown, pattern.head()),
        })
    }

    fn parts(&mut self, id: PatternId, via: Option<Symbol>) -> Result<Vec<Content>, Spent> {
        self.schema.parts(id).map(|part| self.particle(part, via)).collect()
    }

    fn attribute(&mut self, id: PatternId, names: &NameClass, value: PatternId) -> Result<Kind, Spent> {
        if let Some(&known) = self.leaves.get(&id) {
            return Ok(known);
        }
        let (names, span, values) = (names.clone(), self.schema[id].head(), self.values(value)?);
        let attribute = Attribute { names, span, is_required: true, values, type_id: None, preset: None };
        let kind = Kind::Attribute(self.model.add_attribute(attribute));
        Ok(*self.leaves.entry(id).or_insert(kind))
    }
}
