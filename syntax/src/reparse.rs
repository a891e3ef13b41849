//! Reparses only the run of siblings that an edit touches.
//!
//! Invariant: the result equals a fresh parse. The run starts after complete markup and ends before
//! a `<`, where the lexers carry no state. Recovery that looks further than that marks its error as
//! far-reaching, and one such error, old or new, sends the whole file to the parser.

use rowan::{GreenNode, NodeOrToken, TextRange, TextSize};

use crate::parse::{MOST_ERRORS, Parsed};
use crate::{Child, Kind, Node, Syntax, SyntaxError, compact, dtd, xml};

/// `edit` is a range of the old tree, and `text` is the whole text after the edit.
pub(crate) fn reparse(
    syntax: Syntax,
    root: Node,
    old_errors: &[SyntaxError],
    edit: TextRange,
    text: &str,
) -> Option<(GreenNode, Vec<SyntaxError>)> {
    if old_errors.iter().any(|error| error.is_far_reaching) {
        return None;
    }
    if syntax == Syntax::Compact {
        return Some((compact::reparse(root, edit, text)?, Vec::new()));
    }
    let mut path = Vec::new();
    let mut parent = root;
    while let Some((index, element)) = element_around(parent, edit) {
        path.push((parent, index));
        parent = element;
    }
    let siblings: Vec<Child> = parent.children().collect();
    let content_end = match syntax {
        Syntax::Dtd => siblings.len(),
        _ if path.is_empty() => return None,
        _ => siblings.len() - 1,
    };
    let first = siblings.iter().rposition(|&child| child.range().end() <= edit.start() && is_complete(child))? + 1;
    let after = (first..content_end)
        .find(|&index| siblings[index].range().start() >= edit.end() && opens_markup(siblings[index]));
    let after = after.unwrap_or(content_end);
    let run_end = siblings.get(after).map_or(parent.range().end(), |&child| child.range().start());
    let run = TextRange::new(siblings[first - 1].range().end(), run_end);

    let moved = |offset: TextSize| TextSize::of(text) - (root.range().end() - offset);
    let fragment = &text[TextRange::new(run.start(), moved(run.end()))];
    let Parsed { children, mut errors } = match syntax {
        Syntax::Dtd => dtd::parse_fragment(fragment),
        _ => xml::parse_fragment(fragment, path.len()),
    };
    if errors.iter().any(|error| error.is_far_reaching) || errors.len() + old_errors.len() >= MOST_ERRORS {
        return None;
    }

    errors.iter_mut().for_each(|error| error.range += run.start());
    for error in old_errors.iter().filter(|error| !run.contains(error.range.start())) {
        let shift = |offset: TextSize| if offset >= run.end() { moved(offset) } else { offset };
        let start = shift(error.range.start());
        errors.push(SyntaxError { range: TextRange::at(start, error.range.len()), ..error.clone() });
    }
    errors.sort_by_key(|error| error.range.start());
    let spliced = parent.green().splice_children(first..after, children);
    let green =
        path.iter().rfold(spliced, |child, (node, index)| node.green().replace_child(*index, NodeOrToken::Node(child)));
    Some((green, errors))
}

/// The child element whose content holds the whole edit.
fn element_around(parent: Node<'_>, edit: TextRange) -> Option<(usize, Node<'_>)> {
    let (index, child) = parent.children().enumerate().find(|(_, child)| child.range().end() > edit.end())?;
    let element = child.as_node().filter(|node| node.kind() == Kind::Element)?;
    let (start_tag, end_tag) = (element.children().next()?, element.last_child()?);
    let is_inside = start_tag.range().end() <= edit.start() && edit.end() <= end_tag.range().start();
    (is_inside && start_tag.kind() == Kind::Tag && end_tag.kind() == Kind::EndTag).then_some((index, element))
}

/// Whether the lexer saw the end of this markup without looking at what follows it.
fn is_complete(child: Child) -> bool {
    match child.kind() {
        Kind::Element => child.as_node().and_then(Node::last_child).is_some_and(is_complete),
        kind => matches!(
            kind,
            Kind::Tag | Kind::EndTag | Kind::Comment | Kind::Instruction | Kind::CData | Kind::Declaration
        ),
    }
}

fn opens_markup(child: Child) -> bool {
    matches!(child.kind(), Kind::Element | Kind::Comment | Kind::Instruction | Kind::CData | Kind::Declaration)
}
