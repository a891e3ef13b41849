//! Questions about the documents of a grammar, however it is written.
//!
//! Source: Martens, Neven, Schwentick and Bex (2006). A language is local, single-type or restrained-competition just
//! when it is closed under the exchange of subtrees whose roots agree in their name, in their ancestors' names too,
//! or also in the names of the earlier siblings of all these.
//!
//! Invariant: a lower bound rests on an exchange that the membership test has confirmed. An upper bound rests on the
//! class of a grammar, or on a complete search in which values overlap in every way that they could.
//!
//! Cost: exponential at worst. Searches start narrow, which finds most counterexamples, and widen until they are
//! complete or the [`Budget`] is spent.

mod contents;
mod contexts;
mod explorer;
mod texts;
mod witness;

use self::contents::Goal;
use self::explorer::{Explorer, Values};
use super::bisimulation::{renaming, representatives};
use super::competition::{graded_sets, simplest_class};
use super::rules::Rules;
use super::{Class, NonTerminal, Tree, Useful, ValueTest};
use crate::{Budget, Spent};

/// Bounds on the simplest class that can describe the documents of a grammar.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LanguageClass {
    pub at_least: Class,
    pub at_most: Class,
    /// Why no class below `at_least` will do. `None` just when that is local.
    pub exchange: Option<Exchange>,
}

impl LanguageClass {
    /// `None` if the budget ran out, or if the class depends on what is not known about values.
    pub fn exact(&self) -> Option<Class> {
        (self.at_least == self.at_most).then_some(self.at_least)
    }
}

/// Two valid documents, each with a node that the next simpler class cannot tell from the other.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Exchange {
    pub first: Tree,
    /// A path for [`Tree::at`], in `first` and in `invalid`.
    pub first_node: Vec<usize>,
    pub second: Tree,
    pub second_node: Vec<usize>,
    /// `first`, with the node of `second` in the place of its own.
    pub invalid: Tree,
}

/// The widths of the successive searches.
fn widths() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(8usize), |width| width.checked_mul(8))
}

impl Useful {
    /// The simplest class that can describe the same documents. Attributes and text count as content.
    pub fn language_class(&mut self, test: ValueTest, budget: &mut Budget) -> LanguageClass {
        let (merged, _) = self.merged();
        let half = budget.steps_left() / 2;
        let sets = budget.share(half, |share| graded_sets(&mut self.patterns, &merged, share));
        let mut bounds =
            LanguageClass { at_least: Class::Local, at_most: simplest_class(sets.values()), exchange: None };
        // When the budget runs out, the bounds found so far stand.
        _ = self.tighten(&merged, &mut bounds, test, budget);
        bounds
    }

    /// For each pair of useful non-terminals, whether they accept the same attributes and children, if that is found.
    pub fn same_content(
        &mut self,
        pairs: &[(NonTerminal, NonTerminal)],
        test: ValueTest,
        budget: &mut Budget,
    ) -> Vec<Option<bool>> {
        let (merged, representatives) = self.merged();
        let content = |rule: NonTerminal| (rule, merged.content(representatives[rule.index()]));
        let pairs: Vec<_> = pairs.iter().map(|&(one, other)| [content(one), content(other)]).collect();
        let mut answers: Vec<_> = pairs.iter().map(|[one, other]| (one.1 == other.1).then_some(true)).collect();
        if answers.iter().all(Option::is_some) {
            return answers;
        }
        // When the budget runs out, the answers found so far stand.
        _ = self.widen(&merged, test, budget, |explorer| {
            let knows_all_subtrees = explorer.is_complete;
            let mut is_complete = knows_all_subtrees;
            for (pair, answer) in pairs.iter().zip(&mut answers).filter(|(_, answer)| answer.is_none()) {
                explorer.is_complete = knows_all_subtrees;
                let differs =
                    explorer.search(vec![pair.to_vec()], Goal::Content)?.iter().any(|end| end.rests.len() == 1);
                if differs && explorer.values.are_real() {
                    *answer = Some(false);
                } else if !differs && explorer.is_complete && explorer.values.are_all() {
                    *answer = Some(true);
                }
                is_complete &= explorer.is_complete || differs;
            }
            explorer.is_complete = is_complete;
            Ok(answers.iter().all(Option::is_some))
        });
        answers
    }

    /// The rules with one non-terminal for all that are written alike, and that one for each non-terminal.
    fn merged(&mut self) -> (Rules, Vec<NonTerminal>) {
        let Self { patterns, rules, .. } = self;
        let kept = representatives(patterns, rules);
        let merged = Rules::reachable(patterns, rules.names.clone(), rules.start, &rules.contents, renaming(&kept));
        (merged, kept)
    }

    fn tighten(
        &mut self,
        rules: &Rules,
        bounds: &mut LanguageClass,
        test: ValueTest,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        if bounds.exact().is_some() {
            return Ok(());
        }
        self.widen(rules, test, budget, |explorer| {
            let needed = contexts::compare(explorer, bounds)?;
            if explorer.is_complete && explorer.values.are_all() {
                bounds.at_most = bounds.at_most.min(needed);
            }
            // A wider search would only imagine the same exchange again.
            explorer.is_complete |= !explorer.values.are_real() && needed >= bounds.at_most;
            Ok(bounds.exact().is_some())
        })
    }

    /// Gives ever wider explorers to `is_answered`, until it says yes or a wider one could find nothing more.
    fn widen(
        &mut self,
        rules: &Rules,
        test: ValueTest,
        budget: &mut Budget,
        mut is_answered: impl FnMut(&mut Explorer) -> Result<bool, Spent>,
    ) -> Result<(), Spent> {
        let has_values = !self.patterns.examples.is_empty();
        let mut open = if has_values { vec![Values::Examples, Values::Conceivable] } else { vec![Values::Unused] };
        for width in widths() {
            for values in std::mem::take(&mut open) {
                let mut explorer = Explorer::new(self, rules, values, width, test, budget)?;
                if is_answered(&mut explorer)? {
                    return Ok(());
                }
                open.extend((!explorer.is_complete).then_some(values));
            }
        }
        Ok(())
    }
}
