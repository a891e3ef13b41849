//! Parses a large well-formed document on all cores.
//!
//! The text is cut before some tags. Each stretch folds the elements that lie wholly in it, and one more pass folds
//! the rest.
//!
//! Invariant: the result equals that of the serial parser. A cut inside a comment or its like leaves that unclosed,
//! and at any error the whole text goes to the serial parser, which alone recovers.

use rayon::prelude::*;

use super::lexer::{Lexer, Role};
use super::nesting::element;
use crate::builder::Green;
use crate::{MAX_DEPTH, chars};

const SHORTEST_STRETCH: usize = 48 << 10;
const MOST_STRETCHES: usize = 16;
/// So that all stretches together stay within the limit.
const DEEPEST_IN_A_STRETCH: usize = MAX_DEPTH / (MOST_STRETCHES + 1);

/// Siblings, and the tags among them that have no partner, each with its index.
#[derive(Default)]
struct Stretch<'t> {
    children: Vec<Green>,
    loose: Vec<(usize, Role<'t>)>,
}

impl<'t> Stretch<'t> {
    fn fold(pieces: impl Iterator<Item = (Role<'t>, Green)>) -> Option<Self> {
        let Self { mut children, mut loose } = Self::default();
        for (role, green) in pieces {
            children.push(if matches!(role, Role::Empty) { element([green]) } else { green });
            match (role, loose.last()) {
                (Role::Empty | Role::Other, _) => {}
                (Role::End(name), Some(&(index, Role::Start(open)))) => {
                    loose.pop().filter(|_| name == open)?;
                    let folded = element(children.drain(index..));
                    children.push(folded);
                }
                _ if loose.len() >= DEEPEST_IN_A_STRETCH => return None,
                _ => loose.push((children.len() - 1, role)),
            }
        }
        Some(Self { children, loose })
    }

    fn into_pieces(self) -> impl Iterator<Item = (Role<'t>, Green)> {
        let mut loose = self.loose.into_iter().peekable();
        let with_role =
            move |(index, green)| (loose.next_if(|tag| tag.0 == index).map_or(Role::Other, |tag| tag.1), green);
        self.children.into_iter().enumerate().map(with_role)
    }
}

/// The children of the file. `None` if it is too small to gain by this, or has an error.
pub(super) fn parse(text: &str) -> Option<Vec<Green>> {
    let count = Some((text.len() / SHORTEST_STRETCH).min(MOST_STRETCHES)).filter(|&count| count > 1)?;
    let cuts = (1..count).filter_map(|index| cut_after(text, index * (text.len() / count)));
    let bounds: Vec<_> = [0].into_iter().chain(cuts).chain([text.len()]).collect();
    let stretches = bounds.par_windows(2).map(|bounds| {
        let own = &text[..bounds[1]];
        let mut lexer = if bounds[0] == 0 { Lexer::at_file_start(own) } else { Lexer::inside_file(own, bounds[0]) };
        let pieces = std::iter::from_fn(|| lexer.next().filter(|_| lexer.errors.is_empty()));
        Stretch::fold(pieces.map(|piece| (piece.role, piece.green))).filter(|_| lexer.errors.is_empty())
    });
    let whole = Stretch::fold(stretches.collect::<Option<Vec<_>>>()?.into_iter().flat_map(Stretch::into_pieces))?;
    whole.loose.is_empty().then_some(whole.children)
}

/// The offset of the next start tag, as far as the text nearby shows.
fn cut_after(text: &str, from: usize) -> Option<usize> {
    const NEARBY: usize = 8 << 10;
    let nearby = &text.as_bytes()[from..text.len().min(from + NEARBY)];
    let find = |marker: &str| memchr::memmem::find(nearby, marker.as_bytes());
    // Schemas hold markup that is commented out.
    let from = from + find("-->").filter(|&end| find("<!--").is_none_or(|start| end < start)).unwrap_or(0);
    let mut brackets = memchr::memchr_iter(b'<', &text.as_bytes()[from..]).map(|found| from + found);
    let first = brackets.find(|&at| text[at + 1..].starts_with(chars::is_name_start))?;
    let before = &text.as_bytes()[from..first];
    (first - from < NEARBY && memchr::memmem::find(before, b"<!--").is_none()).then_some(first)
}
