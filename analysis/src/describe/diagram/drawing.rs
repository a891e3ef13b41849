//! Lays a content model out along a track.
//!
//! Long sequences are wrapped into rows, and long choices into columns. In a large model, the innermost named groups
//! become one box each, and past that the rest of a group does. Particles that compete stay in view.

use hedgerow_grammar::{Occurs, Overlaps, Particle, Term};
use hedgerow_schema::Span;
use hedgerow_schema::model::{ContentModel, Origin, StepKind, Written};
use railroad::{
    Choice, Comment, Empty, LabeledBox, MultiChoice, Node, Optional, Repeat, Sequence, SimpleEnd, SimpleStart, Stack,
    VerticalGrid,
};
use rustc_hash::FxHashMap;

use super::Diagram;
use super::pill::{Line, Pill, legible};
use super::subject::Subject;
use crate::checks::relaxng::wording;
use crate::checks::upa;
use crate::{Loaded, phrases};

/// The width to aim for, and what each level of nesting takes from it.
const WIDTH: i64 = 1_000;
const MARGIN: i64 = 50;
const NARROWEST: i64 = 400;
/// A choice with more branches gets columns.
const TALLEST_COLUMN: usize = 8;
/// With more boxes than this, named groups are folded.
const COMFORTABLE_BOXES: usize = 200;
/// After this many, only competing particles are drawn, and after twice as many nothing is.
const MOST_BOXES: usize = 400;
const MOST_LEVELS: usize = 24;
const MOST_CONFLICTS: usize = 9;
const LONGEST_LABEL: usize = 48;
const LONGEST_LINE: usize = 120;

type Part = Particle<Origin>;
type Track = Box<dyn Node>;

pub(super) fn positions(leaves: &[&Part]) -> FxHashMap<*const Part, usize> {
    leaves.iter().enumerate().map(|(position, &leaf)| (std::ptr::from_ref(leaf), position)).collect()
}

pub(super) fn draw(subject: Subject) -> Diagram {
    let mut lines: Vec<_> = subject.notes.iter().map(|note| line(note, "note")).collect();
    let (track, places) = match &subject.content {
        Ok(model) => {
            let mut drawing = Drawing::new(&subject, model, &mut lines);
            (drawing.track(&model.particle, Level::TOP), drawing.places)
        }
        Err(word) => {
            let pill =
                Pill { label: word.clone(), tooltip: word.clone(), classes: "particle open".to_owned(), place: 0 };
            (Box::new(pill) as Track, vec![subject.locate(subject.span)])
        }
    };
    let track: Track = Box::new(Sequence::new(vec![Box::new(SimpleStart), track, Box::new(SimpleEnd) as Track]));
    let rows = [line(&subject.title, "title"), track].into_iter().chain(lines).collect();
    let mut diagram = railroad::Diagram::new(VerticalGrid::<Track>::new(rows));
    let size = diagram.compute_geometry();
    let label = legible(&format!("The content model of {}", subject.title), LONGEST_LINE);
    let attributes = [("width", size.width.to_string()), ("height", size.height.to_string()), ("aria-label", label)];
    attributes.into_iter().for_each(|(key, value)| _ = diagram.attr(key.to_owned()).or_insert(value));
    Diagram { svg: diagram.to_string(), title: subject.title, places }
}

fn line(text: &str, classes: &'static str) -> Track {
    Box::new(Line { text: legible(&text.replace('`', ""), LONGEST_LINE), classes })
}

fn comment(text: &str) -> Comment {
    Comment::new(legible(&text.replace('`', ""), 2 * LONGEST_LABEL))
}

#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    /// Whether a frame with the name of a group or a base type is around it.
    is_framed: bool,
}

impl Level {
    const TOP: Self = Self { depth: 0, is_framed: false };

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    fn width(self) -> i64 {
        (WIDTH - MARGIN * self.depth as i64).max(NARROWEST)
    }
}

struct Drawing<'d> {
    subject: &'d Subject<'d>,
    model: &'d ContentModel,
    /// For each competing leaf and each group around one, the numbers of the conflicts.
    conflicts: FxHashMap<*const Part, Vec<usize>>,
    /// A group behind more references than this is folded.
    unfolded: usize,
    places: Vec<Span>,
}

impl<'d> Drawing<'d> {
    /// Adds a line for each conflict to `legend`.
    fn new(subject: &'d Subject, model: &'d ContentModel, legend: &mut Vec<Track>) -> Self {
        let overlaps = Overlaps::of(&model.particle);
        let found = upa::conflicts(&overlaps, subject.version());
        let ambiguous =
            found.conflicts.iter().map(|conflict| (upa::summary(conflict), vec![conflict.earlier, conflict.later]));
        let inconsistent = subject.inconsistent.iter().map(|(name, positions)| {
            let leaves = positions.iter().map(|&position| overlaps.leaves()[position]);
            (format!("{} has different types", phrases::tag(*name)), leaves.collect())
        });
        let (mut conflicts, mut count) = (FxHashMap::<_, Vec<_>>::default(), 0);
        for (summary, leaves) in ambiguous.chain(inconsistent) {
            count += 1;
            legend.extend((count <= MOST_CONFLICTS).then(|| line(&format!("[{count}] {summary}"), "note conflict")));
            for leaf in leaves {
                conflicts
                    .entry(std::ptr::from_ref(leaf))
                    .or_default()
                    .extend((count <= MOST_CONFLICTS).then_some(count));
            }
        }
        if count > MOST_CONFLICTS {
            legend.push(line(&format!("… and {} more", count - MOST_CONFLICTS), "note conflict"));
        }
        legend.extend((!found.is_complete).then(|| line("Not all conflicts could be found.", "note conflict")));
        mark_ancestors(&model.particle, &mut conflicts);
        let mut drawing = Self { subject, model, conflicts, unfolded: MOST_LEVELS, places: Vec::new() };
        while drawing.unfolded > drawing.references(&model.particle)
            && drawing.boxes(&model.particle) > COMFORTABLE_BOXES
        {
            drawing.unfolded -= 1;
        }
        drawing
    }

    fn references(&self, part: &Part) -> usize {
        self.model.steps.trail(&part.origin).len()
    }

    fn competes(&self, part: &Part) -> bool {
        self.conflicts.contains_key(&std::ptr::from_ref(part))
    }

    fn is_folded(&self, part: &Part) -> bool {
        part.parts().len() > 1 && self.references(part) > self.unfolded && !self.competes(part)
    }

    fn boxes(&self, part: &Part) -> usize {
        if self.is_folded(part) { 1 } else { part.parts().iter().map(|part| self.boxes(part)).sum::<usize>().max(1) }
    }

    fn pill(&mut self, part: &Part, label: &str, mut tooltip: String, is_open: bool) -> Track {
        let trail = self.model.steps.trail(&part.origin);
        trail.iter().rev().take(4).for_each(|step| tooltip += &format!(", from {}", phrases::step(step)));
        let (mut label, mut classes) = (legible(label, LONGEST_LABEL), "particle".to_owned());
        classes += if is_open { " open" } else { "" };
        if let Some(numbers) = self.conflicts.get(&std::ptr::from_ref(part)) {
            classes += " competing";
            label.extend((!numbers.is_empty()).then(|| format!(" {numbers:?}")));
        }
        self.places.push(self.subject.locate(part.origin.span));
        let tooltip = legible(&tooltip.replace('`', ""), 4 * LONGEST_LINE);
        Box::new(Pill { label, tooltip, classes, place: self.places.len() - 1 })
    }

    fn leaf(&mut self, leaf: &Part) -> Track {
        let (names, is_xsd) = (leaf.names(), matches!(self.subject.loaded, Loaded::Xsd(_)));
        match leaf.origin.written {
            Written::Element { name, .. } if is_xsd && names.listed().nth(1).is_some() => {
                let others: Vec<_> = names.listed().filter(|&it| it != name).map(|it| it.local.to_string()).collect();
                let tooltip = format!("{name} or its substitutes {}", phrases::list(&others, 8));
                self.pill(leaf, &format!("{} +{}", name.local, others.len()), tooltip, false)
            }
            Written::Element { name, .. } => self.pill(leaf, &wording::names(names), name.to_string(), false),
            Written::Wildcard { .. } if !is_xsd => self.pill(leaf, &wording::names(names), phrases::leaf(leaf), true),
            _ => self.pill(leaf, &phrases::leaf(leaf), phrases::leaf(leaf), true),
        }
    }

    fn track(&mut self, part: &'d Part, level: Level) -> Track {
        let trail = self.model.steps.trail(&part.origin);
        let is_framed = |step: &&&_| level.depth > 0 && !level.is_framed && self.is_worth_a_frame(part, step);
        let frame = trail.get(self.references(&self.model.particle)).filter(is_framed).map(|step| phrases::step(step));
        let body = if self.is_folded(part) || (level.depth > MOST_LEVELS && !part.parts().is_empty()) {
            let name = trail.last().map_or("…".to_owned(), |step| phrases::step(step).replace('`', ""));
            let size = part.leaves().len();
            self.pill(part, &format!("{name} ({size})"), phrases::count(size, "particle"), true)
        } else if let Some(frame) = frame {
            Box::new(LabeledBox::new(self.term(part, Level { is_framed: true, ..level.inner() }), comment(&frame)))
        } else {
            self.term(part, level)
        };
        counted(body, part.occurs)
    }

    fn is_worth_a_frame(&self, part: &Part, step: &hedgerow_schema::model::Step) -> bool {
        step.kind != StepKind::Entity && matches!(part.term, Term::Sequence(_)) && self.boxes(part) > 2
    }

    fn term(&mut self, part: &'d Part, level: Level) -> Track {
        let inner = if part.parts().len() == 1 && part.occurs == Occurs::ONCE { level } else { level.inner() };
        let members = self.members(part, inner);
        match part.term {
            Term::Leaf(_) => self.leaf(part),
            Term::Choice(_) if members.is_empty() => self.pill(part, "notAllowed", "nothing matches".to_owned(), true),
            Term::Choice(_) => columns(members, level.width()),
            Term::Interleave(_) if members.len() > 1 => {
                Box::new(LabeledBox::new(rows(members, level.width()), comment("in any order")))
            }
            _ => rows(members, level.width()),
        }
    }

    /// The tracks of a group's parts. A part that only regroups gives those of its own parts.
    fn members(&mut self, group: &'d Part, level: Level) -> Vec<Track> {
        let (mut tracks, mut left_out) = (Vec::new(), 0);
        let mut todo: Vec<_> = group.parts().iter().rev().collect();
        while let Some(part) = todo.pop() {
            let is_alike = std::mem::discriminant(&part.term) == std::mem::discriminant(&group.term);
            let step = self.model.steps.trail(&part.origin).get(self.references(&self.model.particle)).copied();
            let needs_frame = !level.is_framed && step.is_some_and(|step| self.is_worth_a_frame(part, step));
            if part.occurs == Occurs::ONCE
                && (is_alike || part.parts().len() == 1)
                && !self.is_folded(part)
                && !needs_frame
            {
                todo.extend(part.parts().iter().rev());
            } else if self.places.len() >= MOST_BOXES * if self.competes(part) { 2 } else { 1 } {
                left_out += part.leaves().len();
            } else {
                tracks.extend(ellipsis(std::mem::take(&mut left_out)));
                tracks.push(self.track(part, level));
            }
        }
        tracks.extend(ellipsis(left_out));
        tracks
    }
}

fn mark_ancestors(part: &Part, conflicts: &mut FxHashMap<*const Part, Vec<usize>>) -> bool {
    if part.parts().iter().filter(|part| mark_ancestors(part, conflicts)).count() > 0 {
        conflicts.insert(part, Vec::new());
    }
    conflicts.contains_key(&std::ptr::from_ref(part))
}

fn ellipsis(left_out: usize) -> Option<Track> {
    (left_out > 0).then(|| Box::new(comment(&format!("… {left_out} more"))) as Track)
}

/// The loop of a count other than `*` and `+` says how often the body is passed.
fn counted(body: Track, occurs: Occurs) -> Track {
    let looped: Track = match occurs {
        Occurs { max: 1, .. } => body,
        Occurs::STAR | Occurs::PLUS => Box::new(Repeat::new(body, Empty)),
        Occurs { min, max: Occurs::UNBOUNDED } => Box::new(Repeat::new(body, comment(&format!("{min} or more")))),
        Occurs { min, max } if min == max => Box::new(Repeat::new(body, comment(&format!("{min} times")))),
        Occurs { min, max } => Box::new(Repeat::new(body, comment(&format!("{min} to {max}")))),
    };
    if occurs.min == 0 { Box::new(Optional::new(looped)) } else { looped }
}

fn rows(members: Vec<Track>, width: i64) -> Track {
    let (mut rows, mut used) = (Vec::<Vec<Track>>::new(), 0);
    for member in members {
        let own = member.compute_geometry().width + 10;
        match rows.last_mut().filter(|_| used + own <= width) {
            Some(row) => (used, _) = (used + own, row.push(member)),
            None => (used, _) = (own, rows.push(vec![member])),
        }
    }
    let row = |mut row: Vec<Track>| if row.len() == 1 { row.remove(0) } else { Box::new(Sequence::new(row)) };
    let mut rows: Vec<Track> = rows.into_iter().map(row).collect();
    match rows.len() {
        0 => Box::new(Empty),
        1 => rows.remove(0),
        _ => Box::new(Stack::new(rows)),
    }
}

fn columns(mut branches: Vec<Track>, width: i64) -> Track {
    let widths: Vec<_> = branches.iter().map(|branch| branch.compute_geometry().width + MARGIN).collect();
    let total = |height: usize| widths.chunks(height).filter_map(|column| column.iter().max()).sum::<i64>();
    let heights = (1..=widths.len().div_ceil(TALLEST_COLUMN)).rev().map(|count| widths.len().div_ceil(count));
    match heights.into_iter().find(|&height| height < widths.len() && total(height) <= width) {
        None if branches.len() == 1 => branches.remove(0),
        None => Box::new(Choice::new(branches)),
        Some(height) => {
            let mut rest = branches.into_iter();
            Box::new(MultiChoice::new(widths.chunks(height).map(|_| rest.by_ref().take(height).collect()).collect()))
        }
    }
}
