//! Guesses what the author meant when tags do not nest, so that one slip gives one error.

use rowan::TextRange;

use super::lexer::{Lexer, Role};
use super::nesting::Open;
use crate::builder::Green;
use crate::{Kind, SyntaxError, span};

/// What an end tag does.
#[derive(Clone, Copy)]
pub(super) enum Reading<'t> {
    /// It closes the open element at this depth, and any inside that lack their end tags.
    Closes(usize),
    /// It closes the innermost element, under another name.
    Misspelt(Open<'t>),
    Stray,
}

/// Picks the reading under which the end tags that follow still fit.
pub(super) fn read_end_tag<'t>(
    text: &str,
    open: &[Open<'t>],
    name: &str,
    at: usize,
    ahead: Option<Lexer>,
) -> Reading<'t> {
    // Each reading with the number of elements that it leaves open, the likeliest first.
    let mut readings = Vec::new();
    readings.extend(open.iter().rposition(|open| open.name == name).map(|depth| (Reading::Closes(depth), depth)));
    readings.push((Reading::Stray, open.len()));
    if let Some(&innermost) = open.last() {
        let is_aligned = indentation(text, at).is_none_or(|own| Some(own) == indentation(text, innermost.start));
        readings.insert(readings.len() - usize::from(is_aligned), (Reading::Misspelt(innermost), open.len() - 1));
    }
    let Some(mut ahead) = ahead else { return readings[0].0 };
    for closed in 1.. {
        let next = next_unmatched_end_tag(&mut ahead);
        let fits = |&(_, left): &(Reading, usize)| left.checked_sub(closed).map(|depth| open[depth].name) == next;
        if readings.iter().any(fits) {
            readings.retain(fits);
        } else {
            break;
        }
        if readings.len() == 1 || next.is_none() {
            break;
        }
    }
    readings[0].0
}

fn next_unmatched_end_tag<'t>(lexer: &mut Lexer<'t>) -> Option<&'t str> {
    let mut depth = 0usize;
    lexer.find_map(|piece| {
        match piece.role {
            Role::Start(_) => depth += 1,
            Role::End(name) if depth == 0 => return Some(name),
            Role::End(_) => depth -= 1,
            _ => {}
        }
        None
    })
}

/// The width of the white space before `at`, if nothing else stands before it on its line.
fn indentation(text: &str, at: usize) -> Option<usize> {
    let before = text[..at].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with(['\n', '\r'])).then_some(at - before.len())
}

fn name_range(open: Open) -> TextRange {
    span(open.start, open.start + 1 + open.name.len())
}

pub(super) fn misspelling(text: &str, open: Open, end_name: &str, end_tag: TextRange) -> SyntaxError {
    let message = format!("`<{}>` is closed by `</{end_name}>`", open.name);
    // The name that is in use nearby is the one that was meant.
    let nearby = &text[text.floor_char_boundary(open.start.saturating_sub(20_000))..open.start];
    let is_start_at_fault =
        !nearby.contains(&format!("</{}>", open.name)) && nearby.contains(&format!("</{end_name}>"));
    let (range, related) = if is_start_at_fault {
        (name_range(open), (end_tag, "the end tag"))
    } else {
        (end_tag, (name_range(open), "the start tag"))
    };
    SyntaxError { related: Some(related), ..SyntaxError::new(range, message).far_reaching() }
}

/// The range of the start tag of `open`, if it looks like its parent's end tag without the `/`.
pub(super) fn end_tag_without_slash(text: &str, parent: Open, open: Open) -> Option<TextRange> {
    let end = usize::from(name_range(open).end());
    let is_aligned = indentation(text, open.start).is_none_or(|own| Some(own) == indentation(text, parent.start));
    (parent.name == open.name && text[end..].starts_with('>') && is_aligned).then(|| span(open.start, end + 1))
}

/// The child elements among `children`, each with its index and its range.
fn elements(start: usize, children: &[Green]) -> impl Iterator<Item = (usize, TextRange)> {
    let mut at = start;
    children.iter().enumerate().filter_map(move |(index, child)| {
        let range = TextRange::at(span(at, at).start(), child.text_len());
        at = range.end().into();
        (child.kind() == Kind::Element.into()).then_some((index, range))
    })
}

/// `children` starts with the element's start tag.
pub(super) fn missing_end_tag(text: &str, open: Open, children: &[Green]) -> SyntaxError {
    // An unclosed child of the same name takes its parent's end tag, which the indentation gives away.
    let (own, end_tag) = (indentation(text, open.start), format!("</{}>", open.name));
    let thief = elements(open.start, children).map(|(_, range)| range).find(|&range| {
        text[range].ends_with(&end_tag)
            && own.is_some()
            && indentation(text, usize::from(range.end()) - end_tag.len()) == own
            && indentation(text, range.start().into()) != own
    });
    let culprit = thief.map_or(open, |range| Open { start: range.start().into(), ..open });
    SyntaxError::new(name_range(culprit), format!("`<{}>` has no end tag", open.name)).far_reaching()
}

/// How many of `children` belong to an element without an end tag. The rest are its siblings.
pub(super) fn own_children(text: &str, open: Open, before: &[Green], children: &[Green]) -> usize {
    let gap = before.iter().rev().take(4).position(|sibling| sibling.kind() == Kind::Element.into());
    let sibling_start = gap.map(|gap| {
        open.start - before.iter().rev().take(gap + 1).map(|child| usize::from(child.text_len())).sum::<usize>()
    });
    let level = indentation(text, open.start).max(sibling_start.and_then(|start| indentation(text, start)));
    let is_outside = |range: TextRange| {
        level.is_none() || indentation(text, range.start().into()).is_some_and(|own| Some(own) <= level)
    };
    elements(open.start, children).find(|&(_, range)| is_outside(range)).map_or(children.len(), |(index, _)| index)
}
