//! Elements and attributes as the text has them, before namespaces and entities.

use rowan::TextRange;

use crate::{Child, Kind, Node, Token};

#[derive(Debug, Clone, Copy)]
pub struct Element<'a> {
    pub node: Node<'a>,
    /// The start tag, or the empty-element tag.
    pub tag: Node<'a>,
}

#[derive(Debug, Clone, Copy)]
pub struct Attribute<'a> {
    pub name: &'a str,
    /// The text between the quotes.
    pub value: &'a str,
    pub range: TextRange,
    pub value_range: TextRange,
}

impl<'a> Element<'a> {
    pub fn cast(node: Node<'a>) -> Option<Self> {
        (node.kind() == Kind::Element).then(|| Some(Self { node, tag: node.children().next()?.as_node()? }))?
    }

    /// The name with its prefix.
    pub fn name(self) -> &'a str {
        self.tag.tokens().nth(1).map_or("", Token::text)
    }

    /// The attributes that have a value.
    pub fn attributes(self) -> impl Iterator<Item = Attribute<'a>> + Clone {
        self.tag.nodes().filter_map(|node| {
            let literal =
                node.last_child()?.as_token().filter(|last| matches!(last.kind(), Kind::Literal | Kind::OpenLiteral));
            let (value, value_range) = literal?.unquoted();
            Some(Attribute { name: node.tokens().next()?.text(), value, range: node.range(), value_range })
        })
    }

    /// The name without its prefix.
    pub fn local_name(self) -> &'a str {
        self.name().rsplit(':').next().unwrap_or_default()
    }

    /// The range of `<name`.
    pub fn name_range(self) -> TextRange {
        TextRange::at(self.tag.range().start(), rowan::TextSize::of(self.name()) + rowan::TextSize::new(1))
    }

    /// What stands between the tags.
    pub fn content(self) -> impl Iterator<Item = Child<'a>> {
        self.node.children().skip(1).filter(|child| child.kind() != Kind::EndTag)
    }

    /// Whether the element's own tags are well-formed and match.
    pub fn is_intact(self) -> bool {
        let is_empty = || self.tag.last_child().and_then(Child::as_token).is_some_and(|last| last.text() == "/>");
        self.tag.kind() == Kind::Tag
            && (self.node.last_child().is_some_and(|last| last.kind() == Kind::EndTag) || is_empty())
    }
}
