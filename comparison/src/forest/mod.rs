//! Both schemas as one trimmed tree grammar, so that equal parts of them have one id.
//!
//! Invariant: a rule that a content mentions generates some tree. Two rules of one `class` generate the same trees and
//! have the same constraints, through any recursion, which settles equal schemas without a search.

mod lowering;
mod sets;
mod sizes;
mod wildcards;

use std::rc::Rc;

use hedgerow_analysis::neutral::{Element, ElementId, Kind};
use hedgerow_grammar::tree::{Node, NonTerminal, Pattern, Patterns, ValueKey};
use hedgerow_grammar::{Budget, NameClass};
use hedgerow_schema::Limits;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::Version;
use crate::doubt::Doubt;
pub(crate) use lowering::{ALTERNATIVE_NAMESPACE, nil};
pub(crate) use sets::{ANY_TEXT, BLANK, Sets};

/// What one state of a search costs, and how many full searches a comparison may make.
const STEPS_PER_STATE: usize = 8;
const SEARCHES: usize = 5;

pub(crate) struct Rule {
    pub(crate) side: usize,
    pub(crate) element: ElementId,
    /// It is read through a wildcard that leaves a child to any other particle.
    pub(crate) yields: bool,
    pub(crate) content: Pattern,
    pub(crate) class: usize,
}

/// Names that the rules of two contents do not tell apart, with the rules of each content that have them.
pub(crate) struct Letter {
    pub(crate) names: NameClass,
    pub(crate) rules: [Vec<NonTerminal>; 2],
}

pub(crate) struct Forest<'v> {
    pub(crate) versions: &'v [Version<'v>; 2],
    pub(crate) patterns: Patterns,
    pub(crate) sets: Sets,
    /// The choice of roots on each side.
    pub(crate) starts: [Pattern; 2],
    /// For the whole comparison, and the most that one search gets of it.
    budget: Budget,
    steps_per_search: usize,
    rules: Vec<Rule>,
    sizes: FxHashMap<Pattern, usize>,
    whole_texts: FxHashMap<Pattern, Vec<ValueKey>>,
    letters: FxHashMap<[Pattern; 2], Rc<[Letter]>>,
    doubts: FxHashMap<[NonTerminal; 2], Option<Doubt>>,
}

impl std::ops::Index<NonTerminal> for Forest<'_> {
    type Output = Rule;

    fn index(&self, rule: NonTerminal) -> &Rule {
        &self.rules[rule.index()]
    }
}

impl<'v> Forest<'v> {
    pub(crate) fn of(versions: &'v [Version<'v>; 2], limits: Limits) -> Self {
        let mut sets = Sets::new(limits.automaton_size);
        let (patterns, rules, starts) = lowering::lower(versions, &mut sets);
        let steps_per_search = limits.automaton_size.saturating_mul(STEPS_PER_STATE);
        // However small one search has to be, a large schema needs many.
        let budget = Budget::new(
            steps_per_search.max(Limits::default().automaton_size * STEPS_PER_STATE).saturating_mul(SEARCHES),
        );
        let (sizes, whole_texts, letters, doubts) = Default::default();
        let mut forest = Self {
            versions,
            patterns,
            sets,
            starts,
            budget,
            steps_per_search,
            rules,
            sizes,
            whole_texts,
            letters,
            doubts,
        };
        forest.measure();
        forest
    }

    pub(crate) fn element(&self, rule: NonTerminal) -> &'v Element {
        &self.versions[self[rule].side].model[self[rule].element]
    }

    /// Runs one search on its share of the budget.
    pub(crate) fn search<T>(&mut self, work: impl FnOnce(&mut Self, &mut Budget) -> T) -> T {
        let mut all = std::mem::replace(&mut self.budget, Budget::new(0));
        let result = all.share(self.steps_per_search, |budget| work(self, budget));
        self.budget = all;
        result
    }

    /// Whether one search can pay for a look at each child of each content, however many contents share it.
    pub(crate) fn is_walkable(&self) -> bool {
        let contents: FxHashSet<_> = self.rules.iter().map(|rule| rule.content).collect();
        let mut budget = Budget::new(self.steps_per_search);
        contents.into_iter().all(|content| budget.spend(self.patterns.non_terminals(content).len()).is_ok())
    }

    /// The children that a rule's content names, which leaves out those that only a wildcard admits.
    pub(crate) fn declared_children(&self, rule: NonTerminal) -> Vec<NonTerminal> {
        let model = &self.versions[self[rule].side].model;
        let leaves = model.type_of(self[rule].element).content.leaves().into_iter();
        let children =
            leaves.filter_map(|leaf| if let Kind::Child(id) = leaf.origin.kind { Some(&model[id]) } else { None });
        let named: FxHashSet<_> =
            children.filter(|child| child.process.is_none()).flat_map(|child| &child.elements).collect();
        let mut rules = self.patterns.non_terminals(self[rule].content);
        rules.retain(|&child| named.contains(&self[child].element));
        rules
    }

    /// `starts`, and what they name at any depth by way of the rules that `is_open` picks.
    pub(crate) fn reach(&self, starts: &[NonTerminal], is_open: impl Fn(NonTerminal) -> bool) -> Vec<NonTerminal> {
        let (mut reached, mut next) = (IndexSet::<_, FxBuildHasher>::from_iter(starts.iter().copied()), 0);
        let mut entered = FxHashSet::default();
        while let Some(&rule) = reached.get_index(next) {
            if entered.insert(self[rule].content) {
                reached.extend(self.declared_children(rule).into_iter().filter(|&child| is_open(child)));
            }
            next += 1;
        }
        reached.into_iter().collect()
    }

    /// The letters of the first content's children.
    pub(crate) fn letters(&mut self, contents: [Pattern; 2]) -> Rc<[Letter]> {
        if let Some(known) = self.letters.get(&contents) {
            return known.clone();
        }
        let [mine, theirs] = contents.map(|content| self.patterns.non_terminals(content));
        let classes: Vec<_> = mine.iter().chain(&theirs).map(|&rule| &self.element(rule).names).collect();
        let letters = NameClass::atoms(&classes).into_iter().map(|atom| {
            let (own, other) = atom.classes.split_at(atom.classes.partition_point(|&index| index < mine.len()));
            let own = own.iter().map(|&index| mine[index]).collect();
            Letter { names: atom.names, rules: [own, other.iter().map(|&index| theirs[index - mine.len()]).collect()] }
        });
        let letters = letters.filter(|letter| !letter.rules[0].is_empty()).collect();
        self.letters.entry(contents).or_insert(letters).clone()
    }

    /// The parts of a sequence or an interleave, however they are nested in more of the same.
    pub(crate) fn members(&self, whole: Pattern) -> Vec<Pattern> {
        let kind = std::mem::discriminant(self.patterns.node(whole));
        let (mut members, mut todo) = (Vec::new(), vec![whole]);
        while let Some(pattern) = todo.pop() {
            match self.patterns.node(pattern) {
                node @ (Node::Sequence(_) | Node::Interleave(_)) if std::mem::discriminant(node) == kind => {
                    todo.extend(node.parts().iter().rev());
                }
                _ => members.push(pattern),
            }
        }
        members
    }

    /// The parts of an interleave. Any other pattern is its own only strand.
    pub(crate) fn strands(&self, whole: Pattern) -> Vec<Pattern> {
        if let Node::Interleave(_) = self.patterns.node(whole) { self.members(whole) } else { vec![whole] }
    }

    pub(crate) fn has_text(&self, content: Pattern) -> bool {
        self.patterns.below(&[content], |_, _| true).contains(&Pattern::TEXT)
    }

    /// The sets of texts that a content without attributes accepts in an element without children.
    pub(crate) fn whole_texts(&mut self, content: Pattern) -> Vec<ValueKey> {
        let blank = self.patterns.is_nullable(content).then_some(BLANK);
        blank.into_iter().chain(self.written_texts(content)).collect()
    }

    fn written_texts(&mut self, pattern: Pattern) -> Vec<ValueKey> {
        let parts = match self.patterns.node(pattern) {
            Node::Text => return vec![ANY_TEXT],
            Node::Value(key) => return vec![*key],
            Node::Element(_) | Node::Attribute(..) => return Vec::new(),
            _ if let Some(known) = self.whole_texts.get(&pattern) => return known.clone(),
            Node::Sequence(_) | Node::Interleave(_) => {
                let members = self.members(pattern);
                let needed: Vec<_> = members.iter().copied().filter(|&it| !self.patterns.is_nullable(it)).collect();
                [members, needed.clone()].into_iter().nth(needed.len()).unwrap_or_default()
            }
            node => node.parts().to_vec(),
        };
        let mut keys: Vec<_> = parts.into_iter().flat_map(|part| self.written_texts(part)).collect();
        keys.sort_unstable();
        keys.dedup();
        self.whole_texts.entry(pattern).or_insert(keys).clone()
    }

    /// Why a tree of the inner rule that the outer one generates too may still be invalid there.
    pub(crate) fn doubt(&mut self, rules @ [inner, outer]: [NonTerminal; 2]) -> Option<Doubt> {
        if let Some(&known) = self.doubts.get(&rules) {
            return known;
        }
        let [mine, theirs] = rules.map(|rule| &self.versions[self[rule].side]);
        let doubt = mine.doubt(self[inner].element, theirs, self[outer].element);
        let doubt = doubt.or_else(|| self.has_unclear_contest(rules).then_some(Doubt::Contest));
        *self.doubts.entry(rules).or_insert(doubt)
    }
}
