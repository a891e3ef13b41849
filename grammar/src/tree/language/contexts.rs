//! Compares the subtrees that the places of valid documents accept.
//!
//! A language is closed under a guarded exchange just when all places with one guard accept the same kinds of subtree.
//! Places are found from the root down, each as the set of non-terminals that complete the document around it.
//!
//! Invariant: if the parents with one guard all accept the same subtrees, one of them can stand for the others. So for
//! the guards that include ancestors it is enough to compare the places within one content.
//!
//! Cost: each distinct content is read once. Only one with rivals in it is searched, by the subset construction over
//! the names of its children, up to the explorer's width.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::LanguageClass;
use super::contents::{End, Goal, Rests};
use super::explorer::{Explorer, Step, Trail};
use super::texts::FILLER;
use super::witness::{Place, Position};
use crate::tree::derivative::element_moves;
use crate::tree::pattern::{Node, Rewritten};
use crate::tree::rules::Rivals;
use crate::tree::{Class, Map, NonTerminal, Pattern, Set};
use crate::{Spent, Symbol};

/// What places have in common besides their atom.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Guard {
    Name,
    /// The content with this index.
    Ancestors(usize),
    /// The content with this index, and the names that lead to one of its sets of states.
    Siblings(usize, usize),
}

impl Guard {
    /// The simplest class in which places with this guard can differ.
    fn needs(self) -> Class {
        match self {
            Self::Name => Class::SingleType,
            Self::Ancestors(_) => Class::RestrainedCompetition,
            Self::Siblings(..) => Class::Regular,
        }
    }
}

/// Raises the lower bound by each exchange that is confirmed, and returns the class that all those found would need.
pub(super) fn compare(explorer: &mut Explorer, bounds: &mut LanguageClass) -> Result<Class, Spent> {
    let mut kinds_in = vec![Vec::new(); explorer.rules.atoms.len()];
    explorer.kinds.iter().enumerate().for_each(|(index, kind)| kinds_in[kind.atom].push(index));
    let contents = Map::from_iter([(explorer.rules.start, None)]);
    let (places, accepted, firsts, endings, feasible) = Default::default();
    let needed = bounds.at_least;
    let mut walk = Walk { explorer, bounds, needed, kinds_in, contents, places, accepted, firsts, endings, feasible };
    let mut index = 0;
    while index < walk.contents.len() && !walk.is_over() {
        walk.enter(index)?;
        index += 1;
    }
    Ok(walk.needed)
}

struct Walk<'w, 'a> {
    explorer: &'w mut Explorer<'a>,
    bounds: &'w mut LanguageClass,
    needed: Class,
    /// The kinds of each atom.
    kinds_in: Vec<Vec<usize>>,
    /// Each content, with the first place whose element has it.
    contents: Map<Pattern, Option<usize>>,
    places: Vec<Place>,
    /// The kinds of an atom that some non-terminals generate.
    accepted: FxHashMap<(usize, Rivals), Rc<[usize]>>,
    /// The first place with each guard and atom.
    firsts: FxHashMap<(Guard, usize), usize>,
    endings: FxHashMap<Rests, Rc<[End]>>,
    feasible: Rewritten,
}

impl Walk<'_, '_> {
    fn is_over(&self) -> bool {
        let known = if self.explorer.values.are_real() { self.bounds.at_least } else { self.needed };
        known >= self.bounds.at_most
    }

    fn enter(&mut self, index: usize) -> Result<(), Spent> {
        let Some((&content, &parent)) = self.contents.get_index(index) else { return Ok(()) };
        let (content, rules) = (self.feasible_part(content), self.explorer.rules);
        let children = self.explorer.grammar.patterns.non_terminals(content);
        let contested: FxHashSet<_> =
            rules.clashes(children.iter().copied()).into_iter().map(|(atom, _)| atom).collect();
        for child in children {
            self.explorer.budget.spend(rules.atoms_of(child).len())?;
            for &atom in rules.atoms_of(child).iter().filter(|atom| !contested.contains(atom)) {
                self.meet(&[Guard::Name], parent, atom, vec![child], Position::AnyOf(child, content))?;
            }
        }
        if contested.is_empty() { Ok(()) } else { self.search(index, content, parent, &contested) }
    }

    /// `content` without the branches for which this explorer has no example.
    fn feasible_part(&mut self, content: Pattern) -> Pattern {
        let Explorer { grammar, kinds_of, values, .. } = &mut *self.explorer;
        grammar.patterns.rewrite(content, &mut self.feasible, |patterns, part| {
            let lacks_example = match patterns.node(part) {
                Node::Element(rule) => kinds_of[rule.index()].is_empty(),
                Node::Value(key) => values.are_real() && patterns.examples[key].is_none(),
                _ => false,
            };
            lacks_example.then_some(Pattern::NOT_ALLOWED)
        })
    }

    /// Meets every place in `content` for the `contested` atoms.
    fn search(
        &mut self,
        index: usize,
        content: Pattern,
        parent: Option<usize>,
        contested: &FxHashSet<usize>,
    ) -> Result<(), Spent> {
        let starts = self.explorer.search(vec![vec![(NonTerminal::at(0), content)]], Goal::Attributes)?;
        let mut queue: Vec<Map<_, _>> = vec![starts.iter().map(|end| (end.rests[0].1, end.trail)).collect()];
        let mut seen = Set::<Vec<Pattern>>::default();
        let mut at = 0;
        while at < queue.len() && !self.is_over() && self.explorer.has_room(at) {
            let mut states = std::mem::take(&mut queue[at]);
            for (state, trail) in states.clone() {
                let rest = self.explorer.after_text(state)?;
                if rest != Pattern::NOT_ALLOWED && !states.contains_key(&rest) {
                    states.insert(rest, self.explorer.extend(trail, Step::Text(Symbol::new(FILLER))));
                }
            }
            let guards = [Guard::Siblings(index, at), Guard::Ancestors(index), Guard::Name];
            let mut next = Map::<usize, Map<Pattern, (Trail, usize)>>::default();
            for (state, trail) in states {
                self.meet_all(state, trail, &guards, parent, contested)?;
                for kind in self.explorer.first_kinds([state])? {
                    let rest = self.explorer.after_kind(state, kind)?;
                    next.entry(self.explorer.kinds[kind].atom).or_default().entry(rest).or_insert((trail, kind));
                }
            }
            for mut ways in next.into_values() {
                ways.sort_unstable_keys();
                if seen.insert(ways.keys().copied().collect()) {
                    let step = |(rest, (trail, kind))| (rest, self.explorer.extend(trail, Step::Child(kind)));
                    queue.push(ways.into_iter().map(step).collect());
                }
            }
            at += 1;
        }
        Ok(())
    }

    /// Meets the places that come right after `before`, which leaves `state`.
    fn meet_all(
        &mut self,
        state: Pattern,
        before: Trail,
        guards: &[Guard],
        parent: Option<usize>,
        contested: &FxHashSet<usize>,
    ) -> Result<(), Spent> {
        let moves = self.explorer.grammar.patterns.moves(state, self.explorer.budget)?;
        let mut by_atom = Map::<usize, Rests>::default();
        for (child, rest) in element_moves(&moves) {
            let atoms = self.explorer.rules.atoms_of(child);
            self.explorer.budget.spend(atoms.len())?;
            for &atom in atoms.iter().filter(|atom| contested.contains(atom)) {
                by_atom.entry(atom).or_default().push((child, rest));
            }
        }
        for (atom, rests) in by_atom {
            if !self.endings.contains_key(&rests) {
                let ends = self.explorer.search(vec![rests.clone()], Goal::LaterChildren)?;
                self.endings.insert(rests.clone(), ends.into());
            }
            for end in self.endings[&rests].clone().iter() {
                let types = end.rests.iter().map(|&(rule, _)| rule).collect();
                self.meet(guards, parent, atom, types, Position::Between(before, end.trail))?;
            }
        }
        Ok(())
    }

    /// Compares a place where just `types` fit with the first of each guard, and queues its content.
    fn meet(
        &mut self,
        guards: &[Guard],
        parent: Option<usize>,
        atom: usize,
        types: Rivals,
        position: Position,
    ) -> Result<(), Spent> {
        let key = (atom, types);
        let index = self.places.len();
        let mut is_kept = !self.accepted.contains_key(&key);
        self.explorer.budget.spend(key.1.len() + if is_kept { self.kinds_in[atom].len() } else { 0 })?;
        if is_kept {
            let fits = |&kind: &usize| self.explorer.kinds[kind].types.iter().any(|t| key.1.binary_search(t).is_ok());
            self.accepted.insert(key.clone(), self.kinds_in[atom].iter().copied().filter(fits).collect());
        }
        let kinds = self.accepted[&key].clone();
        if kinds.is_empty() {
            return Ok(());
        }
        if is_kept {
            let contents: Vec<_> = key.1.iter().map(|&rule| self.explorer.rules.content(rule)).collect();
            self.contents.entry(self.explorer.grammar.patterns.choice(&contents)).or_insert(Some(index));
        }
        self.places.push(Place { parent, atom, position, kinds });
        for &guard in guards {
            let first = *self.firsts.entry((guard, atom)).or_insert(index);
            is_kept |= first == index;
            if guard.needs() > self.bounds.at_least && self.places[first].kinds != self.places[index].kinds {
                self.needed = self.needed.max(guard.needs());
                if self.explorer.values.are_real()
                    && let Some(exchange) = self.explorer.exchange(&self.places, [first, index])?
                {
                    self.bounds.at_least = guard.needs();
                    self.bounds.exchange = Some(exchange);
                }
            }
        }
        self.places.truncate(index + usize::from(is_kept));
        Ok(())
    }
}
