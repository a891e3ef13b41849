//! Turns an automaton into the path expressions that lead to one content.
//!
//! Source: state elimination by Arden's rule (Brzozowski, 1964), with the states furthest from the element first.
//!
//! Cost: exponential at worst. Each copy of an expression draws on the budget.

use std::collections::{BTreeMap, BTreeSet};

use hedgerow_grammar::{Budget, Spent};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::contexts::Contexts;
use super::suffixes::{Outcome, Suffixes};
use crate::describe::names::either;

/// Writing a step costs much more than finding it.
const STEPS_PER_NAME: usize = 50;

#[derive(Clone, PartialEq, Eq)]
enum Segment {
    /// One step with any of these names.
    Names(Vec<usize>),
    Either(Vec<Segments>),
    Star(Vec<Segments>),
    Plus(Vec<Segments>),
}

type Segments = Vec<Segment>;

/// What can come before an expression.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Before {
    Root,
    Anything,
    State(usize),
}

/// The paths that lead a state to the label, by what they start with.
type Equation = BTreeMap<Before, Vec<Segments>>;

pub(super) struct Path {
    is_anchored: bool,
    segments: Segments,
}

fn size(alternatives: &[Segments]) -> usize {
    let sizes = alternatives.iter().flatten().map(|segment| match segment {
        Segment::Names(names) => names.len(),
        Segment::Either(inner) | Segment::Star(inner) | Segment::Plus(inner) => size(inner),
    });
    1 + sizes.sum::<usize>()
}

/// `a/b*/c` for `a/b+/c` and `a/c`.
fn with_optional_loop(longer: &[Segment], shorter: &[Segment]) -> Option<Segments> {
    let at = longer.iter().zip(shorter).take_while(|(one, other)| one == other).count();
    let Segment::Plus(body) = longer.get(at)? else { return None };
    (longer[at + 1..] == shorter[at..])
        .then(|| [&shorter[..at], &[Segment::Star(body.clone())], &shorter[at..]].concat())
}

/// Two alternatives that differ in just one segment become one, where that is shorter.
fn add(alternatives: &mut Vec<Segments>, new: Segments) {
    for known in alternatives.iter_mut() {
        if let Some(both) = with_optional_loop(known, &new).or_else(|| with_optional_loop(&new, known)) {
            return *known = both;
        }
        if known.len() != new.len() {
            continue;
        }
        let mut differing = known.iter_mut().zip(&new).filter(|(one, other)| one != other);
        match (differing.next(), differing.next()) {
            (None, _) => return,
            (Some((Segment::Names(names), Segment::Names(more))), None) => {
                return names.extend(Vec::from_iter(more.iter().filter(|name| !names.contains(name))));
            }
            _ => {}
        }
    }
    alternatives.push(new);
}

fn as_segments(alternatives: &[Segments]) -> Segments {
    if let [only] = alternatives { only.clone() } else { vec![Segment::Either(alternatives.to_vec())] }
}

fn joined(mut first: Segments, rest: &[Segment]) -> Segments {
    for segment in rest {
        first.push(segment.clone());
        if let [.., Segment::Star(body), _] = &first[..]
            && as_segments(body) == [segment.clone()]
        {
            let plus = Segment::Plus(body.clone());
            first.splice(first.len() - 2.., [plus]);
        }
    }
    first
}

/// The shortest suffixes that end in the step `last` and have `label`.
pub(super) fn by_suffixes(
    suffixes: &Suffixes,
    label: usize,
    last: usize,
    budget: &mut Budget,
) -> Result<Vec<Path>, Spent> {
    let mut equations: Vec<Equation> = Vec::new();
    for moves in &suffixes.0 {
        budget.spend(1 + moves.len())?;
        let equation = equations.push_mut(Equation::new());
        for (&step, &outcome) in moves {
            let before = match outcome {
                Outcome::State(state) => Before::State(state),
                Outcome::Label(other) if other != label => continue,
                Outcome::Label(_) if step.is_none() => Before::Root,
                Outcome::Label(_) => Before::Anything,
            };
            add(equation.entry(before).or_default(), Vec::from_iter(step.map(|step| Segment::Names(vec![step]))));
        }
    }
    solve(equations, last, budget)
}

/// The whole paths from the root to some contexts of the step `last`. They need only a state for each type, where
/// suffixes can need exponentially many.
pub(super) fn from_root(
    contexts: &Contexts,
    ends: &[usize],
    last: usize,
    budget: &mut Budget,
) -> Result<Vec<Path>, Spent> {
    let (mut equations, mut families) = (Vec::<Equation>::new(), IndexSet::<usize, FxBuildHasher>::default());
    let mut members = ends;
    loop {
        let is_first = equations.is_empty();
        let equation = equations.push_mut(Equation::new());
        for context in members.iter().map(|&member| &contexts.all[member]) {
            budget.spend(STEPS_PER_NAME * (1 + context.parents.len()))?;
            let parents = context.parents.iter().map(|&parent| families.insert_full(contexts.all[parent].family).0 + 1);
            for before in
                parents.map(Before::State).chain(context.is_root.then_some(Before::Root)).collect::<BTreeSet<_>>()
            {
                let own = (!is_first).then(|| Segment::Names(vec![context.step]));
                add(equation.entry(before).or_default(), Vec::from_iter(own));
            }
        }
        let Some(&family) = families.get_index(equations.len() - 1) else { return solve(equations, last, budget) };
        members = &contexts.families[family];
    }
}

/// The paths of the first equation, each followed by `last`. With no equation, that step alone.
fn solve(mut equations: Vec<Equation>, last: usize, budget: &mut Budget) -> Result<Vec<Path>, Spent> {
    let mut solution = Equation::from([(Before::Anything, vec![Vec::new()])]);
    while let Some(equation) = equations.pop() {
        solution = equation;
        let own = Before::State(equations.len());
        if let Some(loops) = solution.remove(&own) {
            let star = [Segment::Star(loops)];
            solution.values_mut().flatten().for_each(|path| *path = joined(std::mem::take(path), &star));
        }
        budget.spend(equations.len())?;
        for equation in &mut equations {
            let Some(rest) = equation.remove(&own) else { continue };
            for (&before, starts) in &solution {
                budget.spend(STEPS_PER_NAME * (size(starts) + size(&rest)))?;
                add(equation.entry(before).or_default(), joined(as_segments(starts), &as_segments(&rest)));
            }
        }
    }
    let all = solution.into_iter().flat_map(|(before, paths)| paths.into_iter().map(move |path| (before, path)));
    let path = |(before, path)| Path {
        is_anchored: before == Before::Root,
        segments: joined(path, &[Segment::Names(vec![last])]),
    };
    Ok(all.map(path).collect())
}

impl Path {
    /// About the number of names in it.
    pub(super) fn size(&self) -> usize {
        size(std::slice::from_ref(&self.segments))
    }

    pub(super) fn write(&self, name: &impl Fn(usize) -> String) -> String {
        format!("{}{}", if self.is_anchored { "/" } else { "" }, write(&self.segments, name))
    }
}

fn write(segments: &[Segment], name: &impl Fn(usize) -> String) -> String {
    let group = |alternatives: &[Segments]| match alternatives {
        [only] if matches!(&only[..], [Segment::Names(names)] if names.len() > 1 || !name(names[0]).starts_with('*')) => {
            write(only, name)
        }
        _ => format!("({})", alternatives.iter().map(|it| write(it, name)).collect::<Vec<_>>().join(" | ")),
    };
    let written = segments.iter().map(|segment| match segment {
        Segment::Names(names) => either(names.iter().map(|&step| name(step)).collect()),
        Segment::Either(inner) if inner.contains(&Vec::new()) => {
            format!("{}?", group(&Vec::from_iter(inner.iter().filter(|it| !it.is_empty()).cloned())))
        }
        Segment::Either(inner) => group(inner),
        Segment::Star(inner) => format!("{}*", group(inner)),
        Segment::Plus(inner) => format!("{}+", group(inner)),
    });
    written.collect::<Vec<_>>().join("/")
}
