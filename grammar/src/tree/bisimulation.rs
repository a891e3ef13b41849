//! Finds the non-terminals that are written alike, through any recursion.
//!
//! Source: partition refinement (Moore 1956), with a work list.
//!
//! Invariant: the non-terminals of a block have equal names, and those that are not stale have equal content once
//! each non-terminal in it is replaced by its block.
//!
//! Cost: a content is read again only when a non-terminal in it has changed blocks, and never if its names are unique.

use super::pattern::{Node, Rewritten};
use super::rules::Rules;
use super::{Map, NonTerminal, Pattern, Patterns, Set};

/// Replaces each non-terminal in patterns by its entry in `by`.
pub(super) fn renaming(by: &[NonTerminal]) -> impl FnMut(&mut Patterns, Pattern) -> Pattern {
    let mut done = Rewritten::default();
    move |patterns, root| {
        patterns.rewrite(root, &mut done, |patterns, part| match *patterns.node(part) {
            Node::Element(rule) => Some(patterns.element(by[rule.index()])),
            _ => (!patterns.has_element(part)).then_some(part),
        })
    }
}

/// The way up from each pattern in some contents, which stays small however widely they share their parts.
#[derive(Default)]
struct Users {
    wholes: Map<Pattern, Vec<Pattern>>,
    owners: Map<Pattern, Vec<NonTerminal>>,
}

impl Users {
    fn of(patterns: &Patterns, rules: &Rules, owners: &Set<NonTerminal>) -> Self {
        let mut users = Self::default();
        owners.iter().for_each(|&rule| users.owners.entry(rules.content(rule)).or_default().push(rule));
        for whole in patterns.below(&users.owners.keys().copied().collect::<Vec<_>>(), Patterns::has_element) {
            patterns.node(whole).parts().iter().for_each(|&part| users.wholes.entry(part).or_default().push(whole));
        }
        users
    }

    /// The non-terminals whose content has any of `parts`.
    fn rules_with(&self, mut parts: Vec<Pattern>) -> Set<NonTerminal> {
        let (mut seen, mut rules) = (Set::default(), Set::default());
        while let Some(part) = parts.pop() {
            if seen.insert(part) {
                parts.extend(self.wholes.get(&part).into_iter().flatten());
                rules.extend(self.owners.get(&part).into_iter().flatten());
            }
        }
        rules
    }
}

/// For each non-terminal, the first that has the same names and is written alike.
pub(super) fn representatives(patterns: &mut Patterns, rules: &Rules) -> Vec<NonTerminal> {
    // A block goes by a non-terminal's number so that it can stand in a pattern. New blocks take unused numbers.
    let mut block: Vec<_> = (0..rules.names.len()).map(NonTerminal::at).collect();
    let mut sizes = vec![0; block.len()];
    let mut by_names = Map::default();
    for rule in rules.useful() {
        block[rule.index()] = *by_names.entry(&rules.names[rule.index()]).or_insert(rule);
        sizes[block[rule.index()].index()] += 1;
    }
    let mut stale: Set<_> = rules.useful().filter(|rule| sizes[block[rule.index()].index()] > 1).collect();
    let users = Users::of(patterns, rules, &stale);

    while !stale.is_empty() {
        let mut splits = Map::<NonTerminal, Map<Pattern, Vec<NonTerminal>>>::default();
        let mut rename = renaming(&block);
        for rule in stale.drain(..).filter(|rule| sizes[block[rule.index()].index()] > 1) {
            let content = rename(patterns, rules.content(rule));
            splits.entry(block[rule.index()]).or_default().entry(content).or_default().push(rule);
        }
        drop(rename);
        let mut moved = Vec::new();
        for (old, parts) in splits {
            let mut parts: Vec<_> = parts.into_values().collect();
            // A stale content has a new block in it, so it differs from those that are not stale.
            if parts.iter().map(Vec::len).sum::<usize>() == sizes[old.index()] {
                parts.sort_by_key(Vec::len);
                parts.pop();
            }
            for part in parts {
                part.iter().for_each(|rule| block[rule.index()] = NonTerminal::at(sizes.len()));
                moved.extend(part.iter().map(|&rule| patterns.element(rule)));
                sizes[old.index()] -= part.len();
                sizes.push(part.len());
            }
        }
        stale = users.rules_with(moved);
    }
    let mut first = vec![None; sizes.len()];
    block.iter().enumerate().map(|(index, block)| *first[block.index()].get_or_insert(NonTerminal::at(index))).collect()
}
