//! The judge: an automaton with every counter unrolled, explored by brute force.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use hedgerow_grammar::{Name, Term};

use crate::models::Model;

type State = BTreeSet<usize>;

pub(crate) struct Unrolled<'m> {
    pub(crate) leaves: Vec<&'m Model>,
    silent: Vec<Vec<usize>>,
    /// Per node, the leaf that can be read there and the node after it.
    reading: Vec<Option<(usize, usize)>>,
}

impl<'m> Unrolled<'m> {
    pub(crate) fn of(model: &'m Model) -> Self {
        let mut automaton = Self { leaves: model.leaves(), silent: Vec::new(), reading: Vec::new() };
        let entry = automaton.node(&[]);
        automaton.repeated(model, entry);
        automaton
    }

    pub(crate) fn index_of(&self, leaf: &Model) -> usize {
        self.leaves.iter().position(|&known| std::ptr::eq(known, leaf)).unwrap()
    }

    fn node(&mut self, sources: &[usize]) -> usize {
        let node = self.silent.len();
        self.silent.push(Vec::new());
        self.reading.push(None);
        sources.iter().for_each(|&source| self.silent[source].push(node));
        node
    }

    fn once(&mut self, model: &Model, from: usize) -> usize {
        let from = self.node(&[from]);
        let parts = model.parts().iter().filter(|part| part.occurs.max > 0);
        match &model.term {
            Term::Leaf(_) => {
                let end = self.node(&[]);
                self.reading[from] = Some((self.index_of(model), end));
                end
            }
            Term::Sequence(_) => parts.fold(from, |at, part| self.repeated(part, at)),
            Term::Choice(_) => {
                let ends: Vec<_> = parts.map(|part| self.repeated(part, from)).collect();
                self.node(&ends)
            }
            Term::Interleave(_) => panic!("the judge does not know interleave"),
        }
    }

    fn repeated(&mut self, model: &Model, from: usize) -> usize {
        let mut ends = vec![(0..model.occurs.min).fold(from, |at, _| self.once(model, at))];
        if model.occurs.is_unbounded() {
            ends = vec![self.node(&ends)];
            let end = self.once(model, ends[0]);
            self.silent[end].push(ends[0]);
        } else {
            (model.occurs.min..model.occurs.max).for_each(|_| ends.push(self.once(model, ends[ends.len() - 1])));
        }
        self.node(&ends)
    }

    fn close(&self, mut todo: Vec<usize>) -> State {
        let mut seen: State = todo.iter().copied().collect();
        while let Some(node) = todo.pop() {
            todo.extend(self.silent[node].iter().filter(|&&next| seen.insert(next)));
        }
        seen.into_iter().filter(|&node| self.reading[node].is_some()).collect()
    }

    fn moves(&self, state: &State) -> BTreeMap<usize, State> {
        let mut targets = BTreeMap::<usize, Vec<usize>>::new();
        for (leaf, end) in state.iter().filter_map(|&node| self.reading[node]) {
            targets.entry(leaf).or_default().push(end);
        }
        targets.into_iter().map(|(leaf, ends)| (leaf, self.close(ends))).collect()
    }

    /// Each pair of leaves that can be expected together, with the fewest children before that.
    /// `None` if the automaton is too large to explore quickly.
    pub(crate) fn expected_together(&self) -> Option<BTreeMap<(usize, usize), u128>> {
        let mut pairs = BTreeMap::new();
        let mut todo = VecDeque::from([(self.close(vec![0]), 0)]);
        let mut seen = BTreeSet::new();
        while let Some((state, distance)) = todo.pop_front() {
            let moves = self.moves(&state);
            for &later in moves.keys() {
                for (&earlier, _) in moves.range(..later) {
                    pairs.entry((earlier, later)).or_insert(distance);
                }
            }
            todo.extend(moves.into_values().filter(|next| seen.insert(next.clone())).map(|next| (next, distance + 1)));
            if seen.len() > 300 {
                return None;
            }
        }
        Some(pairs)
    }

    /// Whether one reading of `children` leaves both leaves expected.
    pub(crate) fn expects_both(&self, children: &[Name], (earlier, later): (usize, usize)) -> bool {
        let mut states = BTreeSet::from([self.close(vec![0])]);
        for &child in children {
            let moves = states.iter().flat_map(|state| self.moves(state));
            states =
                moves.filter(|(leaf, _)| self.leaves[*leaf].names().contains(child)).map(|(_, next)| next).collect();
        }
        states
            .iter()
            .map(|state| self.moves(state))
            .any(|moves| moves.contains_key(&earlier) && moves.contains_key(&later))
    }
}
