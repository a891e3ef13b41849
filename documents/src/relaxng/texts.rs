//! Which datatypes, values and lists a text matches.

use std::sync::Arc;

use hedgerow_grammar::tree::{Leaves, Pattern, State};
use hedgerow_schema::datatypes::{Invalid, Role, Severity, SimpleType, Value, WhiteSpace};
use hedgerow_schema::relaxng::{Datatype, Shape};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Program;
use super::run::{Halt, Run};
use crate::reader::Context;
use crate::validation::wording::quote;

pub(super) type Matched = SmallVec<[Pattern; 4]>;
pub(super) type Tables = FxHashMap<Leaves, Arc<Table>>;

/// Whether one text matches each exception that was tried, since definitions can share them many times over.
type Exceptions = FxHashMap<Pattern, bool>;

/// A set of leaves, arranged so that a text is read once for all the values of one datatype.
#[derive(Default)]
pub(super) struct Table {
    takes_any: bool,
    enumerations: IndexMap<usize, Enumeration, FxBuildHasher>,
    /// Each with its datatype and its exception.
    data: Vec<(Pattern, usize, Option<Pattern>)>,
    /// Each with its items.
    lists: Vec<(Pattern, Pattern)>,
}

#[derive(Default)]
struct Enumeration {
    by_text: FxHashMap<Box<str>, Matched>,
    by_value: FxHashMap<Value, Matched>,
}

pub(super) fn white_space(datatype: &Datatype) -> WhiteSpace {
    datatype.simple.as_ref().map_or(WhiteSpace::Collapse, SimpleType::white_space)
}

/// `None` if values are equal just when their normalized texts are.
fn parser(datatype: &Datatype) -> Option<&SimpleType> {
    datatype.simple.as_ref().filter(|_| !datatype.accepts_any_text)
}

/// The value of a text, or why it has none.
pub(super) fn read(simple: &SimpleType, text: &str, context: &Context) -> Result<Result<Value, String>, Halt> {
    Ok(match simple.validate(text, &|prefix| context.namespace(prefix).map(str::to_owned)) {
        Err(Invalid { severity: Severity::Limit, message, .. }) => return Err(Halt::Datatype(message)),
        Err(invalid) => Err(invalid.message),
        Ok(valid) => {
            let mut entities = text.split_ascii_whitespace().take_while(|_| simple.contains(Role::Entity));
            let undeclared = entities.find(|name| !context.is_unparsed_entity(name));
            undeclared.map_or(Ok(valid.value), |name| Err(format!("{} names no unparsed entity", quote(name))))
        }
    })
}

fn is_valid(datatype: &Datatype, text: &str, context: &Context) -> Result<bool, Halt> {
    match parser(datatype) {
        Some(simple) if simple.contains(Role::Entity) || !simple.surely_accepts(text) => {
            Ok(read(simple, text, context)?.is_ok())
        }
        _ => Ok(true),
    }
}

impl Table {
    fn new(program: &Program, leaves: &[Pattern]) -> Self {
        let mut table = Self { takes_any: leaves.contains(&Pattern::TEXT), ..Self::default() };
        for (leaf, (id, inner)) in leaves.iter().filter_map(|&leaf| Some((leaf, program.value(leaf)?))) {
            match program.schema[id].shape {
                Shape::Data { datatype, .. } => table.data.push((leaf, datatype, inner)),
                Shape::Value { datatype, text, namespace } => {
                    let (own, datatype) =
                        (table.enumerations.entry(datatype).or_default(), program.schema.datatype(datatype));
                    match parser(datatype)
                        .map(|simple| simple.validate(text.as_str(), &|_| Some(namespace.to_string())))
                    {
                        Some(Ok(valid)) => own.by_value.entry(valid.value).or_default().push(leaf),
                        _ => own
                            .by_text
                            .entry(white_space(datatype).normalize(text.as_str()).into())
                            .or_default()
                            .push(leaf),
                    }
                }
                _ => table.lists.extend(inner.map(|items| (leaf, items))),
            }
        }
        table
    }
}

impl Run<'_> {
    /// Those of the leaves `texts` that `text` matches.
    pub(super) fn matching(&mut self, texts: Leaves, text: &str, context: &Context) -> Result<Matched, Halt> {
        self.matching_with(texts, text, context, &mut Exceptions::default())
    }

    /// Whether `text` matches the value of an attribute.
    pub(super) fn accepts(&mut self, value: Pattern, text: &str, context: &Context) -> Result<bool, Halt> {
        if value == Pattern::TEXT {
            return Ok(true);
        }
        let state = self.memory.automaton.alone(value);
        let texts = self.memory.automaton.texts(state);
        let is_absent = text.trim_ascii().is_empty() && self.memory.automaton.complete(state) != Leaves::NONE;
        Ok(is_absent || !self.matching(texts, text, context)?.is_empty())
    }

    /// Reads the tokens of a list as far as they match, and shows `visit` the leaves of each. Gives the last state,
    /// and the token that does not match there, if any.
    pub(super) fn read_list<'t>(
        &mut self,
        items: Pattern,
        text: &'t str,
        context: &Context,
        mut visit: impl FnMut(&[Pattern]),
    ) -> Result<(State, Option<&'t str>), Halt> {
        let mut state = self.memory.automaton.alone(items);
        for token in text.split_ascii_whitespace() {
            let texts = self.memory.automaton.texts(state);
            let mut matched = self.matching(texts, token, context)?;
            if matched.is_empty() {
                return Ok((state, Some(token)));
            }
            let input = self.memory.automaton.set(&mut matched);
            visit(&matched);
            state = self.memory.automaton.after(state, input)?;
        }
        Ok((state, None))
    }

    fn matching_with(
        &mut self,
        texts: Leaves,
        text: &str,
        context: &Context,
        exceptions: &mut Exceptions,
    ) -> Result<Matched, Halt> {
        let (program, memory) = (self.program, &mut *self.memory);
        let make = || Arc::new(Table::new(program, memory.automaton.members(texts)));
        let table = memory.tables.entry(texts).or_insert_with(make).clone();
        let mut matched = Matched::from_iter(table.takes_any.then_some(Pattern::TEXT));
        for (&datatype, values) in &table.enumerations {
            let datatype = program.schema.datatype(datatype);
            let found = match parser(datatype) {
                Some(simple) => read(simple, text, context)?.ok().and_then(|value| values.by_value.get(&value)),
                None => values.by_text.get(&*white_space(datatype).normalize(text)),
            };
            matched.extend(found.into_iter().flatten().copied());
        }
        for &(leaf, datatype, except) in &table.data {
            if is_valid(program.schema.datatype(datatype), text, context)?
                && !except.map_or(Ok(false), |except| self.is_excepted(except, text, context, exceptions))?
            {
                matched.push(leaf);
            }
        }
        for &(leaf, items) in &table.lists {
            let (state, stray) = self.read_list(items, text, context, |_| ())?;
            matched.extend((stray.is_none() && self.memory.automaton.complete(state) != Leaves::NONE).then_some(leaf));
        }
        Ok(matched)
    }

    fn is_excepted(
        &mut self,
        except: Pattern,
        text: &str,
        context: &Context,
        known: &mut Exceptions,
    ) -> Result<bool, Halt> {
        if let Some(&is_excepted) = known.get(&except) {
            return Ok(is_excepted);
        }
        let state = self.memory.automaton.alone(except);
        let texts = self.memory.automaton.texts(state);
        let is_excepted = !self.matching_with(texts, text, context, known)?.is_empty();
        Ok(*known.entry(except).or_insert(is_excepted))
    }
}
