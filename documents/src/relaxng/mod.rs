//! Validation and typing against RELAX NG.
//!
//! The structure is judged by [`Automaton`], whose inputs are sets of leaves. This module finds the leaves that each
//! attribute, text and element matches, and words what goes wrong.

mod attributes;
mod expected;
mod places;
mod readings;
mod run;
mod texts;
mod typing;
mod versions;

use std::sync::{Arc, Mutex, OnceLock};

use hedgerow_grammar::tree::{Automaton, Leaf, Pattern};
use hedgerow_schema::Limits;
use hedgerow_schema::relaxng::{Holds, IdType, Origins, PatternId, Schema, Shape, TreeGrammar};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::validation::{Compiled, Options, Validator};
use run::Run;
pub(crate) use versions::refusal;

/// What all documents share.
struct Program {
    schema: Arc<Schema>,
    limits: Limits,
    origins: Origins,
    /// It has read no document, and is only asked about leaves.
    automaton: Automaton,
    /// By attribute leaf. It is empty unless the schema is compatible.
    id_types: FxHashMap<Pattern, IdType>,
    /// The element leaves whose content is not all known.
    opaque: FxHashSet<Pattern>,
    type_names: OnceLock<FxHashMap<PatternId, String>>,
    /// One for each document that is read at the same time.
    memories: boxcar::Vec<Mutex<Memory>>,
}

/// What one document leaves for the next.
struct Memory {
    automaton: Automaton,
    tables: texts::Tables,
    places: places::Places,
}

pub(crate) fn compile(schema: &Arc<Schema>, options: &Options) -> Box<dyn Compiled> {
    let (TreeGrammar { origins, .. }, useful) = TreeGrammar::of(schema, false);
    let id_type = |id| match schema[id].shape {
        Shape::Attribute(_, value) => origins.lowered(id, false).zip(schema.id_type(value)),
        _ => None,
    };
    let id_types = schema.patterns().filter(|_| schema.id_faults().is_empty()).filter_map(id_type).collect();
    let opaque = schema.elements().filter(|&(.., content)| schema[content].holds.any_of(Holds::UNKNOWN));
    let opaque = opaque.filter_map(|(element, ..)| origins.lowered(element, false)).collect();
    Box::new(Program {
        schema: schema.clone(),
        limits: options.limits,
        origins,
        automaton: Automaton::new(useful, options.limits.automaton_size),
        id_types,
        opaque,
        type_names: OnceLock::new(),
        memories: boxcar::Vec::new(),
    })
}

impl Compiled for Program {
    fn validator(&self) -> Box<dyn Validator + '_> {
        loop {
            if let Some(memory) = self.memories.iter().find_map(|(_, memory)| memory.try_lock().ok()) {
                return Box::new(Run::new(self, memory));
            }
            let (tables, places) = Default::default();
            self.memories.push(Mutex::new(Memory { automaton: self.automaton.clone(), tables, places }));
        }
    }
}

impl Program {
    /// The pattern of an element leaf.
    fn element(&self, leaf: Pattern) -> Option<PatternId> {
        if let Leaf::Element(rule) = self.automaton.leaf(leaf) { self.schema.element(rule) } else { None }
    }

    /// The datatype, value or list of a leaf, with its exception or its items.
    fn value(&self, leaf: Pattern) -> Option<(PatternId, Option<Pattern>)> {
        if let Leaf::Value(key) = self.automaton.leaf(leaf) { Some(self.origins.value(key)) } else { None }
    }
}
