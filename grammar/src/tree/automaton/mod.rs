//! A deterministic automaton that reads a document as a stream, and is built as far as documents need it.
//!
//! Source: Clark, "An algorithm for RELAX NG validation" (2002). His `After` patterns, which hold the whole stack, are
//! replaced by the caller's stack of states, so that a transition is found again at any depth.
//!
//! Invariant: the state of an open element has each rule that the document so far allows for it, with what is left
//! of that rule's content. When the element ends, the rules that are complete are the input of its parent.
//!
//! Cost: one lookup for a transition that was taken before. A new one takes a derivative, which draws on a budget.
//! What is remembered is bounded: see [`Automaton::is_full`].

mod prospects;
mod recovery;
mod runs;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pattern::Node;
use super::step::Order;
use super::{NonTerminal, Pattern, Patterns, Set, Useful, ValueKey};
use crate::{Budget, Name, NameClass, Spent};

/// How many of the hardest transitions may come in a row, and what each transition may spend in the long run.
const HARD_TRANSITIONS: usize = 10;
const STEADY_STEPS: usize = 5_000;

/// It is good until [`Automaton::forget`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct State(u32);

/// A set of leaves, such as those that one input matches. It is good until [`Automaton::forget`]; its members stay.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Leaves(u32);

impl Leaves {
    pub const NONE: Self = Self(0);
    /// Just [`Pattern::TEXT`].
    pub const TEXT: Self = Self(1);
}

#[derive(Debug, Clone, Copy)]
pub enum Leaf<'a> {
    /// [`Pattern::EMPTY`]. Among the leaves of an input, it says that the input may also be passed over.
    Nothing,
    Text,
    Value(ValueKey),
    Attribute(&'a NameClass, Pattern),
    Element(NonTerminal),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Enter(Leaves),
    Alone(Pattern),
    Allowed(State, Leaves),
    After(State, Leaves),
    Close(State),
    Texts(State),
    Complete(State),
}

/// The leaves of one kind, by their names.
#[derive(Debug, Default)]
struct Directory {
    listed: FxHashMap<Name, Vec<Pattern>>,
    wildcards: Vec<(NameClass, Pattern)>,
}

#[derive(Debug)]
struct Written {
    /// How many patterns the grammar has.
    count: usize,
    start: Pattern,
    rules: Vec<(NameClass, Pattern)>,
    /// Of attributes, and of elements.
    directories: [Directory; 2],
}

#[derive(Debug, Clone)]
pub struct Automaton {
    written: Arc<Written>,
    patterns: Patterns,
    limit: usize,
    credit: usize,
    /// Each rule, as its element leaf, with what is left of it. What belongs to no element has `Pattern::EMPTY`.
    states: Set<Box<[(Pattern, Pattern)]>>,
    sets: Set<Arc<[Pattern]>>,
    named: [FxHashMap<Name, Leaves>; 2],
    answers: FxHashMap<Question, u32>,
}

impl Automaton {
    /// `limit` bounds the states and patterns that are kept, and the steps of one transition.
    pub fn new(grammar: Useful, limit: usize) -> Self {
        let Useful { mut patterns, rules, .. } = grammar;
        patterns.weight = 0;
        let mut directories = <[Directory; 2]>::default();
        let roots: Vec<_> = rules.contents.iter().copied().chain([rules.start]).collect();
        for leaf in patterns.below(&roots, |_, _| true) {
            let (names, directory) = match patterns.node(leaf) {
                Node::Attribute(names, _) => (names, &mut directories[0]),
                Node::Element(rule) => (&rules.names[rule.index()], &mut directories[1]),
                _ => continue,
            };
            names.listed().for_each(|name| directory.listed.entry(name).or_default().push(leaf));
            directory.wildcards.extend(names.is_wildcard().then(|| (names.clone(), leaf)));
        }
        let (count, start) = (patterns.len(), rules.start);
        let written =
            Written { count, start, rules: rules.names.into_iter().zip(rules.contents).collect(), directories };
        let (states, sets, named, answers) = Default::default();
        let mut automaton = Self { written: written.into(), patterns, limit, credit: 0, states, sets, named, answers };
        automaton.reset();
        automaton
    }

    /// The state before the root of a new document.
    pub fn start(&mut self) -> State {
        self.credit = self.limit.saturating_mul(HARD_TRANSITIONS);
        self.alone(self.written.start)
    }

    /// The state before a pattern that is no element's content, such as the value of an attribute.
    pub fn alone(&mut self, pattern: Pattern) -> State {
        State(self.recall(Question::Alone(pattern), |this| this.state(vec![(Pattern::EMPTY, pattern)]).0))
    }

    pub fn leaf(&self, leaf: Pattern) -> Leaf<'_> {
        match self.patterns.node(leaf) {
            Node::Text => Leaf::Text,
            Node::Value(key) => Leaf::Value(*key),
            Node::Attribute(names, value) => Leaf::Attribute(names, *value),
            Node::Element(rule) => Leaf::Element(*rule),
            _ => Leaf::Nothing,
        }
    }

    /// The set of `leaves`, which this sorts.
    pub fn set(&mut self, leaves: &mut [Pattern]) -> Leaves {
        leaves.sort_unstable();
        let index = self.sets.get_index_of(&*leaves).unwrap_or_else(|| {
            self.patterns.weight += 1 + leaves.len() / 8;
            self.sets.insert_full((&*leaves).into()).0
        });
        Leaves(index as u32)
    }

    /// In ascending order.
    pub fn members(&self, leaves: Leaves) -> &Arc<[Pattern]> {
        &self.sets[leaves.0 as usize]
    }

    /// The attributes of the whole grammar that admit `name`.
    pub fn attributes_named(&mut self, name: Name) -> Leaves {
        self.named(name, 0)
    }

    /// The elements of the whole grammar that admit `name`.
    pub fn elements_named(&mut self, name: Name) -> Leaves {
        self.named(name, 1)
    }

    /// Those of `leaves` that can come next.
    pub fn allowed(&mut self, state: State, leaves: Leaves) -> Result<Leaves, Spent> {
        match self.answers.get(&Question::Allowed(state, leaves)) {
            Some(&known) => Ok(Leaves(known)),
            None => Ok(self.read(state, leaves)?.0),
        }
    }

    /// The state after an input that matches just `leaves`. If none is allowed, it has no rules.
    pub fn after(&mut self, state: State, leaves: Leaves) -> Result<State, Spent> {
        match self.answers.get(&Question::After(state, leaves)) {
            Some(&known) => Ok(State(known)),
            None => Ok(self.read(state, leaves)?.1),
        }
    }

    /// The state before the attributes of an element that may be any of `elements`.
    pub fn enter(&mut self, elements: Leaves) -> State {
        State(self.recall(Question::Enter(elements), |this| {
            let content = |&leaf: &Pattern| match this.leaf(leaf) {
                Leaf::Element(rule) => Some((leaf, this.written.rules[rule.index()].1)),
                _ => None,
            };
            this.state(this.members(elements).iter().filter_map(content).collect()).0
        }))
    }

    /// The state after the last attribute.
    pub fn close(&mut self, state: State) -> Result<State, Spent> {
        if let Some(&known) = self.answers.get(&Question::Close(state)) {
            return Ok(State(known));
        }
        let closed = self.map(state, |patterns, rest, budget| patterns.close_attributes(rest, |_| true, budget))?;
        self.answers.insert(Question::Close(state), closed.0);
        Ok(closed)
    }

    /// The values that can come next, with [`Pattern::TEXT`] if any text can.
    pub fn texts(&mut self, state: State) -> Leaves {
        Leaves(self.recall(Question::Texts(state), |this| {
            let mut first = this.patterns.first(&this.rests(state), Patterns::has_value);
            this.set(&mut first).0
        }))
    }

    /// The rules by which the element may end here.
    pub fn complete(&mut self, state: State) -> Leaves {
        Leaves(self.recall(Question::Complete(state), |this| {
            let complete = this.pairs(state).iter().filter(|&&(_, rest)| this.patterns.is_nullable(rest));
            this.set(&mut complete.map(|&(rule, _)| rule).collect::<Vec<_>>()).0
        }))
    }

    /// The rules that the element may still follow.
    pub fn rules(&self, state: State) -> impl ExactSizeIterator<Item = Pattern> {
        self.pairs(state).iter().map(|&(rule, _)| rule)
    }

    pub fn is_dead(&self, state: State) -> bool {
        self.pairs(state).is_empty()
    }

    /// Whether it is time to [`Self::forget`]. A transition fails at several times this size.
    pub fn is_full(&self) -> bool {
        self.size() > self.limit
    }

    /// Drops all that was remembered but the `live` states, which get new ids. It fails if they alone are too large.
    pub fn forget(&mut self, mut live: Vec<&mut State>) -> Result<(), Spent> {
        let distinct: Set<_> = live.iter().map(|state| **state).collect();
        let rests: Vec<_> = distinct.iter().flat_map(|&state| self.rests(state)).collect();
        let (old, moved) = (std::mem::take(&mut self.states), self.patterns.shrink(self.written.count, &rests));
        self.reset();
        let renew = |&(rule, rest): &(Pattern, Pattern)| (rule, *moved.get(&rest).unwrap_or(&rest));
        let new: Vec<_> =
            distinct.iter().map(|state| self.state(old[state.0 as usize].iter().map(renew).collect())).collect();
        for state in &mut live {
            **state = distinct.get_index_of(&**state).map_or(**state, |index| new[index]);
        }
        if self.size() > self.limit / 2 { Err(Spent) } else { Ok(()) }
    }

    fn reset(&mut self) {
        (self.sets, self.named, self.answers) = Default::default();
        self.sets.extend([Arc::from([]), Arc::from([Pattern::TEXT])]);
    }

    fn size(&self) -> usize {
        self.patterns.weight + self.answers.len() / 2
    }

    fn named(&mut self, name: Name, kind: usize) -> Leaves {
        if let Some(&known) = self.named[kind].get(&name) {
            return known;
        }
        let Directory { listed, wildcards } = &self.written.directories[kind];
        let open = wildcards.iter().filter(|(names, _)| names.contains(name)).map(|(_, leaf)| leaf);
        let leaves: Set<_> = listed.get(&name).into_iter().flatten().chain(open).copied().collect();
        let leaves = self.set(&mut Vec::from_iter(leaves));
        self.patterns.weight += 1;
        *self.named[kind].entry(name).or_insert(leaves)
    }

    fn recall(&mut self, question: Question, answer: impl FnOnce(&mut Self) -> u32) -> u32 {
        if let Some(&known) = self.answers.get(&question) {
            return known;
        }
        let answer = answer(self);
        *self.answers.entry(question).or_insert(answer)
    }

    fn pairs(&self, state: State) -> &[(Pattern, Pattern)] {
        &self.states[state.0 as usize]
    }

    fn rests(&self, state: State) -> Vec<Pattern> {
        self.pairs(state).iter().map(|&(_, rest)| rest).collect()
    }

    fn state(&mut self, mut pairs: Vec<(Pattern, Pattern)>) -> State {
        pairs.retain(|&(_, rest)| rest != Pattern::NOT_ALLOWED);
        let weight = 1 + pairs.len() / 4;
        let (index, is_new) = self.states.insert_full(pairs.into());
        self.patterns.weight += if is_new { weight } else { 0 };
        State(index as u32)
    }

    /// Changes what is left of each rule, as one transition.
    fn map(
        &mut self,
        state: State,
        mut change: impl FnMut(&mut Patterns, Pattern, &mut Budget) -> Result<Pattern, Spent>,
    ) -> Result<State, Spent> {
        self.credit = self.credit.saturating_add(STEADY_STEPS).min(self.limit.saturating_mul(HARD_TRANSITIONS));
        let granted = if self.size() / 4 > self.limit { 0 } else { self.limit.min(self.credit) };
        let (mut budget, mut pairs) = (Budget::new(granted), self.pairs(state).to_vec());
        for (_, rest) in &mut pairs {
            *rest = change(&mut self.patterns, *rest, &mut budget)?;
        }
        self.credit -= granted - budget.steps_left();
        Ok(self.state(pairs))
    }

    fn read(&mut self, state: State, leaves: Leaves) -> Result<(Leaves, State), Spent> {
        let is_attribute = self.members(leaves).first().is_some_and(|&leaf| self.patterns.has_attribute(leaf));
        let (allowed, next) = self.read_in(if is_attribute { Order::Free } else { Order::Kept }, state, leaves)?;
        self.answers.insert(Question::Allowed(state, leaves), allowed.0);
        self.answers.extend([leaves, allowed].map(|input| (Question::After(state, input), next.0)));
        Ok((allowed, next))
    }

    fn read_in(&mut self, order: Order, state: State, leaves: Leaves) -> Result<(Leaves, State), Spent> {
        let members = self.members(leaves).clone();
        let (passed, members) = members.split_at(usize::from(members.first() == Some(&Pattern::EMPTY)));
        let mut taken = Set::from_iter(passed.iter().copied());
        let next = self.map(state, |patterns, rest, budget| {
            let step = patterns.step(rest, members, order, budget)?;
            taken.extend(step.taken);
            Ok(if passed.is_empty() { step.rest } else { patterns.choice(&[rest, step.rest]) })
        })?;
        Ok((self.set(&mut Vec::from_iter(taken)), next))
    }
}
