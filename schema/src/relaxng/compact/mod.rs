//! Reads the compact syntax as the nodes that its XML form would have.

mod annotations;
mod declarations;
mod patterns;
mod salvage;

use std::borrow::Cow;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{self as syntax, Kind, Source, TextRange, Token, compact};

use super::node::{Node, Tag};
use super::simplify::too_deep;
use crate::files::FileId;
use crate::{Code, Finding, Limits, Span};
use declarations::Declarations;

struct Reading {
    file: FileId,
    declared: Declarations,
    /// The brackets around what is being read.
    depth: usize,
    limits: Limits,
    findings: Vec<Finding>,
}

pub(super) fn read(file: FileId, source: &Source, limits: Limits) -> (Node, Vec<Finding>) {
    let mut reading = Reading { file, declared: Declarations::default(), depth: 0, limits, findings: Vec::new() };
    let root = source.root();
    reading.declarations(root);
    reading.check_annotations(root);
    let node = match root.nodes().find(|node| node.kind() == Kind::Body) {
        Some(body) => reading.body(body),
        None => {
            let first = root.nodes().next().and_then(|first| tokens(first).next());
            let head = first.map_or(TextRange::default(), Token::range);
            Node { head, children: reading.members(root), ..Node::new(Tag::Grammar, root.range()) }
        }
    };
    (node, reading.findings)
}

/// The tokens of a node that are neither white space nor comments.
fn tokens(node: syntax::Node<'_>) -> impl Iterator<Item = Token<'_>> + Clone {
    node.tokens().filter(|token| !matches!(token.kind(), Kind::Whitespace | Kind::Comment))
}

/// The nodes in a node that are not annotations.
fn parts(node: syntax::Node<'_>) -> impl Iterator<Item = syntax::Node<'_>> {
    node.nodes().filter(|part| part.kind() != Kind::Annotation)
}

fn word(token: Token<'_>) -> Cow<'_, str> {
    compact::unescaped(token.text())
}

/// A name without the backslash that keeps it from being a keyword.
fn identifier(token: Token) -> (Symbol, TextRange) {
    (Symbol::new(word(token).trim_start_matches('\\')), token.range())
}

/// The segments of the one literal among the tokens of a node, joined.
fn literal(node: syntax::Node) -> Option<(String, TextRange)> {
    let segments = tokens(node).filter(|token| token.kind() == Kind::Literal);
    let range = segments.clone().map(Token::range).reduce(TextRange::cover)?;
    Some((segments.map(|segment| compact::literal(segment.text())).collect(), range))
}

/// A node for `written`, with its first token as its head.
fn start_node(tag: Tag, written: syntax::Node) -> Node {
    let is_documented = written.nodes().next().is_some_and(|first| first.kind() == Kind::Annotation);
    let head = tokens(written).next().map_or(written.range(), Token::range);
    Node { head, is_documented, ..Node::new(tag, written.range()) }
}

impl Reading {
    fn span(&self, range: TextRange) -> Span {
        Span::in_file(self.file, range)
    }

    fn fault(&mut self, range: TextRange, headline: impl Into<String>) {
        self.findings.push(Finding::error(Code::Structure, self.span(range), headline));
    }

    /// Runs `read` on a node that may have brackets, unless too many are around it.
    fn nested(&mut self, written: syntax::Node, read: impl FnOnce(&mut Self) -> Option<Node>) -> Option<Node> {
        let nesting = self.limits.nesting;
        if self.depth > nesting {
            let node = Node { is_damaged: true, ..start_node(Tag::Unknown, written) };
            self.findings.push(too_deep(self.span(node.head), format!("brackets nest more than {nesting} deep here")));
            return Some(node);
        }
        let level = usize::from(matches!(written.kind(), Kind::Primary | Kind::Division | Kind::Inclusion));
        self.depth += level;
        let node = read(self);
        self.depth -= level;
        node
    }

    fn members(&mut self, parent: syntax::Node) -> Vec<Node> {
        let mut members = Vec::new();
        for member in parent.nodes() {
            match member.kind() {
                Kind::Definition => members.extend(self.definition(member)),
                Kind::Division => {
                    members.extend(self.nested(member, |this| Some(this.block(start_node(Tag::Div, member), member))))
                }
                Kind::Inclusion => {
                    let include = self.location(Tag::Include, member);
                    members.extend(self.nested(member, |this| Some(this.block(include, member))));
                }
                Kind::BrokenDeclaration => members.extend(salvage::members(member)),
                _ => {}
            }
        }
        members
    }

    fn block(&mut self, node: Node, written: syntax::Node) -> Node {
        let has = |brace: &str| tokens(written).any(|token| word(token) == brace);
        Node { is_damaged: node.is_damaged || has("{") != has("}"), children: self.members(written), ..node }
    }

    fn definition(&mut self, written: syntax::Node) -> Option<Node> {
        let mut words = tokens(written);
        let (name, method) = (words.next()?, words.next()?);
        let mut node = start_node(if word(name) == "start" { Tag::Start } else { Tag::Define }, written);
        node.name = (node.tag == Tag::Define).then(|| identifier(name));
        node.combine = match &*word(method) {
            "|=" => Some(Tag::Choice),
            "&=" => Some(Tag::Interleave),
            _ => None,
        };
        node.children = self.patterns(written);
        Some(node)
    }

    fn location(&mut self, tag: Tag, written: syntax::Node) -> Node {
        let mut node = start_node(tag, written);
        node.name = literal(written).map(|(address, range)| (Symbol::new(&address), range));
        node.namespace = self.declared.default;
        // The names are the keyword, `inherit` and the prefix.
        if let Some(prefix) = tokens(written).filter(|token| token.kind() == Kind::Name).nth(2) {
            self.qualify(&mut node, identifier(prefix).0.as_str(), prefix.range());
        }
        node
    }

    fn body(&mut self, body: syntax::Node) -> Node {
        let node = self.patterns(body).pop().unwrap_or_else(|| Node::new(Tag::Unknown, body.range()));
        let annotations = |owner| syntax::Node::nodes(owner).filter(|part| part.kind() == Kind::Annotation);
        // A value cannot hold elements, so those that annotate it become its siblings.
        let has_elements = |lead: &syntax::Node| {
            lead.children().any(|child| matches!(child.kind(), Kind::AnnotationElement | Kind::Documentation))
        };
        let beside_value = parts(body).filter(|_| node.tag == Tag::Value).flat_map(annotations).filter(has_elements);
        if let Some(annotation) = annotations(body).chain(beside_value).next() {
            self.fault(
                annotation.range(),
                "this annotation would stand beside the root of the schema, where XML has no room for it",
            );
        }
        node
    }
}
