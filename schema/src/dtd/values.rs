//! How XML normalizes text, and which values an attribute type admits.

use std::borrow::Cow;

use hedgerow_syntax::chars;

use super::AttributeKind;

/// Each line end as one line feed.
pub fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// Without spaces at the ends, and with one between words. Other white space came from references, and stays.
pub fn collapse_spaces(value: &str) -> Cow<'_, str> {
    if value.starts_with(' ') || value.ends_with(' ') || value.as_bytes().windows(2).any(|pair| pair == b"  ") {
        value.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into()
    } else {
        value.into()
    }
}

impl AttributeKind {
    /// What a collapsed value would have to be, if it is not of this type's form. Listed values are not looked at.
    pub fn misfit(self, value: &str) -> Option<&'static str> {
        let is_token = |word: &str| !word.is_empty() && chars::name_chars_len(word) == word.len();
        let (fits, what) = match self {
            Self::Text | Self::Notation | Self::Enumeration => return None,
            Self::Tokenized("NMTOKEN") => (is_token(value), "a name token"),
            Self::Tokenized("NMTOKENS") => (value.split(' ').all(is_token), "a list of name tokens"),
            Self::Tokenized("IDREFS" | "ENTITIES") => (value.split(' ').all(chars::is_name), "a list of names"),
            Self::Tokenized(_) => (chars::is_name(value), "a name"),
        };
        (!fits).then_some(what)
    }
}
