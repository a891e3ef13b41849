//! The regular expressions of XPath (Functions and Operators, 7.6.1), for a caller whose own matcher backtracks.
//!
//! A *fork* is a point at which the next character does not decide how to go on. With `k` forks a backtracking
//! matcher may take the `k`th power of the text's length, and with a fork inside a loop exponential time.

use std::sync::OnceLock;

use regex_syntax::hir::ClassUnicode;

use super::super::problem::Severity;
use super::set::Set;
use super::{Node, Pattern, parser};

const MOST_STEPS: f64 = 1e8;
/// A text of this length is cheap however many forks there are.
const SHORT_TEXT: usize = 10;

#[derive(Debug)]
pub struct XPathPattern {
    /// The length from which backtracking may not end soon.
    pub too_long: usize,
    pub has_repeated_group: bool,
    pub has_lazy_group: bool,
    /// The pattern with anything before and after it. `None` if no automaton stands for it.
    search: Option<Pattern>,
}

impl XPathPattern {
    pub fn new(source: &str, flags: &str) -> Self {
        let unread = |too_long| Self { too_long, has_repeated_group: false, has_lazy_group: false, search: None };
        let meant = if flags.contains('x') { &without_spaces(source) } else { source };
        let (root, found) = match parser::parse_xpath(meant, flags) {
            Ok(parsed) => parsed,
            Err(problem) if problem.severity == Severity::Limit => return unread(0),
            // The caller's matcher will say what is wrong with it.
            Err(_) => return unread(usize::MAX),
        };
        let too_long = (MOST_STEPS.powf(1.0 / f64::from(Outline::of(&root).forks)) as usize).max(SHORT_TEXT + 1);
        let is_regular = !found.has_back_reference && flags.chars().all(|flag| matches!(flag, 's' | 'i' | 'x'));
        let root = Node::Sequence(vec![Node::anything(), root, Node::anything()]);
        let search = is_regular.then(|| Pattern { source: source.into(), root, matcher: OnceLock::new() });
        Self { too_long, has_repeated_group: found.has_repeated_group, has_lazy_group: found.has_lazy_group, search }
    }

    pub fn has_fork(&self) -> bool {
        self.too_long < usize::MAX
    }

    pub fn is_regular(&self) -> bool {
        self.search.is_some()
    }

    /// Whether some part of `text` matches, in linear time. `None` for a pattern that is not regular, or too large.
    pub fn occurs_in(&self, text: &str) -> Option<bool> {
        self.search.as_ref()?.is_match(text).ok()
    }
}

/// What the flag `x` leaves of a pattern: white space counts only in a class.
fn without_spaces(source: &str) -> String {
    let (mut kept, mut depth, mut is_escaped) = (String::new(), 0_usize, false);
    for c in source.chars() {
        match c {
            ' ' | '\t' | '\n' | '\r' if depth == 0 => continue,
            '[' if !is_escaped => depth += 1,
            ']' if !is_escaped => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
        kept.push(c);
    }
    kept
}

struct Outline {
    is_emptiable: bool,
    first: ClassUnicode,
    /// The characters with which a match that could end can also go on.
    more: ClassUnicode,
    /// Saturated at `u32::MAX`.
    forks: u32,
}

fn overlap(one: &ClassUnicode, other: &ClassUnicode) -> bool {
    let mut both = one.clone();
    both.intersect(other);
    !both.ranges().is_empty()
}

impl Outline {
    fn single(first: ClassUnicode, is_emptiable: bool) -> Self {
        Self { is_emptiable, first, more: ClassUnicode::empty(), forks: 0 }
    }

    fn of(node: &Node) -> Self {
        let start = |is_emptiable| Self::single(ClassUnicode::empty(), is_emptiable);
        match node {
            Node::Set(Set::Start | Set::End) => start(true),
            Node::Set(set) => Self::single(set.class(), false),
            Node::Sequence(parts) => parts.iter().map(Self::of).fold(start(true), Self::then),
            Node::Choice(parts) => parts.iter().map(Self::of).fold(start(false), Self::or),
            Node::Repeat { body, min, max } => Self::of(body).repeated(*min, max.unwrap_or(u32::MAX)),
        }
    }

    fn then(mut self, mut next: Self) -> Self {
        let forks = self.forks.saturating_add(next.forks).saturating_add(overlap(&self.more, &next.first).into());
        if self.is_emptiable {
            self.first.union(&next.first);
        }
        if next.is_emptiable {
            next.more.union(&self.more);
        }
        Self { is_emptiable: self.is_emptiable && next.is_emptiable, first: self.first, more: next.more, forks }
    }

    /// The costs of branches add up, so they make one fork however many there are.
    fn or(mut self, other: Self) -> Self {
        let is_fork = overlap(&self.first, &other.first) || (self.is_emptiable && other.is_emptiable);
        self.forks = self.forks.max(other.forks).max(is_fork.into());
        self.first.union(&other.first);
        self.more.union(&other.more);
        self.is_emptiable |= other.is_emptiable;
        if self.is_emptiable {
            self.more.union(&self.first);
        }
        self
    }

    fn repeated(mut self, min: u32, max: u32) -> Self {
        let is_fork = max > 1 && overlap(&self.more, &self.first);
        self.forks = self.forks.saturating_add(is_fork.into()).saturating_mul(max);
        if min < max {
            self.more.union(&self.first);
        }
        Self { is_emptiable: self.is_emptiable || min == 0, ..self }
    }
}
