//! What the searches of one width share: the kinds of subtree, and the trails that lead to what they find.

use rustc_hash::FxHashMap;

use super::contents::{Goal, Rests};
use super::texts::TextCases;
use crate::tree::derivative::{Input, element_moves};
use crate::tree::rules::{Rivals, Rules};
use crate::tree::{Pattern, Useful, ValueTest};
use crate::{Budget, NameClass, Spent, Symbol};

/// Which texts a search tries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Values {
    /// The grammar has no values, so a blank text and one other stand for all.
    Unused,
    /// Real texts, for which every test has an answer.
    Examples,
    /// An imagined text for each set of keys.
    Conceivable,
}

impl Values {
    /// Whether what the search finds exists.
    pub(super) fn are_real(self) -> bool {
        self != Self::Conceivable
    }

    /// Whether the search can find all that exists.
    pub(super) fn are_all(self) -> bool {
        self != Self::Examples
    }
}

/// One piece of an element's content.
#[derive(Debug, Clone)]
pub(super) enum Step {
    /// An attribute with any of these names.
    Attribute(NameClass, Symbol),
    Text(Symbol),
    /// A subtree of the kind with this index.
    Child(usize),
}

/// Some steps, as the index of the last in [`Explorer::steps`].
pub(super) type Trail = Option<usize>;

/// The subtrees with a name in one atom that just the same non-terminals generate.
pub(super) struct Kind {
    pub(super) atom: usize,
    pub(super) types: Rivals,
    /// The content of a small one, and its number of nodes.
    pub(super) trail: Trail,
    pub(super) size: usize,
}

pub(super) struct Explorer<'a> {
    pub(super) grammar: &'a mut Useful,
    pub(super) rules: &'a Rules,
    pub(super) values: Values,
    /// How many states, texts or kinds a search tries in any one place.
    pub(super) width: usize,
    pub(super) test: ValueTest<'a>,
    pub(super) budget: &'a mut Budget,
    /// Whether the width has cut nothing off.
    pub(super) is_complete: bool,
    pub(super) kinds: Vec<Kind>,
    /// For each non-terminal, the first kinds that it generates.
    pub(super) kinds_of: Vec<Vec<usize>>,
    pub(super) steps: Vec<(Trail, Step)>,
    pub(super) text_cases: FxHashMap<Vec<Pattern>, TextCases>,
}

impl<'a> Explorer<'a> {
    /// Finds the kinds of subtree, which are the states of the deterministic bottom-up automaton.
    pub(super) fn new(
        grammar: &'a mut Useful,
        rules: &'a Rules,
        values: Values,
        width: usize,
        test: ValueTest<'a>,
        budget: &'a mut Budget,
    ) -> Result<Self, Spent> {
        let (kinds, steps, text_cases) = Default::default();
        let kinds_of = vec![Vec::new(); rules.names.len()];
        let mut explorer =
            Self { grammar, rules, values, width, test, budget, is_complete: true, kinds, kinds_of, steps, text_cases };
        let contents = |(_, rivals): &(_, Rivals)| rivals.iter().map(|&rule| (rule, rules.content(rule))).collect();
        explorer.search(rules.atoms.iter().map(contents).collect::<Vec<Rests>>(), Goal::Kinds)?;
        Ok(explorer)
    }

    pub(super) fn extend(&mut self, trail: Trail, step: Step) -> Trail {
        self.steps.push((trail, step));
        Some(self.steps.len() - 1)
    }

    /// Whether the width allows one more after `count`. If not, the search is no longer complete.
    pub(super) fn has_room(&mut self, count: usize) -> bool {
        self.is_complete &= count < self.width;
        count < self.width
    }

    /// The known kinds that can come first in any of `patterns`, from the earliest found.
    pub(super) fn first_kinds(&mut self, patterns: impl IntoIterator<Item = Pattern>) -> Result<Vec<usize>, Spent> {
        let mut kinds = Vec::new();
        for pattern in patterns {
            let moves = self.grammar.patterns.moves(pattern, self.budget)?;
            kinds.extend(element_moves(&moves).flat_map(|(child, _)| &self.kinds_of[child.index()]));
        }
        self.budget.spend(kinds.len())?;
        kinds.sort_unstable();
        kinds.dedup();
        Ok(kinds)
    }

    pub(super) fn after_kind(&mut self, pattern: Pattern, kind: usize) -> Result<Pattern, Spent> {
        let inputs = self.kinds[kind].types.iter().copied().map(Input::Element);
        self.grammar.patterns.after(pattern, inputs, self.budget)
    }

    /// What is left after text among elements.
    pub(super) fn after_text(&mut self, pattern: Pattern) -> Result<Pattern, Spent> {
        self.grammar.patterns.after(pattern, [Input::Text], self.budget)
    }
}
