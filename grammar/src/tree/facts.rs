//! What is known of each pattern as soon as it is built, so that walks can leave out the parts that have no say.

use super::pattern::Node;
use super::{Pattern, Patterns};
use crate::Occurs;

#[derive(Debug, Clone, Copy)]
pub(super) struct Facts {
    is_nullable: bool,
    has_attribute: bool,
    needs_attribute: bool,
    has_element: bool,
    /// Outside attributes, and counting any text.
    has_value: bool,
    /// Its lowest and highest leaf, with an attribute as one leaf.
    leaves: [Pattern; 2],
}

impl Patterns {
    pub fn is_nullable(&self, pattern: Pattern) -> bool {
        self.facts[pattern.index()].is_nullable
    }

    pub fn has_attribute(&self, pattern: Pattern) -> bool {
        self.facts[pattern.index()].has_attribute
    }

    pub fn has_element(&self, pattern: Pattern) -> bool {
        self.facts[pattern.index()].has_element
    }

    /// For each pattern, whether `is_marked` picks it or a pattern in it.
    pub(super) fn holding(&self, is_marked: impl Fn(Pattern) -> bool) -> Vec<bool> {
        let mut holds = Vec::with_capacity(self.len());
        for pattern in self.all() {
            holds.push(is_marked(pattern) || self.node(pattern).parts().iter().any(|part| holds[part.index()]));
        }
        holds
    }

    pub(super) fn needs_attribute(&self, pattern: Pattern) -> bool {
        self.facts[pattern.index()].needs_attribute
    }

    pub(super) fn has_value(&self, pattern: Pattern) -> bool {
        self.facts[pattern.index()].has_value
    }

    /// Those of the sorted `leaves` that may be in `pattern`.
    pub(super) fn within<'l>(&self, pattern: Pattern, leaves: &'l [Pattern]) -> &'l [Pattern] {
        let [lowest, highest] = self.facts[pattern.index()].leaves;
        let rest = &leaves[leaves.partition_point(|&leaf| leaf < lowest)..];
        &rest[..rest.partition_point(|&leaf| leaf <= highest)]
    }

    pub(super) fn facts_of(&self, pattern: Pattern) -> Facts {
        let node = self.node(pattern);
        let is_attribute = matches!(node, Node::Attribute(..));
        let leaf = Facts {
            is_nullable: matches!(node, Node::Empty | Node::Text),
            has_attribute: is_attribute,
            needs_attribute: is_attribute,
            has_element: matches!(node, Node::Element(_)),
            has_value: matches!(node, Node::Text | Node::Value(_)),
            leaves: if pattern == Pattern::EMPTY { [Pattern::LAST, pattern] } else { [pattern; 2] },
        };
        let is_choice = matches!(node, Node::Choice(_));
        let join = |one: Facts, other: Facts| Facts {
            is_nullable: if is_choice {
                one.is_nullable | other.is_nullable
            } else {
                one.is_nullable & other.is_nullable
            },
            has_attribute: one.has_attribute | other.has_attribute,
            needs_attribute: match is_choice {
                true => one.needs_attribute & other.needs_attribute,
                false => one.needs_attribute | other.needs_attribute,
            },
            has_element: one.has_element | other.has_element,
            has_value: one.has_value | other.has_value,
            leaves: [one.leaves[0].min(other.leaves[0]), one.leaves[1].max(other.leaves[1])],
        };
        let joined = node.parts().iter().map(|part| self.facts[part.index()]).reduce(join).unwrap_or(leaf);
        match node {
            Node::Attribute(..) => Facts { has_element: joined.has_element, ..leaf },
            Node::Repeat(_, Occurs { min: 0, .. }) => Facts { is_nullable: true, needs_attribute: false, ..joined },
            _ => joined,
        }
    }
}
