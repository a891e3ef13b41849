//! Decides the attributes of two contents, one name at a time.
//!
//! Source: Hosoya and Murata (2006). An optional attribute that both treat alike leads to one state whether it is
//! there or not, so only those on which something depends multiply the states.

use hedgerow_grammar::tree::{Node, Pattern, ValueKey};
use hedgerow_grammar::{Budget, NameClass, Spent};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::escapes::largest_escapes;
use super::{Found, Solver};
use crate::witness::{Piece, Value};

/// What is left of both contents, with the attributes that lead there.
type States = IndexMap<[Pattern; 2], Vec<Piece>, FxBuildHasher>;

/// One name, or infinitely many that match the same patterns.
struct Stage {
    names: NameClass,
    /// The inner and the outer attribute patterns that have them.
    leaves: [Vec<(Pattern, ValueKey)>; 2],
}

impl Solver<'_, '_> {
    pub(super) fn check_attributes(&mut self, contents: [Pattern; 2], budget: &mut Budget) -> Found {
        budget.spend(1)?;
        let (shared, [inner, outer]) = self.cancel(contents);
        let stages = self.stages([inner, outer]);
        let mut last_stage = FxHashMap::default();
        for (index, stage) in stages.iter().enumerate() {
            last_stage.extend(stage.leaves.iter().flatten().map(|&(leaf, _)| (leaf, index)));
        }
        let outer = self.forest.patterns.close_attributes(outer, |leaf| !last_stage.contains_key(&leaf), budget)?;
        let mut states = States::from_iter([([inner, outer], vec![Piece::Smallest(shared)])]);
        for (index, stage) in stages.iter().enumerate() {
            if states.keys().any(|&[_, outer]| outer == Pattern::NOT_ALLOWED) {
                break;
            }
            self.add_attribute(stage, &mut states, budget)?;
            for (contents, pieces) in std::mem::take(&mut states) {
                let mut close =
                    |it| self.forest.patterns.close_attributes(it, |leaf| last_stage[&leaf] == index, budget);
                let [inner, outer] = [close(contents[0])?, close(contents[1])?];
                if inner != Pattern::NOT_ALLOWED && inner != outer {
                    states.entry([inner, outer]).or_insert(pieces);
                }
            }
        }
        if let Some(([inner, _], pieces)) = states.iter().find(|([_, outer], _)| *outer == Pattern::NOT_ALLOWED) {
            return Ok(Some([&pieces[..], &[Piece::Smallest(*inner)]].concat()));
        }
        for (contents, pieces) in states {
            if let Some(rest) = self.check_content(contents, budget)? {
                return Ok(Some([pieces, rest].concat()));
            }
        }
        Ok(None)
    }

    /// Takes out the groups of attributes that the inner content and every outer branch have. No schema language lets
    /// the rest of such a branch have their names.
    fn cancel(&mut self, [inner, outer]: [Pattern; 2]) -> (Pattern, [Pattern; 2]) {
        let (forest, patterns) = (&*self.forest, &self.forest.patterns);
        let strands = |whole| {
            let mut strands = forest.strands(whole);
            strands.sort_unstable();
            strands
        };
        let branches: Vec<_> = match patterns.node(outer) {
            Node::Choice(branches) => branches.iter().copied().map(strands).collect(),
            _ => vec![strands(outer)],
        };
        let is_attributes = |strand| {
            let below = patterns.below(&[strand], |patterns, part| !matches!(patterns.node(part), Node::Attribute(..)));
            !below.into_iter().any(|part| matches!(patterns.node(part), Node::Element(_) | Node::Text | Node::Value(_)))
        };
        let (shared, own): (Vec<_>, Vec<_>) = strands(inner).into_iter().partition(|&strand| {
            branches.iter().all(|branch| branch.binary_search(&strand).is_ok()) && is_attributes(strand)
        });
        let patterns = &mut self.forest.patterns;
        let rests = branches.into_iter().map(|mut branch| {
            branch.retain(|strand| shared.binary_search(strand).is_err());
            patterns.interleave(&branch)
        });
        let rests: Vec<_> = rests.collect();
        (patterns.interleave(&shared), [patterns.interleave(&own), patterns.choice(&rests)])
    }

    /// Only the names that the inner content has get one.
    fn stages(&self, contents: [Pattern; 2]) -> Vec<Stage> {
        let patterns = &self.forest.patterns;
        let [mine, theirs] = contents.map(|content| patterns.attributes(&[content]));
        let all: Vec<_> = mine.iter().chain(&theirs).collect();
        let leaf = |&index: &usize| match (all[index].0, patterns.node(all[index].2)) {
            (leaf, Node::Value(key)) => Some((leaf, *key)),
            _ => None,
        };
        let mut stages = Vec::new();
        for atom in NameClass::atoms(&all.iter().map(|&&(_, names, _)| names).collect::<Vec<_>>()) {
            let sides = atom.classes.split_at(atom.classes.partition_point(|&index| index < mine.len()));
            let leaves: [Vec<_>; 2] = [sides.0, sides.1].map(|side| side.iter().filter_map(leaf).collect());
            let split = match atom.names.is_wildcard() {
                _ if leaves[0].is_empty() => Vec::new(),
                true => vec![atom.names],
                false => atom.names.listed().map(NameClass::one).collect(),
            };
            stages.extend(split.into_iter().map(|names| Stage { names, leaves: leaves.clone() }));
        }
        stages
    }

    /// Adds the states in which the attribute is there, or for a wildcard any number of them.
    fn add_attribute(&mut self, stage: &Stage, states: &mut States, budget: &mut Budget) -> Result<(), Spent> {
        let [mine, theirs] = &stage.leaves;
        let mut keys: Vec<_> = theirs.iter().map(|&(_, key)| key).collect();
        keys.sort_unstable();
        keys.dedup();
        let name = stage.names.listed().next();
        let mut ways = Vec::<(Pattern, Vec<Pattern>, Value)>::new();
        for &(leaf, key) in mine {
            for (barred, value) in largest_escapes(&keys, budget, |keys| self.value_outside(key, keys, name))? {
                let readers = theirs.iter().filter(|(_, key)| !barred.contains(key)).map(|&(reader, _)| reader);
                ways.push((leaf, readers.collect(), value));
            }
        }
        let (known, mut next) = (states.len(), 0);
        while next < if stage.names.is_wildcard() { states.len() } else { known } {
            let (&[inner, outer], _) = states.get_index(next).expect("the index is below the length");
            for (leaf, readers, value) in &ways {
                let inner = self.forest.patterns.after_attribute(inner, &[*leaf], budget)?;
                if inner == Pattern::NOT_ALLOWED {
                    continue;
                }
                let outer = self.forest.patterns.after_attribute(outer, readers, budget)?;
                if !states.contains_key(&[inner, outer]) {
                    budget.spend(states[next].len())?;
                    let attribute = Piece::Attribute(stage.names.clone(), value.clone());
                    states.insert([inner, outer], [&states[next][..], &[attribute]].concat());
                }
            }
            next += 1;
        }
        Ok(())
    }
}
