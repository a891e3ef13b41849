//! A tree grammar as it is built, and as it is once everything useless is gone.
//!
//! Productive patterns are found by propagating from the leaves (Dowling and Gallier 1984), in linear time.

use super::pattern::{Node, Rewritten};
use super::rules::Rules;
use super::{Pattern, Patterns};
use crate::NameClass;

/// A rule of the [`Grammar`] that declared it. They are ordered as they were declared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NonTerminal(u32);

impl NonTerminal {
    pub(super) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    /// How many were declared before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Non-terminals, each with names and a content pattern, and a start pattern.
#[derive(Debug, Clone)]
pub struct Grammar {
    pub patterns: Patterns,
    /// The choice of non-terminals for the root.
    pub start: Pattern,
    names: Vec<NameClass>,
    contents: Vec<Pattern>,
}

impl Default for Grammar {
    fn default() -> Self {
        Self { patterns: Patterns::default(), start: Pattern::NOT_ALLOWED, names: Vec::new(), contents: Vec::new() }
    }
}

impl Grammar {
    /// A new non-terminal, which generates nothing until it is defined.
    pub fn declare(&mut self, names: NameClass) -> NonTerminal {
        self.names.push(names);
        self.contents.push(Pattern::NOT_ALLOWED);
        NonTerminal::at(self.names.len() - 1)
    }

    pub fn define(&mut self, non_terminal: NonTerminal, content: Pattern) {
        self.contents[non_terminal.index()] = content;
    }

    /// For each pattern, how many more of its parts would have to be productive for it to be.
    fn shortfalls(&self) -> Vec<usize> {
        let mut missing = Vec::with_capacity(self.patterns.len());
        // For each pattern its last use, and for each use its user and the use before it.
        let (mut last_uses, mut uses) = (vec![None; self.patterns.len()], Vec::with_capacity(2 * self.patterns.len()));
        let mut productive = Vec::new();
        for pattern in self.patterns.all() {
            let (needed, parts) = match self.patterns.node(pattern) {
                Node::Element(rule) if self.names[rule.index()].is_empty() => (1, &[][..]),
                Node::Element(rule) => (1, std::slice::from_ref(&self.contents[rule.index()])),
                _ if self.patterns.is_nullable(pattern) => (0, &[][..]),
                node @ (Node::Choice(_) | Node::NotAllowed) => (1, node.parts()),
                node => (node.parts().len(), node.parts()),
            };
            missing.push(needed);
            for part in parts {
                uses.push((pattern, last_uses[part.index()].replace(uses.len() as u32)));
            }
            productive.extend((needed == 0).then_some(pattern));
        }
        while let Some(pattern) = productive.pop() {
            let mut next = last_uses[pattern.index()];
            while let Some((user, earlier)) = next.map(|index| uses[index as usize]) {
                let missing = &mut missing[user.index()];
                productive.extend((*missing == 1).then_some(user));
                (*missing, next) = (missing.saturating_sub(1), earlier);
            }
        }
        missing
    }
}

/// A grammar without the non-terminals and branches that no valid document uses.
///
/// Its questions take `&mut self` because they add derivatives to the patterns, which later questions reuse.
#[derive(Debug, Clone)]
pub struct Useful {
    pub(super) patterns: Patterns,
    pub(super) rules: Rules,
    is_productive: Vec<bool>,
}

impl Useful {
    pub fn of(grammar: Grammar) -> Self {
        let missing = grammar.shortfalls();
        let Grammar { mut patterns, start, names, contents } = grammar;
        let mut done = Rewritten::default();
        let is_tainted = patterns.holding(|part| missing[part.index()] > 0);
        let rules = Rules::reachable(&mut patterns, names, start, &contents, |patterns, root| {
            patterns.rewrite(root, &mut done, |_, part| match missing[part.index()] {
                0 => (!is_tainted[part.index()]).then_some(part),
                _ => Some(Pattern::NOT_ALLOWED),
            })
        });
        Self { patterns, rules, is_productive: contents.iter().map(|content| missing[content.index()] == 0).collect() }
    }

    /// Whether some finite content is valid for `non_terminal`.
    pub fn is_productive(&self, non_terminal: NonTerminal) -> bool {
        self.is_productive[non_terminal.index()]
    }

    /// Whether `non_terminal` is productive and reachable.
    pub fn contains(&self, non_terminal: NonTerminal) -> bool {
        self.rules.content(non_terminal) != Pattern::NOT_ALLOWED
    }

    pub fn names(&self, non_terminal: NonTerminal) -> &NameClass {
        &self.rules.names[non_terminal.index()]
    }
}
