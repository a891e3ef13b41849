//! The grammar of each kind of markup, read from the start of a text that may stop anywhere.

use std::ops::Range;

use hedgerow_syntax::chars;
use hedgerow_syntax::reference::{self, Reference};
use memchr::memmem;

pub(super) enum Stop {
    /// The text ends before the markup does.
    More,
    Fault(Range<usize>, String),
}

pub(super) type Scan<T> = Result<T, Stop>;

fn fault<T>(range: Range<usize>, message: impl Into<String>) -> Scan<T> {
    Err(Stop::Fault(range, message.into()))
}

fn byte(text: &str, at: usize) -> Scan<u8> {
    text.as_bytes().get(at).copied().ok_or(Stop::More)
}

#[cold]
fn expected<T>(text: &str, at: usize, what: &str) -> Scan<T> {
    match text[at..].chars().next().ok_or(Stop::More)? {
        found if found.is_whitespace() => fault(at..at + found.len_utf8(), format!("expected {what}, found a space")),
        found => fault(at..at + found.len_utf8(), format!("expected {what}, found `{found}`")),
    }
}

/// The end of the name at `at`.
fn name(text: &str, at: usize, what: &str) -> Scan<usize> {
    match chars::name_len(&text[at..]) {
        0 => expected(text, at, what),
        length => byte(text, at + length).map(|_| at + length),
    }
}

fn after_space(text: &str, mut at: usize) -> usize {
    while text.as_bytes().get(at).is_some_and(|&byte| chars::is_space(byte)) {
        at += 1;
    }
    at
}

pub(super) struct RawTag {
    pub(super) name_end: usize,
    pub(super) length: usize,
    pub(super) is_empty: bool,
}

pub(super) struct RawAttribute {
    pub(super) name: Range<usize>,
    /// Between the quotes.
    pub(super) value: Range<usize>,
    /// Whether it has no reference, tab or line end.
    pub(super) is_plain: bool,
}

pub(super) fn start_tag(text: &str, attributes: &mut Vec<RawAttribute>) -> Scan<RawTag> {
    attributes.clear();
    let name_end = name(text, 1, "an element's name after `<`, or else `&lt;` in its place")?;
    let mut end = name_end;
    loop {
        let at = after_space(text, end);
        match byte(text, at)? {
            b'>' => return Ok(RawTag { name_end, length: at + 1, is_empty: false }),
            b'/' if byte(text, at + 1)? == b'>' => return Ok(RawTag { name_end, length: at + 2, is_empty: true }),
            b'/' => return expected(text, at + 1, "`>` after `/`"),
            _ if at == end => return expected(text, at, "a space, `>` or `/>`"),
            _ => {
                let attribute = attribute(text, at)?;
                end = attribute.value.end + 1;
                attributes.push(attribute);
            }
        }
    }
}

fn attribute(text: &str, start: usize) -> Scan<RawAttribute> {
    let name = start..name(text, start, "an attribute's name, `>` or `/>`")?;
    let equals = after_space(text, name.end);
    if byte(text, equals)? != b'=' {
        return expected(text, equals, "`=` and a value");
    }
    let open = after_space(text, equals + 1);
    let quote @ (b'"' | b'\'') = byte(text, open)? else { return expected(text, open, "a value in quotes") };
    let mut is_plain = true;
    for (at, &found) in (open + 1..).zip(&text.as_bytes()[open + 1..]) {
        match found {
            _ if found == quote => return Ok(RawAttribute { name, value: open + 1..at, is_plain }),
            b'<' => return fault(at..at + 1, "a `<` in a value has to be written `&lt;`; or is a quote missing?"),
            b'&' | ..b' ' => is_plain = false,
            _ => {}
        }
    }
    Err(Stop::More)
}

/// The end of the name, and the length.
pub(super) fn end_tag(text: &str) -> Scan<(usize, usize)> {
    let name_end = name(text, 2, "an element's name after `</`")?;
    let close = after_space(text, name_end);
    if byte(text, close)? == b'>' { Ok((name_end, close + 1)) } else { expected(text, close, "`>`") }
}

/// The length.
pub(super) fn comment(text: &str) -> Scan<usize> {
    let dashes = 4 + memmem::find(&text.as_bytes()[4..], b"--").ok_or(Stop::More)?;
    if byte(text, dashes + 2)? == b'>' {
        Ok(dashes + 3)
    } else {
        fault(dashes..dashes + 2, "a comment cannot contain `--`")
    }
}

/// The end of the target, and the range of the data. `?>` follows that.
pub(super) fn instruction(text: &str) -> Scan<(usize, Range<usize>)> {
    let target_end = name(text, 2, "a name after `<?`")?;
    let close = target_end + memmem::find(&text.as_bytes()[target_end..], b"?>").ok_or(Stop::More)?;
    match (&text[2..target_end], after_space(text, target_end)) {
        ("xml", _) => fault(
            0..close + 2,
            "the XML declaration has to be the very first thing in the file, before any blank line or comment",
        ),
        (target, _) if target.eq_ignore_ascii_case("xml") => {
            fault(2..target_end, format!("the name `{target}` is reserved; an XML declaration starts with `<?xml`"))
        }
        (target, _) if target.contains(':') => fault(2..target_end, "a processing instruction's name has no colon"),
        (_, data) if data == target_end && data < close => expected(text, data, "a space or `?>`"),
        (_, data) => Ok((target_end, data..close)),
    }
}

/// The length, and the character unless it names an entity. XML 1.1 lets one refer to control characters.
pub(super) fn reference(text: &str, is_version_1_1: bool) -> Scan<(usize, Option<char>)> {
    let body = if byte(text, 1)? == b'#' { 2 } else { 1 };
    let end = body + chars::name_chars_len(&text[body..]);
    byte(text, end)?;
    match reference::read(text) {
        Ok((Reference::Character(letter), length)) if !chars::is_char(letter) && !is_version_1_1 => {
            fault(0..length, chars::illegal_message(letter))
        }
        Ok((Reference::Character(letter) | Reference::Predefined(letter), length)) => Ok((length, Some(letter))),
        Ok((Reference::Entity(_), length)) => Ok((length, None)),
        Err(why) => fault(0..end, why),
    }
}

/// The length of the plain character data that `text` starts with, and whether it is all white space.
pub(super) fn character_data(text: &str) -> (usize, bool) {
    let bytes = text.as_bytes();
    let indent = bytes.iter().position(|byte| !matches!(byte, b' ' | b'\n' | b'\t')).unwrap_or(bytes.len());
    const STOPS: [bool; 256] = {
        let mut table = [false; 256];
        (table[b'<' as usize], table[b'&' as usize], table[b']' as usize], table[b'\r' as usize]) =
            (true, true, true, true);
        table
    };
    let words = bytes[indent..].iter().position(|&byte| STOPS[usize::from(byte)]).unwrap_or(bytes.len() - indent);
    (indent + words, words == 0)
}

/// The XML declaration of a document, or the text declaration of an entity.
#[derive(Default)]
pub(super) struct Declaration {
    /// Zero if there is none.
    pub(super) length: usize,
    pub(super) is_version_1_1: bool,
    pub(super) is_standalone: bool,
}

/// `text` has at least six bytes if the file does.
pub(super) fn declaration(text: &str, is_entity: bool) -> Scan<Declaration> {
    if !text.starts_with("<?xml") || text[5..].starts_with(chars::is_name_char) {
        return Ok(Declaration::default());
    }
    let length = text.find('>').ok_or(Stop::More)? + 1;
    match hedgerow_syntax::dtd::declaration(&text[..length], is_entity) {
        Ok([version, _, standalone]) => {
            Ok(Declaration { length, is_version_1_1: version == Some("1.1"), is_standalone: standalone == Some("yes") })
        }
        Err(why) => fault(0..length, why),
    }
}

/// The length of a doctype, or of as much as can belong to a broken one. Its grammar is the DTD parser's business.
pub(super) fn doctype(text: &str) -> Scan<usize> {
    let past = |from: usize, closer: &str| {
        memmem::find(&text.as_bytes()[from..], closer.as_bytes()).map(|at| from + at + closer.len()).ok_or(Stop::More)
    };
    let (mut at, mut is_in_subset, mut is_in_declaration) = (2, false, true);
    loop {
        at = match byte(text, at)? {
            b'"' if is_in_declaration => past(at + 1, "\"")?,
            b'\'' if is_in_declaration => past(at + 1, "'")?,
            b'<' => match (byte(text, at + 1)?, byte(text, at + 2)?) {
                (b'!', b'-') => past(at + 3, "-->")?,
                (b'?', _) => past(at + 2, "?>")?,
                (b'!', _) => {
                    is_in_declaration = true;
                    at + 2
                }
                _ => return Ok(at),
            },
            b'>' if !is_in_subset => return Ok(at + 1),
            other => {
                is_in_subset = (is_in_subset || other == b'[') && other != b']';
                is_in_declaration &= !matches!(other, b'>' | b'[');
                at + 1
            }
        };
    }
}
