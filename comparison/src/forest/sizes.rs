//! The number of nodes in a smallest match of each pattern.
//!
//! Source: Knuth's generalisation of Dijkstra's algorithm (1977). Cost: O(n log n) in the patterns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hedgerow_grammar::tree::{Node, NonTerminal, Pattern};
use rustc_hash::FxHashMap;

use super::Forest;

impl Forest<'_> {
    /// The patterns whose sizes make up that of `pattern`.
    fn inputs(&self, pattern: Pattern) -> &[Pattern] {
        match self.patterns.node(pattern) {
            _ if self.patterns.is_nullable(pattern) => &[],
            Node::Element(rule) => std::slice::from_ref(&self[*rule].content),
            node => node.parts(),
        }
    }

    /// An input that has no size yet counts as too large.
    fn size_from_inputs(&self, pattern: Pattern) -> usize {
        let sizes = self.inputs(pattern).iter().map(|input| self.sizes.get(input).copied().unwrap_or(usize::MAX));
        let sum = || sizes.clone().fold(0, usize::saturating_add);
        match self.patterns.node(pattern) {
            _ if self.patterns.is_nullable(pattern) => 0,
            Node::Value(key) => self.sets[*key].cost(),
            Node::Element(_) | Node::Attribute(..) => sum().saturating_add(1),
            Node::Choice(_) | Node::NotAllowed => sizes.min().unwrap_or(usize::MAX),
            Node::Repeat(_, occurs) => sum().saturating_mul(occurs.min.try_into().unwrap_or(usize::MAX)),
            _ => sum(),
        }
    }

    pub(super) fn measure(&mut self) {
        let roots: Vec<_> = self.rules.iter().map(|rule| rule.content).chain(self.starts).collect();
        let (mut users, mut missing, mut queue) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default(), BinaryHeap::new());
        for pattern in self.patterns.below(&roots, |_, _| true) {
            let inputs = self.inputs(pattern);
            inputs.iter().for_each(|&input| users.entry(input).or_default().push(pattern));
            let is_choice = matches!(self.patterns.node(pattern), Node::Choice(_));
            missing.insert(pattern, if is_choice { 1 } else { inputs.len() });
            queue.extend(inputs.is_empty().then(|| Reverse((self.size_from_inputs(pattern), pattern))));
        }
        while let Some(Reverse((size, pattern))) = queue.pop() {
            self.sizes.insert(pattern, size);
            for user in users.remove(&pattern).unwrap_or_default() {
                let missing = missing.entry(user).or_default();
                queue.extend((*missing == 1).then(|| Reverse((self.size_from_inputs(user), user))));
                *missing = missing.saturating_sub(1);
            }
        }
    }

    pub(crate) fn size(&mut self, pattern: Pattern) -> usize {
        if !self.sizes.contains_key(&pattern) {
            self.inputs(pattern).to_vec().into_iter().for_each(|input| _ = self.size(input));
            self.sizes.insert(pattern, self.size_from_inputs(pattern));
        }
        self.sizes[&pattern]
    }

    /// With the element itself.
    pub(crate) fn rule_size(&mut self, rule: NonTerminal) -> usize {
        self.size(self[rule].content).saturating_add(1)
    }
}
