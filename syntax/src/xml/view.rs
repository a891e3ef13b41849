//! Elements and attributes as the text has them, before namespaces and entities.

use rowan::TextRange;

use crate::{Child, Kind, Node, Token, chars, span};

#[derive(Debug, Clone, Copy)]
pub struct Element<'a> {
    pub node: Node<'a>,
    /// The start tag, or the empty-element tag.
    pub tag: Child<'a>,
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
    #[inline]
    pub fn cast(node: Node<'a>) -> Option<Self> {
        (node.kind() == Kind::Element).then(|| Some(Self { node, tag: node.children().next()? }))?
    }

    /// The name with its prefix.
    #[inline]
    pub fn name(self) -> &'a str {
        match self.tag {
            Child::Token(tag) => &tag.text()[1..=chars::name_chars_len(&tag.text()[1..])],
            Child::Node(tag) => tag.tokens().nth(1).map_or("", Token::text),
        }
    }

    /// The attributes that have a value.
    pub fn attributes(self) -> impl Iterator<Item = Attribute<'a>> + Clone {
        self.name_and_attributes().1
    }

    /// Both, for the cost of one.
    pub fn name_and_attributes(self) -> (&'a str, impl Iterator<Item = Attribute<'a>> + Clone) {
        let name = self.name();
        let (mut at, mut parts) = (1 + name.len(), self.tag.as_node().map(Node::nodes));
        let next = move || match self.tag {
            Child::Token(tag) => Attribute::in_whole_tag(tag, &mut at),
            Child::Node(_) => parts.as_mut()?.find_map(Attribute::in_broken_tag),
        };
        (name, std::iter::from_fn(next))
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
    #[inline]
    pub fn is_intact(self) -> bool {
        self.tag.as_token().is_some_and(|tag| {
            tag.text().ends_with("/>") || self.node.last_child().is_some_and(|last| last.kind() == Kind::EndTag)
        })
    }

    /// Whether its start tag lacks the `>`.
    pub fn is_unfinished(self) -> bool {
        let is_closer = |last: Token| last.kind() == Kind::Punctuation && last.text().ends_with('>');
        self.tag.as_node().is_some_and(|tag| !tag.last_child().and_then(Child::as_token).is_some_and(is_closer))
    }
}

impl<'a> Attribute<'a> {
    /// The next one from the offset `at` in the tag, which then moves past it.
    fn in_whole_tag(tag: Token<'a>, at: &mut usize) -> Option<Self> {
        let (text, bytes) = (tag.text(), tag.text().as_bytes());
        let start = *at + chars::space_len(&text[*at..]);
        let name = Some(&text[start..start + chars::name_chars_len(&text[start..])]).filter(|name| !name.is_empty())?;
        let after_name = start + name.len();
        let quote = after_name + bytes[after_name..].iter().position(|byte| matches!(byte, b'"' | b'\''))?;
        let end = quote + 1 + memchr::memchr(bytes[quote], &bytes[quote + 1..])?;
        *at = end + 1;
        let range = |start, end| span(start, end) + tag.range().start();
        Some(Self { name, value: &text[quote + 1..end], range: range(start, *at), value_range: range(quote + 1, end) })
    }

    fn in_broken_tag(node: Node<'a>) -> Option<Self> {
        let literal =
            node.last_child()?.as_token().filter(|last| matches!(last.kind(), Kind::Literal | Kind::OpenLiteral));
        let (value, value_range) = literal?.unquoted();
        Some(Self { name: node.tokens().next()?.text(), value, range: node.range(), value_range })
    }
}
