//! Finds the definitions, references and addresses in a member that has a syntax error.

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{self as syntax, Child, Kind, Token, compact};

use super::{identifier, word};
use crate::relaxng::node::{Node, Tag};

/// Collects the tokens that may be any of those, or say what the next one is.
fn collect<'a>(parent: syntax::Node<'a>, found: &mut Vec<Token<'a>>) {
    for child in parent.children() {
        match child {
            _ if matches!(child.kind(), Kind::Whitespace | Kind::Comment | Kind::Annotation | Kind::Parameter) => {}
            Child::Node(node) => collect(node, found),
            Child::Token(token) => found.push(token),
        }
    }
}

/// There is at least one, and all are damaged.
pub(super) fn members(broken: syntax::Node) -> Vec<Node> {
    let mut tokens = Vec::new();
    collect(broken, &mut tokens);
    let word_at = |index: usize| tokens.get(index).map(|&token| word(token)).unwrap_or_default();
    let damaged = |tag, token: Token, name| Node { name, is_damaged: true, ..Node::new(tag, token.range()) };
    let mut members = vec![Node { is_damaged: true, ..Node::new(Tag::Unknown, broken.range()) }];
    for (index, &token) in tokens.iter().enumerate() {
        let (before, own, after) = (word_at(index.wrapping_sub(1)), word(token), word_at(index + 1));
        let is_parameter = index > 0 && tokens.get(index + 2).is_some_and(|value| value.kind() == Kind::Literal);
        let is_defined = index == 0 || (matches!(&*after, "=" | "|=" | "&=") && !is_parameter);
        let address = || Some((Symbol::new(&compact::literal(token.text())), token.range()));
        let node = match (token.kind(), &*before) {
            (Kind::Literal, "include") => damaged(Tag::Include, token, address()),
            (Kind::Literal, "external") => damaged(Tag::ExternalRef, token, address()),
            (Kind::Name, _) if own == "start" && is_defined => damaged(Tag::Start, token, None),
            (Kind::Name, "element" | "attribute" | "namespace" | "datatypes") => continue,
            (Kind::Name, _) if compact::is_keyword(&own) || (after == "=" && !is_defined) => continue,
            (Kind::Name, _) if is_defined => damaged(Tag::Define, token, Some(identifier(token))),
            (Kind::Name, "parent") => damaged(Tag::ParentRef, token, Some(identifier(token))),
            (Kind::Name, _) => damaged(Tag::Ref, token, Some(identifier(token))),
            _ => continue,
        };
        match members.last_mut().filter(|_| matches!(node.tag, Tag::Ref | Tag::ParentRef | Tag::ExternalRef)) {
            Some(owner) => owner.children.push(node),
            None => members.push(Node { range: node.range.cover_offset(broken.range().end()), ..node }),
        }
    }
    members
}
