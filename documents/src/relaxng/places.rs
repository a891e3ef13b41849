//! Where a leaf is written. Leaves that are written alike are one, so this depends on the pattern that holds them.

use hedgerow_grammar::tree::{Pattern, State};
use hedgerow_schema::Finding;
use hedgerow_schema::relaxng::{Holds, Mention, PatternId, Role, Schema, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Program;
use super::run::Run;
use crate::validation::{Declaration, wording};

const MOST_PATTERNS: usize = 4;

/// By the pattern that holds them, and whether that is the items of a list.
pub(super) type Places = FxHashMap<(PatternId, bool), FxHashMap<Pattern, Place>>;

/// The first place of an attribute, a datatype, a value, a list or `text`.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// How many others come before it.
    pub(super) rank: usize,
    pub(super) id: PatternId,
    /// The outermost definition on the way that stands for it alone.
    pub(super) name: Option<&'static str>,
}

impl Program {
    fn places(&self, holder: PatternId, is_item: bool) -> FxHashMap<Pattern, Place> {
        let schema = &*self.schema;
        let (mut places, mut stack, mut entered) = (FxHashMap::default(), vec![(holder, None)], FxHashSet::default());
        while let Some((id, name)) = stack.pop() {
            let count = schema.parts(id).take(2).count();
            match schema[id].shape {
                _ if !schema[id].holds.any_of(Holds::ATTRIBUTE | Holds::STRING | Holds::TEXT) => {}
                Shape::Ref(define) if !entered.insert(define) => {}
                _ if count == 0 => {
                    let place = Place { rank: places.len(), id, name };
                    self.origins
                        .lowered(id, is_item)
                        .into_iter()
                        .for_each(|leaf| _ = places.entry(leaf).or_insert(place));
                }
                ref shape => {
                    let is_alone = count == 1 && !matches!(shape, Shape::Repeat(..));
                    let name = name.or_else(|| schema.definition_name(id)).filter(|_| is_alone);
                    stack.extend(schema.parts(id).rev().map(|part| (part, name)));
                }
            }
        }
        places
    }

    /// Of an element or an attribute.
    pub(super) fn declaration(&self, id: PatternId) -> Declaration {
        Declaration::at(self.schema[id].head())
    }
}

impl Run<'_> {
    /// The first of `leaves` in `holder`, with its place.
    pub(super) fn first_place(
        &mut self,
        holder: PatternId,
        is_item: bool,
        leaves: &[Pattern],
    ) -> Option<(Pattern, Place)> {
        let places = self.memory.places.entry((holder, is_item));
        let places = places.or_insert_with(|| self.program.places(holder, is_item));
        leaves.iter().filter_map(|leaf| Some((*leaf, *places.get(leaf)?))).min_by_key(|(_, place)| place.rank)
    }

    /// Each rule of `state`, with its content.
    pub(super) fn contents(&self, state: State) -> Vec<(Pattern, PatternId)> {
        let content = |rule| Some((rule, self.program.schema.inner(self.program.element(rule)?)?));
        self.memory.automaton.rules(state).filter_map(content).collect()
    }

    /// The place of `leaf` in the first rule of `state` that has it.
    pub(super) fn place_in(&mut self, state: State, leaf: Pattern) -> Option<PatternId> {
        self.contents(state).into_iter().find_map(|(_, content)| Some(self.first_place(content, false, &[leaf])?.1.id))
    }

    /// Points to the element patterns that `state` still allows, or to the start.
    pub(super) fn with_patterns(&self, finding: Finding, state: State) -> Finding {
        let schema = &self.program.schema;
        let mut elements: Vec<_> =
            self.memory.automaton.rules(state).filter_map(|rule| self.program.element(rule)).collect();
        elements.sort_unstable();
        let Some((&first, others)) = elements.split_first() else {
            let is_start = |mention: &&Mention| mention.role == Role::Start && !mention.is_overridden;
            let start =
                schema.mentions().iter().find(is_start).map_or(schema[Schema::START].head(), |start| start.name);
            return finding.with_related(start, "the start of the schema");
        };
        let finding = wording::with_declaration(finding, Some(schema[first].head()));
        others
            .iter()
            .take(MOST_PATTERNS - 1)
            .fold(finding, |finding, &id| finding.with_related(schema[id].head(), "or here"))
    }
}
