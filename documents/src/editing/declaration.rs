//! Tells whether the cursor is on an element declaration. It reads only the tree, as it runs on each move.

use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Kind, Node, Source, Syntax, TextRange, TextSize};

/// The name of the element that a schema declares at `offset`, as it is written, and a place inside its head.
pub fn declared_element(source: &Source, offset: TextSize) -> Option<(&str, TextSize)> {
    let holds = |node: &Node| node.range().contains(offset);
    let inward: Vec<_> = std::iter::successors(Some(source.root()), |parent| parent.nodes().find(holds)).collect();
    inward.into_iter().rev().find_map(|node| match source.syntax() {
        Syntax::Xml | Syntax::XmlContent => in_xml(node, offset),
        Syntax::Dtd => in_dtd(node),
        Syntax::Compact => in_compact(source, node, offset),
    })
}

fn in_xml(node: Node<'_>, offset: TextSize) -> Option<(&str, TextSize)> {
    let element =
        Element::cast(node).filter(|one| one.local_name() == "element" && one.tag.range().contains(offset))?;
    let name = element.attributes().find(|attribute| matches!(attribute.name, "name" | "ref"))?;
    Some((name.value, element.name_range().end() - TextSize::new(1)))
}

fn in_dtd(node: Node<'_>) -> Option<(&str, TextSize)> {
    let mut tokens = node.tokens().filter(|token| token.kind() != Kind::Whitespace);
    tokens.next().filter(|keyword| node.kind() == Kind::Declaration && keyword.text() == "<!ELEMENT")?;
    tokens.next().map(|name| (name.text(), name.range().start()))
}

fn in_compact<'s>(source: &'s Source, node: Node, offset: TextSize) -> Option<(&'s str, TextSize)> {
    let keyword = node.tokens().find(|token| token.kind() == Kind::Name).filter(|token| token.text() == "element")?;
    let brace = node.tokens().find(|token| token.text() == "{")?.range().start();
    let is_in_head = keyword.range().start() <= offset && offset <= brace && keyword.range().end() <= brace;
    is_in_head.then(|| (source.text()[TextRange::new(keyword.range().end(), brace)].trim(), keyword.range().start()))
}
