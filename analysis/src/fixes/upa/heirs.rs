//! Decides which particle of a rewritten XSD model gets the comments and annotations of each that is gone.

use std::collections::BTreeMap;

use hedgerow_syntax::{Kind, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Id, Node, Outline, Role};
use super::plan::Change;
use super::xsd::Defined;
use crate::fixes::Refusal;
use crate::fixes::xml::Remains;

#[derive(Default)]
pub(super) struct Heirs {
    /// For a leaf that is kept, those that were merged into it.
    pub(super) merged: FxHashMap<Id, Vec<Id>>,
    /// What goes to the outermost new group.
    pub(super) of_groups: Remains,
    /// What stood between the particles, and goes in front of them all.
    pub(super) orphans: Vec<String>,
    /// What stands on the lines before a piece, and after it on its own line.
    comments: BTreeMap<Id, (Vec<String>, String)>,
}

struct Search<'a, 's> {
    defined: &'a Defined<'a, 's>,
    outline: &'a Outline,
    change: &'a Change,
    copies: &'a [Id],
    is_kept: FxHashSet<Id>,
    heirs: Heirs,
}

impl Heirs {
    /// `copies` are the pieces whose tags the rewrite has.
    pub(super) fn of<'a>(
        defined: &'a Defined<'a, '_>,
        outline: &Outline,
        change: &Change,
        copies: &[Id],
    ) -> Result<Self, Refusal> {
        let is_kept = copies.iter().copied().collect();
        let mut search = Search { defined, outline, change, copies, is_kept, heirs: Self::default() };
        let (node, tops) = (outline.node(change.node), change.tops(outline));
        if change.parts.is_some() {
            let [first, last] = [&tops[0], &tops[tops.len() - 1]].map(|top| outline[top.origin.id].span.range);
            search.between(node, Some(first.cover(last)))?;
        }
        tops.iter().try_for_each(|top| search.visit(top))?;
        Ok(search.heirs)
    }

    /// The comments for a piece and for all within it. They are given only once.
    pub(super) fn take_comments(&mut self, outline: &Outline, id: Id) -> (Vec<String>, String) {
        let within = self.comments.extract_if(id.., |&heir, _| outline.lineage(heir).any(|outer| outer == id));
        let (before, after): (Vec<_>, String) = within.map(|(_, comments)| comments).unzip();
        (before.concat(), after)
    }
}

impl Search<'_, '_> {
    /// The kept piece that takes the place of one, or of its start.
    fn heir(&self, node: &Node) -> Option<Id> {
        let is_twin = |&other: &Id| {
            let other = self.outline.node(other);
            other.origin.key == node.origin.key && other.term == node.term
        };
        match self.outline[node.origin.id].role {
            _ if self.is_kept.contains(&node.origin.id) => Some(node.origin.id),
            Role::Leaf => self.copies.iter().copied().find(is_twin),
            _ => node.parts().iter().find_map(|part| self.heir(part)),
        }
    }

    fn visit(&mut self, node: &Node) -> Result<(), Refusal> {
        let (id, role) = (node.origin.id, self.outline[node.origin.id].role);
        if self.is_kept.contains(&id) {
            return Ok(());
        }
        let markup = self.defined.markup(self.outline[id].span)?;
        if role == Role::Leaf {
            match self.heir(node) {
                Some(heir) => self.heirs.merged.entry(heir).or_default().push(id),
                None => self.heirs.of_groups.take_all(&markup),
            }
            return Ok(());
        }
        // The replaced group itself keeps its own.
        if id != self.change.node {
            self.heirs.of_groups.take_own(&markup);
        }
        self.between(node, None)?;
        node.parts().iter().filter(|_| role == Role::Group).try_for_each(|part| self.visit(part))
    }

    /// Finds a place for what stands between the parts of a group: comments, and particles that cannot occur.
    fn between(&mut self, group: &Node, within: Option<TextRange>) -> Result<(), Refusal> {
        let markup = self.defined.markup(self.outline[group.origin.id].span)?;
        let annotation = markup.child(&["annotation"]).map(|annotation| annotation.range());
        let start = |part: &Node| self.outline[part.origin.id].span.range.start();
        let parts = if self.outline[group.origin.id].role == Role::Group { group.parts() } else { &[] };
        let mut previous = None::<(&Node, TextRange)>;
        for child in markup.content().filter(|child| Some(child.range()) != annotation) {
            let range = child.range();
            let next = parts.get(parts.partition_point(|part| start(part) < range.start()));
            if let Some(part) = next.filter(|part| start(part) == range.start()) {
                previous = Some((part, range));
            } else if within.is_none_or(|within| within.contains_range(range)) {
                let gap = |before: TextRange| &markup.source.text()[TextRange::new(before.end(), range.start())];
                let trailed = previous
                    .filter(|&(_, before)| child.kind() == Kind::Comment && !gap(before).contains(['\r', '\n']));
                let text = markup.excerpt(range);
                let owner = trailed.map(|(part, _)| part).or(next).or(parts.last());
                match owner.and_then(|owner| self.heir(owner)).map(|heir| self.heirs.comments.entry(heir).or_default())
                {
                    Some((_, after)) if trailed.is_some() => after.extend([" ", &text]),
                    Some((before, _)) => before.push(text),
                    None => self.heirs.orphans.push(text),
                }
            }
        }
        Ok(())
    }
}
