//! An arena of patterns, built through constructors that simplify and intern.
//!
//! Source: Clark, "An algorithm for RELAX NG validation" (2002).
//!
//! Invariants: equal nodes have one id, and a part has a smaller id than its whole, so ascending order is bottom-up
//! and no pass recurses. `NOT_ALLOWED` is never a part. A choice is a flat, sorted set.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::derivative::Moves;
use super::facts::Facts;
use super::step::Starters;
use super::{NonTerminal, Set};
use crate::{NameClass, Occurs, Symbol};

/// A pattern of the [`Patterns`] that made it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pattern(u32);

impl Pattern {
    pub const EMPTY: Self = Self(0);
    pub const NOT_ALLOWED: Self = Self(1);
    /// Any text, or none.
    pub const TEXT: Self = Self(2);
    /// It comes after every pattern.
    pub(super) const LAST: Self = Self(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The caller's name for a set of texts, such as a datatype with its parameters. Different keys may share texts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ValueKey(pub usize);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Empty,
    NotAllowed,
    Text,
    Value(ValueKey),
    Attribute(NameClass, Pattern),
    Element(NonTerminal),
    Sequence([Pattern; 2]),
    Choice(Arc<[Pattern]>),
    Interleave(Arc<[Pattern]>),
    Repeat(Pattern, Occurs),
}

impl Node {
    pub fn parts(&self) -> &[Pattern] {
        match self {
            Self::Attribute(_, part) | Self::Repeat(part, _) => std::slice::from_ref(part),
            Self::Sequence(parts) => parts,
            Self::Choice(parts) | Self::Interleave(parts) => parts,
            Self::Empty | Self::NotAllowed | Self::Text | Self::Value(_) | Self::Element(_) => &[],
        }
    }

    fn with_parts(&self, parts: &[Pattern]) -> Self {
        match self {
            Self::Attribute(names, _) => Self::Attribute(names.clone(), parts[0]),
            Self::Repeat(_, occurs) => Self::Repeat(parts[0], *occurs),
            Self::Sequence(_) => Self::Sequence([parts[0], parts[1]]),
            Self::Choice(_) => Self::Choice(parts.into()),
            Self::Interleave(_) => Self::Interleave(parts.into()),
            leaf => leaf.clone(),
        }
    }
}

/// What one rewriting has made of each pattern so far.
pub type Rewritten = FxHashMap<Pattern, Pattern>;

/// The patterns of one grammar.
///
/// The analyses rely on two rules that every schema language has: a value stands for all the text of an element or
/// attribute and has no element beside it, and no pattern requires one attribute twice.
#[derive(Debug, Clone)]
pub struct Patterns {
    nodes: Set<Node>,
    pub(super) facts: Vec<Facts>,
    /// Every key in use, with a text that it accepts if one is known.
    pub(super) examples: FxHashMap<ValueKey, Option<Symbol>>,
    pub(super) moves: FxHashMap<Pattern, Moves>,
    pub(super) starters: FxHashMap<Pattern, Starters>,
    skeletons: Rewritten,
    /// The memory of all that was added, in units of one small node.
    pub(super) weight: usize,
}

impl Default for Patterns {
    fn default() -> Self {
        let (nodes, facts, examples, moves, starters, skeletons) = Default::default();
        let mut patterns = Self { nodes, facts, examples, moves, starters, skeletons, weight: 0 };
        for node in [Node::Empty, Node::NotAllowed, Node::Text] {
            patterns.intern(node);
        }
        patterns
    }
}

impl Patterns {
    /// A text of the set `key`. An `example` must belong to the set.
    pub fn value(&mut self, key: ValueKey, example: Option<&str>) -> Pattern {
        let known = self.examples.entry(key).or_default();
        *known = known.or_else(|| example.map(Symbol::new));
        self.intern(Node::Value(key))
    }

    pub fn attribute(&mut self, names: NameClass, value: Pattern) -> Pattern {
        if names.is_empty() || value == Pattern::NOT_ALLOWED {
            return Pattern::NOT_ALLOWED;
        }
        self.intern(Node::Attribute(names, value))
    }

    /// One child that `non_terminal` generates.
    pub fn element(&mut self, non_terminal: NonTerminal) -> Pattern {
        self.intern(Node::Element(non_terminal))
    }

    pub fn sequence(&mut self, parts: &[Pattern]) -> Pattern {
        parts.iter().rfold(Pattern::EMPTY, |rest, &first| match [first, rest] {
            [Pattern::NOT_ALLOWED, _] | [_, Pattern::NOT_ALLOWED] => Pattern::NOT_ALLOWED,
            [Pattern::EMPTY, only] | [only, Pattern::EMPTY] => only,
            pair => self.intern(Node::Sequence(pair)),
        })
    }

    /// Give all the alternatives at once: adding them one by one copies the earlier ones each time.
    pub fn choice(&mut self, parts: &[Pattern]) -> Pattern {
        if let [only] = parts {
            return *only;
        }
        let mut flat = self.flatten(parts, |node| matches!(node, Node::Choice(_) | Node::NotAllowed));
        flat.dedup();
        if flat.first() == Some(&Pattern::EMPTY) && flat[1..].iter().any(|&part| self.is_nullable(part)) {
            flat.remove(0);
        }
        match flat[..] {
            [] => Pattern::NOT_ALLOWED,
            [only] => only,
            _ => self.intern(Node::Choice(flat.into())),
        }
    }

    pub fn interleave(&mut self, parts: &[Pattern]) -> Pattern {
        // Parts may repeat, so flattening without a limit would be exponential in the depth of sharing.
        const WIDEST_FLATTENED: usize = 64;
        // A derivative copies the parts, so a wide interleave is kept as a tree.
        const WIDEST: usize = 4 * WIDEST_FLATTENED;
        let mut flat = self.flatten(parts, |node| match node {
            Node::Interleave(inner) => inner.len() <= WIDEST_FLATTENED,
            other => *other == Node::Empty,
        });
        loop {
            flat = match flat[..] {
                [] => return Pattern::EMPTY,
                [only] | [only @ Pattern::NOT_ALLOWED, ..] => return only,
                _ if flat.len() <= WIDEST => return self.intern(Node::Interleave(flat.into())),
                _ => {
                    let (runs, rest) = flat.as_chunks::<{ WIDEST / 2 }>();
                    let runs = runs.iter().map(|run| self.intern(Node::Interleave(run[..].into())));
                    runs.chain(rest.iter().copied()).collect()
                }
            };
        }
    }

    pub fn repeat(&mut self, part: Pattern, occurs: Occurs) -> Pattern {
        if occurs.min > occurs.max {
            return Pattern::NOT_ALLOWED;
        }
        let occurs = if self.is_nullable(part) { Occurs { min: 0, ..occurs } } else { occurs };
        match (self.node(part), occurs) {
            (_, Occurs { max: 0, .. }) | (Node::NotAllowed, Occurs { min: 0, .. }) => Pattern::EMPTY,
            (Node::Empty | Node::NotAllowed | Node::Text | Node::Repeat(_, Occurs::STAR), _) => part,
            (_, Occurs::ONCE) => part,
            (&Node::Repeat(inner, Occurs::PLUS), Occurs { min: min @ (0 | 1), .. }) => {
                self.repeat(inner, Occurs { min, max: Occurs::UNBOUNDED })
            }
            (_, Occurs::OPTIONAL) if self.is_nullable(part) => part,
            _ => self.intern(Node::Repeat(part, occurs)),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, pattern: Pattern) -> &Node {
        &self.nodes[pattern.index()]
    }

    /// In ascending order.
    pub(super) fn all(&self) -> impl Iterator<Item = Pattern> + use<> {
        (0..self.len() as u32).map(Pattern)
    }

    /// Drops all but the first `count` patterns and those in `live`, and gives the new ids of the latter.
    pub(super) fn shrink(&mut self, count: usize, live: &[Pattern]) -> Rewritten {
        let kept = self.below(live, |_, part| part.index() >= count);
        let kept: Vec<_> = kept.into_iter().map(|part| (part, self.node(part).clone())).collect();
        self.nodes.truncate(count);
        self.facts.truncate(count);
        (self.moves, self.starters, self.skeletons, self.weight) = Default::default();
        let mut moved = Rewritten::default();
        for (old, node) in kept {
            let parts: Vec<_> = node.parts().iter().map(|part| *moved.get(part).unwrap_or(part)).collect();
            moved.insert(old, self.intern(node.with_parts(&parts)));
        }
        moved
    }

    /// The patterns in `roots`, parts first, without entering those that `is_wanted` refuses.
    pub fn below(&self, roots: &[Pattern], is_wanted: impl Fn(&Self, Pattern) -> bool) -> Vec<Pattern> {
        let (mut seen, mut found) = (FxHashSet::with_capacity_and_hasher(100, FxBuildHasher), Vec::with_capacity(100));
        let (mut parts, mut entered) = (roots, 0);
        loop {
            found.extend(parts.iter().filter(|&&part| is_wanted(self, part) && seen.insert(part)));
            let Some(&next) = found.get(entered) else { break };
            (parts, entered) = (self.node(next).parts(), entered + 1);
        }
        found.sort_unstable();
        found
    }

    /// The non-terminals in `pattern`, each once.
    pub fn non_terminals(&self, pattern: Pattern) -> Vec<NonTerminal> {
        let leaf = |part| if let Node::Element(non_terminal) = self.node(part) { Some(*non_terminal) } else { None };
        self.below(&[pattern], Self::has_element).into_iter().filter_map(leaf).collect()
    }

    /// Rebuilds `root`, with each outermost pattern that `replace` answers for replaced.
    pub fn rewrite(
        &mut self,
        root: Pattern,
        done: &mut Rewritten,
        replace: impl FnMut(&mut Self, Pattern) -> Option<Pattern>,
    ) -> Pattern {
        self.reshape(root, done, replace, |_, _, _| None)
    }

    /// As [`Self::rewrite`], but `rebuild` may also answer for any other pattern, given its rewritten parts.
    pub(super) fn reshape(
        &mut self,
        root: Pattern,
        done: &mut Rewritten,
        mut replace: impl FnMut(&mut Self, Pattern) -> Option<Pattern>,
        mut rebuild: impl FnMut(&mut Self, Pattern, &[Pattern]) -> Option<Pattern>,
    ) -> Pattern {
        let (mut stack, mut parts) = (vec![(root, false)], Vec::new());
        while let Some((pattern, has_parts_done)) = stack.pop() {
            if !has_parts_done && done.contains_key(&pattern) {
                continue;
            }
            if has_parts_done {
                parts.clear();
                parts.extend(self.node(pattern).parts().iter().map(|part| done[part]));
                let result = rebuild(self, pattern, &parts).unwrap_or_else(|| match self.node(pattern) {
                    node if node.parts() == parts => pattern,
                    node => self.build(node.with_parts(&parts)),
                });
                done.insert(pattern, result);
            } else if let Some(result) = replace(self, pattern) {
                done.insert(pattern, result);
            } else {
                stack.push((pattern, true));
                let left = self.node(pattern).parts().iter().filter(|part| !done.contains_key(part));
                stack.extend(left.map(|&part| (part, false)));
            }
        }
        done[&root]
    }

    /// `root` without optional parts and with interleaves in one order: few states, and still a shortest match.
    pub(super) fn skeleton(&mut self, root: Pattern) -> Pattern {
        let mut done = std::mem::take(&mut self.skeletons);
        let optional = |patterns: &mut Self, pattern| match patterns.node(pattern) {
            // Searches know an attribute by its id, which has to outlast this.
            Node::Attribute(..) => Some(pattern),
            _ => patterns.is_nullable(pattern).then_some(Pattern::EMPTY),
        };
        let result =
            self.reshape(root, &mut done, optional, |patterns, pattern, parts| match *patterns.node(pattern) {
                Node::Interleave(_) => Some(patterns.sequence(parts)),
                Node::Repeat(_, Occurs { min, .. }) => Some(patterns.repeat(parts[0], Occurs { min, max: min })),
                _ => None,
            });
        self.skeletons = done;
        result
    }

    fn build(&mut self, node: Node) -> Pattern {
        match node {
            Node::Attribute(names, value) => self.attribute(names, value),
            Node::Sequence(parts) => self.sequence(&parts),
            Node::Choice(parts) => self.choice(&parts),
            Node::Interleave(parts) => self.interleave(&parts),
            Node::Repeat(part, occurs) => self.repeat(part, occurs),
            leaf => self.intern(leaf),
        }
    }

    /// `parts` in order of id, with those that `dissolves` picks replaced by their own parts.
    fn flatten(&self, parts: &[Pattern], dissolves: impl Fn(&Node) -> bool) -> Vec<Pattern> {
        let mut flat = Vec::with_capacity(parts.len());
        for &part in parts {
            match self.node(part) {
                node if dissolves(node) => flat.extend(node.parts()),
                _ => flat.push(part),
            }
        }
        flat.sort();
        flat
    }

    fn intern(&mut self, node: Node) -> Pattern {
        let (index, is_new) = self.nodes.insert_full(node);
        let pattern = Pattern(index as u32);
        if is_new {
            self.weight += 1 + self.node(pattern).parts().len() / 8;
            self.facts.push(self.facts_of(pattern));
        }
        pattern
    }
}
