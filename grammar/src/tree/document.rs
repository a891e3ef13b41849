//! Small documents, and the test of whether a grammar generates one.
//!
//! Source: the bottom-up run of a hedge automaton. Each element gets the set of non-terminals that generate it.

use std::fmt;

use super::derivative::Input;
use super::{NonTerminal, Pattern, Patterns, Useful, ValueKey};
use crate::{Budget, Name, Spent};

/// An element with everything in it. It displays as `name(@attribute="value", child, "text")`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Tree {
    pub name: Name,
    pub attributes: Vec<(Name, String)>,
    /// No two texts are neighbours.
    pub children: Vec<Child>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Child {
    Element(Tree),
    Text(String),
}

/// Whether a text belongs to the set that a key stands for, or `None` if that is not known.
pub type ValueTest<'a> = &'a dyn Fn(ValueKey, &str) -> Option<bool>;

impl Tree {
    /// The element that `path` leads to, by indexes into `children`.
    pub fn at(&self, path: &[usize]) -> Option<&Tree> {
        path.iter().try_fold(self, |tree, &index| tree.children.get(index)?.element())
    }
}

impl Child {
    fn element(&self) -> Option<&Tree> {
        if let Self::Element(tree) = self { Some(tree) } else { None }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let attributes = self.attributes.iter().map(|(name, value)| format!("@{name}={value:?}"));
        let children = self.children.iter().map(|child| match child {
            Child::Element(tree) => tree.to_string(),
            Child::Text(text) => format!("{text:?}"),
        });
        let parts: Vec<_> = attributes.chain(children).collect();
        if parts.is_empty() { self.name.fmt(f) } else { write!(f, "{}({})", self.name, parts.join(", ")) }
    }
}

pub(super) fn is_blank(text: &str) -> bool {
    text.trim_matches([' ', '\t', '\r', '\n']).is_empty()
}

/// The texts that a pattern matches as a whole value.
pub(super) struct Texts {
    pub(super) any: bool,
    pub(super) blank: bool,
    pub(super) keys: Vec<ValueKey>,
}

impl Texts {
    pub(super) fn of(patterns: &mut Patterns, value: Pattern, budget: &mut Budget) -> Result<Self, Spent> {
        let mut texts = Self { any: false, blank: patterns.is_nullable(value), keys: Vec::new() };
        let moves = patterns.moves(value, budget)?;
        for &(input, rest) in moves.iter().take_while(|(input, _)| !matches!(input, Input::Element(_))) {
            match input {
                _ if !patterns.is_nullable(rest) => {}
                Input::Value(key) => texts.keys.push(key),
                _ => texts.any = true,
            }
        }
        budget.spend(1 + texts.keys.len()).map(|()| texts)
    }

    /// `None` if it depends on a test that has no answer.
    pub(super) fn contains(&self, text: &str, patterns: &Patterns, test: ValueTest) -> Option<bool> {
        let is_example = |key| patterns.examples[key].is_some_and(|example| example.as_str() == text);
        if self.any || (self.blank && is_blank(text)) || self.keys.iter().any(is_example) {
            return Some(true);
        }
        let mut answer = Some(false);
        for &key in &self.keys {
            match test(key, text) {
                Some(true) => return Some(true),
                other => answer = answer.and(other),
            }
        }
        answer
    }
}

impl Useful {
    /// Whether the grammar generates `document`. `None` if that depends on a test without an answer, or if the budget
    /// ran out.
    pub fn accepts(&mut self, document: &Tree, test: ValueTest, budget: &mut Budget) -> Option<bool> {
        // A text that matches more values never makes a document invalid, so the two extremes settle it.
        let mut run = |unsure| Run { grammar: self, test, unsure, budget }.accepts(document).ok();
        if run(false)? { Some(true) } else { (!run(true)?).then_some(false) }
    }
}

struct Run<'a> {
    grammar: &'a mut Useful,
    test: ValueTest<'a>,
    /// What a test without an answer counts as.
    unsure: bool,
    budget: &'a mut Budget,
}

impl Run<'_> {
    fn accepts(&mut self, document: &Tree) -> Result<bool, Spent> {
        let (mut elements, mut stack) = (Vec::new(), vec![document]);
        while let Some(tree) = stack.pop() {
            elements.push(tree);
            stack.extend(tree.children.iter().filter_map(Child::element));
        }
        // In reverse, each element comes right after its subtrees, and those from left to right.
        let mut types: Vec<Vec<NonTerminal>> = Vec::new();
        for tree in elements.into_iter().rev() {
            let children = types.split_off(types.len() - tree.children.iter().filter_map(Child::element).count());
            let atom = self.grammar.rules.atoms.iter().find(|(names, _)| names.contains(tree.name));
            let mut generating = Vec::new();
            for rule in atom.map(|(_, rivals)| rivals.clone()).unwrap_or_default() {
                generating.extend(self.matches(self.grammar.rules.content(rule), tree, &children)?.then_some(rule));
            }
            types.push(generating);
        }
        let Useful { patterns, rules, .. } = &mut *self.grammar;
        let rest = patterns.after(rules.start, types.concat().into_iter().map(Input::Element), self.budget)?;
        Ok(patterns.is_nullable(rest))
    }

    fn matches(&mut self, mut rest: Pattern, tree: &Tree, types: &[Vec<NonTerminal>]) -> Result<bool, Spent> {
        for (name, text) in &tree.attributes {
            let named = self.grammar.patterns.attributes(&[rest]).into_iter().filter(|found| found.1.contains(*name));
            let mut matched = Vec::new();
            for (attribute, value) in named.map(|(attribute, _, value)| (attribute, value)).collect::<Vec<_>>() {
                matched.extend(self.matches_text(value, text)?.then_some(attribute));
            }
            rest = self.grammar.patterns.after_attribute(rest, &matched, self.budget)?;
        }
        rest = self.grammar.patterns.close_attributes(rest, |_| true, self.budget)?;
        match &tree.children[..] {
            [] => return self.matches_text(rest, ""),
            [Child::Text(text)] => return self.matches_text(rest, text),
            _ => {}
        }
        let (patterns, mut types) = (&mut self.grammar.patterns, types.iter());
        for child in &tree.children {
            rest = match child {
                Child::Text(text) if is_blank(text) => rest,
                Child::Text(_) => patterns.after(rest, [Input::Text], self.budget)?,
                Child::Element(_) => {
                    let inputs = types.next().into_iter().flatten().copied().map(Input::Element);
                    patterns.after(rest, inputs, self.budget)?
                }
            };
        }
        Ok(patterns.is_nullable(rest))
    }

    fn matches_text(&mut self, value: Pattern, text: &str) -> Result<bool, Spent> {
        let texts = Texts::of(&mut self.grammar.patterns, value, self.budget)?;
        Ok(texts.contains(text, &self.grammar.patterns, self.test).unwrap_or(self.unsure))
    }
}
