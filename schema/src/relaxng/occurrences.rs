//! The leaves that occur in a pattern.

use rustc_hash::FxHashMap;

use super::{DefineId, Holds, PatternId, Schema, Shape};

/// Answers [`Schema::occurring`] for many patterns, without allocating for each.
pub struct Occurrences<'s> {
    schema: &'s Schema,
    /// The last search that entered each definition.
    entered: FxHashMap<DefineId, usize>,
    searches: usize,
    stack: Vec<PatternId>,
    found: Vec<PatternId>,
}

impl<'s> Occurrences<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        Self { schema, entered: FxHashMap::default(), searches: 0, stack: Vec::new(), found: Vec::new() }
    }

    pub fn of(&mut self, id: PatternId, kinds: Holds) -> &[PatternId] {
        let schema = self.schema;
        let is_wanted = |part: &PatternId| schema[*part].holds.any_of(kinds);
        self.searches += 1;
        self.found.clear();
        self.stack.extend(Some(id).filter(is_wanted));
        while let Some(id) = self.stack.pop() {
            match (&schema[id].shape, schema.written_parts(id)) {
                // Only a definition can be met twice.
                (&Shape::Ref(define), _) if self.entered.insert(define, self.searches) == Some(self.searches) => {}
                (_, []) => self.found.push(id),
                _ if kinds.any_of(Holds::EMPTY) => self.stack.extend(schema.parts(id).rev().filter(is_wanted)),
                // Simplification keeps whatever holds more than `empty`.
                (_, parts) => self.stack.extend(parts.iter().rev().copied().filter(is_wanted)),
            }
        }
        &self.found
    }
}

impl Schema {
    /// The patterns without parts that occur in `id` and are of one of the `kinds`, each once, from left to right.
    pub fn occurring(&self, id: PatternId, kinds: Holds) -> Vec<PatternId> {
        let mut occurrences = Occurrences::new(self);
        occurrences.of(id, kinds);
        occurrences.found
    }
}
