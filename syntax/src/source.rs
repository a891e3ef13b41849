//! One version of a file: its text, its tree and its errors.

use std::sync::OnceLock;

use rowan::{GreenNode, TextRange, TextSize};

use crate::lines::Lines;
use crate::parse::Parsed;
use crate::{Columns, Decoded, Kind, Node, Position, SyntaxError, chars, compact, dtd, reparse, xml};

/// Which parser reads a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Syntax {
    Xml,
    /// What an element can hold: the replacement text of a general entity.
    XmlContent,
    Dtd,
    /// The compact syntax of RELAX NG.
    Compact,
}

/// An immutable parsed text. The tree's text is exactly this text.
#[derive(Debug)]
pub struct Source {
    syntax: Syntax,
    text: String,
    green: GreenNode,
    /// Sorted by position.
    errors: Vec<SyntaxError>,
    /// A fault of the encoding, or else the first character that XML forbids.
    character_error: Option<SyntaxError>,
    lines: OnceLock<Lines>,
}

fn illegal_character(text: &str) -> Option<SyntaxError> {
    let (at, c) = chars::first_illegal(text)?;
    Some(SyntaxError::at(at, at + c.len_utf8(), chars::illegal_message(c)))
}

impl Source {
    pub fn parse(syntax: Syntax, text: String) -> Self {
        let Parsed { children, mut errors } = match syntax {
            Syntax::Xml => xml::parse_document(&text),
            Syntax::XmlContent => xml::parse_entity(&text),
            Syntax::Dtd => dtd::parse_file(&text),
            Syntax::Compact => compact::parse_file(&text),
        };
        errors.sort_by_key(|error| error.range.start());
        let green = GreenNode::new(Kind::File.into(), children);
        Self { syntax, character_error: illegal_character(&text), text, green, errors, lines: OnceLock::new() }
    }

    pub fn parse_decoded(syntax: Syntax, decoded: Decoded) -> Self {
        let mut source = Self::parse(syntax, decoded.text);
        if decoded.error.is_some() {
            source.character_error = decoded.error;
            // That nothing could be decoded does not also make it an empty file.
            source.errors.retain(|_| !source.text.is_empty());
        }
        source
    }

    /// The text with `range` replaced. It shares every subtree that the edit cannot have changed.
    ///
    /// `range` has to lie on character boundaries, as [`Self::offset`] gives them.
    pub fn edited(&self, range: TextRange, inserted: &str) -> Self {
        let text = [&self.text[..range.start().into()], inserted, &self.text[range.end().into()..]].concat();
        let lines = self.lines.get().map(|lines| lines.edited(&text, range, inserted.len()));
        let lines = lines.map_or_else(OnceLock::new, OnceLock::from);
        let Some((green, errors)) = reparse::reparse(self.syntax, self.root(), &self.errors, range, &text) else {
            return Self { lines, ..Self::parse(self.syntax, text) };
        };
        let is_still_clean = self.character_error.is_none() && chars::first_illegal(inserted).is_none();
        let character_error = if is_still_clean { None } else { illegal_character(&text) };
        Self { syntax: self.syntax, text, green, errors, character_error, lines }
    }

    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn root(&self) -> Node<'_> {
        Node::root(&self.green)
    }

    pub fn errors(&self) -> impl Iterator<Item = &SyntaxError> {
        self.character_error.iter().chain(&self.errors)
    }

    pub fn position(&self, offset: TextSize, columns: Columns) -> Position {
        self.lines().position(&self.text, offset, columns)
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, position: Position, columns: Columns) -> TextSize {
        self.lines().offset(&self.text, position, columns)
    }

    /// The range of a line without its line end.
    pub fn line(&self, line: u32) -> TextRange {
        self.lines().range(&self.text, line)
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::of(&self.text))
    }
}
