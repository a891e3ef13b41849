//! Reparses only the definition that an edit lies in.
//!
//! Invariant: the result equals a fresh parse. No token that starts a member can go on with a pattern, so a whole
//! definition with white space on both sides reads the same alone as in its file. Recovery goes by the layout of
//! what follows an error, so a text that has one is parsed whole.

use rowan::{GreenNode, NodeOrToken, TextRange, TextSize};

use super::members::Place;
use super::parser::Parser;
use crate::{Child, Kind, Node};

/// `root` has no errors, `edit` is a range of it, and `text` is the whole text after the edit.
pub(crate) fn reparse(root: Node, edit: TextRange, text: &str) -> Option<GreenNode> {
    let (mut path, mut node) = (Vec::new(), root);
    while matches!(node.kind(), Kind::File | Kind::Division | Kind::Inclusion) {
        let (index, child) = node.children().enumerate().find(|(_, child)| child.range().end() >= edit.end())?;
        path.push((node, index));
        node = child.as_node().filter(|child| child.range().start() <= edit.start())?;
    }
    let &(parent, index) = path.last()?;
    let is_space = |sibling: Option<Child>| sibling.is_none_or(|sibling| sibling.kind() == Kind::Whitespace);
    let before = index.checked_sub(1).and_then(|before| parent.children().nth(before));
    if node.kind() != Kind::Definition || !is_space(before) || !is_space(parent.children().nth(index + 1)) {
        return None;
    }
    let end = TextSize::of(text) - (root.range().end() - node.range().end());
    let fragment = &text[TextRange::new(node.range().start(), end)];
    let parsed = Parser::run(fragment, path.len() - 1, |parser| parser.members(Place::File));
    match &parsed.children[..] {
        [NodeOrToken::Node(only)] if parsed.errors.is_empty() && only.kind() == Kind::Definition.into() => {
            let replace =
                |child, (node, index): &(Node, usize)| node.green().replace_child(*index, NodeOrToken::Node(child));
            Some(path.iter().rfold(only.clone(), replace))
        }
        _ => None,
    }
}
