//! Gives each element exactly the types that it has in some valid interpretation of the whole document.
//!
//! Source: Murata, Lee and Mani (2001). On the way down, an element gets the rules that its ancestors and their earlier
//! children allow; in a grammar with restrained competition that is one, and its type. Its end leaves those that its
//! content matches. If several are left, it waits for the type of its parent, and is settled top-down from there.
//!
//! Invariant: an element is settled when one type is left, or when its parent is settled.
//!
//! Cost: the inputs of an element are kept until it is settled.

use std::sync::Arc;

use hedgerow_grammar::Spent;
use hedgerow_grammar::tree::{Leaves, Pattern};
use hedgerow_schema::relaxng::PatternId;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::run::Run;
use crate::validation::{Reading, Sink, TypedAttribute};

/// One way to read a value.
pub(super) struct Candidate {
    /// The type of the element that it needs.
    pub(super) rule: Pattern,
    pub(super) leaf: Pattern,
    pub(super) id: PatternId,
    pub(super) reading: Reading,
}

/// What depends on the leaves that an input turns out to use.
pub(super) enum Subject {
    /// By the index of its tag.
    Child(usize),
    Attribute(TypedAttribute, Vec<Candidate>),
    Value(Vec<Candidate>),
}

/// An element that is not settled.
pub(super) struct Record {
    index: usize,
    rules: Arc<[Pattern]>,
    /// The leaves that each attribute, and then each child and text, matches by itself.
    inputs: Vec<Arc<[Pattern]>>,
    attributes: usize,
    /// Each with the position of its input.
    subjects: Vec<(usize, Subject)>,
    /// No run accepts its inputs, so they stay as they are.
    is_faulty: bool,
}

/// It stays empty unless types were asked for.
#[derive(Default)]
pub(super) struct Typing {
    open: Vec<Record>,
    /// By index, so that dropping them does not recurse.
    waiting: FxHashMap<usize, Record>,
}

impl Typing {
    pub(super) fn read(&mut self, leaves: &Arc<[Pattern]>) {
        if let Some(record) = self.open.last_mut() {
            record.inputs.push(leaves.clone());
        }
    }

    pub(super) fn read_attribute(&mut self, leaves: &Arc<[Pattern]>) {
        self.read(leaves);
        self.open.last_mut().into_iter().for_each(|record| record.attributes += 1);
    }

    /// `subject` depends on the next input.
    pub(super) fn ask(&mut self, subject: Subject) {
        if let Some(record) = self.open.last_mut() {
            record.subjects.push((record.inputs.len(), subject));
        }
    }

    pub(super) fn spoil(&mut self) {
        self.open.last_mut().into_iter().for_each(|record| record.is_faulty = true);
    }
}

/// The first candidate that is left.
fn chosen(candidates: Vec<Candidate>, rules: &[Pattern], leaves: &[Pattern]) -> Option<Candidate> {
    let is_in = |sorted: &[Pattern], member| sorted.binary_search(&member).is_ok();
    candidates.into_iter().find(|candidate| is_in(rules, candidate.rule) && is_in(leaves, candidate.leaf))
}

impl Run<'_> {
    pub(super) fn begin_typing(&mut self, index: usize, rules: Leaves, sink: &mut Sink) {
        if sink.wants_types() {
            let (rules, (inputs, subjects)) = (self.memory.automaton.members(rules).clone(), Default::default());
            self.write_types(index, &rules, sink);
            self.typing.open.push(Record { index, rules, inputs, attributes: 0, subjects, is_faulty: false });
        }
    }

    /// The innermost element ends with `rules`, which become the next input of its parent if it `is_awaited`. Gives it
    /// back if it can be settled.
    pub(super) fn end_typing(&mut self, rules: Leaves, is_awaited: bool, sink: &mut Sink) -> Option<Record> {
        let mut record = self.typing.open.pop().filter(|_| rules != Leaves::NONE)?;
        self.narrow(&mut record, self.memory.automaton.members(rules), sink);
        if record.rules.len() == 1 || !is_awaited {
            return Some(record);
        }
        self.typing.ask(Subject::Child(record.index));
        self.typing.waiting.insert(record.index, record);
        None
    }

    /// Settles an element whose types are final, and all that waits for it.
    pub(super) fn settle(&mut self, record: Record, sink: &mut Sink) -> Result<(), Spent> {
        let mut stack = vec![record];
        while let Some(Record { index, rules, mut inputs, attributes, subjects, is_faulty }) = stack.pop() {
            if !is_faulty && !subjects.is_empty() {
                self.tidy()?;
                let types = self.memory.automaton.set(&mut rules.to_vec());
                let start = self.memory.automaton.enter(types);
                inputs = self.memory.automaton.used(start, &inputs, attributes)?;
            }
            for (position, subject) in subjects {
                let (leaves, Some(typed)) = (&inputs[position], sink.typed(index)) else { continue };
                match subject {
                    Subject::Value(candidates) => {
                        typed.value = chosen(candidates, &rules, leaves).map(|one| one.reading)
                    }
                    Subject::Attribute(attribute, candidates) => {
                        typed.attributes.extend(chosen(candidates, &rules, leaves).map(|one| TypedAttribute {
                            value: one.reading,
                            declaration: self.program.declaration(one.id),
                            ..attribute
                        }));
                    }
                    Subject::Child(child) => stack.extend(self.typing.waiting.remove(&child).map(|mut child| {
                        self.narrow(&mut child, leaves, sink);
                        child
                    })),
                }
            }
        }
        Ok(())
    }

    /// `rules` are among those that the record has.
    fn narrow(&self, record: &mut Record, rules: &Arc<[Pattern]>, sink: &mut Sink) {
        if rules.len() < record.rules.len() {
            record.rules = rules.clone();
            self.write_types(record.index, rules, sink);
        }
    }

    fn write_types(&self, index: usize, rules: &[Pattern], sink: &mut Sink) {
        let (program, Some(typed)) = (self.program, sink.typed(index)) else { return };
        let mut elements: Vec<_> = rules.iter().filter_map(|&rule| program.element(rule)).collect();
        elements.sort_unstable();
        let names = program.type_names.get_or_init(|| program.schema.type_names());
        let names: IndexSet<_> = elements.iter().filter_map(|element| names.get(element)).collect();
        typed.types = names.into_iter().cloned().collect();
        typed.declarations = elements.into_iter().map(|element| program.declaration(element)).collect();
    }
}
