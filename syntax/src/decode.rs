//! Finds a file's encoding from its byte order mark or declaration (XML 1.0, appendix F).

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::SyntaxError;
use crate::markup::pseudo_attribute;

/// A file's text, without its byte order mark.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// Why the text may not be what its author meant.
    pub error: Option<SyntaxError>,
    /// The bytes fit the declared encoding, but they were almost surely saved in another.
    pub doubt: Option<SyntaxError>,
}

/// What the start of a file says of its encoding.
#[derive(Debug)]
pub struct Detected {
    /// `None` if no part of the file can be read.
    pub encoding: Option<&'static Encoding>,
    /// The length of the byte order mark.
    pub mark_len: usize,
    /// It declares US-ASCII, so only the lower half of `encoding` fits.
    pub is_ascii: bool,
    /// What is wrong with the declaration, at its place in the decoded text.
    pub error: Option<SyntaxError>,
    /// The message for bytes that do not fit.
    pub malformed: String,
    /// The declared name, and its offset in the decoded text.
    label: Option<(String, usize)>,
}

impl Decoded {
    /// Looks at no more than the first 1,024 bytes.
    pub fn detect(bytes: &[u8]) -> Detected {
        let (found, mark_len) = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
                return Detected::unsupported("UTF-32");
            }
            [0x4C, 0x6F, 0xA7, 0x94, ..] => return Detected::unsupported("EBCDIC"),
            [1..0x80, 0, ..] => (Some(UTF_16LE), 0),
            [0, 1..0x80, ..] => (Some(UTF_16BE), 0),
            _ => Encoding::for_bom(bytes).map_or((None, 0), |(encoding, length)| (Some(encoding), length)),
        };
        let head = found.unwrap_or(UTF_8).decode_without_bom_handling(&bytes[mark_len..bytes.len().min(1024)]).0;
        let label = declared_label(&head);
        let declared = label.as_ref().and_then(|(label, _)| named(label));
        let error = label.as_ref().and_then(|(label, at)| {
            Some(SyntaxError::at(*at, at + label.len(), declaration_fault(label, declared, found)?))
        });
        let encoding = found.or(declared.filter(|_| error.is_none())).unwrap_or(UTF_8);
        let reason = match (found, &label) {
            (Some(found), _) => format!("starts as {}", found.name()),
            (None, Some((label, _))) => format!("declares {label}"),
            (None, None) => "declares no encoding, so it has to be UTF-8".to_owned(),
        };
        // The compact syntax and TOML have no declaration.
        let can_declare = head.trim_ascii_start().starts_with(['<', '%']);
        let other_way = if can_declare { " or declare the encoding that it has" } else { "" };
        Detected {
            encoding: Some(encoding),
            mark_len,
            is_ascii: found.is_none() && label.as_ref().is_some_and(|(label, _)| is_ascii_label(label)),
            error,
            malformed: format!("the file {reason}, but these bytes are not; save it as UTF-8{other_way}"),
            label,
        }
    }
}

impl Detected {
    fn unsupported(name: &str) -> Self {
        let message = format!("this file is in {name}, which is not supported; save it as UTF-8");
        let error = Some(SyntaxError::at(0, 0, &message));
        Self { encoding: None, mark_len: 0, is_ascii: false, error, malformed: message, label: None }
    }
}

/// Never fails: a file in a wrong or unknown encoding is read as well as it can be, with an error.
pub fn decode(mut bytes: Vec<u8>) -> Decoded {
    let Detected { encoding, mark_len, is_ascii, error, malformed, label } = Decoded::detect(&bytes);
    let Some(encoding) = encoding else { return Decoded { text: String::new(), error, doubt: None } };
    bytes.drain(..mark_len);
    // Text in another encoding is hardly ever valid UTF-8 by chance.
    let looks_like_utf8 =
        encoding != UTF_8 && !is_utf16(encoding) && !bytes.is_ascii() && str::from_utf8(&bytes).is_ok();
    let misdeclared = label.filter(|_| looks_like_utf8).map(|(label, at)| {
        let message = format!("the file declares {label}, but it looks like UTF-8; declare the encoding that it has");
        SyntaxError::at(at, at + label.len(), message)
    });
    let (text, fault) = if encoding == UTF_8 || is_ascii {
        let first_high = is_ascii.then(|| bytes.iter().position(|byte| !byte.is_ascii())).flatten();
        let (text, fault) = from_utf8(bytes);
        (text, first_high.or(fault))
    } else {
        match encoding.decode_without_bom_handling(&bytes) {
            (text, false) => (text.into_owned(), None),
            (_, true) if misdeclared.is_some() => (from_utf8(bytes).0, Some(0)),
            (text, true) => (text.to_string(), text.find('\u{FFFD}')),
        }
    };
    let Some(at) = fault else { return Decoded { text, error, doubt: misdeclared } };
    let error =
        error.or(misdeclared).unwrap_or_else(|| SyntaxError::at(at, text.ceil_char_boundary(at + 1), malformed));
    Decoded { text, error: Some(error), doubt: None }
}

/// The text, and the offset at which it stops being UTF-8.
fn from_utf8(bytes: Vec<u8>) -> (String, Option<usize>) {
    let invalid = match String::from_utf8(bytes) {
        Ok(text) => return (text, None),
        Err(invalid) => invalid,
    };
    let mut text = String::with_capacity(invalid.as_bytes().len());
    for chunk in invalid.as_bytes().utf8_chunks() {
        text += chunk.valid();
        // The likeliest truth, and unlike U+FFFD it keeps different names apart.
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    (text, Some(invalid.utf8_error().valid_up_to()))
}

/// The `encoding` of the XML declaration, and its offset.
fn declared_label(head: &str) -> Option<(String, usize)> {
    // A declaration after a blank line is an error of its own, and should not cause a second.
    let rest = head.trim_ascii_start().strip_prefix("<?xml")?;
    let rest = pseudo_attribute(rest, "version").map_or(rest, |(_, after)| after);
    let (label, after) = pseudo_attribute(rest, "encoding")?;
    let at = head.len() - after.len() - 1 - label.len();
    head[..at + label.len()].is_ascii().then(|| (label.to_owned(), at))
}

/// Besides the names of the Encoding Standard, those that Java, Python and Windows tools write.
fn named(label: &str) -> Option<&'static Encoding> {
    let plain = label.to_ascii_lowercase().replace('_', "-");
    let standard = match plain.as_str() {
        "latin-1" => "latin1",
        "utf16" | "iso-10646-ucs-2" => "utf-16",
        "cp932" | "windows-932" => "shift_jis",
        "cp936" | "ms936" | "windows-936" => "gbk",
        "cp949" | "ms949" => "euc-kr",
        "cp950" | "ms950" | "windows-950" => "big5",
        "macroman" | "mac-roman" => "macintosh",
        other => other,
    };
    [label, standard].into_iter().find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()))
}

fn is_ascii_label(label: &str) -> bool {
    ["us-ascii", "ascii", "ansi_x3.4-1968"].iter().any(|name| name.eq_ignore_ascii_case(label))
}

pub(crate) fn is_utf16(encoding: &'static Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

/// `found` is the encoding that the first bytes show.
fn declaration_fault(
    label: &str,
    declared: Option<&'static Encoding>,
    found: Option<&'static Encoding>,
) -> Option<String> {
    let saved = match (declared, found) {
        (None, _) => {
            return Some(format!("the encoding `{label}` is not supported; save the file as UTF-8 and declare that"));
        }
        (Some(declared), None) if is_utf16(declared) => "with one byte to a letter",
        (Some(declared), Some(found)) if is_utf16(found) && !is_utf16(declared) => "as UTF-16",
        (Some(declared), Some(found)) if found == UTF_8 && declared != UTF_8 => "as UTF-8 with a byte order mark",
        _ => return None,
    };
    Some(format!("the file declares {label}, but it is saved {saved}; declare the encoding that it has"))
}
