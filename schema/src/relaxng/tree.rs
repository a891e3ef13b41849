//! A schema as a tree grammar, with a non-terminal for each element pattern.

use hedgerow_grammar::tree::{Grammar, NonTerminal, Pattern, Useful, ValueKey};
use hedgerow_grammar::{Name, NameClass, Symbol};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Holds, PatternId, Schema, Shape};

/// What tells two sets of texts apart.
#[derive(PartialEq, Eq, Hash)]
enum Texts {
    Data(usize, Option<Pattern>),
    Value(usize, Symbol, Option<Symbol>),
    List(Pattern),
}

/// What the patterns of a schema became in its grammar.
pub struct Origins {
    /// A pattern for each [`ValueKey`].
    values: IndexMap<Texts, PatternId, FxBuildHasher>,
    lowered: Vec<Option<Pattern>>,
    /// The same inside lists and exceptions, where a datatype that accepts any text is not `text`.
    items: FxHashMap<PatternId, Pattern>,
}

impl Origins {
    /// A datatype, value or list that `key` stands for, with its exception or its items.
    pub fn value(&self, key: ValueKey) -> (PatternId, Option<Pattern>) {
        match self.values.get_index(key.0).expect("the key is of this grammar") {
            (&Texts::Data(_, except), &id) => (id, except),
            (&Texts::List(items), &id) => (id, Some(items)),
            (Texts::Value(..), &id) => (id, None),
        }
    }

    /// `None` if the start does not lead to it.
    pub fn lowered(&self, id: PatternId, is_item: bool) -> Option<Pattern> {
        if is_item { self.items.get(&id).copied() } else { self.lowered[id.index()] }
    }
}

pub struct TreeGrammar<'s> {
    schema: &'s Schema,
    pub origins: Origins,
    /// In the order of the schema's elements.
    non_terminals: Vec<NonTerminal>,
}

struct Lowering<'s> {
    result: TreeGrammar<'s>,
    grammar: Grammar,
    has_examples: bool,
}

impl Schema {
    /// The element pattern of a non-terminal. `None` if it stands for something that is not known.
    pub fn element(&self, non_terminal: NonTerminal) -> Option<PatternId> {
        self.elements.get(non_terminal.index()).copied()
    }
}

impl<'s> TreeGrammar<'s> {
    /// Questions about documents need an example of each datatype. Competition does not, and is quicker without.
    pub fn of(schema: &'s Schema, has_examples: bool) -> (Self, Useful) {
        let mut grammar = Grammar::default();
        let non_terminals = schema.elements().map(|(_, names, _)| grammar.declare(names.clone())).collect();
        let (values, items) = Default::default();
        let origins = Origins { values, lowered: vec![None; schema.patterns.len()], items };
        let mut lowering = Lowering { result: Self { schema, origins, non_terminals }, grammar, has_examples };
        for (index, (_, _, content)) in schema.elements().enumerate() {
            let content = lowering.lower(content, false);
            lowering.grammar.define(lowering.result.non_terminals[index], content);
        }
        lowering.grammar.start = lowering.lower(Schema::START, false);
        (lowering.result, Useful::of(lowering.grammar))
    }

    /// `None` if it stands for something that is not known.
    pub fn element(&self, non_terminal: NonTerminal) -> Option<PatternId> {
        self.schema.element(non_terminal)
    }

    /// `None` unless it is one of the schema's elements.
    pub fn non_terminal(&self, element: PatternId) -> Option<NonTerminal> {
        self.schema.elements.binary_search(&element).ok().map(|index| self.non_terminals[index])
    }

    /// Whether a text belongs to the set that a key stands for, if that is known.
    pub fn accepts(&self, key: ValueKey, text: &str) -> Option<bool> {
        self.schema.matches_text(self.origins.value(key).0, text)
    }
}

impl Lowering<'_> {
    fn lower(&mut self, id: PatternId, is_item: bool) -> Pattern {
        if let Some(known) = self.result.origins.lowered(id, is_item) {
            return known;
        }
        let pattern = self.build(id, is_item);
        match is_item {
            true => *self.result.origins.items.entry(id).or_insert(pattern),
            false => *self.result.origins.lowered[id.index()].insert(pattern),
        }
    }

    /// The value of an attribute or the items of a list, which may be anything if a part is not known.
    fn lower_text(&mut self, id: PatternId, is_item: bool) -> Pattern {
        let pattern = self.lower(id, is_item);
        let is_known = !self.result.schema[id].holds.any_of(Holds::UNKNOWN);
        if is_known { pattern } else { self.grammar.patterns.choice(&[pattern, Pattern::TEXT]) }
    }

    fn build(&mut self, id: PatternId, is_item: bool) -> Pattern {
        let schema = self.result.schema;
        let parts: SmallVec<[_; 8]> = schema.parts(id).map(|part| self.lower(part, is_item)).collect();
        let patterns = &mut self.grammar.patterns;
        let texts = match schema[id].shape {
            _ if schema[id].holds == Holds::NOTHING => return Pattern::NOT_ALLOWED,
            _ if schema[id].holds == Holds::EMPTY => return Pattern::EMPTY,
            Shape::Text => return Pattern::TEXT,
            Shape::Choice(_) => return patterns.choice(&parts),
            Shape::Interleave(_) => return patterns.interleave(&parts),
            Shape::Repeat(_, occurs) => return patterns.repeat(parts[0], occurs),
            Shape::Element(..) => {
                return self.result.non_terminal(id).map_or(Pattern::NOT_ALLOWED, |rule| patterns.element(rule));
            }
            Shape::Attribute(ref names, value) => {
                let value = self.lower_text(value, false);
                return self.grammar.patterns.attribute(names.clone(), value);
            }
            Shape::Data { datatype, except: None } if schema.datatype(datatype).accepts_any_text && !is_item => {
                return Pattern::TEXT;
            }
            Shape::Data { datatype, except } => Texts::Data(datatype, except.map(|except| self.lower(except, true))),
            Shape::Value { datatype, text, namespace } => {
                Texts::Value(datatype, text, Some(namespace).filter(|_| !schema.datatype(datatype).accepts_any_text))
            }
            Shape::List(inner) => Texts::List(self.lower_text(inner, true)),
            _ if parts.is_empty() => return self.unknown(id),
            _ => return patterns.sequence(&parts),
        };
        let entry = self.result.origins.values.entry(texts);
        let (key, is_new) = (ValueKey(entry.index()), *entry.or_insert(id) == id);
        let example = (is_new && self.has_examples).then(|| schema.example(id)).flatten();
        self.grammar.patterns.value(key, example.as_deref())
    }

    /// One child with a name that no schema can write.
    fn unknown(&mut self, id: PatternId) -> Pattern {
        let rule = self.grammar.declare(NameClass::one(Name::unqualified(&id.0.to_string())));
        self.grammar.define(rule, Pattern::EMPTY);
        self.grammar.patterns.element(rule)
    }
}
