//! The rivals that meet in each content model.
//!
//! Cost: models share large parts, so each part is cut down to its possible rivals once, and only what is left is
//! read for each model. A wildcard makes a rival of nearly every non-terminal, but only in the models that have it.

use rustc_hash::FxHashMap;

use super::pattern::{Node, Rewritten};
use super::rules::{Rivals, Rules};
use super::{NonTerminal, Pattern, Patterns};

pub(super) struct Clashes<'r> {
    rules: &'r Rules,
    /// By pattern.
    has_wildcard: Vec<bool>,
    /// For the models without a wildcard and for those with one: the patterns that hold a rival, and what is left of them.
    cuts: [(Vec<bool>, Rewritten); 2],
    known: FxHashMap<Pattern, Vec<(usize, Rivals)>>,
}

impl<'r> Clashes<'r> {
    pub(super) fn new(patterns: &Patterns, rules: &'r Rules) -> Self {
        let is_wildcard = |rule: NonTerminal| rules.names[rule.index()].is_wildcard();
        let mut has_named_rival = vec![false; rules.names.len()];
        for (_, rivals) in &rules.atoms {
            let named = rivals.iter().filter(|&&rule| !is_wildcard(rule));
            if named.clone().nth(1).is_some() {
                named.for_each(|rule| has_named_rival[rule.index()] = true);
            }
        }
        let holding = |is_marked: &dyn Fn(NonTerminal) -> bool| {
            // Other analyses leave the numbers of their own blocks among the patterns.
            let is_marked = |rule: NonTerminal| rule.index() < rules.names.len() && is_marked(rule);
            patterns.holding(|part| matches!(*patterns.node(part), Node::Element(rule) if is_marked(rule)))
        };
        let marks = [holding(&|rule| has_named_rival[rule.index()]), holding(&|rule| rules.has_rival(rule))];
        let cuts = marks.map(|has_rival| (has_rival, Rewritten::default()));
        Self { rules, has_wildcard: holding(&is_wildcard), cuts, known: FxHashMap::default() }
    }

    /// As [`Rules::clashes`], for the non-terminals of `content`.
    pub(super) fn of(&mut self, patterns: &mut Patterns, content: Pattern) -> &[(usize, Rivals)] {
        let (has_rival, done) = &mut self.cuts[usize::from(self.has_wildcard[content.index()])];
        let left = patterns.rewrite(content, done, |_, part| (!has_rival[part.index()]).then_some(Pattern::EMPTY));
        self.known.entry(left).or_insert_with(|| self.rules.clashes(patterns.non_terminals(left)))
    }
}
