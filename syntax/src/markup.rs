//! Comments and processing instructions, which XML and DTD share.

use memchr::memmem;

use crate::{Kind, SyntaxError, chars};

/// A token's kind and end.
pub(crate) type Lexed = (Kind, usize);

/// Where markup that opens at `start` and is never closed is taken to end: at the next markup.
pub(crate) fn unclosed(text: &str, start: usize, opener: &str, closer: &str, errors: &mut Vec<SyntaxError>) -> Lexed {
    let after = start + opener.len();
    errors.push(SyntaxError::at(start, after, format!("this `{opener}` has no `{closer}`")).far_reaching());
    (Kind::Error, next_markup(text, after))
}

/// The offset of the next `<`, or the end of the text.
pub(crate) fn next_markup(text: &str, from: usize) -> usize {
    memchr::memchr(b'<', &text.as_bytes()[from..]).map_or(text.len(), |found| from + found)
}

pub(crate) fn find(text: &str, from: usize, needle: &str) -> Option<usize> {
    memmem::find(&text.as_bytes()[from..], needle.as_bytes()).map(|found| from + found)
}

pub(crate) fn comment(text: &str, start: usize, errors: &mut Vec<SyntaxError>) -> Lexed {
    let body = start + "<!--".len();
    let mut dashes = memchr::memchr_iter(b'-', &text.as_bytes()[body..]).map(|found| body + found);
    let Some(dashes) = dashes.find(|&dash| text[dash..].starts_with("--")) else {
        return unclosed(text, start, "<!--", "-->", errors);
    };
    if text[dashes..].starts_with("-->") {
        return (Kind::Comment, dashes + 3);
    }
    match find(text, dashes, "-->") {
        // The `-->` that we found belongs to a later comment.
        Some(close) if !text[body..close + 2].contains("<!--") => {
            errors.push(SyntaxError::at(dashes, dashes + 2, "a comment cannot contain `--`"));
            (Kind::Comment, close + 3)
        }
        _ => unclosed(text, start, "<!--", "-->", errors),
    }
}

/// `is_first` says that nothing stands before it in the file, so it may be the XML declaration.
pub(crate) fn instruction(text: &str, start: usize, is_first: bool, errors: &mut Vec<SyntaxError>) -> Lexed {
    let target = &text[start + 2..start + 2 + chars::name_len(&text[start + 2..])];
    let body = start + 2 + target.len();
    let is_declaration = target.eq_ignore_ascii_case("xml");
    let close = find(text, body, "?>").filter(|&close| {
        let is_doubtful = is_declaration || target.is_empty();
        !(is_doubtful && text[body..close].contains('<'))
    });
    let Some(close) = close else { return unclosed(text, start, "<?", "?>", errors) };
    let fault = if target.is_empty() || (body < close && chars::space_len(&text[body..]) == 0) {
        Some("a processing instruction starts with a name and a space")
    } else if is_declaration && !is_first {
        Some("the XML declaration has to be the very first thing in the file, before any blank line or comment")
    } else if is_declaration && (target != "xml" || !is_declaration_body(&text[body..close])) {
        Some("an XML declaration reads `<?xml version=\"1.0\" encoding=\"UTF-8\"?>`")
    } else {
        None
    };
    errors.extend(fault.map(|message| SyntaxError::at(start, close + 2, message)));
    (Kind::Instruction, close + 2)
}

fn is_declaration_body(body: &str) -> bool {
    let mut rest = body;
    for name in ["version", "encoding", "standalone"] {
        rest = pseudo_attribute(rest, name).map_or(rest, |(_, after)| after);
    }
    rest.len() < body.len() && chars::trim(rest).is_empty()
}

/// The value of ` name="value"` at the start of `text`, and what follows it.
pub fn pseudo_attribute<'t>(text: &'t str, name: &str) -> Option<(&'t str, &'t str)> {
    let spaces = Some(chars::space_len(text)).filter(|&spaces| spaces > 0)?;
    let quoted = text[spaces..].strip_prefix(name)?.trim_ascii_start().strip_prefix('=')?.trim_ascii_start();
    let quote = quoted.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    quoted[1..].split_once(quote)
}

/// The length of a byte order mark that an editor left in the text.
pub(crate) fn mark_len(text: &str) -> usize {
    if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 }
}
