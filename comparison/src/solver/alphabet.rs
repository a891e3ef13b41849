//! Two contents as models of words, whose letters are the children.

use std::collections::BTreeSet;

use hedgerow_grammar::rewrite::{Letters, Spelling, letter_inclusion};
use hedgerow_grammar::tree::{Node, NonTerminal, Pattern};
use hedgerow_grammar::{Budget, NameClass, Occurs, Particle, Spent, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Found;
use crate::forest::{ANY_TEXT, Forest};
use crate::witness::{Child, MOST_NODES, Piece, Value};

/// A leaf has its [`Reading`]s, by their indexes, on either side. One for text has none.
type Model = Particle<Letters<Vec<usize>>>;

/// One way in which a rule reads a letter.
pub(super) struct Reading {
    pub(super) child: Child,
    pub(super) letter: usize,
    pub(super) size: usize,
    /// For an inner child, the outer rules that generate it. `None` stands for all that have its letter.
    pub(super) readers: Option<Vec<NonTerminal>>,
}

pub(super) struct Alphabet {
    pub(super) readings: Vec<Reading>,
    pub(super) by_rule: FxHashMap<NonTerminal, Vec<usize>>,
    /// The letter of text among children. `None` if text makes no difference.
    pub(super) text: Option<usize>,
}

fn group(term: Term<Letters<Vec<usize>>>) -> Model {
    Particle { term, occurs: Occurs::ONCE, origin: Letters::default() }
}

fn leaf(origin: Letters<Vec<usize>>) -> Model {
    Particle { origin, ..group(Term::Leaf(NameClass::NOTHING)) }
}

impl Alphabet {
    /// Splits two interleaves into pairs of parts that share no letter with other pairs. One is within the other just
    /// if that holds of each pair, so a wide `xs:all` costs as little as its particles.
    pub(super) fn factors(&self, forest: &mut Forest, contents: [Pattern; 2]) -> Vec<[Pattern; 2]> {
        let strands = contents.map(|content| forest.strands(content));
        if strands.iter().all(|own| own.len() == 1) {
            return vec![contents];
        }
        let mut factors = Vec::<[Vec<Pattern>; 2]>::new();
        let mut owners = FxHashMap::<usize, usize>::default();
        for (side, strand) in [0, 1].into_iter().flat_map(|side| strands[side].iter().map(move |&it| (side, it))) {
            let rules = forest.patterns.non_terminals(strand);
            let readings = rules.iter().flat_map(|rule| self.by_rule.get(rule).into_iter().flatten());
            let text = self.text.filter(|_| forest.has_text(strand));
            let letters: Vec<_> = readings.map(|&index| self.readings[index].letter).chain(text).collect();
            let joined: BTreeSet<_> = letters.iter().filter_map(|letter| owners.get(letter).copied()).collect();
            let own = joined.first().copied().unwrap_or(factors.len());
            factors.resize(factors.len().max(own + 1), Default::default());
            for &other in joined.iter().skip(1) {
                let moved = std::mem::take(&mut factors[other]);
                factors[own].iter_mut().zip(moved).for_each(|(strands, more)| strands.extend(more));
            }
            if joined.len() > 1 {
                owners.values_mut().filter(|owner| joined.contains(owner)).for_each(|owner| *owner = own);
            }
            factors[own][side].push(strand);
            owners.extend(letters.into_iter().map(|letter| (letter, own)));
        }
        factors.into_iter().map(|factor| factor.map(|strands| forest.patterns.interleave(&strands))).collect()
    }

    pub(super) fn counterexample(
        &self,
        forest: &mut Forest,
        [inner, outer]: [Pattern; 2],
        budget: &mut Budget,
    ) -> Found {
        let models = [self.model(forest, inner, budget)?, self.model(forest, outer, budget)?];
        let readings = &self.readings;
        let allows = |mine: &Vec<usize>, theirs: &Vec<usize>| {
            let readers = mine.first().and_then(|&index| readings[index].readers.as_ref());
            readers.is_none_or(|readers| theirs.iter().any(|&index| readers.contains(&readings[index].child.rule)))
        };
        let piece = |(own, letter): (&Vec<usize>, usize)| {
            let candidates = own.iter().map(|&index| &readings[index]).filter(|reading| reading.letter == letter);
            let smallest = candidates.min_by_key(|reading| reading.size);
            smallest.map_or(Piece::Text(Value::Any(ANY_TEXT)), |reading| Piece::Child(reading.child))
        };
        Ok(letter_inclusion(models.each_ref(), allows, MOST_NODES, budget)?.map(|spelling| match spelling {
            Spelling::Children(children) => children.into_iter().map(piece).collect(),
            Spelling::TooLong => vec![Piece::Unwritable],
        }))
    }

    fn model(&self, forest: &mut Forest, pattern: Pattern, budget: &mut Budget) -> Result<Model, Spent> {
        budget.spend(1)?;
        let mut members = |forest: &mut Forest| {
            let members = forest.members(pattern);
            members.into_iter().map(|member| self.model(forest, member, budget)).collect::<Result<_, _>>()
        };
        Ok(match (forest.patterns.node(pattern).clone(), self.text) {
            (Node::Text, Some(letter)) => {
                Particle { occurs: Occurs::STAR, ..leaf(Letters { letters: vec![letter], ..Letters::default() }) }
            }
            (Node::Empty | Node::Text, _) => group(Term::Sequence(Vec::new())),
            (Node::NotAllowed | Node::Value(_) | Node::Attribute(..), _) => group(Term::Choice(Vec::new())),
            (Node::Sequence(_), _) => group(Term::Sequence(members(forest)?)),
            (Node::Interleave(_), _) => group(Term::Interleave(members(forest)?)),
            (Node::Repeat(part, occurs), _) => {
                Particle { occurs, ..group(Term::Sequence(vec![self.model(forest, part, budget)?])) }
            }
            (Node::Element(_), _) => self.choice(forest, &[pattern], budget)?,
            (Node::Choice(branches), _) => self.choice(forest, &branches, budget)?,
        })
    }

    /// The children that the other side does not tell apart become one leaf, so a wide choice costs little.
    fn choice(&self, forest: &mut Forest, branches: &[Pattern], budget: &mut Budget) -> Result<Model, Spent> {
        budget.spend(branches.len())?;
        let (mut merged, mut parts) = (IndexMap::<_, Vec<usize>, FxBuildHasher>::default(), Vec::new());
        for &branch in branches {
            let Node::Element(rule) = *forest.patterns.node(branch) else {
                parts.push((forest.size(branch), self.model(forest, branch, budget)?));
                continue;
            };
            for &index in self.by_rule.get(&rule).into_iter().flatten() {
                merged.entry((forest[rule].yields, &self.readings[index].readers)).or_default().push(index);
            }
        }
        parts.extend(merged.into_iter().map(|((yields, _), tag)| {
            let mut letters: Vec<_> = tag.iter().map(|&index| self.readings[index].letter).collect();
            letters.sort_unstable();
            letters.dedup();
            let size = tag.iter().map(|&index| self.readings[index].size).min().unwrap_or(0);
            (size, leaf(Letters { letters, yields, tag }))
        }));
        parts.sort_by_key(|&(size, _)| size);
        Ok(group(Term::Choice(parts.into_iter().map(|(_, part)| part).collect())))
    }
}
