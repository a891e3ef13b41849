//! What a state expects, for completion and for messages.

use hedgerow_grammar::tree::{Leaf, Leaves, Pattern, State};
use hedgerow_schema::datatypes::{Primitive, SimpleType};
use hedgerow_schema::relaxng::Shape;
use indexmap::{IndexMap, IndexSet};

use super::run::{Halt, Run};
use super::texts;
use crate::reader::{Context, StartTag};
use crate::validation::wording::{either, quote};
use crate::validation::{Expected, ExpectedAttribute, ExpectedElement};

impl Run<'_> {
    /// With `is_lacking`, what is optional is left out, as it would not help.
    pub(super) fn expected_in(&mut self, state: State, is_lacking: bool) -> Expected {
        let (program, automaton) = (self.program, &mut self.memory.automaton);
        let end = automaton.complete(state) != Leaves::NONE;
        let leaves = if is_lacking && !end { automaton.needed(state) } else { automaton.next(state) };
        let text = leaves.iter().any(|&leaf| matches!(automaton.leaf(leaf), Leaf::Text | Leaf::Value(_)));
        let mut expected = Expected { end, text, values: self.listed_values(&leaves), ..Expected::default() };
        let mut seen = IndexSet::new();
        for element in leaves.iter().filter_map(|&leaf| program.element(leaf)) {
            let Some((names, _)) = program.schema.named(element) else { continue };
            let listed = names.listed().filter(|&name| seen.insert(name));
            expected
                .elements
                .extend(listed.map(|name| ExpectedElement { name, declaration: program.declaration(element) }));
            expected.wildcards.extend(names.namespaces().filter(|open| !expected.wildcards.contains(open)).cloned());
        }
        expected
    }

    pub(super) fn takes_child(&self, state: State) -> bool {
        self.memory.automaton.next(state).into_iter().any(|leaf| self.program.element(leaf).is_some())
    }

    /// The attributes that go with those that `tag` has. `start` is its state before them.
    pub(super) fn attributes_in(&mut self, start: State, tag: &StartTag) -> Result<Vec<ExpectedAttribute>, Halt> {
        let (mut state, mut offered) = (start, IndexMap::new());
        for attribute in tag.attributes() {
            let (allowed, matched) = self.match_attribute(state, &attribute, tag.context)?;
            if allowed != Leaves::NONE {
                offered.insert(attribute.name.name, allowed);
                state = self.memory.automaton.after(state, if matched == Leaves::NONE { allowed } else { matched })?;
            }
        }
        let present: Vec<_> =
            offered.into_iter().map(|(name, leaves)| (name, self.memory.automaton.members(leaves).to_vec())).collect();
        let mut offered = IndexMap::<_, Vec<_>>::from_iter(present);
        for leaf in self.memory.automaton.attributes(state) {
            self.names_of(&[leaf]).into_iter().for_each(|name| offered.entry(name).or_default().push(leaf));
        }
        let required = [self.required(start)?, self.required(state)?].concat();
        let offer = |(name, leaves): (_, Vec<Pattern>)| {
            let texts = self.texts_of(&leaves);
            let declaration =
                self.place_in(start, leaves[0]).map(|id| self.program.declaration(id)).unwrap_or_default();
            let values = self.listed_values(self.memory.automaton.members(texts));
            ExpectedAttribute { name, is_required: required.contains(&name), values, declaration }
        };
        Ok(offered.into_iter().map(offer).collect())
    }

    fn listed_values(&self, leaves: &[Pattern]) -> Vec<String> {
        let schema = &self.program.schema;
        let mut values = IndexSet::new();
        for (id, _) in leaves.iter().filter_map(|&leaf| self.program.value(leaf)) {
            match schema[id].shape {
                Shape::Value { text, .. } => _ = values.insert(text.as_str()),
                Shape::Data { datatype, except: None } => {
                    let primitive = schema.datatype(datatype).simple.as_ref().and_then(SimpleType::primitive);
                    values.extend(["true", "false"].into_iter().filter(|_| primitive == Some(Primitive::Boolean)));
                }
                _ => {}
            }
        }
        values.into_iter().map(str::to_owned).collect()
    }

    /// The values, datatypes and lists among `texts`, as the end of "expected …".
    fn alternatives(&self, texts: Leaves, or_else: &str) -> String {
        let schema = &self.program.schema;
        let values = self.memory.automaton.members(texts).iter().filter_map(|&leaf| self.program.value(leaf));
        let words = values.map(|(id, _)| match schema[id].shape {
            Shape::Value { text, .. } => quote(text.as_str()),
            Shape::Data { datatype, .. } => format!("a valid `{}`", schema.datatype(datatype)),
            _ => "a list".to_owned(),
        });
        let words = Vec::from_iter(words.collect::<IndexSet<_>>());
        if words.is_empty() { or_else.to_owned() } else { either(&words) }
    }

    /// A clause that says why `text` matches none of `texts`, with the leaf that it is about if there is just one.
    pub(super) fn why_not(
        &mut self,
        texts: Leaves,
        text: &str,
        context: &Context,
    ) -> Result<(String, Option<Pattern>), Halt> {
        let (program, found) = (self.program, quote(text.trim_ascii()));
        let only = if let [only] = self.memory.automaton.members(texts)[..] { Some(only) } else { None };
        let why = match only.and_then(|leaf| program.value(leaf)).map(|(id, inner)| (&program.schema[id].shape, inner))
        {
            Some((&Shape::Data { datatype, .. }, _)) => {
                let simple = program.schema.datatype(datatype).simple.as_ref();
                let fault = simple.map(|simple| texts::read(simple, text, context)).transpose()?.and_then(Result::err);
                fault.unwrap_or_else(|| format!("{found} is among the exceptions of its datatype"))
            }
            Some((Shape::List(_), Some(items))) => self.why_no_list(items, text, context)?,
            Some((Shape::Value { text: own, .. }, _))
                if own.as_str().trim_ascii() == text.trim_ascii() && own.as_str() != text =>
            {
                format!("found {}, expected {} with just that white space", quote(text), quote(own.as_str()))
            }
            _ => format!("found {found}, expected {}", self.alternatives(texts, "an empty value")),
        };
        Ok((why, only))
    }

    fn why_no_list(&mut self, items: Pattern, text: &str, context: &Context) -> Result<String, Halt> {
        let mut count = 0;
        let (state, stray) = self.read_list(items, text, context, |_| count += 1)?;
        let texts = self.memory.automaton.texts(state);
        Ok(match stray {
            Some(token) if texts == Leaves::NONE => format!("found {}, expected the end of the list", quote(token)),
            Some(token) => format!("in item {} of the list, {}", count + 1, self.why_not(texts, token, context)?.0),
            None => format!("the list ends before item {}, expected {}", count + 1, self.alternatives(texts, "more")),
        })
    }
}
