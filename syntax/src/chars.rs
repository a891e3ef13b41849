//! The character classes of XML 1.0, fifth edition.

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// `text` without XML white space at its ends.
#[inline]
pub fn trim(text: &str) -> &str {
    let end = text.bytes().rposition(|byte| !is_space(byte)).map_or(0, |last| last + 1);
    &text[space_len(text).min(end)..end]
}

/// The length of the white space that `text` starts with.
#[inline]
pub fn space_len(text: &str) -> usize {
    text.bytes().position(|byte| !is_space(byte)).unwrap_or(text.len())
}

pub fn is_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

#[inline]
pub fn is_name_start(c: char) -> bool {
    matches!(c,
        'a'..='z' | 'A'..='Z' | ':' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

pub fn is_name_char(c: char) -> bool {
    is_name_start(c) || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

const IS_ASCII_NAME_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b':' | b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// The length of the run of name characters that `text` starts with.
#[inline]
pub fn name_chars_len(text: &str) -> usize {
    let ascii = text.bytes().position(|byte| !IS_ASCII_NAME_BYTE[usize::from(byte)]).unwrap_or(text.len());
    match text.as_bytes().get(ascii) {
        Some(0x80..) => text[ascii..].find(|c| !is_name_char(c)).map_or(text.len(), |more| ascii + more),
        _ => ascii,
    }
}

/// The length of the name that `text` starts with, or zero.
#[inline]
pub fn name_len(text: &str) -> usize {
    if text.starts_with(is_name_start) { name_chars_len(text) } else { 0 }
}

/// The prefix of a name, which is empty if it has none, and the rest.
#[inline]
pub fn split_prefix(name: &str) -> (&str, &str) {
    name.bytes().position(|byte| byte == b':').map_or(("", name), |colon| (&name[..colon], &name[colon + 1..]))
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_len(text) == text.len()
}

pub fn illegal_message(c: char) -> String {
    format!("XML does not allow the character U+{:04X}", u32::from(c))
}

/// The first character that XML forbids, and its offset.
pub fn first_illegal(text: &str) -> Option<(usize, char)> {
    // 0xEF starts U+FFFE and U+FFFF. The fold has no branch, so it runs on vector instructions.
    let is_suspect = |byte: u8| ((byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r')) | (byte == 0xEF);
    let chunks = text.as_bytes().chunks(256).enumerate();
    let suspect = chunks.filter(|(_, chunk)| chunk.iter().fold(false, |any, &byte| any | is_suspect(byte)));
    let offsets = suspect.flat_map(|(index, chunk)| index * 256..index * 256 + chunk.len());
    offsets.filter_map(|offset| Some((offset, text.get(offset..)?.chars().next()?))).find(|&(_, c)| !is_char(c))
}
