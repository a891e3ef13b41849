//! Cuts XML text into tags and everything between them, without regard to nesting.

use rowan::NodeOrToken;

use crate::builder::{Builder, Green};
use crate::markup::{self, Lexed};
use crate::parse::MOST_ERRORS;
use crate::reference::{self, Reference};
use crate::{Kind, SyntaxError, chars, dtd};

/// What a piece does to the nesting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role<'t> {
    Start(&'t str),
    Empty,
    /// A tag without its `>`: empty, unless an end tag turns out to need it.
    Unfinished(&'t str),
    End(&'t str),
    Other,
}

pub(super) struct Piece<'t> {
    pub(super) role: Role<'t>,
    pub(super) green: Green,
    pub(super) start: usize,
}

pub(super) struct Lexer<'t> {
    pub(super) text: &'t str,
    pub(super) at: usize,
    pub(super) builder: Builder,
    pub(super) errors: Vec<SyntaxError>,
    /// Where an XML declaration may stand.
    file_start: Option<usize>,
    /// Whether the root element is still to come, so that a doctype may.
    pub(super) in_prolog: bool,
}

impl<'t> Lexer<'t> {
    pub(super) fn at_file_start(text: &'t str) -> Self {
        Self { file_start: Some(markup::mark_len(text)), in_prolog: true, ..Self::inside_file(text, 0) }
    }

    pub(super) fn inside_file(text: &'t str, at: usize) -> Self {
        Self { text, at, builder: Builder::default(), errors: Vec::new(), file_start: None, in_prolog: false }
    }

    pub(super) fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// Makes a token of the text up to `end`.
    pub(super) fn take(&mut self, (kind, end): Lexed) -> Green {
        let start = std::mem::replace(&mut self.at, end);
        self.builder.token(kind, &self.text[start..end])
    }

    fn character_data(&mut self) -> Lexed {
        let mut at = self.at + chars::space_len(self.rest());
        let bytes = self.text.as_bytes();
        if matches!(bytes.get(at), None | Some(b'<')) {
            return (Kind::Whitespace, at);
        }
        while let Some(found) = memchr::memchr3(b'<', b'&', b']', &bytes[at..]) {
            at += found;
            match bytes[at] {
                b'<' => return (Kind::Text, at),
                _ if self.errors.len() > MOST_ERRORS => break,
                b'&' => match reference::read(&self.text[at..]) {
                    Ok((Reference::Entity(_), length)) if at == self.at => return (Kind::EntityReference, at + length),
                    Ok((Reference::Entity(_), _)) if chars::trim(&self.text[self.at..at]).is_empty() => {
                        return (Kind::Whitespace, at);
                    }
                    Ok((Reference::Entity(_), _)) => return (Kind::Text, at),
                    Ok(_) => {}
                    Err(message) => self.errors.push(SyntaxError::at(at, at + 1, message)),
                },
                _ if bytes[at..].starts_with(b"]]>") => {
                    self.errors.push(SyntaxError::at(at, at + 3, "in text, `]]>` has to be written `]]&gt;`"));
                }
                _ => {}
            }
            at += 1;
        }
        (Kind::Text, self.text.len())
    }

    fn end_tag(&mut self) -> (Role<'t>, Green) {
        let (start, after_slash) = (self.at, self.at + 2);
        let name_end = after_slash + chars::name_len(&self.text[after_slash..]);
        let name = &self.text[after_slash..name_end];
        let close = name_end + chars::space_len(&self.text[name_end..]);
        if !name.is_empty() && self.text[close..].starts_with('>') {
            return (Role::End(name), self.take((Kind::EndTag, close + 1)));
        }
        let message = if name.is_empty() { "this end tag has no name" } else { "this end tag lacks its `>`" };
        self.errors.push(SyntaxError::at(start, name_end, message).far_reaching());
        (Role::End(name), self.take((Kind::WrongEndTag, self.end_of_junk(name_end))))
    }

    /// The end of markup that makes no sense: its `>`, if that comes before the next `<`.
    fn end_of_junk(&self, from: usize) -> usize {
        self.text[from..markup::next_markup(self.text, from)].find('>').map_or(from, |found| from + found + 1)
    }

    fn other_markup(&mut self) -> Lexed {
        let (text, start, rest) = (self.text, self.at, self.rest());
        if rest.starts_with("<!--") {
            return markup::comment(text, start, &mut self.errors);
        }
        if rest.starts_with("<?") {
            return markup::instruction(text, start, self.file_start == Some(start), &mut self.errors);
        }
        if rest.starts_with("<![CDATA[") {
            return match markup::find(text, start, "]]>") {
                Some(close) => (Kind::CData, close + 3),
                None => markup::unclosed(text, start, "<![CDATA[", "]]>", &mut self.errors),
            };
        }
        let (message, end) = if rest.starts_with("<!DOCTYPE") {
            ("a doctype can only stand once, before the root element", self.end_of_junk(start + 2))
        } else if rest.starts_with("<!") {
            ("expected `<!--` or `<![CDATA[` here", self.end_of_junk(start + 2))
        } else {
            ("a name has to follow `<`; in text, write `&lt;`", start + 1)
        };
        self.errors.push(SyntaxError::at(start, end, message));
        (Kind::Error, end)
    }
}

impl<'t> Iterator for Lexer<'t> {
    type Item = Piece<'t>;

    fn next(&mut self) -> Option<Piece<'t>> {
        let (start, rest) = (self.at, self.rest());
        let (role, green) = match rest.as_bytes() {
            [] => return None,
            [b'<', b'/', ..] => self.end_tag(),
            [b'<', ..] if rest[1..].starts_with(chars::is_name_start) => self.tag(),
            [b'<', ..] if self.in_prolog && rest.starts_with("<!DOCTYPE") => {
                self.in_prolog = false;
                let doctype = dtd::parse_doctype(self.text, start, &mut self.errors);
                self.at += usize::from(doctype.text_len());
                (Role::Other, NodeOrToken::Node(doctype))
            }
            bytes => {
                let lexed = match self.file_start {
                    Some(file_start) if start < file_start => (Kind::Whitespace, file_start),
                    _ if bytes[0] == b'<' => self.other_markup(),
                    _ => self.character_data(),
                };
                (Role::Other, self.take(lexed))
            }
        };
        Some(Piece { role, green, start })
    }
}
