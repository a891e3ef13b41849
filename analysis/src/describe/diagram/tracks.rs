//! Joins pieces of track into rows, columns and loops.

use hedgerow_grammar::Occurs;
use railroad::{Choice, Comment, Empty, LabeledBox, MultiChoice, Node, Optional, Repeat, Sequence, Stack};

use super::pill::{LONGEST_LINE, Line, legible};

/// The width that the curves around a piece take.
pub(super) const MARGIN: i64 = 50;
/// A choice with more branches gets columns.
const TALLEST_COLUMN: usize = 8;

pub(super) type Track = Box<dyn Node>;

pub(super) fn line(text: &str, classes: &'static str) -> Track {
    Box::new(Line { text: legible(&text.replace('`', ""), LONGEST_LINE), classes })
}

fn comment(text: &str) -> Comment {
    Comment::new(legible(&text.replace('`', ""), LONGEST_LINE))
}

pub(super) fn framed(inner: Track, label: &str) -> Track {
    Box::new(LabeledBox::new(inner, comment(label)))
}

pub(super) fn ellipsis(left_out: usize) -> Option<Track> {
    (left_out > 0).then(|| Box::new(comment(&format!("… {left_out} more"))) as Track)
}

/// The loop of a count other than `*` and `+` says how often the body is passed.
pub(super) fn counted(body: Track, occurs: Occurs) -> Track {
    let looped: Track = match occurs {
        Occurs { max: 1, .. } => body,
        Occurs::STAR | Occurs::PLUS => Box::new(Repeat::new(body, Empty)),
        Occurs { min, max: Occurs::UNBOUNDED } => Box::new(Repeat::new(body, comment(&format!("{min} or more")))),
        Occurs { min, max } if min == max => Box::new(Repeat::new(body, comment(&format!("{min} times")))),
        Occurs { min, max } => Box::new(Repeat::new(body, comment(&format!("{min} to {max}")))),
    };
    if occurs.min == 0 { Box::new(Optional::new(looped)) } else { looped }
}

pub(super) fn rows(members: Vec<Track>, width: i64) -> Track {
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

pub(super) fn columns(mut branches: Vec<Track>, width: i64) -> Track {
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
