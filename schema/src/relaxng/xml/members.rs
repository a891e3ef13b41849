//! The members of a grammar, which do not depend on each other. They are read on all cores, and after an edit only
//! where their trees differ.

use hedgerow_syntax::{TextRange, xml};
use rayon::prelude::*;

use super::slot::Slot;
use super::{Inherited, part};
use crate::Finding;
use crate::infoset::{Placed, Reader};
use crate::relaxng::node::Node;

/// Fewer members are not worth another thread.
const FEWEST_PER_THREAD: usize = 16;

/// What an earlier version of an element was read as.
pub(super) struct Earlier<'e> {
    pub(super) raw: xml::Element<'e>,
    pub(super) node: Node,
    /// What reading that version of the file found.
    pub(super) findings: &'e [Finding],
}

impl<'e> Earlier<'e> {
    /// Its members, if they stood where those of `raw` stand: after the same start tag, with nothing broken around.
    fn members(self, raw: xml::Element) -> Vec<Self> {
        let tag = |element: xml::Element<'_>| element.tag.as_token().map(|tag| tag.text().to_owned());
        if self.node.is_damaged || tag(raw).is_none() || tag(raw) != tag(self.raw) {
            return Vec::new();
        }
        let (mut elements, findings) = (self.raw.node.nodes().filter_map(xml::Element::cast), self.findings);
        let with_tree =
            |node: Node| Some(Self { raw: elements.find(|raw| raw.node.range() == node.range)?, node, findings });
        self.node.children.into_iter().map_while(with_tree).collect()
    }

    fn is_like(&self, raw: xml::Element) -> bool {
        let (old, new) = (self.raw.node.green(), raw.node.green());
        std::ptr::eq(old, new) || old == new
    }

    /// A finding is not kept, so what has one is read again.
    fn is_faultless(&self) -> bool {
        const MOST_SEARCHED: usize = 100;
        let is_outside = |finding: &Finding| finding.span.range.intersect(self.node.range).is_none();
        self.findings.len() <= MOST_SEARCHED && self.findings.iter().all(is_outside)
    }
}

fn relocate(node: &mut Node, from: TextRange, to: TextRange) {
    let ranges = [&mut node.range, &mut node.head].into_iter().chain(node.name.as_mut().map(|(_, range)| range));
    ranges.for_each(|range| *range = *range - from.start() + to.start());
    node.children.iter_mut().for_each(|child| relocate(child, from, to));
}

/// For each of `members`, its earlier version: those at the start and at the end that are alike, or the one between.
fn paired<'e>(members: &[(Placed, Slot)], mut old: Vec<Earlier<'e>>) -> Vec<Option<Earlier<'e>>> {
    let is_same = |(old, (new, _)): &(&Earlier, &(Placed, Slot))| old.is_like(new.raw);
    let mut start = old.iter().zip(members).take_while(is_same).count();
    let end = old[start..].iter().rev().zip(members[start..].iter().rev()).take_while(is_same).count();
    start += usize::from(start + end < old.len().min(members.len()));
    let last = old.split_off(old.len() - end);
    let between = std::iter::repeat_with(|| None).take(members.len() - start - end);
    old.into_iter().take(start).map(Some).chain(between).chain(last.into_iter().map(Some)).collect()
}

/// Reads the `members` of `parent`, each with its place. Only those of the root are shared out among threads.
pub(super) fn read<'a>(
    reader: &mut Reader<'a>,
    parent: xml::Element<'a>,
    members: &[(Placed<'a>, Slot)],
    inherited: Inherited,
    earlier: Option<Earlier>,
) -> Vec<Node> {
    let earlier = paired(members, earlier.map(|earlier| earlier.members(parent)).unwrap_or_default());
    let read =
        |reader: &mut Reader<'a>, (&(member, place), earlier): (&(Placed<'a>, Slot), Option<Earlier>)| match earlier
            .filter(|_| place != Slot::Anything)
        {
            Some(mut earlier) if earlier.is_like(member.raw) && earlier.is_faultless() => {
                let (from, to) = (earlier.node.range, member.raw.node.range());
                if from != to {
                    relocate(&mut earlier.node, from, to);
                }
                earlier.node
            }
            earlier => reader.within(member, |reader, element| {
                part(reader, member, element, Inherited { is_root: false, ..inherited }, (parent, place), earlier)
            }),
        };
    if !inherited.is_root {
        return members.iter().zip(earlier).map(|member| read(reader, member)).collect();
    }
    let shared = &*reader;
    let (nodes, findings): (Vec<_>, Vec<_>) = (members.par_iter().zip(earlier).with_min_len(FEWEST_PER_THREAD))
        .map_init(
            || shared.fork(shared.frame),
            |reader, member| (read(reader, member), std::mem::take(&mut reader.findings)),
        )
        .unzip();
    reader.findings.extend(findings.into_iter().flatten());
    nodes
}
