//! The reachable rules of a grammar, indexed by the atoms of their names.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::pattern::Node;
use super::{Atom, NonTerminal, Pattern, Patterns};
use crate::NameClass;

/// Some non-terminals, in order, that share the names of an atom.
pub(super) type Rivals = Vec<NonTerminal>;

#[derive(Debug, Clone)]
pub(super) struct Rules {
    pub(super) names: Vec<NameClass>,
    /// `NOT_ALLOWED` for a useless non-terminal.
    pub(super) contents: Vec<Pattern>,
    pub(super) start: Pattern,
    pub(super) atoms: Vec<(NameClass, Rivals)>,
    atoms_of: Vec<SmallVec<[usize; 2]>>,
}

impl Rules {
    /// The rules that `start` reaches when it and all `written` contents have gone through `rewrite`.
    pub(super) fn reachable(
        patterns: &mut Patterns,
        names: Vec<NameClass>,
        start: Pattern,
        written: &[Pattern],
        mut rewrite: impl FnMut(&mut Patterns, Pattern) -> Pattern,
    ) -> Self {
        let start = rewrite(patterns, start);
        let mut contents = vec![Pattern::NOT_ALLOWED; names.len()];
        let (mut stack, mut seen, mut useful) = (vec![start], FxHashSet::from_iter([start]), Vec::new());
        seen.reserve(patterns.len());
        while let Some(pattern) = stack.pop() {
            if let Node::Element(rule) = *patterns.node(pattern) {
                let content = rewrite(patterns, written[rule.index()]);
                contents[rule.index()] = content;
                useful.push(rule);
                stack.extend(seen.insert(content).then_some(content));
            }
            let parts = patterns.node(pattern).parts().iter();
            stack.extend(parts.filter(|&&part| patterns.has_element(part) && seen.insert(part)));
        }
        useful.sort_unstable();

        let classes: Vec<_> = useful.iter().map(|rule| &names[rule.index()]).collect();
        let with_rules = |atom: Atom| (atom.names, atom.classes.iter().map(|&index| useful[index]).collect());
        let atoms: Vec<(_, Rivals)> = NameClass::atoms(&classes).into_iter().map(with_rules).collect();
        let mut atoms_of = vec![SmallVec::new(); names.len()];
        for (atom, (_, rivals)) in atoms.iter().enumerate() {
            rivals.iter().for_each(|rule| atoms_of[rule.index()].push(atom));
        }
        Self { names, contents, start, atoms, atoms_of }
    }

    pub(super) fn content(&self, rule: NonTerminal) -> Pattern {
        self.contents[rule.index()]
    }

    pub(super) fn useful(&self) -> impl Iterator<Item = NonTerminal> {
        (0..self.names.len()).map(NonTerminal::at).filter(|&rule| self.content(rule) != Pattern::NOT_ALLOWED)
    }

    /// In ascending order.
    pub(super) fn atoms_of(&self, rule: NonTerminal) -> &[usize] {
        &self.atoms_of[rule.index()]
    }

    pub(super) fn has_rival(&self, rule: NonTerminal) -> bool {
        self.atoms_of(rule).iter().any(|&atom| self.atoms[atom].1.len() > 1)
    }

    /// Each atom, in order, that several of the distinct `rules` share, with those rules.
    pub(super) fn clashes(&self, rules: impl IntoIterator<Item = NonTerminal>) -> Vec<(usize, Rivals)> {
        let rules: Vec<_> = rules.into_iter().filter(|&rule| self.has_rival(rule)).collect();
        // A wildcard can have every atom of the grammar, so the widest rule is only ever searched.
        let Some(&widest) = rules.iter().max_by_key(|&&rule| self.atoms_of(rule).len()) else { return Vec::new() };
        let others = rules.iter().filter(|&&rule| rule != widest);
        let mut claims: Vec<_> = others.flat_map(|&rule| self.atoms_of(rule).iter().map(move |&a| (a, rule))).collect();
        claims.sort_unstable();
        let clash = |run: &[(usize, NonTerminal)]| {
            let also = self.atoms_of(widest).binary_search(&run[0].0).is_ok().then_some(widest);
            (run.len() > 1 || also.is_some()).then(|| {
                let mut rivals: Rivals = run.iter().map(|&(_, rule)| rule).chain(also).collect();
                rivals.sort_unstable();
                (run[0].0, rivals)
            })
        };
        claims.chunk_by(|one, next| one.0 == next.0).filter_map(clash).collect()
    }
}
