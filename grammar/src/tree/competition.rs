//! Grades the competition between non-terminals, and gives the class of a grammar as written.
//!
//! Source: definitions 5 to 9 of Murata, Lee and Mani (2001), with "the same terminal" read as "overlapping names".
//!
//! Invariant: pairs are never stored. What is stored are sets of rivals in which every pair has at least some grade,
//! and the grade of a pair is the worst of any set that holds both.
//!
//! Cost: one pass over each distinct content model, and a search of those that hold rivals.

use std::cmp::Reverse;
use std::fmt;

use rustc_hash::FxHashSet;

use super::bisimulation::{renaming, representatives};
use super::clashes::Clashes;
use super::pattern::Rewritten;
use super::restraint::{children_only, search};
use super::rules::{Rivals, Rules};
use super::{Map, NonTerminal, Pattern, Patterns, Useful};
use crate::{Budget, Spent};

/// What a model may spend on all its rivals at once, before each set of them gets a search of its own.
const JOINT_SEARCH_STEPS: usize = 10_000;

/// The classes of grammars and languages, from the simplest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    Local,
    SingleType,
    RestrainedCompetition,
    Regular,
}

impl Class {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::SingleType => "single-type",
            Self::RestrainedCompetition => "restrained-competition",
            Self::Regular => "regular",
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// A place where non-terminals can meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Model {
    Start,
    ContentOf(NonTerminal),
}

/// How closely two non-terminals with a common name compete.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Grade {
    /// No content model has both.
    Apart,
    /// The model has both, but the earlier children always tell which is meant.
    Restrained(Model),
    /// The model has both, and the budget ran out before it was known whether it restrains them.
    Undecided(Model),
    /// Both can follow the children `after`, and no model lets both follow fewer.
    Unrestrained { model: Model, after: Vec<NonTerminal> },
}

impl Grade {
    fn severity(&self) -> (u8, Reverse<usize>) {
        match self {
            Self::Apart => (0, Reverse(0)),
            Self::Restrained(_) => (1, Reverse(0)),
            Self::Undecided(_) => (2, Reverse(0)),
            Self::Unrestrained { after, .. } => (3, Reverse(after.len())),
        }
    }
}

/// Two competing non-terminals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pair<'a> {
    pub earlier: NonTerminal,
    pub later: NonTerminal,
    /// The worst in any model.
    pub grade: &'a Grade,
    /// Their contents are written alike, through any recursion. [`Useful::same_content`] can settle the other pairs.
    pub is_alike: bool,
}

/// All the competition in a grammar.
#[derive(Debug, Clone)]
pub struct Competition {
    sets: Map<Rivals, Grade>,
    sets_of: Vec<Vec<usize>>,
    /// Equal for rivals whose contents are written alike.
    shapes: Vec<Pattern>,
}

impl Useful {
    pub fn competition(&mut self, budget: &mut Budget) -> Competition {
        let Self { patterns, rules, .. } = self;
        let sets = graded_sets(patterns, rules, budget);
        let mut sets_of = vec![Vec::new(); rules.names.len()];
        for (index, rivals) in sets.keys().enumerate() {
            rivals.iter().for_each(|rule| sets_of[rule.index()].push(index));
        }
        let representatives = representatives(patterns, rules);
        let mut rename = renaming(&representatives);
        let shape =
            |(&content, sets): (&Pattern, &Vec<_>)| if sets.is_empty() { content } else { rename(patterns, content) };
        let shapes = rules.contents.iter().zip(&sets_of).map(shape).collect();
        Competition { sets, sets_of, shapes }
    }
}

impl Competition {
    /// The class of the grammar as written and, unless it is local, a pair that keeps it out of the next simpler one.
    pub fn class(&self) -> Result<(Class, Option<Pair<'_>>), Spent> {
        let candidates = self.sets.iter().flat_map(|(rivals, grade)| self.spanning(rivals, grade));
        let worst = candidates.min_by_key(|pair| (Reverse(pair.grade.severity().0), pair.is_alike));
        match worst.and_then(|pair| self.pair(pair.earlier, pair.later)) {
            Some(Pair { grade: Grade::Undecided(_), .. }) => Err(Spent),
            pair => Ok((simplest_class(pair.map(|pair| pair.grade)), pair)),
        }
    }

    /// Takes every model to restrain its rivals, as a deterministic one does. Says whether that changed a grade.
    pub fn assume_restrained(&mut self) -> bool {
        let mut has_changed = false;
        for grade in self.sets.values_mut() {
            if let Grade::Undecided(model) | Grade::Unrestrained { model, .. } = *grade {
                (*grade, has_changed) = (Grade::Restrained(model), true);
            }
        }
        has_changed
    }

    /// Whether the budget sufficed for every grade.
    pub fn is_complete(&self) -> bool {
        !self.sets.values().any(|grade| matches!(grade, Grade::Undecided(_)))
    }

    /// How two non-terminals compete, if they do.
    pub fn pair(&self, one: NonTerminal, other: NonTerminal) -> Option<Pair<'_>> {
        let mut sets = [one, other].map(|rule| &self.sets_of[rule.index()]);
        sets.sort_by_key(|sets| sets.len());
        let shared = sets[0].iter().filter(|set| one != other && sets[1].binary_search(set).is_ok());
        let grade = shared.map(|&set| &self.sets[set]).min_by_key(|grade| Reverse(grade.severity()))?;
        Some(self.graded(one.min(other), one.max(other), grade))
    }

    /// Every competing pair, by its later and then its earlier non-terminal. They can be quadratically many.
    pub fn pairs(&self) -> impl Iterator<Item = Pair<'_>> {
        self.sets_of.iter().enumerate().flat_map(move |(index, sets)| {
            let later = NonTerminal::at(index);
            let members = sets.iter().filter_map(|&set| self.sets.get_index(set)).flat_map(|(rivals, _)| rivals);
            let mut rivals: Vec<_> = members.copied().filter(|&rival| rival < later).collect();
            rivals.sort_unstable();
            rivals.dedup();
            rivals.into_iter().filter_map(move |earlier| self.pair(earlier, later))
        })
    }

    /// For each non-terminal with an earlier rival, the one pair that matters most: of the worst grade among those
    /// that are not alike, or among all if all are.
    pub fn worst_pairs(&self) -> Vec<Pair<'_>> {
        let weight = |pair: &Pair| (!pair.is_alike, pair.grade.severity());
        let mut worst = vec![None; self.sets_of.len()];
        for pair in self.sets.iter().flat_map(|(rivals, grade)| self.spanning(rivals, grade)) {
            let slot = &mut worst[pair.later.index()];
            if slot.as_ref().is_none_or(|known| weight(known) < weight(&pair)) {
                *slot = Some(pair);
            }
        }
        worst.into_iter().flatten().collect()
    }

    /// Pairs each of `rivals` but the first with an earlier one, which is not alike if there is such a one.
    fn spanning<'a>(&'a self, rivals: &'a [NonTerminal], grade: &'a Grade) -> impl Iterator<Item = Pair<'a>> {
        let is_like_first = |rule: NonTerminal| self.shapes[rule.index()] == self.shapes[rivals[0].index()];
        let unlike = rivals.iter().copied().find(|&rule| !is_like_first(rule));
        rivals[1..].iter().map(move |&later| {
            let earlier = unlike.filter(|&unlike| unlike < later && is_like_first(later)).unwrap_or(rivals[0]);
            self.graded(earlier, later, grade)
        })
    }

    fn graded<'a>(&self, earlier: NonTerminal, later: NonTerminal, grade: &'a Grade) -> Pair<'a> {
        Pair { earlier, later, grade, is_alike: self.shapes[earlier.index()] == self.shapes[later.index()] }
    }
}

/// The simplest class that is known to allow all these grades.
pub(super) fn simplest_class<'a>(grades: impl IntoIterator<Item = &'a Grade>) -> Class {
    let class = |grade: &Grade| match grade {
        Grade::Apart => Class::SingleType,
        Grade::Restrained(_) => Class::RestrainedCompetition,
        Grade::Undecided(_) | Grade::Unrestrained { .. } => Class::Regular,
    };
    grades.into_iter().map(class).max().unwrap_or(Class::Local)
}

pub(super) fn graded_sets(patterns: &mut Patterns, rules: &Rules, budget: &mut Budget) -> Map<Rivals, Grade> {
    let contested = rules.atoms.iter().filter(|(_, rivals)| rivals.len() > 1);
    let mut sets: Map<_, _> = contested.map(|(_, rivals)| (rivals.clone(), Grade::Apart)).collect();
    if sets.is_empty() {
        return sets;
    }
    let mut record = |rivals: Rivals, grade: Grade| {
        let known = sets.entry(rivals).or_insert(Grade::Apart);
        if known.severity() < grade.severity() {
            *known = grade;
        }
    };
    let (mut done, mut seen, mut hard) = (Rewritten::default(), FxHashSet::default(), Vec::new());
    let mut clashes_in = Clashes::new(patterns, rules);
    let contents = rules.useful().map(|rule| (Model::ContentOf(rule), rules.content(rule)));
    for (model, content) in [(Model::Start, rules.start)].into_iter().chain(contents) {
        let clashes = clashes_in.of(patterns, content);
        if clashes.is_empty() {
            continue;
        }
        let children = children_only(patterns, content, &mut done);
        if !seen.insert(children) {
            continue;
        }
        let clashes = clashes.to_vec();
        let mut open: FxHashSet<_> = clashes.iter().map(|(_, rivals)| rivals.clone()).collect();
        let is_settled = open.is_empty() || {
            let found = |rivals, after| record(rivals, Grade::Unrestrained { model, after });
            budget.share(JOINT_SEARCH_STEPS, |share| search(patterns, rules, children, &mut open, share, found)).is_ok()
        };
        for (_, rivals) in clashes {
            if open.remove(&rivals) {
                hard.extend((!is_settled).then(|| (model, children, rivals.clone())));
                record(rivals, Grade::Restrained(model));
            }
        }
    }
    for (model, children, rivals) in hard {
        let found = |rivals, after| record(rivals, Grade::Unrestrained { model, after });
        if search(patterns, rules, children, &mut FxHashSet::from_iter([rivals.clone()]), budget, found).is_err() {
            record(rivals, Grade::Undecided(model));
        }
    }
    sets
}
