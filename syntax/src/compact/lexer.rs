//! Cuts a text into tokens.

use super::escapes::Unescaped;
use crate::{Kind, chars, markup};

/// Whether a word needs a backslash to be the name of a definition.
pub fn is_keyword(word: &str) -> bool {
    const KEYWORDS: [&str; 19] = [
        "attribute",
        "datatypes",
        "default",
        "div",
        "element",
        "empty",
        "external",
        "grammar",
        "include",
        "inherit",
        "list",
        "mixed",
        "namespace",
        "notAllowed",
        "parent",
        "start",
        "string",
        "text",
        "token",
    ];
    KEYWORDS.contains(&word)
}

#[derive(Clone, Copy)]
pub(super) struct Lexeme<'t> {
    pub(super) kind: Kind,
    /// With its escapes replaced.
    pub(super) text: &'t str,
    /// The offsets are those of the text as written.
    pub(super) start: usize,
    pub(super) end: usize,
}

pub(super) fn lexemes<'t>(source: &'t Unescaped) -> impl Iterator<Item = Lexeme<'t>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (kind, length) = token(source, at)?;
        let start = at;
        at += length;
        let text = &source.text[start..at];
        Some(Lexeme { kind, text, start: source.written_offset(start), end: source.written_offset(at) })
    })
}

/// The kind and the length of the token at `at`.
fn token(source: &Unescaped, at: usize) -> Option<(Kind, usize)> {
    let rest = &source.text[at..];
    let first = rest.chars().next()?;
    let is_line_end = |index: usize, byte: u8| byte == b'\n' || (byte == b'\r' && !source.is_escape(at + index));
    let until = |stops: &dyn Fn(usize, u8) -> bool| {
        rest.bytes().enumerate().position(|(index, byte)| stops(index, byte)).unwrap_or(rest.len())
    };
    Some(match first {
        '\u{FEFF}' if at == 0 => (Kind::Whitespace, markup::mark_len(rest)),
        '\r' if source.is_escape(at) => (Kind::Error, 1),
        ' ' | '\t' | '\r' | '\n' => {
            (Kind::Whitespace, until(&|index, byte| byte != b' ' && byte != b'\t' && !is_line_end(index, byte)))
        }
        '#' => (if rest.starts_with("##") { Kind::Documentation } else { Kind::Comment }, until(&is_line_end)),
        '"' | '\'' => {
            let triple = if first == '"' { "\"\"\"" } else { "'''" };
            let is_break = |index, byte| matches!(byte, b'\r' | b'\n') && !source.is_escape(at + index);
            let end = match rest.strip_prefix(triple) {
                Some(inside) => inside.find(triple).map(|length| length + 6),
                None => {
                    let stop = until(&|index, byte| (index > 0 && byte == first as u8) || is_break(index, byte));
                    rest[stop..].starts_with(first).then_some(stop + 1)
                }
            };
            end.map_or_else(|| (Kind::OpenLiteral, until(&is_break)), |end| (Kind::Literal, end))
        }
        '|' | '&' if rest[1..].starts_with('=') => (Kind::Punctuation, 2),
        '>' if rest.starts_with(">>") => (Kind::Punctuation, 2),
        '=' | '{' | '}' | '(' | ')' | '[' | ']' | ',' | '|' | '&' | '?' | '*' | '+' | '-' | '~' => {
            (Kind::Punctuation, 1)
        }
        '\\' if local_len(&rest[1..]) > 0 => (Kind::Name, 1 + local_len(&rest[1..])),
        _ => match local_len(rest) {
            0 => (Kind::Error, first.len_utf8()),
            length => match rest[length..].strip_prefix(':') {
                Some(after) if after.starts_with('*') => (Kind::NamespaceWildcard, length + 2),
                Some(after) if local_len(after) > 0 => (Kind::PrefixedName, length + 1 + local_len(after)),
                _ => (Kind::Name, length),
            },
        },
    })
}

/// The length of the name without a colon that `text` starts with.
fn local_len(text: &str) -> usize {
    let is_start = text.starts_with(chars::is_name_start);
    if is_start { text.find(|c| c == ':' || !chars::is_name_char(c)).unwrap_or(text.len()) } else { 0 }
}
