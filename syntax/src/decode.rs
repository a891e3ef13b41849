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
    pub(crate) encoding: &'static Encoding,
}

/// Never fails: a file in a wrong or unknown encoding is read as well as it can be, with an error.
pub fn decode(bytes: Vec<u8>) -> Decoded {
    let (marked, mark_len) = match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
            let error = SyntaxError::at(0, 0, "this file is in UTF-32, which is not supported; save it as UTF-8");
            return Decoded { text: String::new(), error: Some(error), encoding: UTF_8 };
        }
        [1..0x80, 0, ..] => (Some(UTF_16LE), 0),
        [0, 1..0x80, ..] => (Some(UTF_16BE), 0),
        _ => Encoding::for_bom(&bytes).map_or((None, 0), |(encoding, length)| (Some(encoding), length)),
    };
    if let Some(encoding) = marked {
        return decode_as(encoding, bytes, mark_len, &format!("the file starts as {}", encoding.name()));
    }
    let Some((label, at)) = declared_label(&bytes) else {
        return decode_as(UTF_8, bytes, 0, "the file declares no encoding, so it has to be UTF-8");
    };
    let fault = match Encoding::for_label_no_replacement(label.as_bytes()) {
        Some(encoding) if encoding != UTF_16LE && encoding != UTF_16BE => {
            return decode_as(encoding, bytes, 0, &format!("the file declares {label}"));
        }
        Some(_) => format!(
            "the file declares {label}, but it is saved with one byte to a letter; declare the encoding that it has"
        ),
        None => format!("the encoding `{label}` is not supported; save the file as UTF-8"),
    };
    let error = Some(SyntaxError::at(at, at + label.len(), fault));
    Decoded { error, ..decode_as(UTF_8, bytes, 0, "") }
}

/// The `encoding` of the XML declaration, and its offset.
fn declared_label(bytes: &[u8]) -> Option<(String, usize)> {
    let head = &bytes[..bytes.iter().take(512).take_while(|byte| byte.is_ascii()).count()];
    let head = str::from_utf8(head).ok()?;
    // A declaration after a blank line is an error of its own, and should not cause a second.
    let rest = head.trim_ascii_start().strip_prefix("<?xml")?;
    let rest = pseudo_attribute(rest, "version").map_or(rest, |(_, after)| after);
    let (label, after) = pseudo_attribute(rest, "encoding")?;
    Some((label.to_owned(), head.len() - after.len() - 1 - label.len()))
}

fn decode_as(encoding: &'static Encoding, mut bytes: Vec<u8>, mark_len: usize, reason: &str) -> Decoded {
    bytes.drain(..mark_len);
    let (text, fault) = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(invalid) => {
                // The likeliest truth, and unlike U+FFFD it keeps different names apart.
                let (valid, rest) = invalid.as_bytes().split_at(invalid.utf8_error().valid_up_to());
                let text = String::from_utf8_lossy(valid) + WINDOWS_1252.decode_without_bom_handling(rest).0;
                (text.into_owned(), Some(valid.len()))
            }
        }
    } else {
        let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes);
        let fault = is_malformed.then(|| text.find('\u{FFFD}')).flatten();
        (text.into_owned(), fault)
    };
    let error = fault.map(|at| {
        let message =
            format!("{reason}, but these bytes are not; save it as UTF-8 or declare the encoding that it has");
        SyntaxError::at(at, text.ceil_char_boundary(at + 1), message)
    });
    Decoded { text, error, encoding }
}
