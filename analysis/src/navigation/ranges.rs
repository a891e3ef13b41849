//! Folding and selection ranges, which need only a file's tree.

use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Child, Kind, Node, Source, TextRange, TextSize, chars, span};

pub struct Fold {
    pub range: TextRange,
    pub is_comment: bool,
    /// Its last line closes it, and should stay in view.
    pub has_closing_line: bool,
}

/// Everything that can be folded if it spans several lines, outermost first.
pub fn folds(source: &Source) -> Vec<Fold> {
    let mut folds = Vec::new();
    add_folds(source, source.root(), &mut folds);
    folds
}

fn add_folds(source: &Source, parent: Node, folds: &mut Vec<Fold>) {
    // A conditional section of a DTD is a run of siblings.
    let mut sections = Vec::new();
    for child in parent.children() {
        let range = match child.kind() {
            Kind::SectionStart => {
                sections.push(child.range());
                continue;
            }
            Kind::SectionEnd => sections.pop().map_or(child.range(), |start| start.cover(child.range())),
            Kind::Comment | Kind::CData => child.range(),
            Kind::BrokenTag | Kind::Subset => continue,
            _ if child.as_node().is_some() => child.range(),
            _ => continue,
        };
        let Some(last_break) = source.text()[range].rfind(['\r', '\n']) else { continue };
        let last_line = source.text()[range][last_break..].trim_start();
        let has_closing_line = last_line.starts_with("</") || last_line.starts_with([']', '}', ')']);
        folds.push(Fold { range, is_comment: child.kind() == Kind::Comment, has_closing_line });
        let inner = child
            .as_node()
            .into_iter()
            .flat_map(|node| node.nodes().filter(|inner| inner.kind() == Kind::Subset).chain([node]));
        inner.for_each(|node| add_folds(source, node, folds));
    }
}

/// Ever larger ranges around an offset, from the word under it to the whole file.
pub fn selection(source: &Source, offset: TextSize) -> Vec<TextRange> {
    let path = std::iter::successors(Some(Child::Node(source.root())), |parent| {
        parent.as_node()?.children().find(|child| child.range().contains(offset))
    });
    let path: Vec<_> = path.collect();
    let mut ranges: Vec<_> =
        path.iter().filter(|child| child.kind() != Kind::Whitespace).map(|child| child.range()).collect();
    let element = path.iter().rev().find_map(|child| Element::cast(child.as_node()?));
    for attribute in element.into_iter().flat_map(Element::attributes).filter(|it| it.range.contains(offset)) {
        let quoted = TextRange::new(attribute.value_range.start() - TextSize::new(1), attribute.range.end());
        ranges.push(attribute.range);
        ranges.extend([quoted, attribute.value_range].into_iter().filter(|_| quoted.contains(offset)));
    }
    let literal = path.last().and_then(|last| last.as_token()).filter(|token| token.kind() == Kind::Literal);
    ranges.extend(literal.map(|literal| literal.unquoted().1));
    let (before, after) = source.text().split_at(offset.into());
    ranges.push(span(before.trim_end_matches(chars::is_name_char).len(), before.len() + chars::name_chars_len(after)));

    let mut nested: Vec<TextRange> = Vec::new();
    for range in ranges {
        if nested.last().is_none_or(|outer| outer.contains_range(range) && *outer != range && !range.is_empty()) {
            nested.push(range);
        }
    }
    nested.reverse();
    nested
}
