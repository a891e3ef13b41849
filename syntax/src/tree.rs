//! Borrowed views of a green tree that know their offsets.
//!
//! Rowan's own cursors allocate per node and cannot cross threads; these are `Copy` and do neither.

use rowan::{GreenNode, GreenNodeData, GreenTokenData, NodeOrToken, TextRange, TextSize};

use crate::Kind;

/// The range between two byte offsets. Files are far smaller than 4 GB.
#[inline]
pub fn span(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}

#[derive(Debug, Clone, Copy)]
pub struct Node<'a> {
    green: &'a GreenNodeData,
    offset: TextSize,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    green: &'a GreenTokenData,
    offset: TextSize,
}

#[derive(Debug, Clone, Copy)]
pub enum Child<'a> {
    Node(Node<'a>),
    Token(Token<'a>),
}

impl<'a> Node<'a> {
    /// A view in which `green` starts at offset zero.
    pub fn root(green: &'a GreenNode) -> Self {
        Self { green, offset: TextSize::new(0) }
    }

    pub fn green(self) -> &'a GreenNodeData {
        self.green
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.green.kind().into()
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.offset, self.green.text_len())
    }

    pub fn children(self) -> impl Iterator<Item = Child<'a>> + Clone {
        let mut next = self.offset;
        self.green.children().map(move |child| {
            let offset = next;
            next += child.text_len();
            match child {
                NodeOrToken::Node(green) => Child::Node(Node { green, offset }),
                NodeOrToken::Token(green) => Child::Token(Token { green, offset }),
            }
        })
    }

    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter_map(Child::as_node)
    }

    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> + Clone {
        self.children().filter_map(Child::as_token)
    }

    #[inline]
    pub fn last_child(self) -> Option<Child<'a>> {
        let last = self.green.children().next_back()?;
        let offset = self.range().end() - last.text_len();
        Some(match last {
            NodeOrToken::Node(green) => Child::Node(Node { green, offset }),
            NodeOrToken::Token(green) => Child::Token(Token { green, offset }),
        })
    }
}

impl<'a> Token<'a> {
    #[inline]
    pub fn kind(self) -> Kind {
        self.green.kind().into()
    }

    #[inline]
    pub fn text(self) -> &'a str {
        self.green.text()
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.offset, self.green.text_len())
    }

    /// The text of a literal without its quotes, and the range of that text.
    pub fn unquoted(self) -> (&'a str, TextRange) {
        let text = self.text();
        let inner = &text[1..text.len() - usize::from(self.kind() == Kind::Literal)];
        (inner, TextRange::at(self.offset + TextSize::new(1), TextSize::of(inner)))
    }
}

impl<'a> Child<'a> {
    #[inline]
    pub fn kind(self) -> Kind {
        match self {
            Self::Node(node) => node.kind(),
            Self::Token(token) => token.kind(),
        }
    }

    #[inline]
    pub fn range(self) -> TextRange {
        match self {
            Self::Node(node) => node.range(),
            Self::Token(token) => token.range(),
        }
    }

    pub fn as_node(self) -> Option<Node<'a>> {
        match self {
            Self::Node(node) => Some(node),
            Self::Token(_) => None,
        }
    }

    pub fn as_token(self) -> Option<Token<'a>> {
        match self {
            Self::Node(_) => None,
            Self::Token(token) => Some(token),
        }
    }
}
