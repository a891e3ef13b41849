//! Regular expressions over characters, with intersection, complement and the normalizing of white space.
//!
//! Source: derivatives (Brzozowski, 1964), over classes of characters as in Owens, Reppy and Turon (2009).
//!
//! Invariant: equal expressions have one id, and unions and intersections are flat, sorted sets, so an expression
//! has finitely many derivatives.
//!
//! Cost: exponential at worst. Each derivative that is not yet known draws on a [`Budget`].

use std::collections::VecDeque;
use std::rc::Rc;

use hedgerow_grammar::{Budget, Spent};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::super::WhiteSpace;

pub(super) type Id = usize;
pub(super) const NOTHING: Id = 0;
pub(super) const ALL: Id = 1;
const EMPTY: Id = 2;

const XML_CHARS: [(char, char); 5] =
    [('\t', '\n'), ('\r', '\r'), (' ', '\u{D7FF}'), ('\u{E000}', '\u{FFFD}'), ('\u{10000}', char::MAX)];
/// The characters that a witness is made of where it has the choice.
const READABLE: &str = "a10AbB-._:+ \t\n\r";
/// A wide union costs a step for so many branches.
const BRANCHES_PER_STEP: usize = 16;

/// How the next white space reaches an expression.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Spacing {
    Replaced,
    Leading,
    InWord,
    AfterWord,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Or(Rc<[Id]>),
    And(Rc<[Id]>),
    Empty,
    /// Sorted ranges.
    Class(Rc<[(char, char)]>),
    Then(Id, Id),
    Not(Id),
    Repeat(Id, usize, Option<usize>),
    Normalized(Id, Spacing),
    /// The texts that match once a space is added. It has whether the empty text does.
    BeforeSpace(Id, bool),
}

pub(super) struct Regexes {
    nodes: IndexSet<Node, FxBuildHasher>,
    is_nullable: Vec<bool>,
    derivatives: FxHashMap<(Id, char), Id>,
}

impl Default for Regexes {
    fn default() -> Self {
        let nodes = [Node::Or(Rc::new([])), Node::And(Rc::new([])), Node::Empty].into_iter().collect();
        Self { nodes, is_nullable: vec![false, true, true], derivatives: FxHashMap::default() }
    }
}

fn contains(ranges: &[(char, char)], c: char) -> bool {
    ranges.get(ranges.partition_point(|&(_, last)| last < c)).is_some_and(|&(first, _)| first <= c)
}

fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

impl Regexes {
    fn intern(&mut self, node: Node, is_nullable: bool) -> Id {
        let (id, is_new) = self.nodes.insert_full(node);
        self.is_nullable.extend(is_new.then_some(is_nullable));
        id
    }

    pub(super) fn class(&mut self, ranges: impl IntoIterator<Item = (char, char)>) -> Id {
        self.intern(Node::Class(ranges.into_iter().collect()), false)
    }

    pub(super) fn literal(&mut self, text: &str) -> Id {
        let letters: Vec<_> = text.chars().map(|c| self.class([(c, c)])).collect();
        self.sequence(&letters)
    }

    pub(super) fn sequence(&mut self, parts: &[Id]) -> Id {
        parts.iter().rfold(EMPTY, |tail, &head| match (head, tail) {
            (NOTHING, _) | (_, NOTHING) => NOTHING,
            (EMPTY, only) | (only, EMPTY) => only,
            _ => self.intern(Node::Then(head, tail), self.is_nullable[head] && self.is_nullable[tail]),
        })
    }

    pub(super) fn or(&mut self, parts: &[Id]) -> Id {
        self.set(parts, true)
    }

    pub(super) fn and(&mut self, parts: &[Id]) -> Id {
        self.set(parts, false)
    }

    fn set(&mut self, parts: &[Id], is_union: bool) -> Id {
        let mut flat = Vec::new();
        for &part in parts {
            match (&self.nodes[part], is_union) {
                (Node::Or(inner), true) | (Node::And(inner), false) => flat.extend(inner.iter()),
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let absorbing = if is_union { ALL } else { NOTHING };
        let has = |part: &Id| flat.binary_search(part).is_ok();
        if has(&absorbing) || flat.iter().any(|&part| matches!(&self.nodes[part], Node::Not(other) if has(other))) {
            return absorbing;
        }
        let nullable = flat.iter().filter(|&&part| self.is_nullable[part]).count();
        match flat[..] {
            [only] => only,
            _ if is_union => self.intern(Node::Or(flat.into()), nullable > 0),
            _ => self.intern(Node::And(flat[..].into()), nullable == flat.len()),
        }
    }

    pub(super) fn not(&mut self, id: Id) -> Id {
        match (id, &self.nodes[id]) {
            (NOTHING, _) => ALL,
            (ALL, _) => NOTHING,
            (_, &Node::Not(inner)) => inner,
            _ => self.intern(Node::Not(id), !self.is_nullable[id]),
        }
    }

    pub(super) fn without(&mut self, kept: Id, dropped: Id) -> Id {
        let others = self.not(dropped);
        self.and(&[kept, others])
    }

    pub(super) fn repeat(&mut self, body: Id, min: usize, max: Option<usize>) -> Id {
        let min = if self.is_nullable[body] { 0 } else { min };
        match (body, min, max) {
            (_, _, Some(max)) if max < min => NOTHING,
            (EMPTY, ..) | (_, _, Some(0)) | (NOTHING, 0, _) => EMPTY,
            (NOTHING, ..) | (_, 1, Some(1)) => body,
            (_, 0, None) if matches!(&self.nodes[body], Node::Class(all) if **all == [('\0', char::MAX)]) => ALL,
            _ => self.intern(Node::Repeat(body, min, max), min == 0),
        }
    }

    /// The texts that match once their white space is normalized.
    pub(super) fn normalized(&mut self, id: Id, spaces: WhiteSpace) -> Id {
        match spaces {
            WhiteSpace::Preserve => id,
            WhiteSpace::Replace => self.spaced(id, Spacing::Replaced),
            WhiteSpace::Collapse => self.spaced(id, Spacing::Leading),
        }
    }

    /// The matches of `id`, which are empty or end in a space, without that space.
    pub(super) fn without_last_space(&mut self, id: Id) -> Id {
        self.before_space(id, self.is_nullable[id])
    }

    fn before_space(&mut self, id: Id, is_nullable: bool) -> Id {
        if id == NOTHING { id } else { self.intern(Node::BeforeSpace(id, is_nullable), is_nullable) }
    }

    fn spaced(&mut self, id: Id, spacing: Spacing) -> Id {
        if id == NOTHING || id == ALL { id } else { self.intern(Node::Normalized(id, spacing), self.is_nullable[id]) }
    }

    fn derive(&mut self, id: Id, c: char, budget: &mut Budget) -> Result<Id, Spent> {
        match &self.nodes[id] {
            Node::Class(ranges) => return Ok(if contains(ranges, c) { EMPTY } else { NOTHING }),
            &Node::Then(head, tail) if let Node::Class(ranges) = &self.nodes[head] => {
                return Ok(if contains(ranges, c) { tail } else { NOTHING });
            }
            _ if let Some(&known) = self.derivatives.get(&(id, c)) => return Ok(known),
            _ => budget.spend(1)?,
        }
        let node = self.nodes[id].clone();
        let rest = match node {
            Node::Empty | Node::Class(_) => NOTHING,
            Node::Or(ref parts) | Node::And(ref parts) => {
                budget.spend(parts.len() / BRANCHES_PER_STEP)?;
                let rests = parts.iter().map(|&part| self.derive(part, c, budget)).collect::<Result<Vec<_>, _>>()?;
                self.set(&rests, matches!(node, Node::Or(_)))
            }
            Node::Then(..) => {
                let (mut ways, mut left) = (Vec::new(), id);
                while left != EMPTY {
                    budget.spend(ways.len().min(1))?;
                    let (head, tail) = if let Node::Then(a, b) = self.nodes[left] { (a, b) } else { (left, EMPTY) };
                    let started = self.derive(head, c, budget)?;
                    ways.push(self.sequence(&[started, tail]));
                    left = if self.is_nullable[head] { tail } else { EMPTY };
                }
                self.or(&ways)
            }
            Node::Not(inner) => self.derive(inner, c, budget).map(|rest| self.not(rest))?,
            Node::Repeat(body, min, max) => {
                let again = self.repeat(body, min.saturating_sub(1), max.map(|max| max - 1));
                self.derive(body, c, budget).map(|started| self.sequence(&[started, again]))?
            }
            Node::BeforeSpace(inner, _) => {
                let rest = self.derive(inner, c, budget)?;
                let ended = self.derive(rest, ' ', budget)?;
                self.before_space(rest, self.is_nullable[ended])
            }
            Node::Normalized(inner, spacing) => {
                let (read, next): (&[char], _) = match (spacing, is_space(c)) {
                    (Spacing::Replaced, true) => (&[' '], spacing),
                    (Spacing::Replaced, false) => (&[c], spacing),
                    (Spacing::Leading, true) => (&[], spacing),
                    (_, true) => (&[], Spacing::AfterWord),
                    (Spacing::AfterWord, false) => (&[' ', c], Spacing::InWord),
                    (_, false) => (&[c], Spacing::InWord),
                };
                let rest = read.iter().try_fold(inner, |rest, &c| self.derive(rest, c, budget))?;
                self.spaced(rest, next)
            }
        };
        self.derivatives.insert((id, c), rest);
        Ok(rest)
    }

    pub(super) fn matches(&mut self, id: Id, text: &str, budget: &mut Budget) -> Result<bool, Spent> {
        text.chars().try_fold(id, |rest, c| self.derive(rest, c, budget)).map(|rest| self.is_nullable[rest])
    }

    /// One character of XML for each set that no class tells apart.
    fn letters(&self) -> Vec<char> {
        let class = |node: &Node| if let Node::Class(ranges) = node { Some(ranges.clone()) } else { None };
        let classes: Vec<_> = self.nodes.iter().filter_map(class).collect();
        let ranges = classes.iter().flat_map(|ranges| ranges.iter()).chain(&XML_CHARS);
        let mut edges: Vec<_> = ranges.flat_map(|&(first, last)| [first.into(), u32::from(last) + 1]).collect();
        edges.sort_unstable();
        edges.dedup();
        let mut seen = FxHashSet::default();
        let candidates = READABLE.chars().chain('!'..='~').chain(edges.into_iter().filter_map(char::from_u32));
        let is_new = |&c: &char| {
            let holders: Vec<_> = (0..classes.len()).filter(|&index| contains(&classes[index], c)).collect();
            contains(&XML_CHARS, c) && seen.insert((holders, is_space(c), c == ' '))
        };
        candidates.filter(is_new).collect()
    }

    /// Some of the shortest matches, at most `most`. Having none proves that there are none.
    pub(super) fn matches_of(&mut self, id: Id, most: usize, budget: &mut Budget) -> Result<Vec<String>, Spent> {
        let letters = if id == NOTHING { Vec::new() } else { self.letters() };
        let (mut ways, mut queue) = (FxHashMap::from_iter([(id, None)]), VecDeque::from([id]));
        let mut found = Vec::from_iter(self.is_nullable[id].then(String::new));
        while let Some(state) = queue.pop_front().filter(|_| found.len() < most) {
            for &c in &letters {
                let next = match self.derive(state, c, budget) {
                    Err(Spent) if !found.is_empty() => return Ok(found),
                    next => next?,
                };
                if self.is_nullable[next] {
                    let steps = std::iter::successors(Some((state, c)), |(before, _)| ways[before]);
                    found.push(steps.map(|(_, c)| c).collect::<Vec<_>>().into_iter().rev().collect());
                }
                ways.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    Some((state, c))
                });
            }
        }
        Ok(found)
    }
}
