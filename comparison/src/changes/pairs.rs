//! Matches the elements of the two schemas by the paths that lead to them.
//!
//! Each pair of declarations is visited once, breadth first. The walk starts at the roots that no other element
//! holds, so a path says where an element is used even if any global element may be a root.

use hedgerow_grammar::tree::{NonTerminal, Pattern};
use hedgerow_grammar::{Name, NameClass};
use rustc_hash::FxHashSet;

use crate::forest::{Forest, Letter};
use crate::solver::Goals;
use crate::witness::{Child, Piece};
use crate::{NEW, OLD};

pub(super) struct Pair {
    /// The old and the new one.
    pub(super) rules: [NonTerminal; 2],
    pub(super) name: Name,
    /// For each side, the rules of the other that have this name at this place.
    pub(super) rivals: [Vec<NonTerminal>; 2],
    step: &'static str,
    parent: Option<usize>,
}

#[derive(Default)]
pub(super) struct Pairs {
    pub(super) all: Vec<Pair>,
    seen: FxHashSet<[usize; 2]>,
    entered: FxHashSet<[Pattern; 2]>,
}

pub(super) fn step(names: &NameClass) -> &'static str {
    names.listed().next().map_or("*", |name| name.local.as_str())
}

/// The rules of one side that an element of another name holds.
pub(super) fn held(forest: &Forest, side: usize) -> FxHashSet<NonTerminal> {
    let (mut held, mut seen) = (FxHashSet::default(), FxHashSet::default());
    for rule in forest.reach(&forest.patterns.non_terminals(forest.starts[side]), |_| true) {
        if seen.insert(forest[rule].content) {
            held.extend(forest.declared_children(rule).into_iter().filter(|&child| child != rule));
        }
    }
    held
}

impl Pair {
    /// Whether some tree of one side's rule has none of its rivals.
    pub(super) fn escapes(&self, forest: &mut Forest, goals: &mut Goals) -> bool {
        self.escaping(forest, goals).is_some()
    }

    fn escaping(&self, forest: &mut Forest, goals: &mut Goals) -> Option<Child> {
        let child = Child { rule: self.rules[goals.side], name: self.name, goal: None };
        goals.escaping(forest, child, &self.rivals[goals.side])
    }

    /// Whether it does so although each of its children has a counterpart, but not where it stands.
    pub(super) fn escapes_by_itself(&self, forest: &mut Forest, goals: &mut Goals) -> bool {
        let Some(id) = self.escaping(forest, goals).and_then(|child| child.goal) else { return false };
        let (&contents, goal) = goals.table.get_index(id).expect("goals are never removed");
        let failed: Vec<_> =
            goal.failure.iter().flatten().filter_map(Piece::child).filter(|it| it.goal.is_some()).collect();
        let letters = if failed.is_empty() { Vec::new() } else { forest.letters(contents) };
        !failed.is_empty()
            && failed.into_iter().all(|child| {
                let letter = letters.iter().find(|letter| letter.names.contains(child.name));
                letter.is_some_and(|letter| goals.escaping(forest, child, &letter.rules[1]).is_none())
            })
    }
}

impl Pairs {
    pub(super) fn of(forest: &mut Forest, goals: &mut [Goals; 2]) -> Self {
        let (mut pairs, held) = (Self::default(), held(forest, OLD));
        let is_top = |letter: &Letter| letter.rules[OLD].iter().any(|rule| !held.contains(rule));
        let (tops, others): (Vec<_>, Vec<_>) = forest.letters(forest.starts).into_iter().partition(is_top);
        let mut next = 0;
        for roots in std::iter::once(tops).chain(others.into_iter().map(|letter| vec![letter])) {
            roots.iter().for_each(|letter| pairs.add(forest, goals, letter, None));
            while let Some(pair) = pairs.all.get(next) {
                let contents = pair.rules.map(|rule| forest[rule].content);
                if !pair.rules.iter().any(|&rule| forest.element(rule).is_undeclared) && pairs.entered.insert(contents)
                {
                    let named = forest.declared_children(pair.rules[OLD]);
                    // A global element that a wildcard admits has a better path elsewhere.
                    let is_own = |letter: &Letter, forest: &Forest| {
                        letter.rules[OLD]
                            .iter()
                            .any(|&rule| named.contains(&rule) || forest.element(rule).is_undeclared)
                            || letter.rules[NEW].iter().any(|&rule| !forest.element(rule).is_global)
                    };
                    for letter in forest.letters(contents) {
                        if is_own(&letter, forest) {
                            pairs.add(forest, goals, &letter, Some(next));
                        }
                    }
                }
                next += 1;
            }
        }
        pairs
    }

    fn add(&mut self, forest: &mut Forest, goals: &mut [Goals; 2], letter: &Letter, parent: Option<usize>) {
        let ([olds, news], Some(name)) = (&letter.rules, letter.names.example()) else { return };
        let forward = olds.iter().enumerate().filter_map(|(at, &old)| Some([old, partner(forest, old, at, news)?]));
        let mut matched: Vec<_> = forward.collect();
        for (at, &new) in news.iter().enumerate() {
            if matched.iter().all(|pair| pair[NEW] != new) {
                matched.extend(partner(forest, new, at, olds).map(|old| [old, new]));
            }
        }
        for rules in matched {
            let elements = rules.map(|rule| forest[rule].element.index());
            if self.seen.contains(&elements) {
                continue;
            }
            let pair = Pair { rules, name, rivals: [news.clone(), olds.clone()], step: step(&letter.names), parent };
            // Several rules may share out the same trees in another way, which is no change.
            if olds.len() + news.len() == 2 || goals.iter_mut().any(|goals| pair.escapes(forest, goals)) {
                self.seen.insert(elements);
                self.all.push(pair);
            }
        }
    }

    pub(super) fn path(&self, index: usize) -> String {
        let pairs = std::iter::successors(Some(&self.all[index]), |pair| Some(&self.all[pair.parent?]));
        let steps: Vec<_> = pairs.map(|pair| pair.step).collect();
        steps.into_iter().rev().flat_map(|step| ["/", step]).collect()
    }
}

/// The likeliest counterpart of a rule that is number `at` of those with its name.
fn partner(forest: &Forest, rule: NonTerminal, at: usize, others: &[NonTerminal]) -> Option<NonTerminal> {
    let own = forest.element(rule);
    let likeness = |&(index, &other): &(usize, &NonTerminal)| {
        let theirs = forest.element(other);
        let is_namesake = own.definition.is_some() && own.definition == theirs.definition;
        let has_like_names = own.names.is_wildcard() == theirs.names.is_wildcard();
        (forest[rule].class == forest[other].class, is_namesake, has_like_names, std::cmp::Reverse(index.abs_diff(at)))
    };
    others.iter().enumerate().max_by_key(likeness).map(|(_, &other)| other)
}
