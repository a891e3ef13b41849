//! Turns a changed text back into bytes, in the encoding that its file has.

use encoding_rs::{Encoding, UTF_16LE};

use crate::decode::{Decoded, is_utf16};

/// The bytes of `new`, for a file whose `bytes` hold the text `old`. The byte order mark stays.
///
/// `None` unless `old` encodes to exactly these bytes and `new` can be encoded, so that no byte outside
/// a change can differ.
pub fn reencode(bytes: &[u8], old: &str, new: &str) -> Option<Vec<u8>> {
    let detected = Decoded::detect(bytes);
    let (encoding, (mark, body)) = (detected.encoding?, bytes.split_at(detected.mark_len));
    (encode(encoding, old)? == body).then_some([mark, &encode(encoding, new)?].concat())
}

fn encode(encoding: &'static Encoding, text: &str) -> Option<Vec<u8>> {
    // The library decodes UTF-16, but does not write it.
    if is_utf16(encoding) {
        let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Some(text.encode_utf16().flat_map(bytes).collect());
    }
    let (bytes, _, has_gaps) = encoding.encode(text);
    (!has_gaps).then(|| bytes.into_owned())
}
