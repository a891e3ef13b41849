//! Changes to a text, and the layout that new text has to follow.

use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::{TextRange, TextSize, chars};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edit {
    pub file: FileId,
    pub range: TextRange,
    pub text: String,
}

impl Edit {
    /// The span has to count from the start of its file.
    pub(super) fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { file: span.file, range: span.range, text: text.into() }
    }

    pub(super) fn insert(file: FileId, at: TextSize, text: impl Into<String>) -> Self {
        Self { file, range: TextRange::empty(at), text: text.into() }
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.file == other.file && self.range.start() < other.range.end() && other.range.start() < self.range.end()
    }
}

/// The text after some edits of it that do not overlap.
pub fn edited<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> String {
    let mut edits: Vec<_> = edits.into_iter().collect();
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result.extend([&text[copied..edit.range.start().into()], &edit.text]);
        copied = edit.range.end().into();
    }
    result + &text[copied..]
}

/// The line end that a text has first.
pub(super) fn newline(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// The part of its line that stands before an offset.
pub(super) fn line_before(text: &str, at: TextSize) -> &str {
    let before = &text[..at.into()];
    &before[memchr::memrchr2(b'\r', b'\n', before.as_bytes()).map_or(0, |end| end + 1)..]
}

/// The indentation of the line that holds an offset.
pub(super) fn indentation(text: &str, at: TextSize) -> &str {
    let line = line_before(text, at);
    &line[..line.len() - line.trim_ascii_start().len()]
}

/// What sets a new sibling apart from the one that starts at `at`: a line of its own, if that has one.
pub(super) fn separator(text: &str, at: TextSize) -> String {
    let line = line_before(text, at);
    if line.trim_ascii().is_empty() { format!("{}{line}", newline(text)) } else { String::new() }
}

/// Swaps one indentation for another. Only lines that start with a tag or an attribute move, because white
/// space in an attribute's value or in documentation is content.
pub(super) fn reindented(text: &str, old: &str, new: &str) -> String {
    let (mut result, mut is_in_tag, mut quote) = (String::with_capacity(text.len()), false, None);
    for (index, line) in text.split_inclusive(['\r', '\n']).enumerate() {
        let start = line.trim_ascii_start();
        let moves = index > 0 && (start.starts_with('<') || (is_in_tag && quote.is_none() && !start.is_empty()));
        result.extend(line.strip_prefix(old).filter(|_| moves).map_or(["", line], |rest| [new, rest]));
        for (at, c) in line.char_indices() {
            match c {
                '<' => (is_in_tag, quote) = (line[at + 1..].starts_with(chars::is_name_start), None),
                '"' | '\'' if is_in_tag && quote.is_none_or(|open| open == c) => quote = quote.xor(Some(c)),
                '>' if quote.is_none() => is_in_tag = false,
                _ => {}
            }
        }
    }
    result
}
