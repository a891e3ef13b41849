//! Decides whether the trees of one side are among those of the other.
//!
//! Source: top-down inclusion with antichains (Hosoya, Vouillon and Pierce, 2005; Holík, Lengál, Šimáček and Vojnar,
//! 2011). A goal asks whether one content is within a choice of others. Its attributes are decided name by name
//! (`attributes`), and what is left is an inclusion of words (`children`). Each child counts only with the largest
//! sets of outer rules that one of its trees escapes (`escapes`). In a DTD or an XSD a child has one outer rule, so
//! the goals are just the pairs of types.
//!
//! Invariant: a goal is taken to hold until it fails, and is checked again when one that it relied on fails. A failure
//! rests only on earlier ones, so it describes a finite tree. When no goal is waiting, those that have not failed hold.
//!
//! Cost: one search for each pair of types that differ, and again for each of their children that fails. Rules that
//! share a name can make it exponential, so every search draws on a budget.

mod alphabet;
mod attributes;
mod children;
mod escapes;

use std::collections::VecDeque;

use hedgerow_grammar::tree::{NonTerminal, Pattern, ValueKey};
use hedgerow_grammar::{Name, Spent};
use hedgerow_schema::datatypes::inclusion;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::doubt::Doubt;
use crate::forest::{Forest, Letter};
use crate::witness::{Child, Piece, Value};

pub(crate) type GoalId = usize;

pub(crate) struct Goal {
    /// The attributes and content of a tree that only the inner side has.
    pub(crate) failure: Option<Vec<Piece>>,
    pub(crate) size: usize,
    /// The child for which it was first asked, an outer rule of that, and the goal that asked.
    pub(crate) child: Child,
    pub(crate) outer: NonTerminal,
    pub(crate) parent: Option<GoalId>,
    users: Vec<GoalId>,
    is_waiting: bool,
}

/// A doubt, and where it arose.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Doubted {
    pub(crate) doubt: Doubt,
    /// The inner and the outer one.
    pub(crate) rules: [NonTerminal; 2],
    pub(crate) attribute: Option<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// What is in doubt holds, so every failure is certain.
    Hopeful,
    /// What is in doubt fails, so every proof is certain.
    Cautious,
    /// As `Hopeful`, and a child counts by its name alone.
    Shallow,
}

/// All that is known about one direction.
pub(crate) struct Goals {
    /// The inner side.
    pub(crate) side: usize,
    pub(crate) table: IndexMap<[Pattern; 2], Goal, FxBuildHasher>,
    pub(crate) doubts: IndexSet<Doubted, FxBuildHasher>,
    mode: Mode,
    waiting: VecDeque<GoalId>,
}

#[derive(Default)]
pub(crate) struct Shallow {
    pub(crate) failure: Option<Vec<Piece>>,
    pub(crate) doubts: Vec<Doubted>,
}

struct Solver<'s, 'v> {
    forest: &'s mut Forest<'v>,
    goals: &'s mut Goals,
    /// The goal that is being checked, and the rules that its doubts are about.
    goal: Option<GoalId>,
    rules: Option<[NonTerminal; 2]>,
}

/// The pieces of a tree that only the inner content matches.
type Found = Result<Option<Vec<Piece>>, Spent>;

impl Goals {
    fn new(side: usize, mode: Mode) -> Self {
        Self { side, table: IndexMap::default(), doubts: IndexSet::default(), mode, waiting: VecDeque::new() }
    }

    pub(crate) fn hopeful(side: usize) -> Self {
        Self::new(side, Mode::Hopeful)
    }

    pub(crate) fn cautious(side: usize) -> Self {
        Self::new(side, Mode::Cautious)
    }

    /// The roots of which some tree has no outer root.
    pub(crate) fn failing_roots(&mut self, forest: &mut Forest) -> Vec<Child> {
        let starts = [forest.starts[self.side], forest.starts[1 - self.side]];
        let letters = forest.letters(starts);
        let roots: Vec<_> =
            letters.iter().flat_map(|letter| letter.rules[0].iter().map(move |&it| (it, letter))).collect();
        let failing = |(rule, letter): (_, &Letter)| {
            self.escaping(forest, Child { rule, name: letter.names.example()?, goal: None }, &letter.rules[1])
        };
        roots.into_iter().filter_map(failing).collect()
    }

    /// The child with its failed goal, if it has a tree that none of `outers` generates.
    pub(crate) fn escaping(&mut self, forest: &mut Forest, child: Child, outers: &[NonTerminal]) -> Option<Child> {
        let mut solver = Solver { forest, goals: self, goal: None, rules: None };
        solver.ask(child, outers).or_else(|| {
            solver.solve();
            solver.ask(child, outers)
        })
    }

    /// Compares two contents, with their children by name alone.
    pub(crate) fn shallow(forest: &mut Forest, rules: [NonTerminal; 2], contents: [Pattern; 2]) -> Shallow {
        let mut goals = Self::new(forest[rules[0]].side, Mode::Shallow);
        let failure = Solver { forest, goals: &mut goals, goal: None, rules: Some(rules) }.check(contents);
        Shallow { failure, doubts: goals.doubts.into_iter().collect() }
    }
}

impl Solver<'_, '_> {
    fn solve(&mut self) {
        while let Some(id) = self.goals.waiting.pop_front() {
            let (&contents, goal) = self.goals.table.get_index_mut(id).expect("goals are never removed");
            goal.is_waiting = false;
            (self.goal, self.rules) = (Some(id), Some([goal.child.rule, goal.outer]));
            let Some(pieces) = self.check(contents) else { continue };
            let size = pieces.iter().map(|piece| piece.size(self.forest, self.goals)).fold(1, usize::saturating_add);
            let goal = &mut self.goals.table[id];
            (goal.failure, goal.size) = (Some(pieces), size);
            for user in std::mem::take(&mut goal.users) {
                let goal = &mut self.goals.table[user];
                if goal.failure.is_none() && !std::mem::replace(&mut goal.is_waiting, true) {
                    self.goals.waiting.push_back(user);
                }
            }
        }
        (self.goal, self.rules) = (None, None);
    }

    fn check(&mut self, contents: [Pattern; 2]) -> Option<Vec<Piece>> {
        let (goals, goal, rules) = (&mut *self.goals, self.goal, self.rules);
        let found = self
            .forest
            .search(|forest, budget| Solver { forest, goals, goal, rules }.check_attributes(contents, budget));
        found.unwrap_or_else(|Spent| self.doubt(Doubt::Spent, self.rules, None).then(|| vec![Piece::Unwritable]))
    }

    /// Notes a doubt, and says whether it counts as a failure.
    fn doubt(&mut self, doubt: Doubt, rules: Option<[NonTerminal; 2]>, attribute: Option<Name>) -> bool {
        self.goals.doubts.extend(rules.map(|rules| Doubted { doubt, rules, attribute }));
        self.goals.mode == Mode::Cautious
    }

    /// The child with its failed goal, if it is known by now to have a tree that none of `outers` generates.
    fn ask(&mut self, child: Child, outers: &[NonTerminal]) -> Option<Child> {
        let inner = &self.forest[child.rule];
        let (class, content) = (inner.class, inner.content);
        if outers.iter().any(|&outer| self.goals.mode == Mode::Shallow || self.forest[outer].class == class) {
            return None;
        }
        let mut outers = outers.to_vec();
        outers.retain(|&outer| {
            let rules = [child.rule, outer];
            !self.forest.doubt(rules).is_some_and(|doubt| self.doubt(doubt, Some(rules), None))
        });
        let Some(&outer) = outers.first() else { return Some(child) };
        let theirs: Vec<_> = outers.iter().map(|&outer| self.forest[outer].content).collect();
        if theirs.contains(&content) {
            return None;
        }
        let entry = self.goals.table.entry([content, self.forest.patterns.choice(&theirs)]);
        let id = entry.index();
        let goal = entry.or_insert_with(|| {
            self.goals.waiting.push_back(id);
            Goal { failure: None, size: 0, child, outer, parent: self.goal, users: Vec::new(), is_waiting: true }
        });
        if goal.failure.is_none() && goal.users.last() != self.goal.as_ref() {
            goal.users.extend(self.goal);
        }
        goal.failure.as_ref().map(|_| Child { goal: Some(id), ..child })
    }

    /// A value of the inner set that is in none of the outer ones. It is that of `attribute`, or else a text.
    fn value_outside(&mut self, key: ValueKey, outer: &[ValueKey], attribute: Option<Name>) -> Option<Value> {
        if outer.is_empty() {
            return Some(Value::Any(key));
        }
        match self.forest.sets.outside(key, outer, 1 - self.goals.side) {
            Ok(witness) => witness.map(|witness| Value::Chosen(key, witness)),
            // A validator takes any text for a datatype that it does not know, so it could confirm anything.
            Err(doubt @ Doubt::Values(inclusion::Doubt::UnknownDatatype)) => {
                self.doubt(doubt, self.rules, attribute).then_some(Value::Unwritable)
            }
            Err(doubt) => self.doubt(doubt, self.rules, attribute).then_some(Value::Any(key)),
        }
    }
}
