//! The tokens inside a markup declaration.

use rowan::TextRange;

use crate::markup::Lexed;
use crate::{Kind, chars, span};

/// The tokens of a parameter entity's text, where it is used inside a declaration.
#[inline]
pub fn tokens(text: &str) -> impl Iterator<Item = (Kind, TextRange)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at;
        let kind;
        (kind, at) = (at < text.len()).then(|| token(text, start))?;
        Some((kind, span(start, at)))
    })
}

/// The token at `start`, which has to be inside the text. `#PCDATA` and its like are names.
#[inline]
pub(super) fn token(text: &str, start: usize) -> Lexed {
    let rest = &text[start..];
    match rest.as_bytes()[0] {
        byte if chars::is_space(byte) => (Kind::Whitespace, start + chars::space_len(rest)),
        quote @ (b'"' | b'\'') => literal(text, start, quote),
        b'%' => match chars::name_len(&rest[1..]) {
            0 => (Kind::Punctuation, start + 1),
            length if rest[1 + length..].starts_with(';') => (Kind::ParameterReference, start + length + 2),
            length => (Kind::Error, start + length + 1),
        },
        b'#' => (Kind::Name, start + 1 + chars::name_len(&rest[1..])),
        b'(' | b')' | b'|' | b',' | b'?' | b'*' | b'+' | b'[' | b']' | b'>' => (Kind::Punctuation, start + 1),
        _ => match chars::name_chars_len(rest) {
            0 => (Kind::Error, text.ceil_char_boundary(start + 1)),
            length => (Kind::Name, start + length),
        },
    }
}

fn literal(text: &str, start: usize, quote: u8) -> Lexed {
    let close = memchr::memchr(quote, &text.as_bytes()[start + 1..]).map(|found| start + 1 + found);
    let limit = close.unwrap_or(text.len());
    // Only an entity's value can hold declarations, and nothing but `>` follows that.
    let ends_declaration = close.is_some_and(|close| text[close + 1..].trim_ascii_start().starts_with('>'));
    let mut opens = memchr::memchr_iter(b'<', &text.as_bytes()[start..limit]).map(|found| start + found);
    let cut = if ends_declaration { None } else { opens.find(|&at| text[at..limit].starts_with("<!")) };
    if let (Some(close), None) = (close, cut) {
        return (Kind::Literal, close + 1);
    }
    let kept = text[start..cut.unwrap_or(limit)].trim_ascii_end();
    (Kind::OpenLiteral, start + kept.strip_suffix('>').unwrap_or(kept).len())
}
