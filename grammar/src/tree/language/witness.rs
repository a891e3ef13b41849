//! Builds the documents of an exchange from the trails of a search, and confirms them.

use std::rc::Rc;

use super::Exchange;
use super::contents::Goal;
use super::explorer::{Explorer, Step, Trail};
use crate::tree::pattern::Node;
use crate::tree::{Child, NonTerminal, Pattern, Patterns, Tree};
use crate::{NameClass, Spent};

/// No document is built that is larger or deeper than this.
const MOST_NODES: usize = 20_000;
const DEEPEST: usize = 200;

/// A valid document without one of its subtrees.
pub(super) struct Place {
    /// The place of the parent. The root has none.
    pub(super) parent: Option<usize>,
    pub(super) atom: usize,
    pub(super) position: Position,
    /// The kinds of subtree that fit, in order. There is at least one.
    pub(super) kinds: Rc<[usize]>,
}

/// Where a place is in its parent.
#[derive(Clone, Copy)]
pub(super) enum Position {
    Between(Trail, Trail),
    /// Anywhere that the non-terminal occurs in this content. Few of these are ever needed, so they are found late.
    AnyOf(NonTerminal, Pattern),
}

/// The atom of each element around a place, from the inside out, with its content before and after the way there.
type Surroundings = Vec<(usize, Trail, Trail)>;

impl Explorer<'_> {
    /// Shows that two places accept different subtrees, unless the documents are too large or not certain.
    pub(super) fn exchange(&mut self, places: &[Place], [one, other]: [usize; 2]) -> Result<Option<Exchange>, Spent> {
        let only_in = |has: usize, lacks: usize| {
            let kind = places[has].kinds.iter().find(|kind| places[lacks].kinds.binary_search(kind).is_err())?;
            Some((*kind, has, lacks))
        };
        let Some((kind, has, lacks)) = only_in(one, other).into_iter().chain(only_in(other, one)).min() else {
            return Ok(None);
        };
        let (Some(first), Some(second)) = (self.surroundings(places, lacks)?, self.surroundings(places, has)?) else {
            return Ok(None);
        };
        let mut builder = Builder { explorer: self, nodes: 0 };
        let built = builder.exchange(&first, places[lacks].kinds[0], &second, kind);
        let nodes = builder.nodes;
        self.budget.spend(nodes)?;
        Ok(built.filter(|exchange| {
            let expected = [(&exchange.first, true), (&exchange.second, true), (&exchange.invalid, false)];
            expected
                .iter()
                .all(|&(tree, is_valid)| self.grammar.accepts(tree, self.test, self.budget) == Some(is_valid))
        }))
    }

    fn surroundings(&mut self, places: &[Place], mut index: usize) -> Result<Option<Surroundings>, Spent> {
        let mut around = Vec::new();
        while let Some(parent) = places[index].parent {
            let (before, after) = match places[index].position {
                Position::Between(before, after) => (before, after),
                Position::AnyOf(child, content) => {
                    let mut trails = Vec::new();
                    for side in split(&mut self.grammar.patterns, content, child) {
                        let ends = self.search(vec![vec![(child, side)]], Goal::Content)?;
                        trails.extend(ends.first().map(|end| end.trail));
                    }
                    let [before, after] = trails[..] else { return Ok(None) };
                    (before, after)
                }
            };
            around.push((places[parent].atom, before, after));
            index = parent;
        }
        Ok(Some(around))
    }
}

/// Patterns for what `content` needs before and after one occurrence of `child`.
fn split(patterns: &mut Patterns, content: Pattern, child: NonTerminal) -> [Pattern; 2] {
    let mut holders = vec![patterns.element(child)];
    for part in patterns.below(&[content], Patterns::has_element) {
        if patterns.node(part).parts().iter().any(|inner| holders.binary_search(inner).is_ok()) {
            holders.push(part);
        }
    }
    let (mut before, mut after, mut whole) = (Vec::new(), Vec::new(), content);
    while let Some(index) = patterns.node(whole).parts().iter().position(|part| holders.binary_search(part).is_ok()) {
        let part = patterns.node(whole).parts()[index];
        match *patterns.node(whole) {
            Node::Sequence([first, _]) if index == 1 => before.push(first),
            _ => after.push(patterns.with_part_advanced(whole, index, Pattern::EMPTY)),
        }
        whole = part;
    }
    after.reverse();
    [patterns.sequence(&before), patterns.sequence(&after)]
}

struct Builder<'b, 'a> {
    explorer: &'b Explorer<'a>,
    nodes: usize,
}

impl Builder<'_, '_> {
    fn exchange(
        &mut self,
        first: &Surroundings,
        own: usize,
        second: &Surroundings,
        foreign: usize,
    ) -> Option<Exchange> {
        let (invalid, _) = self.document(first, foreign)?;
        let ((first, first_node), (second, second_node)) =
            (self.document(first, own)?, self.document(second, foreign)?);
        Some(Exchange { first, first_node, second, second_node, invalid })
    }

    /// A document with a subtree of `kind`, and the path to that.
    fn document(&mut self, around: &Surroundings, kind: usize) -> Option<(Tree, Vec<usize>)> {
        let (mut tree, mut path) = (self.subtree(kind, around.len())?, Vec::new());
        for (depth, &(atom, before, after)) in (0..around.len()).rev().zip(around) {
            let mut parent = self.element(atom)?;
            self.append(&mut parent, before, depth)?;
            path.push(parent.children.len());
            parent.children.push(Child::Element(tree));
            self.append(&mut parent, after, depth)?;
            tree = parent;
        }
        path.reverse();
        Some((tree, path))
    }

    fn element(&self, atom: usize) -> Option<Tree> {
        Some(Tree { name: self.explorer.rules.atoms[atom].0.example()?, attributes: Vec::new(), children: Vec::new() })
    }

    fn subtree(&mut self, kind: usize, depth: usize) -> Option<Tree> {
        let kind = &self.explorer.kinds[kind];
        let mut tree = self.element(kind.atom).filter(|_| depth <= DEEPEST)?;
        self.append(&mut tree, kind.trail, depth)?;
        Some(tree)
    }

    fn append(&mut self, tree: &mut Tree, trail: Trail, depth: usize) -> Option<()> {
        let steps = &self.explorer.steps;
        let indexes: Vec<_> = std::iter::successors(trail, |&index| steps[index].0).collect();
        self.nodes += indexes.len();
        if self.nodes > MOST_NODES {
            return None;
        }
        for &index in indexes.iter().rev() {
            match &steps[index].1 {
                Step::Attribute(names, text) => {
                    let taken = NameClass::of(tree.attributes.iter().map(|&(name, _)| name));
                    tree.attributes.push((names.difference(&taken).example()?, text.to_string()));
                }
                Step::Text(_) if matches!(tree.children.last(), Some(Child::Text(_))) => {}
                Step::Text(text) => tree.children.push(Child::Text(text.to_string())),
                Step::Child(kind) => tree.children.push(Child::Element(self.subtree(*kind, depth + 1)?)),
            }
        }
        Some(())
    }
}
