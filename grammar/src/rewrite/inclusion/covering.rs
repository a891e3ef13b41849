//! Proves inclusion from the shapes of two terms and from arithmetic on their counts.
//!
//! It is sound but not complete: "no" only means that the search has to go on. Each pair of terms
//! is judged once, and the cost does not depend on the counts.

use super::search::Search;
use super::terms::{EMPTY, Id, NOTHING, Node};
use crate::{Occurs, Spent};

impl Search<'_> {
    pub(super) fn is_covered(&mut self, inner: Id, outer: Id) -> Result<bool, Spent> {
        self.budget.spend(1)?;
        if inner == outer || inner == NOTHING {
            return Ok(true);
        }
        if self.terms.shortest(inner) < self.terms.shortest(outer) || inner == EMPTY {
            return Ok(self.terms.is_nullable(outer));
        }
        if let Some(&known) = self.covered.get(&(inner, outer)) {
            return Ok(known);
        }
        let is_covered = self.compare_shapes(inner, outer)? || self.is_covered_after_shared_rounds(inner, outer)?;
        self.covered.insert((inner, outer), is_covered);
        Ok(is_covered)
    }

    fn compare_shapes(&mut self, inner: Id, outer: Id) -> Result<bool, Spent> {
        Ok(match (self.terms.node(inner), self.terms.node(outer)) {
            (Node::Leaf(mine), Node::Leaf(theirs)) => {
                let (letters, reader) = (&self.leaves[mine].letters, &self.leaves[theirs]);
                letters.iter().all(|&letter| reader.reads(letter) && !reader.yields(letter))
                    && (self.allows)(mine, theirs)
            }
            (Node::Choice(branches), _) => {
                for &branch in branches.iter() {
                    if !self.is_covered(branch, outer)? {
                        return Ok(false);
                    }
                }
                true
            }
            (_, Node::Repeat(body, occurs)) => {
                self.rounds(inner, body)?.is_some_and(|rounds| rounds.is_within(occurs))
                    || self.is_covered_round_by_round(inner, body, occurs)?
            }
            (_, Node::Then(..)) => self.is_covered_in_order(inner, outer)?,
            (Node::Repeat(body, Occurs::OPTIONAL), _) => self.is_covered(body, outer)?,
            (_, Node::Choice(branches)) => {
                self.first_cover(inner, &branches)?.is_some() || self.has_all_counts(inner, &branches)
            }
            (_, Node::Interleave(parts)) => {
                let mut unused = parts.to_vec();
                for strand in self.terms.strands(inner) {
                    let Some(index) = self.first_cover(strand, &unused)? else { return Ok(false) };
                    unused.remove(index);
                }
                unused.iter().all(|&part| self.terms.is_nullable(part))
            }
            _ => false,
        })
    }

    /// Compares what is left after the rounds of one term that all branches on both sides start with.
    fn is_covered_after_shared_rounds(&mut self, inner: Id, outer: Id) -> Result<bool, Spent> {
        let sides = [inner, outer].map(|id| self.starts(id));
        let Some(&(body, ..)) = sides[0].first() else { return Ok(false) };
        let least = sides.iter().flatten().map(|&(start, occurs, _)| if start == body { occurs.min } else { 0 }).min();
        let Some(rounds) = least.filter(|&rounds| rounds > 1) else { return Ok(false) };
        let [inner, outer] = sides.map(|starts| {
            let rests = starts.into_iter().map(|(_, occurs, tail)| {
                let left = self.terms.repeat(body, occurs.after(rounds));
                self.terms.then(left, tail)
            });
            let rests = rests.collect();
            self.terms.choice(rests)
        });
        self.is_covered(inner, outer)
    }

    /// For each branch, the term that it starts with, that term's counts, and the rest.
    fn starts(&self, id: Id) -> Vec<(Id, Occurs, Id)> {
        let (head, tail) = match self.terms.node(id) {
            Node::Choice(branches) => return branches.iter().flat_map(|&branch| self.starts(branch)).collect(),
            Node::Then(head, tail) => (head, tail),
            _ => (id, EMPTY),
        };
        let (body, occurs) = self.terms.counted(head);
        vec![(body, occurs, tail)]
    }

    /// Searches one round of a counter in place of all. Which leaf yields depends on what surrounds it.
    fn is_covered_round_by_round(&mut self, inner: Id, body: Id, occurs: Occurs) -> Result<bool, Spent> {
        let (round, rounds) = self.terms.counted(inner);
        if rounds.is_plain() || !rounds.is_within(occurs) || !self.never_yields(round) || !self.never_yields(body) {
            return Ok(false);
        }
        let mut search = Search::new(self.terms, self.leaves, self.allows, self.budget);
        Ok(search.counterexample(round, body)?.is_none())
    }

    /// Whether the branches that repeat the same term as `inner` have all its counts between them.
    fn has_all_counts(&self, inner: Id, branches: &[Id]) -> bool {
        let (body, wanted) = self.terms.counted(inner);
        let alike = branches.iter().map(|&branch| self.terms.counted(branch)).filter(|&(other, _)| other == body);
        let mut counts: Vec<_> = alike.map(|(_, occurs)| occurs).filter(|occurs| occurs.max >= wanted.min).collect();
        counts.sort_by_key(|occurs| occurs.min);
        counts.into_iter().reduce(|all, next| all.union(next).unwrap_or(all)).is_some_and(|all| wanted.is_within(all))
    }

    fn first_cover(&mut self, inner: Id, candidates: &[Id]) -> Result<Option<usize>, Spent> {
        for (index, &candidate) in candidates.iter().enumerate() {
            if self.is_covered(inner, candidate)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Gives each part of `outer` as many parts of `inner` as it can take.
    fn is_covered_in_order(&mut self, inner: Id, outer: Id) -> Result<bool, Spent> {
        let (items, parts) = (self.terms.items(inner), self.terms.items(outer));
        self.budget.spend(items.len() + parts.len())?;
        let mut items = items.into_iter().peekable();
        for part in parts {
            let (body, occurs) = self.terms.counted(part);
            let mut taken = Occurs::NEVER;
            while let Some(&item) = items.peek()
                && let Some(sum) = self.rounds(item, body)?.and_then(|rounds| rounds.plus(taken))
                && sum.max <= occurs.max
            {
                taken = sum;
                items.next();
            }
            if taken.min < occurs.min && !self.terms.is_nullable(body) {
                return Ok(false);
            }
        }
        Ok(items.next().is_none())
    }

    /// Bounds on the rounds of `body` that a match of `inner` can be read as.
    fn rounds(&mut self, inner: Id, body: Id) -> Result<Option<Occurs>, Spent> {
        if inner == EMPTY {
            return Ok(Some(Occurs::NEVER));
        }
        if self.is_covered(inner, body)? {
            return Ok(Some(Occurs::ONCE));
        }
        let (parts, join): (_, fn(Occurs, Occurs) -> Option<Occurs>) = match self.terms.node(inner) {
            Node::Repeat(core, occurs) => return Ok(self.rounds(core, body)?.and_then(|rounds| rounds.times(occurs))),
            Node::Then(..) => (self.terms.items(inner), Occurs::plus),
            Node::Interleave(parts) if self.reads_one_child(body) => (parts.to_vec(), Occurs::plus),
            Node::Choice(branches) => (branches.to_vec(), |one, other| Some(one.hull(other))),
            _ => return Ok(None),
        };
        let mut total = None;
        for part in parts {
            total = self.rounds(part, body)?.and_then(|rounds| total.map_or(Some(rounds), |total| join(total, rounds)));
            if total.is_none() {
                break;
            }
        }
        Ok(total)
    }
}
