//! The typed readings of attributes and of simple content.

use std::sync::Arc;

use hedgerow_grammar::tree::{Leaves, Pattern, State};
use hedgerow_schema::datatypes::WhiteSpace;
use hedgerow_schema::relaxng::{Holds, PatternId, Shape};

use super::places::Place;
use super::run::{Halt, Run};
use super::texts::white_space;
use super::typing::{Candidate, Subject};
use crate::reader::{Attribute, Context};
use crate::validation::{Reading, Sink, TypedAttribute};

impl Run<'_> {
    /// Records an attribute that matches `matched`, with a reading for each pattern that may be its own.
    pub(super) fn type_attribute(
        &mut self,
        state: State,
        matched: Leaves,
        attribute: &Attribute,
        context: &Context,
        sink: &mut Sink,
    ) -> Result<(), Halt> {
        if !sink.wants_types() {
            return Ok(());
        }
        let (leaves, mut candidates) = (self.memory.automaton.members(matched).clone(), Vec::new());
        for (rule, leaf, place) in self.placed(state, &leaves) {
            let texts = self.texts_of(&[leaf]);
            let (value, texts) = (self.program.schema.inner(place.id), self.matching(texts, attribute.value, context)?);
            let reading = match value.and_then(|value| self.first_place(value, false, &texts)) {
                Some((leaf, place)) => self.reading(leaf, place, attribute.value, context)?,
                None => Reading { text: String::new(), types: vec!["empty".to_owned()] },
            };
            candidates.push(Candidate { rule, leaf, id: place.id, reading });
        }
        let (name, (value, declaration)) = (attribute.name.written.to_owned(), Default::default());
        let typed = TypedAttribute { name, range: attribute.name_range, value, declaration };
        self.typing.ask(Subject::Attribute(typed, candidates));
        self.typing.read_attribute(&leaves);
        Ok(())
    }

    /// Records the text of an element without children, before it is read as an input.
    pub(super) fn type_value(
        &mut self,
        state: State,
        matched: &[Pattern],
        text: &str,
        context: &Context,
        sink: &Sink,
    ) -> Result<(), Halt> {
        if !sink.wants_types() {
            return Ok(());
        }
        let (schema, mut candidates) = (&self.program.schema, Vec::new());
        for (rule, leaf, place) in self.placed(state, matched) {
            let content = self.program.element(rule).and_then(|element| schema.inner(element));
            let has_elements = |content: PatternId| schema[content].holds.any_of(Holds::ELEMENT);
            // Mixed content is no simple value, even where it has no children.
            if !matches!(schema[place.id].shape, Shape::Text) || !content.is_some_and(has_elements) {
                candidates.push(Candidate {
                    rule,
                    leaf,
                    id: place.id,
                    reading: self.reading(leaf, place, text, context)?,
                });
            }
        }
        self.typing.ask(Subject::Value(candidates));
        Ok(())
    }

    /// Each rule of `state` with each of `leaves` that it has, in the order of the schema.
    fn placed(&mut self, state: State, leaves: &[Pattern]) -> Vec<(Pattern, Pattern, Place)> {
        let mut placed = Vec::new();
        for (rule, content) in self.contents(state) {
            let own = leaves.iter().filter_map(|&leaf| self.first_place(content, false, &[leaf]));
            placed.extend(own.map(|(leaf, place)| (rule, leaf, place)));
        }
        placed.sort_by_key(|&(rule, _, place)| (self.program.element(rule), place.rank));
        placed
    }

    fn reading(&mut self, leaf: Pattern, place: Place, text: &str, context: &Context) -> Result<Reading, Halt> {
        let schema = &self.program.schema;
        let (spaces, types) = match (&schema[place.id].shape, self.program.value(leaf)) {
            (&Shape::List(holder), Some((_, Some(items)))) => {
                (WhiteSpace::Collapse, self.item_types(holder, items, text, context)?)
            }
            (&(Shape::Data { datatype, .. } | Shape::Value { datatype, .. }), _) => {
                (white_space(schema.datatype(datatype)), vec![self.type_of(place)])
            }
            _ => (WhiteSpace::Preserve, vec![self.type_of(place)]),
        };
        Ok(Reading { text: spaces.normalize(text).into_owned(), types })
    }

    /// For each token, the first branch that some reading of the whole list gives it.
    fn item_types(
        &mut self,
        holder: PatternId,
        items: Pattern,
        text: &str,
        context: &Context,
    ) -> Result<Vec<String>, Halt> {
        let mut inputs = Vec::<Arc<[Pattern]>>::new();
        self.read_list(items, text, context, |leaves| inputs.push(leaves.into()))?;
        let start = self.memory.automaton.alone(items);
        let used = self.memory.automaton.used(start, &inputs, 0)?;
        let name = |leaves: &Arc<[_]>| self.first_place(holder, true, leaves).map(|(_, place)| self.type_of(place));
        Ok(used.iter().filter_map(name).collect())
    }

    fn type_of(&self, place: Place) -> String {
        match (place.name, &self.program.schema[place.id].shape) {
            (Some(name), _) => name.to_owned(),
            (None, &Shape::Data { datatype, .. }) => self.program.schema.datatype(datatype).to_string(),
            (None, Shape::Value { text, .. }) => format!("{:?}", text.as_str()),
            (None, _) => "text".to_owned(),
        }
    }
}
