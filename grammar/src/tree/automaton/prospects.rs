//! What can and what has to come in a state, for messages and for completion. Each list is in ascending order.

use super::{Automaton, Leaf, State};
use crate::tree::{Pattern, Patterns};
use crate::{Name, Spent};

impl Automaton {
    /// The elements and texts that can come next, once the attributes are closed.
    pub fn next(&self, state: State) -> Vec<Pattern> {
        self.patterns.first(&self.rests(state), |_, _| true)
    }

    /// Those of [`Self::next`] that are in no optional part.
    pub fn needed(&self, state: State) -> Vec<Pattern> {
        self.patterns.first(&self.rests(state), |patterns, part| !patterns.is_nullable(part))
    }

    /// The attributes that can still come.
    pub fn attributes(&self, state: State) -> Vec<Pattern> {
        self.attributes_in(state, Patterns::has_attribute)
    }

    /// The attributes in those parts that cannot do without one.
    pub fn needed_attributes(&self, state: State) -> Vec<Pattern> {
        self.attributes_in(state, Patterns::needs_attribute)
    }

    /// Whether no rule can do without an attribute of this name.
    pub fn requires(&mut self, state: State, name: Name) -> Result<bool, Spent> {
        let named = self.attributes_named(name);
        let named = self.members(named).clone();
        let is_named = |leaf| named.binary_search(&leaf).is_ok();
        let without = self.map(state, |patterns, rest, budget| patterns.close_attributes(rest, is_named, budget))?;
        Ok(self.is_dead(without))
    }

    fn attributes_in(&self, state: State, is_wanted: fn(&Patterns, Pattern) -> bool) -> Vec<Pattern> {
        let mut parts = self.patterns.below(&self.rests(state), is_wanted);
        parts.retain(|&part| matches!(self.leaf(part), Leaf::Attribute(..)));
        parts
    }
}
