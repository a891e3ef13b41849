//! What the author wrote about a component.

use hedgerow_syntax::reference::{self, Reference};
use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Child, Kind, Node, Source, TextRange};

/// The text of the `documentation` elements in the annotation at `range`.
pub(super) fn of_annotation(source: &Source, range: TextRange) -> String {
    let inward = std::iter::successors(Some(source.root()), |parent| {
        parent.nodes().find(|child| child.range().contains_range(range))
    });
    let parts = inward.last().into_iter().flat_map(Node::nodes).filter_map(Element::cast);
    let mut text = String::new();
    parts
        .filter(|part| part.name().rsplit(':').next() == Some("documentation"))
        .for_each(|part| append_text(part, &mut text));
    text
}

fn append_text(element: Element, text: &mut String) {
    for child in element.content() {
        match child {
            Child::Node(node) => Element::cast(node).into_iter().for_each(|inner| append_text(inner, text)),
            Child::Token(token) => match token.kind() {
                Kind::Text => append_unescaped(token.text(), text),
                Kind::Whitespace | Kind::EntityReference => text.push_str(token.text()),
                Kind::CData => text.push_str(&token.text()["<![CDATA[".len()..token.text().len() - "]]>".len()]),
                _ => {}
            },
        }
    }
    text.push(' ');
}

fn append_unescaped(mut rest: &str, text: &mut String) {
    while let Some(at) = rest.find('&') {
        let (c, length) = match reference::read(&rest[at..]) {
            Ok((Reference::Character(c) | Reference::Predefined(c), length)) => (c, length),
            _ => ('&', 1),
        };
        text.push_str(&rest[..at]);
        text.push(c);
        rest = &rest[at + length..];
    }
    text.push_str(rest);
}

/// The comment just before the declaration that holds `range`.
pub(super) fn of_declaration(source: &Source, range: TextRange) -> &str {
    let holds = |node: &Node| matches!(node.kind(), Kind::Doctype | Kind::Subset) && node.range().contains_range(range);
    let list = std::iter::successors(Some(source.root()), |parent| parent.nodes().find(holds)).last();
    let before = list.into_iter().flat_map(Node::children).take_while(|child| child.range().end() <= range.start());
    let comment =
        before.filter(|child| child.kind() != Kind::Whitespace).last().filter(|child| child.kind() == Kind::Comment);
    let text =
        comment.map_or("", |comment| source.text()[comment.range()].trim_start_matches("<!--").trim_end_matches("-->"));
    if text.trim_start().starts_with("hedgerow:") { "" } else { text }
}
