//! Runs several content patterns side by side, to find each subset of them that some content matches exactly.
//!
//! Source: the subset construction for hedge automata, in the order of Knuth's generalisation of Dijkstra's algorithm
//! (1977), so that small contents come first. Attributes are decided one name at a time, as in Hosoya and Murata
//! (2006): an optional attribute that the patterns share then adds one state, and does not double them.
//!
//! Invariant: a state holds the derivatives of all the patterns that its trail has not ruled out. Once these are
//! equal, any completion serves, and they give way to their skeleton.
//!
//! Cost: exponential in the number of patterns at worst. Each search stops at the explorer's width.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::explorer::{Explorer, Kind, Step, Trail};
use super::texts::FILLER;
use crate::tree::derivative::element_moves;
use crate::tree::{Map, NonTerminal, Pattern, Patterns};
use crate::{NameClass, Spent, Symbol};

/// How many states with one pattern count as one with several.
const PLAIN_STATES: usize = 16;

/// What is left of the content of each non-terminal that is still possible.
pub(super) type Rests = Vec<(NonTerminal, Pattern)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Whole contents, for each atom in turn. Each end is a new kind, which other contents can use.
    Kinds,
    Content,
    /// Only attributes. The ends are all that they can leave of the patterns.
    Attributes,
    /// The children that follow an element.
    LaterChildren,
}

/// One outcome of a search.
#[derive(Clone)]
pub(super) struct End {
    pub(super) rests: Rests,
    pub(super) trail: Trail,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// Before the stage with this index.
    Attributes(usize),
    NoChildren,
    /// After text, which an element has to follow: text alone is a value.
    LeadingText,
    Children,
    Done,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    seed: usize,
    phase: Phase,
    rests: Rests,
}

/// The smallest known way to a state.
#[derive(Clone, Copy)]
struct Way {
    trail: Trail,
    size: usize,
    /// Its last step added nothing, so it is no alternative to another state.
    is_free: bool,
    is_final: bool,
}

/// The decision about the attributes with some names: one name, or infinitely many that match the same patterns.
struct Stage {
    names: NameClass,
    attributes: Vec<Pattern>,
    values: Vec<Pattern>,
    /// The attribute patterns that no later stage has.
    closed: Vec<Pattern>,
}

fn stages(patterns: &Patterns, rests: &Rests) -> Vec<Stage> {
    let attributes = patterns.attributes(&rests.iter().map(|&(_, rest)| rest).collect::<Vec<_>>());
    if attributes.is_empty() {
        return Vec::new();
    }
    let (mut stages, mut last) = (Vec::new(), vec![0; attributes.len()]);
    for atom in NameClass::atoms(&attributes.iter().map(|&(_, names, _)| names).collect::<Vec<_>>()) {
        let split =
            if atom.names.is_wildcard() { vec![atom.names] } else { atom.names.listed().map(NameClass::one).collect() };
        for names in split {
            atom.classes.iter().for_each(|&index| last[index] = stages.len());
            let (attributes, values) = atom.classes.iter().map(|&i| (attributes[i].0, attributes[i].2)).unzip();
            stages.push(Stage { names, attributes, values, closed: Vec::new() });
        }
    }
    attributes.iter().zip(last).for_each(|(&(attribute, ..), last)| stages[last].closed.push(attribute));
    stages
}

fn is_plain(rests: &Rests) -> bool {
    rests.iter().all(|&(_, rest)| rest == rests[0].1)
}

impl Explorer<'_> {
    /// The ends of each of `seeds`, from the smallest.
    pub(super) fn search(&mut self, seeds: Vec<Rests>, goal: Goal) -> Result<Vec<End>, Spent> {
        let (states, queue, plans, waiting, ends) = Default::default();
        let effort = vec![0; seeds.len()];
        let mut search = Search { explorer: self, goal, states, queue, plans, effort, waiting, ends };
        for (seed, mut rests) in seeds.into_iter().enumerate() {
            let phase = if goal == Goal::LaterChildren { Phase::Children } else { Phase::Attributes(0) };
            search.simplify(phase, &mut rests);
            search.plans.push(stages(&search.explorer.grammar.patterns, &rests).into());
            search.reach(
                State { seed, phase, rests },
                Way { trail: None, size: 0, is_free: true, is_final: false },
                None,
            )?;
        }
        while let Some(Reverse((_, index))) = search.queue.pop() {
            search.visit(index)?;
        }
        Ok(search.ends)
    }
}

struct Search<'s, 'a> {
    explorer: &'s mut Explorer<'a>,
    goal: Goal,
    states: Map<State, Way>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    plans: Vec<Rc<[Stage]>>,
    effort: Vec<usize>,
    /// For each non-terminal, the visited states that a new kind of it would advance.
    waiting: FxHashMap<NonTerminal, Vec<usize>>,
    ends: Vec<End>,
}

impl Search<'_, '_> {
    fn state(&self, index: usize) -> (&State, Way) {
        let (state, way) = self.states.get_index(index).expect("states are never removed");
        (state, *way)
    }

    fn visit(&mut self, index: usize) -> Result<(), Spent> {
        if std::mem::replace(&mut self.states[index].is_final, true) {
            return Ok(());
        }
        let (state, way) = self.state(index);
        let state = state.clone();
        if state.phase == Phase::Done {
            return self.finish(state, way);
        }
        if self.is_settled(&state) {
            return Ok(());
        }
        if !way.is_free {
            if !self.explorer.has_room(self.effort[state.seed] / PLAIN_STATES) {
                return Ok(());
            }
            self.effort[state.seed] += if is_plain(&state.rests) { 1 } else { PLAIN_STATES };
        }
        match state.phase {
            Phase::Attributes(stage) => self.decide_attribute(index, state.seed, stage),
            _ => self.add_children(index, &state),
        }
    }

    /// Whether the only end that `state` can lead to has been found.
    fn is_settled(&self, state: &State) -> bool {
        self.goal != Goal::Attributes && is_plain(&state.rests) && {
            let rests = state.rests.iter().map(|&(rule, _)| (rule, Pattern::EMPTY)).collect();
            self.states.get(&State { seed: state.seed, phase: Phase::Done, rests }).is_some_and(|way| way.is_final)
        }
    }

    fn finish(&mut self, state: State, Way { trail, size, .. }: Way) -> Result<(), Spent> {
        if self.goal != Goal::Kinds {
            self.ends.push(End { rests: state.rests, trail });
            return Ok(());
        }
        let (kind, mut woken) = (self.explorer.kinds.len(), Vec::new());
        let types: Vec<_> = state.rests.iter().map(|&(rule, _)| rule).collect();
        for rule in &types {
            if self.explorer.has_room(self.explorer.kinds_of[rule.index()].len()) {
                self.explorer.kinds_of[rule.index()].push(kind);
                woken.extend(self.waiting.get(rule).into_iter().flatten());
            }
        }
        self.explorer.kinds.push(Kind { atom: state.seed, types, trail, size: size.saturating_add(1) });
        self.explorer.budget.spend(woken.len())?;
        woken.sort_unstable();
        woken.dedup();
        woken.retain(|&index| !self.is_settled(self.state(index).0));
        woken.into_iter().try_for_each(|index| self.add_child(index, kind))
    }

    fn decide_attribute(&mut self, index: usize, seed: usize, at: usize) -> Result<(), Spent> {
        let plan = self.plans[seed].clone();
        let Some(stage) = plan.get(at) else {
            let phase = if self.goal == Goal::Attributes { Phase::Done } else { Phase::NoChildren };
            return self.advance(index, phase, None, |_, _, rest| Ok(rest));
        };
        let close = |explorer: &mut Explorer, rest| {
            explorer.grammar.patterns.close_attributes(rest, |part| stage.closed.contains(&part), explorer.budget)
        };
        self.advance(index, Phase::Attributes(at + 1), None, |explorer, _, rest| close(explorer, rest))?;
        let can_repeat = stage.names.is_wildcard();
        for (matches, &text) in self.explorer.text_cases(stage.values.clone())?.iter() {
            let matched: Vec<_> =
                stage.attributes.iter().zip(matches).filter(|pair| *pair.1).map(|pair| *pair.0).collect();
            if matched.is_empty() {
                continue;
            }
            let phase = Phase::Attributes(if can_repeat { at } else { at + 1 });
            self.advance(index, phase, Some(Step::Attribute(stage.names.clone(), text)), |explorer, _, rest| {
                let rest = explorer.grammar.patterns.after_attribute(rest, &matched, explorer.budget)?;
                if can_repeat { Ok(rest) } else { close(explorer, rest) }
            })?;
        }
        Ok(())
    }

    fn add_children(&mut self, index: usize, state: &State) -> Result<(), Spent> {
        let ended = |is_match| Ok(if is_match { Pattern::EMPTY } else { Pattern::NOT_ALLOWED });
        let rests: Vec<_> = state.rests.iter().map(|&(_, rest)| rest).collect();
        if state.phase == Phase::NoChildren {
            for (matches, &text) in self.explorer.text_cases(rests.clone())?.iter() {
                let step = (!text.is_empty()).then_some(Step::Text(text));
                self.advance(index, Phase::Done, step, |_, at, _| ended(matches[at]))?;
            }
        } else if state.phase == Phase::Children {
            self.advance(index, Phase::Done, None, |explorer, _, rest| {
                ended(explorer.grammar.patterns.is_nullable(rest))
            })?;
        }
        if state.phase != Phase::LeadingText {
            let phase = if state.phase == Phase::NoChildren { Phase::LeadingText } else { Phase::Children };
            let step = Some(Step::Text(Symbol::new(FILLER)));
            self.advance(index, phase, step, |explorer, _, rest| explorer.after_text(rest))?;
        }
        if self.goal == Goal::Kinds {
            for &rest in &rests {
                let moves = self.explorer.grammar.patterns.moves(rest, self.explorer.budget)?;
                self.explorer.budget.spend(moves.len())?;
                element_moves(&moves).for_each(|(child, _)| self.waiting.entry(child).or_default().push(index));
            }
        }
        self.explorer.first_kinds(rests)?.into_iter().try_for_each(|kind| self.add_child(index, kind))
    }

    fn add_child(&mut self, index: usize, kind: usize) -> Result<(), Spent> {
        self.advance(index, Phase::Children, Some(Step::Child(kind)), |explorer, _, rest| {
            explorer.after_kind(rest, kind)
        })
    }

    /// Takes `step` from a state. `derive` gives what is left of each of its patterns, which it gets with its index.
    fn advance(
        &mut self,
        index: usize,
        phase: Phase,
        step: Option<Step>,
        mut derive: impl FnMut(&mut Explorer, usize, Pattern) -> Result<Pattern, Spent>,
    ) -> Result<(), Spent> {
        let (from, way) = self.state(index);
        let (seed, mut rests) = (from.seed, from.rests.clone());
        for (at, (_, rest)) in rests.iter_mut().enumerate() {
            *rest = derive(self.explorer, at, *rest)?;
        }
        rests.retain(|&(_, rest)| rest != Pattern::NOT_ALLOWED);
        self.simplify(phase, &mut rests);
        self.reach(State { seed, phase, rests }, way, step)
    }

    fn simplify(&mut self, phase: Phase, rests: &mut Rests) {
        // A skeleton may lack the element that has to follow leading text.
        if self.goal != Goal::Attributes && phase != Phase::LeadingText && is_plain(rests) {
            rests.iter_mut().for_each(|(_, rest)| *rest = self.explorer.grammar.patterns.skeleton(*rest));
        }
    }

    fn reach(&mut self, state: State, from: Way, step: Option<Step>) -> Result<(), Spent> {
        self.explorer.budget.spend(1 + state.rests.len())?;
        let size = from.size.saturating_add(match step {
            None => 0,
            Some(Step::Child(kind)) => self.explorer.kinds[kind].size,
            Some(_) => 1,
        });
        if state.rests.is_empty() || self.states.get(&state).is_some_and(|known| known.is_final || known.size <= size) {
            return Ok(());
        }
        let is_free = step.is_none();
        let trail = step.map_or(from.trail, |step| self.explorer.extend(from.trail, step));
        let (index, _) = self.states.insert_full(state, Way { trail, size, is_free, is_final: false });
        self.queue.push(Reverse((size, index)));
        Ok(())
    }
}
