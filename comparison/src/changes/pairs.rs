//! Matches the elements of the two schemas by the paths that lead to them.
//!
//! Each pair of declarations is visited once, breadth first. The walk starts at the roots that no other element
//! holds, those of the root file first, so a path says where an element is used even if any global element may be a root.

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
    pub(super) parent: Option<usize>,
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

    /// A tree that does so although each of its children has a counterpart, but not where it stands.
    pub(super) fn misplacement(&self, forest: &mut Forest, goals: &mut Goals) -> Option<Vec<Piece>> {
        let id = self.escaping(forest, goals)?.goal?;
        let (&contents, goal) = goals.table.get_index(id)?;
        let pieces = goal.failure.clone()?;
        let mut failed = pieces.iter().filter_map(Piece::child).filter(|child| child.goal.is_some()).peekable();
        let letters = failed.peek().map(|_| forest.letters(contents))?;
        let has_counterpart = |child: Child| {
            let letter = letters.iter().find(|letter| letter.names.contains(child.name));
            letter.is_some_and(|letter| goals.escaping(forest, child, &letter.rules[1]).is_none())
        };
        failed.all(has_counterpart).then_some(pieces)
    }
}

impl Pairs {
    pub(super) fn of(forest: &mut Forest, goals: &mut [Goals; 2]) -> Self {
        let (mut pairs, held) = (Self::default(), held(forest, OLD));
        let (letters, file) = (forest.letters(forest.starts), forest.versions[OLD].span.file);
        let rank = |letter: &Letter| {
            let rule = letter.rules[OLD][0];
            if held.contains(&rule) { 2 } else { usize::from(forest.element(rule).span.file != file) }
        };
        let mut roots: Vec<_> = letters.iter().map(|letter| (rank(letter), letter)).collect();
        roots.sort_by_key(|&(rank, _)| rank);
        let mut next = 0;
        for together in roots.chunk_by(|one, other| one.0 == other.0 && one.0 < 2) {
            together.iter().for_each(|(_, letter)| pairs.add(forest, goals, letter, None));
            while let Some(pair) = pairs.all.get(next) {
                let contents = pair.rules.map(|rule| forest[rule].content);
                if !pair.rules.iter().any(|&rule| forest.element(rule).is_undeclared) && pairs.entered.insert(contents)
                {
                    let named = FxHashSet::from_iter(forest.declared_children(pair.rules[OLD]));
                    // A global element that a wildcard admits has a better path elsewhere.
                    let is_own = |letter: &Letter, forest: &Forest| {
                        letter.rules[OLD]
                            .iter()
                            .any(|&rule| named.contains(&rule) || forest.element(rule).is_undeclared)
                            || letter.rules[NEW].iter().any(|&rule| !forest.element(rule).is_global)
                    };
                    for letter in forest.letters(contents).iter() {
                        if is_own(letter, forest) {
                            pairs.add(forest, goals, letter, Some(next));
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
