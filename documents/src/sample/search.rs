//! Grows a document, and grows again whatever the validator rejects in it.
//!
//! Most documents are valid at once. The rest break what is not regular, such as an assertion. The innermost elements
//! at fault are then grown anew, guided by [`Hints`]. After some tries they are removed, or their parent is grown anew.
//!
//! Invariant: only a document that the validator accepts is given out.
//!
//! Cost: one validation for each round, up to [`MOST_ROUNDS`] or [`MOST_BYTES`].

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use hedgerow_analysis::neutral::ElementId;
use hedgerow_grammar::Symbol;
use hedgerow_schema::datatypes::Dice;
use hedgerow_schema::{Code, Finding, Severity};
use hedgerow_syntax::{TextRange, TextSize};

use super::growth::{Growth, Seed, Variety};
use super::hints::Hints;
use super::mend::mend_with;
use super::obstacle::label;
use super::route::Route;
use super::shrink::{follow_removal, remove_if, shrink};
use super::sizes::{ELEMENT, Size, Sizes};
use super::{Node, Sample};
use crate::validation::Schema;

const MOST_ROUNDS: usize = 2_000;
const MOST_BYTES: usize = 4 << 20;
/// A limit of the validator is dear to reach, and another try seldom gets past it.
const ROUNDS_AT_A_LIMIT: usize = 3;
/// How often the whole document is grown anew for an ID or a key.
const ROOTS_FOR_A_REFERENCE: u64 = 80;
/// A random document aims at so many elements beyond those of a smallest one.
const MODERATE: Range<u64> = 30..90;
/// How many random documents are grown to find one that is not much smaller than that.
const DRAFTS: usize = 8;
const TRIES_BEFORE_REMOVAL: u64 = 5;
/// The most elements that one try adds because hints mention them.
const LARGEST_RESERVE: u64 = 120;

/// The index of an element among its sibling elements, and so on down from the root.
type Path = Vec<usize>;

pub(super) struct Search<'a> {
    sizes: &'a Sizes<'a>,
    route: &'a Route,
    validator: &'a Schema,
    dice: Dice,
    is_random: bool,
    focus: Path,
    /// How often each element has been grown anew.
    tries: BTreeMap<Path, u64>,
    rounds: usize,
    bytes: usize,
}

/// The path of the innermost element that holds an offset. `ranges` has all elements in document order.
fn path_at(ranges: &[Range<usize>], offset: usize) -> Path {
    let (mut path, mut at) = (Vec::new(), 0);
    while let Some(index) = children(ranges, at).position(|child| ranges[child].contains(&offset)) {
        at = children(ranges, at).nth(index).unwrap_or(at);
        path.push(index);
    }
    path
}

fn children(ranges: &[Range<usize>], parent: usize) -> impl Iterator<Item = usize> {
    let next = |&child: &usize| Some(ranges.partition_point(|range| range.start < ranges[child].end));
    let is_inside = move |&child: &usize| ranges.get(child).is_some_and(|range| range.start < ranges[parent].end);
    std::iter::successors(Some(parent + 1).filter(is_inside), move |child| next(child).filter(is_inside))
}

impl<'a> Search<'a> {
    pub(super) fn new(sizes: &'a Sizes, route: &'a Route, validator: &'a Schema, seed: Option<u64>) -> Self {
        let (dice, is_random) = (Dice::new(seed.unwrap_or(0)), seed.is_some());
        Self {
            sizes,
            route,
            validator,
            dice,
            is_random,
            focus: Vec::new(),
            tries: BTreeMap::new(),
            rounds: 0,
            bytes: 0,
        }
    }

    pub(super) fn run(mut self) -> Result<Sample, Box<Finding>> {
        let mut root = self.draft()?;
        let (model, mut first_fault) = (self.sizes.model, None);
        loop {
            let wanted = mend_with(model, &self.sizes.texts, &mut self.dice, &mut root);
            let (faults, ranges) = self.validate(&root);
            let Some(fault) = faults.first() else { return Ok(self.finish(root)) };
            let path_of = |fault: &Finding| path_at(&ranges, fault.span.range.start().into());
            let failure = first_fault.take().unwrap_or_else(|| self.failure(&root, &path_of(fault), fault));
            let is_futile = match fault.code {
                Code::Limit => self.rounds > ROUNDS_AT_A_LIMIT,
                Code::Identity => self.tries.get(&[][..]).is_some_and(|&tries| tries > ROOTS_FOR_A_REFERENCE),
                _ => false,
            };
            if self.is_spent() || is_futile {
                return Err(Box::new(failure));
            }
            first_fault = Some(failure);
            let paths: BTreeSet<_> = faults.iter().map(path_of).collect();
            let holds_another =
                |path: &Path| paths.range(path.clone()..).nth(1).is_some_and(|next| next.starts_with(path));
            let (mut done, mut count) = (Vec::<Path>::new(), faults.len());
            // From the end, so that a removal moves no path that is still to come.
            for path in paths.iter().rev().filter(|path| !holds_another(path)) {
                if !done.iter().any(|outer| path.starts_with(outer)) && !self.do_without(&mut root, path, &mut count) {
                    done.push(self.regrow(&mut root, path, &wanted)?);
                }
            }
        }
    }

    /// Removes an element that stays at fault, if that leaves fewer faults than `count`. Says whether it did.
    fn do_without(&mut self, root: &mut Node, path: &[usize], count: &mut usize) -> bool {
        let is_in_opening = self.route.opening.is_some() && path.len() == self.focus.len();
        if self.tries.get(path) != Some(&TRIES_BEFORE_REMOVAL) || self.focus.starts_with(path) || is_in_opening {
            return false;
        }
        let is_better = |root: &Node| {
            let left = self.validate(root).0.len();
            std::mem::replace(count, left.min(*count)) > left
        };
        let is_removed = remove_if(root, path, is_better);
        if is_removed {
            follow_removal(&mut self.focus, path);
            self.tries.retain(|known, _| {
                known.len() < path.len() || !known.starts_with(&path[..path.len() - 1]) || **known < *path
            });
        }
        is_removed
    }

    /// The errors, and the range of each element.
    fn validate(&mut self, root: &Node) -> (Vec<Finding>, Vec<Range<usize>>) {
        let (text, ranges) = root.write(self.sizes.model);
        (self.rounds, self.bytes) = (self.rounds + 1, self.bytes + text.len());
        let mut faults = self.validator.validate_text(&text).findings;
        faults.retain(|finding| finding.severity == Severity::Error);
        (faults, ranges)
    }

    fn is_spent(&self) -> bool {
        self.rounds >= MOST_ROUNDS || self.bytes > MOST_BYTES
    }

    fn finish(mut self, mut root: Node) -> Sample {
        let mut focus = std::mem::take(&mut self.focus);
        if !self.is_random && !self.tries.is_empty() {
            let keeps_siblings = self.route.opening.is_some();
            shrink(&mut root, &mut focus, keeps_siblings, |root| !self.is_spent() && self.validate(root).0.is_empty());
        }
        let (text, ranges) = root.write(self.sizes.model);
        let at = focus.iter().try_fold(0, |at, &index| children(&ranges, at).nth(index)).unwrap_or(0);
        let [start, end] = [ranges[at].start, ranges[at].end].map(|offset| TextSize::new(offset as u32));
        Sample { text, focus: TextRange::new(start, end), warning: None }
    }

    fn grow(
        &mut self,
        seed: Seed,
        depth: usize,
        variety: Option<Variety>,
        mut spare: Size,
    ) -> Result<Node, Box<Finding>> {
        if seed.is_on_route {
            self.focus.truncate(depth);
        }
        Growth::new(self.sizes, self.route, variety, &mut self.focus).element(seed, depth, &mut spare)
    }

    fn variety(&mut self, appetite: u64, hints: Hints, reserve: Size) -> Option<Variety> {
        let (dice, trust) = (Dice::new(self.dice.between(0, u64::MAX)), [30, 60, 90][self.dice.index(3)]);
        Some(Variety { dice, appetite, hints, trust, reserve })
    }

    fn draft(&mut self) -> Result<Node, Box<Finding>> {
        let seed = Seed { element: self.route.steps[0].element, name: None, is_on_route: true };
        let smallest = self.grow(seed, 0, None, 0)?;
        let least = smallest.descendants().count() as u64;
        let mut best = (0, smallest, self.focus.clone());
        for _ in 0..if self.is_random { DRAFTS } else { 0 } {
            let spare = self.dice.between(MODERATE.start, MODERATE.end) * ELEMENT;
            let variety = self.variety(100, Hints::default(), 0);
            let draft = self.grow(seed, 0, variety, spare)?;
            let count = draft.descendants().count() as u64;
            if count > best.0 {
                best = (count, draft, self.focus.clone());
            }
            if count >= least + MODERATE.start / 2 || count > MODERATE.end {
                break;
            }
        }
        self.focus = best.2;
        Ok(best.1)
    }

    /// Grows an element at fault anew, or an ancestor if that has been tried often enough. Gives the path of that.
    fn regrow(&mut self, root: &mut Node, path: &[usize], wanted: &[Symbol]) -> Result<Path, Box<Finding>> {
        let (line, mut hints) = (root.along(path), Hints::default());
        let mut chosen: Option<(usize, ElementId)> = None;
        for (depth, node) in line.iter().enumerate().rev() {
            let Some(element) = node.declaration else { continue };
            hints.read_element(self.sizes.model, element, node.type_id);
            chosen = Some((depth, element));
            let patience = if !hints.has_tests || depth < path.len() {
                TRIES_BEFORE_REMOVAL + 1
            } else if self.is_random {
                12
            } else {
                60
            };
            if self.tries.get(&path[..depth]).is_none_or(|&tries| tries < patience) {
                break;
            }
        }
        let Some((depth, element)) = chosen else { return Ok(Vec::new()) };
        let (at_fault, path) = (path.len(), path[..depth].to_vec());
        self.tries.retain(|known, _| known.len() == depth || !known.starts_with(&path));
        let tries = *self.tries.entry(path.clone()).and_modify(|tries| *tries += 1).or_insert(1);
        hints.mention(wanted.iter().copied());
        // New elements bring new faults, so the first tries add few.
        let reserve = (tries.pow(2) / 4 + if wanted.is_empty() { 0 } else { 6 }).min(LARGEST_RESERVE);
        let (appetite, spare) = match self.is_random {
            true => (100 / tries.min(4), line[depth].descendants().count().min(MODERATE.end as usize) as u64 / 2),
            false if hints.has_names() && self.dice.chance(70) => (0, self.dice.between(0, 2)),
            false => (self.dice.between(0, (tries * 2).min(100)), self.dice.between(0, tries.min(40))),
        };
        let keeps_children = hints.has_tests && depth == at_fault && self.dice.chance(if tries < 4 { 100 } else { 40 });
        let seed = Seed { element, name: Some(line[depth].name), is_on_route: self.focus.starts_with(&path) };
        let (focus, variety) = (self.focus.clone(), self.variety(appetite, hints, reserve * ELEMENT));
        let mut grown = self.grow(seed, depth, variety, spare * ELEMENT)?;
        if let Some(old) = root.at_mut(&path) {
            if keeps_children && old.type_id == grown.type_id && old.elements().next().is_some() {
                (grown.children, self.focus) = (std::mem::take(&mut old.children), focus);
            }
            *old = grown;
        }
        Ok(path)
    }

    /// A finding in the schema, for one in a document that the user does not get to see.
    fn failure(&self, root: &Node, path: &[usize], fault: &Finding) -> Finding {
        let model = self.sizes.model;
        let element =
            root.along(path).iter().rev().find_map(|node| node.declaration).unwrap_or(self.route.steps[0].element);
        let in_schema = fault.related.iter().map(|related| related.span).find(|span| span.file != fault.span.file);
        let headline = format!("no valid {} was found, and there may be none", label(model, element));
        Finding::error(Code::Limit, in_schema.unwrap_or(model[element].span), headline)
            .with_note(format!("in the smallest attempt, {}", fault.headline))
    }
}
