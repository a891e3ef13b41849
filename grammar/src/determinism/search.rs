//! The bottom-up pass that builds first sets and tails, and notes where two rivals meet.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::flexibility::is_flexible;
use super::layout::{Kind, Layout, NodeId};
use super::rivals::{Contest, RivalIndex};
use crate::{Budget, Occurs, Spent};

/// The search stops at this many pairs. Each gets a witness, and someone has to read it.
pub const MOST_CONFLICTS: usize = 2_000;

/// A moment in the reading of the children.
#[derive(Debug, Clone, Copy)]
pub(super) enum Moment {
    /// Nothing of this node has been read yet.
    Start(NodeId),
    /// This iteration has had enough rounds, and may have another.
    BetweenRounds(NodeId),
    /// Two branches of an interleave have come as far as one leaf node each.
    Both { interleave: NodeId, leaves: [NodeId; 2] },
}

/// How two rivals come to be expected together.
#[derive(Debug, Clone, Copy)]
pub(super) struct Meeting {
    pub(super) moment: Moment,
    /// The node around the moment that has to be able to end there.
    pub(super) ending: Option<NodeId>,
    /// The number of children before the moment; with counters, an estimate.
    distance: u128,
}

/// The meetings by the indexes of the later and the earlier leaf.
pub(super) type Meetings = BTreeMap<(usize, usize), Meeting>;

/// The nearest meeting of each competing pair, and whether the search came to its end.
pub(super) fn meetings(layout: &Layout, contest: &Contest, budget: &mut Budget) -> (Meetings, bool) {
    let mut search = Search { layout, contest, budget, meetings: BTreeMap::new(), visited: Vec::new() };
    let is_complete = search.visit(layout.root(), 0).is_ok();
    (search.meetings, is_complete)
}

#[derive(Default)]
struct Sets {
    first: Vec<usize>,
    tail: Vec<(usize, Meeting)>,
}

struct Search<'s> {
    layout: &'s Layout<'s>,
    contest: &'s Contest<'s>,
    budget: &'s mut Budget,
    meetings: Meetings,
    /// The reachable leaves with rivals so far: index, node and distance.
    visited: Vec<(usize, NodeId, u128)>,
}

fn start(id: NodeId, distance: u128) -> Meeting {
    Meeting { moment: Moment::Start(id), ending: None, distance }
}

impl Search<'_> {
    /// `distance` is the least number of children before the node.
    fn visit(&mut self, id: NodeId, distance: u128) -> Result<Sets, Spent> {
        let node = &self.layout[id];
        let mut sets = match node.kind {
            Kind::Leaf(leaf, _) if self.contest.has_rival(leaf) => {
                self.visited.push((leaf, id, distance));
                Sets { first: vec![leaf], tail: Vec::new() }
            }
            Kind::Leaf(..) => Sets::default(),
            Kind::Sequence => self.sequence(id, distance)?,
            Kind::Choice => self.choice(id, distance)?,
            Kind::Interleave => self.interleave(id, distance)?,
            Kind::Repeat(occurs) => self.iteration(id, occurs, distance)?,
        };
        self.budget.spend(sets.first.len() + sets.tail.len())?;
        match node.shortest {
            None => sets.tail.clear(),
            Some(0) => sets.add_first_to_tail(start(id, distance)),
            Some(_) => {}
        }
        Ok(sets)
    }

    fn sequence(&mut self, id: NodeId, mut distance: u128) -> Result<Sets, Spent> {
        let mut sets = Sets::default();
        let mut pending = RivalIndex::new(self.contest);
        let mut at_start = true;
        for &part in &self.layout[id].children {
            let Sets { first, tail } = self.visit(part, distance)?;
            self.meet(&pending, &first)?;
            if at_start {
                sets.first.extend(first);
            }
            let Some(length) = self.layout[part].shortest else { break };
            if length > 0 {
                at_start = false;
                sets.tail.clear();
                pending = RivalIndex::new(self.contest);
            }
            for &(leaf, meeting) in &tail {
                pending.insert(leaf, Meeting { ending: Some(part), ..meeting });
            }
            sets.tail.extend(tail);
            distance = distance.saturating_add(length);
        }
        Ok(sets)
    }

    fn choice(&mut self, id: NodeId, distance: u128) -> Result<Sets, Spent> {
        let mut sets = Sets::default();
        let mut earlier = RivalIndex::new(self.contest);
        for &branch in &self.layout[id].children {
            let Sets { first, tail } = self.visit(branch, distance)?;
            self.meet(&earlier, &first)?;
            first.iter().for_each(|&leaf| earlier.insert(leaf, start(id, distance)));
            sets.first.extend(first);
            sets.tail.extend(tail);
        }
        Ok(sets)
    }

    fn interleave(&mut self, id: NodeId, distance: u128) -> Result<Sets, Spent> {
        let mut sets = Sets::default();
        let mut earlier = RivalIndex::<(NodeId, u128)>::new(self.contest);
        for &branch in &self.layout[id].children {
            let before = self.visited.len();
            let Sets { first, tail } = self.visit(branch, distance)?;
            let inside = self.visited[before..].to_vec();
            for &(leaf, node, own) in &inside {
                for (rival, (rival_node, theirs)) in earlier.rivals(leaf, self.budget)? {
                    let moment = Moment::Both { interleave: id, leaves: [rival_node, node] };
                    let distance = own.saturating_add(theirs - distance);
                    self.note(leaf, rival, Meeting { moment, ending: None, distance })?;
                }
            }
            inside.into_iter().for_each(|(leaf, node, own)| earlier.insert(leaf, (node, own)));
            // The other branches have to be over as well.
            let others = self.layout[id].shortest.zip(self.layout[branch].shortest).map_or(0, |(all, own)| all - own);
            let delay = |meeting: Meeting| Meeting { distance: meeting.distance.saturating_add(others), ..meeting };
            sets.first.extend(first);
            sets.tail.extend(tail.into_iter().map(|(leaf, meeting)| (leaf, delay(meeting))));
        }
        Ok(sets)
    }

    fn iteration(&mut self, id: NodeId, occurs: Occurs, distance: u128) -> Result<Sets, Spent> {
        let body = self.layout[id].children[0];
        let mut sets = self.visit(body, distance)?;
        let Some(round) = self.layout[body].shortest.filter(|_| occurs.max > 1 && !sets.first.is_empty()) else {
            return Ok(sets);
        };
        let mut pending = RivalIndex::new(self.contest);
        sets.tail.iter().for_each(|&(leaf, meeting)| pending.insert(leaf, Meeting { ending: Some(body), ..meeting }));
        self.meet(&pending, &sets.first)?;
        // A nullable iteration gets its first set into its tail anyway, and sooner.
        if !self.layout[id].is_nullable() && (occurs.min < occurs.max || is_flexible(self.layout, id, body, occurs.max))
        {
            let distance = distance.saturating_add(round.saturating_mul(occurs.min));
            sets.add_first_to_tail(Meeting { moment: Moment::BetweenRounds(id), ending: None, distance });
        }
        Ok(sets)
    }

    fn meet(&mut self, pending: &RivalIndex<Meeting>, first: &[usize]) -> Result<(), Spent> {
        for &leaf in first {
            for (rival, meeting) in pending.rivals(leaf, self.budget)? {
                self.note(leaf, rival, meeting)?;
            }
        }
        Ok(())
    }

    fn note(&mut self, one: usize, other: usize, meeting: Meeting) -> Result<(), Spent> {
        let is_full = self.meetings.len() == MOST_CONFLICTS;
        match self.meetings.entry((one.max(other), one.min(other))) {
            Entry::Vacant(_) if is_full => return Err(Spent),
            Entry::Vacant(slot) => drop(slot.insert(meeting)),
            Entry::Occupied(mut known) if meeting.distance < known.get().distance => drop(known.insert(meeting)),
            Entry::Occupied(_) => {}
        }
        Ok(())
    }
}

impl Sets {
    /// Keeps the nearer meeting for a leaf that is in the tail already.
    fn add_first_to_tail(&mut self, meeting: Meeting) {
        self.tail.extend(self.first.iter().map(|&leaf| (leaf, meeting)));
        self.tail.sort_by_key(|&(leaf, meeting)| (leaf, meeting.distance));
        self.tail.dedup_by_key(|&mut (leaf, _)| leaf);
    }
}
