//! Character and entity references.

use crate::chars;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reference<'t> {
    /// `&#38;` or `&#x26;`
    Character(char),
    /// `&amp;` and the four others that need no declaration.
    Predefined(char),
    Entity(&'t str),
}

/// Reads the reference at the `&` that `text` starts with, and gives its length.
///
/// A reference to a control character is accepted, as in XML 1.1.
pub fn read(text: &str) -> Result<(Reference<'_>, usize), &'static str> {
    let (radix, start) = match &text.as_bytes()[1..] {
        [b'#', b'x', ..] => (Some(16), 3),
        [b'#', ..] => (Some(10), 2),
        _ => (None, 1),
    };
    let end = start + chars::name_chars_len(&text[start..]);
    let body = &text[start..end];
    if radix.is_none() && !chars::is_name(body) {
        return Err("a bare `&` has to be written `&amp;`");
    }
    if !text[end..].starts_with(';') {
        return Err("this reference lacks its `;`; a bare `&` has to be written `&amp;`");
    }
    let reference = match (radix, body) {
        (Some(radix), _) => {
            let character = u32::from_str_radix(body, radix).ok().and_then(char::from_u32);
            let allowed = character.filter(|c| !matches!(c, '\0' | '\u{FFFE}' | '\u{FFFF}'));
            Reference::Character(allowed.ok_or("this is not the number of a character that XML allows")?)
        }
        (_, "amp") => Reference::Predefined('&'),
        (_, "lt") => Reference::Predefined('<'),
        (_, "gt") => Reference::Predefined('>'),
        (_, "quot") => Reference::Predefined('"'),
        (_, "apos") => Reference::Predefined('\''),
        (_, name) => Reference::Entity(name),
    };
    Ok((reference, end + 1))
}
