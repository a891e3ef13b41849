//! Patterns and name classes.

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{self as syntax, Kind, Token, compact};

use super::{Reading, identifier, literal, parts, start_node, tokens, word};
use crate::relaxng::node::{Node, Tag};

/// Folds the two sides of a `-` into one node.
fn exception(written: syntax::Node, mut sides: Vec<Node>) -> Option<Node> {
    let (excepted, mut node) = (sides.pop()?, sides.pop()?);
    let range = excepted.range;
    node.children.push(Node { children: vec![excepted], ..Node::new(Tag::Except, range) });
    Some(Node { range: written.range(), ..node })
}

impl Reading {
    pub(super) fn patterns(&mut self, parent: syntax::Node) -> Vec<Node> {
        let mut patterns = Vec::with_capacity(parts(parent).count());
        patterns.extend(parts(parent).filter_map(|part| self.pattern(part)));
        patterns
    }

    fn pattern(&mut self, written: syntax::Node) -> Option<Node> {
        self.nested(written, |this| this.composite(written))
    }

    fn composite(&mut self, written: syntax::Node) -> Option<Node> {
        let first = tokens(written).next()?;
        let tag = match &*word(first) {
            "-" => return exception(written, self.patterns(written)),
            "(" => return Some(Node { range: written.range(), ..self.patterns(written).pop()? }),
            "," => Tag::Group,
            "|" => Tag::Choice,
            "&" => Tag::Interleave,
            "?" => Tag::Optional,
            "*" => Tag::ZeroOrMore,
            "+" => Tag::OneOrMore,
            _ => return self.primary(written, first),
        };
        Some(Node { children: self.patterns(written), ..Node::new(tag, written.range()) })
    }

    fn primary(&mut self, written: syntax::Node, first: Token) -> Option<Node> {
        let keyword = word(first);
        let mut node = start_node(Tag::named(&keyword), written);
        match &*keyword {
            "element" | "attribute" => {
                let namespace = if node.tag == Tag::Element { self.declared.default } else { Some(Symbol::empty()) };
                let mut parts = parts(written);
                let (names, content) = (parts.next()?, parts.next()?);
                node.head = node.head.cover(names.range());
                node.children = vec![self.name_class(names, namespace)?, self.pattern(content)?];
            }
            "grammar" => node = self.block(node, written),
            "external" => node = self.location(Tag::ExternalRef, written),
            "parent" => {
                (node.tag, node.name) = (Tag::ParentRef, tokens(written).nth(1).map(identifier));
                node.head = node.head.cover(node.name_range());
            }
            _ if first.kind() != Kind::Name || keyword == "string" || keyword == "token" => {
                self.datatype(&mut node, written, first);
            }
            _ if compact::is_keyword(&keyword) => node.children = self.patterns(written),
            _ => (node.tag, node.name) = (Tag::Ref, Some(identifier(first))),
        }
        Some(node)
    }

    fn datatype(&mut self, node: &mut Node, written: syntax::Node, first: Token) {
        if first.kind() != Kind::Literal {
            let name = word(first);
            let (library, local) = match name.split_once(':') {
                Some((prefix, local)) => (self.library(prefix, first.range()), local),
                None => (Some(Symbol::empty()), &*name),
            };
            node.name = Some((Symbol::new(local), first.range()));
            (node.library, node.is_damaged) = (library.unwrap_or(node.library), library.is_none());
        }
        if let Some((text, range)) = literal(written) {
            (node.tag, node.text, node.head) = (Tag::Value, Symbol::new(&text), node.head.cover(range));
            node.namespace = self.declared.default;
            let bound = node.text_prefix().and_then(|prefix| self.declared.namespaces.get(prefix));
            node.text_namespace = bound.map(|namespace| namespace.unwrap_or_else(Symbol::empty));
            return;
        }
        let parameter = |written: syntax::Node| {
            let name = tokens(written).next().map(identifier);
            Some(Node { name, text: Symbol::new(&literal(written)?.0), ..Node::new(Tag::Param, written.range()) })
        };
        (node.tag, node.children) = (Tag::Data, parts(written).filter_map(parameter).collect());
    }

    /// `namespace` is that of a name without a prefix.
    fn name_class(&mut self, written: syntax::Node, namespace: Option<Symbol>) -> Option<Node> {
        let mut children: Vec<_> =
            parts(written).filter_map(|part| self.nested(part, |this| this.name_class(part, namespace))).collect();
        let (first, mut node) = (tokens(written).next()?, start_node(Tag::Name, written));
        match &*word(first) {
            "-" => return exception(written, children),
            "(" => return children.pop(),
            "|" => (node.tag, node.children) = (Tag::Choice, children),
            "*" => node.tag = Tag::AnyName,
            name => match name.split_once(':') {
                Some((prefix, local)) => {
                    self.qualify(&mut node, prefix, first.range());
                    node.tag = if local == "*" { Tag::NsName } else { Tag::Name };
                    node.name = Some((Symbol::new(local), first.range()));
                }
                None => (node.name, node.namespace) = (Some(identifier(first)), namespace),
            },
        }
        Some(node)
    }
}
