//! What the author wrote about a component.

use hedgerow_schema::relaxng;
use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Child, Kind, Node, Source, Syntax, TextRange, compact};

/// The text of the `documentation` elements in the annotation, or the RELAX NG pattern or definition, at `range`.
pub(crate) fn of_annotation(source: &Source, range: TextRange) -> String {
    let inward = std::iter::successors(Some(source.root()), |parent| {
        parent.nodes().find(|child| child.range().contains_range(range))
    });
    if source.syntax() == Syntax::Compact {
        let lead = inward.last().and_then(|node| node.nodes().next()).filter(|lead| lead.kind() == Kind::Annotation);
        let lines = lead.into_iter().flat_map(Node::tokens).filter(|token| token.kind() == Kind::Documentation);
        return lines
            .map(|line| format!("{}\n", compact::unescaped(line.text()).trim_start_matches('#').trim()))
            .collect();
    }
    let parts = inward.last().into_iter().flat_map(Node::nodes).filter_map(Element::cast);
    let mut text = String::new();
    parts.filter(|part| part.local_name() == "documentation").for_each(|part| append_text(part, &mut text));
    text
}

fn append_text(element: Element, text: &mut String) {
    for child in element.content() {
        match child {
            Child::Node(node) => Element::cast(node).into_iter().for_each(|inner| append_text(inner, text)),
            Child::Token(token) => match token.kind() {
                Kind::Text | Kind::CData => relaxng::append_text(token, text),
                Kind::Whitespace | Kind::EntityReference => text.push_str(token.text()),
                _ => {}
            },
        }
    }
    text.push(' ');
}

/// The comment just before the declaration that holds `range`.
pub(crate) fn of_declaration(source: &Source, range: TextRange) -> &str {
    let holds = |node: &Node| matches!(node.kind(), Kind::Doctype | Kind::Subset) && node.range().contains_range(range);
    let list = std::iter::successors(Some(source.root()), |parent| parent.nodes().find(holds)).last();
    let before = list.into_iter().flat_map(Node::children).take_while(|child| child.range().end() <= range.start());
    let comment =
        before.filter(|child| child.kind() != Kind::Whitespace).last().filter(|child| child.kind() == Kind::Comment);
    let text =
        comment.map_or("", |comment| source.text()[comment.range()].trim_start_matches("<!--").trim_end_matches("-->"));
    if text.trim_start().starts_with("hedgerow:") { "" } else { text }
}
