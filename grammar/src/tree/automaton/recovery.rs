//! Transitions that overlook a fault, so that the rest of an element can still be judged.

use super::{Automaton, Leaves, State};
use crate::Spent;
use crate::tree::Pattern;
use crate::tree::pattern::{Node, Rewritten};
use crate::tree::step::Order;

impl Automaton {
    /// Reads a child as if the required children before it had been there. Gives the leaves that took it, and a state
    /// in which it may have been taken or not, since it may also have come too early.
    pub fn skip_to(&mut self, state: State, leaves: Leaves) -> Result<(Leaves, State), Spent> {
        let (taken, skipped) = self.read_in(Order::Skipping, state, leaves)?;
        let mut pairs = self.pairs(state).to_vec();
        for (rule, rest) in self.pairs(skipped).to_vec() {
            if let Ok(index) = pairs.binary_search_by_key(&rule, |&(rule, _)| rule) {
                pairs[index].1 = self.patterns.choice(&[pairs[index].1, rest]);
            }
        }
        Ok((taken, self.state(pairs)))
    }

    /// The state after the last attribute, as if the required ones had been there.
    pub fn close_leniently(&mut self, state: State) -> Result<State, Spent> {
        self.map(state, |patterns, rest, budget| {
            let mut done = Rewritten::default();
            let rest = patterns.rewrite(rest, &mut done, |patterns, part| match patterns.node(part) {
                Node::Attribute(..) => Some(Pattern::EMPTY),
                _ => (!patterns.has_attribute(part)).then_some(part),
            });
            budget.spend(done.len()).map(|()| rest)
        })
    }
}
