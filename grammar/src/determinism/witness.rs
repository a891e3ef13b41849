//! Builds the children that lead to a meeting of two rivals.

use num_bigint::BigUint;

use super::flexibility::{Stretch, divide_up, enclosing_iterations};
use super::layout::{Kind, Layout, NodeId};
use super::search::{Meeting, Moment};
use crate::Word;

pub(super) fn children_before(layout: &Layout, meeting: &Meeting) -> Word {
    let mut writer = Writer { layout, ending: meeting.ending, word: Word::default() };
    match meeting.moment {
        Moment::Start(id) => writer.reach(layout.root(), id),
        Moment::BetweenRounds(id) => writer.between_rounds(id),
        Moment::Both { interleave, leaves } => {
            writer.reach(layout.root(), interleave);
            leaves.into_iter().for_each(|leaf| writer.reach(interleave, leaf));
        }
    }
    writer.word
}

struct Writer<'w> {
    layout: &'w Layout<'w>,
    ending: Option<NodeId>,
    word: Word,
}

impl Writer<'_> {
    /// Whether a node on the path to the moment has to be able to end there.
    fn has_to_end(&self, id: NodeId) -> bool {
        // On one path, the lower node has the smaller id.
        self.ending.is_some_and(|ending| id <= ending)
    }

    /// Writes the children from the start of `from` to the start of its descendant `to`.
    fn reach(&mut self, from: NodeId, to: NodeId) {
        let path: Vec<_> = self.layout.ancestors(to).take_while(|&(parent, _)| parent <= from).collect();
        for (parent, child) in path.into_iter().rev() {
            let siblings = self.layout[parent].children.iter().copied();
            match self.layout[parent].kind {
                Kind::Sequence => siblings.take_while(|&part| part != child).for_each(|part| self.write(part, 1)),
                Kind::Interleave if self.has_to_end(parent) => {
                    siblings.filter(|&part| part != child).for_each(|part| self.write(part, 1));
                }
                Kind::Repeat(occurs) if self.has_to_end(parent) => self.write(child, occurs.min.saturating_sub(1)),
                _ => {}
            }
        }
    }

    fn between_rounds(&mut self, id: NodeId) {
        let Kind::Repeat(occurs) = self.layout[id].kind else { return };
        let body = self.layout[id].children[0];
        if occurs.min < occurs.max {
            self.reach(self.layout.root(), id);
            return self.write(body, occurs.min);
        }
        // An exact count: write so many rounds that they can also be read as one fewer.
        let stretch = Stretch::of(self.layout, body);
        let needed = stretch.ambiguous_rounds().unwrap_or_default();
        let (mut outermost, mut rounds) = (id, BigUint::from(occurs.max));
        for (iteration, occurs) in enclosing_iterations(self.layout, id) {
            if rounds >= needed {
                break;
            }
            rounds *= divide_up(&needed, &rounds).min(occurs.max.into()).max(occurs.min.into());
            outermost = iteration;
        }
        self.reach(self.layout.root(), outermost);
        self.write(stretch.core, (rounds * stretch.low).try_into().unwrap_or(u128::MAX));
    }

    /// Writes a shortest match of a node, `count` times over.
    fn write(&mut self, id: NodeId, count: u128) {
        let node = &self.layout[id];
        if count == 0 || node.is_nullable() {
            return;
        }
        let before = std::mem::take(&mut self.word);
        match node.kind {
            Kind::Leaf(_, names) => self.word.push(names.example()),
            Kind::Sequence | Kind::Interleave => node.children.iter().for_each(|&part| self.write(part, 1)),
            Kind::Repeat(occurs) => self.write(node.children[0], occurs.min),
            Kind::Choice => {
                let branch = node.children.iter().find(|&&branch| self.layout[branch].shortest == node.shortest);
                branch.into_iter().for_each(|&branch| self.write(branch, 1));
            }
        }
        let once = std::mem::replace(&mut self.word, before);
        self.word.push_repeated(once, count);
    }
}
