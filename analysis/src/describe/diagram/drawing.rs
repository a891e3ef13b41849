//! Lays a content model out along a track.
//!
//! Long sequences are wrapped into rows, and long choices into columns. In a large model, the innermost named groups
//! become one box each, and past that the rest of a group does. Particles that compete stay in view.

use hedgerow_grammar::{Occurs, Particle, Term};
use hedgerow_schema::Span;
use hedgerow_schema::model::{ContentModel, Origin, StepKind, Written};
use railroad::{Node, Sequence, SimpleEnd, SimpleStart, VerticalGrid};

use super::Diagram;
use super::conflicts::Conflicts;
use super::pill::{LONGEST_LABEL, LONGEST_LINE, Pill, legible};
use super::subject::Subject;
use super::tracks::{MARGIN, Track, columns, counted, ellipsis, framed, line, rows};
use crate::checks::relaxng::wording;
use crate::{Loaded, phrases};

/// The width to aim for. Each level of nesting takes a margin from it.
const WIDTH: i64 = 1_000;
const NARROWEST: i64 = 400;
/// With more boxes than this, named groups are folded.
const COMFORTABLE_BOXES: usize = 200;
/// After this many, only competing particles are drawn, and after twice as many nothing is.
const MOST_BOXES: usize = 400;
const MOST_LEVELS: usize = 24;

type Part = Particle<Origin>;

pub(super) fn draw(subject: Subject) -> Diagram {
    let mut lines: Vec<_> = subject.notes.iter().map(|note| line(note, "note")).collect();
    let (track, places) = match &subject.content {
        Ok(model) => {
            let mut drawing = Drawing::new(&subject, model);
            lines.extend(drawing.conflicts.legend.iter().map(|text| line(text, "note conflict")));
            (drawing.track(&model.particle, Level::TOP, None), drawing.places)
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

#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    /// Whether it is inside a group or a base type that the model refers to.
    is_named: bool,
}

impl Level {
    const TOP: Self = Self { depth: 0, is_named: false };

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
    conflicts: Conflicts,
    /// A group behind more references than this is folded.
    unfolded: usize,
    places: Vec<Span>,
}

impl<'d> Drawing<'d> {
    fn new(subject: &'d Subject, model: &'d ContentModel) -> Self {
        let conflicts = Conflicts::of(subject, model);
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
        self.conflicts.at(part).is_some()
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
        if let Some(numbers) = self.conflicts.at(part) {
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

    /// `frame` is the name to draw around it.
    fn track(&mut self, part: &'d Part, level: Level, frame: Option<String>) -> Track {
        let level = Level { is_named: self.references(part) > self.references(&self.model.particle), ..level };
        let body = if self.is_folded(part) || (level.depth > MOST_LEVELS && !part.parts().is_empty()) {
            let trail = self.model.steps.trail(&part.origin);
            let name = trail.last().map_or("…".to_owned(), |step| phrases::step(step).replace('`', ""));
            let size = part.leaves().len();
            self.pill(part, &format!("{name} ({size})"), phrases::count(size, "particle"), true)
        } else if let Some(frame) = frame {
            framed(self.term(part, level.inner()), &frame)
        } else {
            self.term(part, level)
        };
        counted(body, part.occurs)
    }

    /// The outermost groups and base types that a sequence is made of get their names.
    fn frame(&self, part: &Part, group: &Part, level: Level) -> Option<String> {
        let step = *self.model.steps.trail(&part.origin).get(self.references(&self.model.particle))?;
        let may_have_one = !level.is_named && matches!(group.term, Term::Sequence(_)) && step.kind != StepKind::Entity;
        (may_have_one && self.boxes(part) > 2).then(|| phrases::step(step))
    }

    fn term(&mut self, part: &'d Part, level: Level) -> Track {
        let inner = if part.parts().len() == 1 && part.occurs == Occurs::ONCE { level } else { level.inner() };
        let members = self.members(part, inner);
        match part.term {
            Term::Leaf(_) => self.leaf(part),
            Term::Choice(_) if members.is_empty() => self.pill(part, "notAllowed", "nothing matches".to_owned(), true),
            Term::Choice(_) => columns(members, level.width()),
            Term::Interleave(_) if members.len() > 1 => framed(rows(members, level.width()), "in any order"),
            _ => rows(members, level.width()),
        }
    }

    /// The tracks of a group's parts. A part that only regroups gives those of its own parts.
    fn members(&mut self, group: &'d Part, level: Level) -> Vec<Track> {
        let (mut tracks, mut left_out) = (Vec::new(), 0);
        let mut todo: Vec<_> = group.parts().iter().rev().collect();
        while let Some(part) = todo.pop() {
            let is_alike = std::mem::discriminant(&part.term) == std::mem::discriminant(&group.term);
            let (only_regroups, frame) = (is_alike || part.parts().len() == 1, self.frame(part, group, level));
            if part.occurs == Occurs::ONCE && only_regroups && !self.is_folded(part) && frame.is_none() {
                todo.extend(part.parts().iter().rev());
            } else if self.places.len() >= MOST_BOXES * if self.competes(part) { 2 } else { 1 } {
                left_out += part.leaves().len();
            } else {
                tracks.extend(ellipsis(std::mem::take(&mut left_out)));
                tracks.push(self.track(part, level, frame));
            }
        }
        tracks.extend(ellipsis(left_out));
        tracks
    }
}
