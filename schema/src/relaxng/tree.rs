//! A schema as a tree grammar, with a non-terminal for each element pattern.

use hedgerow_grammar::tree::{Grammar, NonTerminal, Pattern, Useful, ValueKey};
use hedgerow_grammar::{Name, NameClass, Symbol};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Holds, PatternId, Schema, Shape};

/// What tells two sets of texts apart.
#[derive(PartialEq, Eq, Hash)]
enum Texts {
    Data(usize, Option<Pattern>),
    Value(usize, Symbol, Option<Symbol>),
    List(Pattern),
}

pub struct TreeGrammar<'s> {
    schema: &'s Schema,
    /// A pattern for each [`ValueKey`].
    values: IndexMap<Texts, PatternId, FxBuildHasher>,
    /// In the order of the schema's elements.
    non_terminals: Vec<NonTerminal>,
}

struct Lowering<'s> {
    result: TreeGrammar<'s>,
    grammar: Grammar,
    done: Vec<Option<Pattern>>,
    has_examples: bool,
}

impl<'s> TreeGrammar<'s> {
    /// Questions about documents need an example of each datatype. Competition does not, and is quicker without.
    pub fn of(schema: &'s Schema, has_examples: bool) -> (Self, Useful) {
        let mut grammar = Grammar::default();
        let non_terminals = schema.elements().map(|(_, names, _)| grammar.declare(names.clone())).collect();
        let result = Self { schema, values: IndexMap::default(), non_terminals };
        let mut lowering = Lowering { result, grammar, done: vec![None; schema.patterns.len()], has_examples };
        for (index, (_, _, content)) in schema.elements().enumerate() {
            let content = lowering.lower(content);
            lowering.grammar.define(lowering.result.non_terminals[index], content);
        }
        lowering.grammar.start = lowering.lower(Schema::START);
        (lowering.result, Useful::of(lowering.grammar))
    }

    /// `None` if it stands for something that is not known.
    pub fn element(&self, non_terminal: NonTerminal) -> Option<PatternId> {
        self.schema.elements.get(non_terminal.index()).copied()
    }

    /// `None` unless it is one of the schema's elements.
    pub fn non_terminal(&self, element: PatternId) -> Option<NonTerminal> {
        self.schema.elements.binary_search(&element).ok().map(|index| self.non_terminals[index])
    }

    /// Whether a text belongs to the set that a key stands for, if that is known.
    pub fn accepts(&self, key: ValueKey, text: &str) -> Option<bool> {
        self.schema.matches_text(self.values[key.0], text)
    }
}

impl Lowering<'_> {
    fn lower(&mut self, id: PatternId) -> Pattern {
        let pattern = self.done[id.index()].unwrap_or_else(|| self.build(id));
        *self.done[id.index()].insert(pattern)
    }

    fn build(&mut self, id: PatternId) -> Pattern {
        let schema = self.result.schema;
        let parts: Vec<_> = schema.parts(id).map(|part| self.lower(part)).collect();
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
                let value = self.lower(value);
                return self.grammar.patterns.attribute(names.clone(), value);
            }
            Shape::Data { datatype, except: None } if schema.datatype(datatype).accepts_any_text => {
                return Pattern::TEXT;
            }
            Shape::Data { datatype, except } => Texts::Data(datatype, except.map(|except| self.lower(except))),
            Shape::Value { datatype, text, namespace } => {
                Texts::Value(datatype, text, Some(namespace).filter(|_| !schema.datatype(datatype).accepts_any_text))
            }
            Shape::List(inner) => Texts::List(self.lower(inner)),
            _ if parts.is_empty() => return self.unknown(id),
            _ => return patterns.sequence(&parts),
        };
        let entry = self.result.values.entry(texts);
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
