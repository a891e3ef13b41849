//! `\x{…}`, which may stand for any character of any token.

use std::borrow::Cow;

use crate::{SyntaxError, chars};

/// A text with its escapes replaced, and the way back to the offsets as written.
pub(super) struct Unescaped<'t> {
    pub(super) text: Cow<'t, str>,
    /// Where each escape ends: in this text, and as written.
    ends: Vec<(usize, usize)>,
    pub(super) errors: Vec<SyntaxError>,
}

impl<'t> Unescaped<'t> {
    pub(super) fn of(written: &'t str) -> Self {
        let (mut text, mut ends, mut errors, mut copied) = (String::new(), Vec::new(), Vec::new(), 0);
        for start in memchr::memchr_iter(b'\\', written.as_bytes()) {
            let after_marks = written[start + 1..].strip_prefix('x').map(|rest| rest.trim_start_matches('x'));
            let Some(digits) = after_marks.and_then(|rest| rest.strip_prefix('{')) else { continue };
            let rest = digits.trim_start_matches(|c: char| c.is_ascii_hexdigit());
            let end = written.len() - rest.len() + usize::from(rest.starts_with('}'));
            let code = u32::from_str_radix(&digits[..digits.len() - rest.len()], 16).ok();
            let c = code.and_then(char::from_u32).filter(|&c| chars::is_char(c) && rest.starts_with('}'));
            if c.is_none() {
                let message = "an escape needs the hexadecimal code of an XML character, as in `\\x{E9}`";
                errors.push(SyntaxError::at(start, end, message));
            }
            text.push_str(&written[copied..start]);
            text.push(c.unwrap_or(char::REPLACEMENT_CHARACTER));
            ends.push((text.len(), end));
            copied = end;
        }
        let text = if copied == 0 { written.into() } else { (text + &written[copied..]).into() };
        Self { text, ends, errors }
    }

    pub(super) fn written_offset(&self, offset: usize) -> usize {
        let before = &self.ends[..self.ends.partition_point(|&(end, _)| end <= offset)];
        before.last().map_or(offset, |&(end, written_end)| written_end + offset - end)
    }

    /// Whether the one-byte character at `offset` was written as an escape.
    pub(super) fn is_escape(&self, offset: usize) -> bool {
        self.ends.binary_search_by_key(&(offset + 1), |&(end, _)| end).is_ok()
    }
}

/// The text of a token with its escapes replaced.
pub fn unescaped(token: &str) -> Cow<'_, str> {
    if token.contains('\\') { Unescaped::of(token).text } else { token.into() }
}

/// What a [`crate::Kind::Literal`] stands for.
pub fn literal(token: &str) -> String {
    let lines = token.replace("\r\n", "\n").replace('\r', "\n");
    let text = unescaped(&lines);
    let quotes = if text.starts_with("\"\"\"") || text.starts_with("'''") { 3 } else { 1 };
    text[quotes..text.len() - quotes].to_owned()
}
