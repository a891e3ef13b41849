//! Chooses for each conflict the smallest region whose replacement removes it.
//!
//! Invariant: a region has both leaves of a conflict or neither, since no equivalent of the region
//! could settle a conflict with a leaf outside. So replacements are independent of each other. The
//! last region is the whole model, and only its failure proves that no rewrite exists.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::attempt::{Obstacle, Workshop};
use super::tree::{Clash, NodeId, Region};
use super::{Reason, Repair, Replacement, Unrepaired};
use crate::Spent;

/// How many parts to add on the left and on the right of a run, before its whole group is tried.
const MARGINS: [(usize, usize); 8] = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 2), (4, 4), (8, 8), (32, 32)];
/// After a replacement that adds more than this, the loops around it are tried too: one may absorb it.
const MODEST_GROWTH: isize = 4;

type Change<'a, O> = (Region, Replacement<'a, O>);

#[derive(Clone, Copy)]
enum Setback {
    Obstacle(Obstacle),
    Locked(NodeId),
}

impl<'a, O> Workshop<'_, 'a, O> {
    pub(super) fn repair(&mut self) -> Repair<'a, O> {
        let tree = self.tree;
        let (mut changes, mut failures) = (Vec::<Change<O>>::new(), Vec::new());
        let mut obstacles = FxHashMap::default();
        let mut conflicts = self.conflicts.to_vec();
        conflicts.sort_by_key(|&(earlier, later)| later - earlier);
        for clash in conflicts {
            if !tree.can_merge(clash) {
                failures.push((clash, Setback::Obstacle(Obstacle::Clash(clash))));
            } else if !changes.iter().any(|(region, _)| self.is_removed(clash, region)) {
                match self.settle(clash, &changes, &mut obstacles) {
                    Ok(change) => {
                        changes.retain(|(region, _)| !self.absorbs(&change.0, region));
                        changes.push(change);
                    }
                    Err(setback) => failures.push((clash, setback)),
                }
            }
        }
        failures.retain(|&(clash, _)| !changes.iter().any(|(region, _)| self.is_removed(clash, region)));
        failures.sort_by_key(|&((earlier, later), _)| (later, earlier));
        let mut replacements: Vec<_> = changes.into_iter().map(|(_, replacement)| replacement).collect();
        replacements.sort_by_key(Replacement::place);
        Repair { replacements, unrepaired: self.explain(&failures) }
    }

    fn absorbs(&self, larger: &Region, smaller: &Region) -> bool {
        self.tree.span(larger).contains(&self.tree.span(smaller).start)
    }

    fn settle(
        &mut self,
        clash: Clash,
        changes: &[Change<'a, O>],
        obstacles: &mut FxHashMap<Region, Obstacle>,
    ) -> Result<Change<'a, O>, Setback> {
        let mut best: Option<Change<O>> = None;
        let (mut setback, mut is_unsure) = (Setback::Obstacle(Obstacle::Spent), false);
        for region in self.regions(clash, changes).map_err(|Spent| setback)? {
            let is_loop = region.parts.is_none() && self.tree[region.node].particle.occurs.max > 1;
            if best.as_ref().is_some_and(|(_, best)| best.added <= MODEST_GROWTH || !is_loop) {
                continue;
            }
            if let Some(lock) = self.tree.lock(&region) {
                setback = if is_unsure { Setback::Obstacle(Obstacle::Spent) } else { Setback::Locked(lock) };
                continue;
            }
            let outcome = obstacles.get(&region).map_or_else(|| self.replace(&region, changes), |&known| Err(known));
            match outcome {
                Ok(found) if best.as_ref().is_none_or(|(_, best)| found.added < best.added) => {
                    best = Some((region, found))
                }
                Ok(_) => {}
                Err(obstacle) => {
                    is_unsure |= matches!(obstacle, Obstacle::Spent);
                    setback = Setback::Obstacle(obstacle);
                    obstacles.insert(region, obstacle);
                }
            }
        }
        best.ok_or(setback)
    }

    fn replace(&mut self, region: &Region, changes: &[Change<'a, O>]) -> Result<Replacement<'a, O>, Obstacle> {
        let replacement = self.at_each_grain(region, Self::equivalent)?;
        let kept = changes.iter().filter(|(other, _)| !self.absorbs(region, other));
        let together: Vec<_> = kept.map(|(other, change)| (other, change)).chain([(region, &replacement)]).collect();
        if together.len() > 1 {
            self.check_together(&together)?;
        }
        Ok(replacement)
    }

    /// The regions around a conflict, smallest first, that cut through no conflict and no change.
    pub(super) fn regions(&mut self, clash: Clash, changes: &[Change<'a, O>]) -> Result<Vec<Region>, Spent> {
        let tree = self.tree;
        let spans = changes.iter().map(|(region, _)| tree.span(region)).map(|span| (span.start, span.end - 1));
        let ties: Vec<Clash> = self.conflicts.iter().copied().filter(|&tie| tree.can_merge(tie)).chain(spans).collect();
        let mut regions = Vec::new();
        for (node, index) in tree.ancestors(clash.0) {
            let count = tree[node].children.len();
            let Some(core) = self.close(node, index..index + 1, &ties)? else { continue };
            for (left, right) in MARGINS {
                let run = self.close(node, core.start.saturating_sub(left)..count.min(core.end + right), &ties)?;
                let region = Region { node, parts: run.filter(|run| (2..count).contains(&run.len())) };
                if region.parts.is_some() && !regions.contains(&region) {
                    regions.push(region);
                }
            }
            if self.close(node, 0..count, &ties)?.is_some() {
                regions.push(Region { node, parts: None });
            }
        }
        Ok(regions)
    }

    /// Grows a run of the parts of `node` until it cuts no tie. `None` if a tie leaves the node.
    fn close(&mut self, node: NodeId, mut run: Range<usize>, ties: &[Clash]) -> Result<Option<Range<usize>>, Spent> {
        loop {
            self.budget.spend(ties.len())?;
            let span = self.tree.span(&Region { node, parts: Some(run.clone()) });
            let cut = ties.iter().filter(|(one, other)| span.contains(one) != span.contains(other));
            let Some((first, last)) = cut.copied().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else {
                return Ok(Some(run));
            };
            if first <= node || last >= self.tree[node].end {
                return Ok(None);
            }
            let parts_up_to = |id: NodeId| self.tree[node].children.partition_point(|&child| child <= id);
            run = run.start.min(parts_up_to(first) - 1)..run.end.max(parts_up_to(last));
        }
    }

    /// Conflicts that one wider model removes share their entry.
    fn explain(&mut self, failures: &[(Clash, Setback)]) -> Vec<Unrepaired<'a, O>> {
        let mut entries: Vec<(Option<Region>, Unrepaired<O>)> = Vec::new();
        for &(clash, setback) in failures {
            let rivals = self.tree.rivals(clash);
            let covers = |region: &Region| self.is_removed(clash, region);
            if let Some((_, entry)) = entries.iter_mut().find(|(region, _)| region.as_ref().is_some_and(covers)) {
                entry.conflicts.push(rivals);
                continue;
            }
            let (region, reason) = match setback {
                Setback::Locked(lock) => (None, Reason::Locked(self.tree[lock].particle)),
                Setback::Obstacle(Obstacle::Clash(clash)) if !self.tree.can_merge(clash) => {
                    (None, Reason::Unmergeable(self.tree.rivals(clash)))
                }
                Setback::Obstacle(Obstacle::NoneExists) => {
                    let (region, wider) = self.wider(clash).map(|(region, wider)| (region, Box::new(wider))).unzip();
                    (region, Reason::NoneExists { counters_might_help: self.options.has_counters, wider })
                }
                Setback::Obstacle(_) => (None, Reason::Spent),
            };
            entries.push((region, Unrepaired { conflicts: vec![rivals], reason }));
        }
        entries.into_iter().map(|(_, entry)| entry).collect()
    }
}
