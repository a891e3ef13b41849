//! Converts between offsets and lines with columns. A line ends at LF, CR LF or a lone CR.
//!
//! The `line-index` crate knows only LF, and cannot be updated after an edit.

use rowan::{TextRange, TextSize};

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Columns {
    Utf8,
    Utf16,
    Characters,
}

impl Columns {
    fn width(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Characters => 1,
        }
    }
}

/// A line and a column, both from zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// The offset at which each line starts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Lines(Vec<u32>);

/// The starts of the lines whose preceding line end has its last byte in `from..to`.
fn starts(text: &str, from: usize, to: usize) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[from..to]).map(move |found| from + found);
    ends.filter(|&end| !bytes[end..].starts_with(b"\r\n")).map(|end| end as u32 + 1)
}

impl Lines {
    pub(crate) fn of(text: &str) -> Self {
        Self(std::iter::once(0).chain(starts(text, 0, text.len())).collect())
    }

    /// The lines of `text`, in which `inserted` bytes have replaced `deleted`.
    pub(crate) fn edited(&self, text: &str, deleted: TextRange, inserted: usize) -> Self {
        let (start, end) = (usize::from(deleted.start()), u32::from(deleted.end()));
        // The edit may split or join a CR LF that starts just before it.
        let from = start.saturating_sub(1);
        let before = &self.0[..self.0.partition_point(|&line| line as usize <= from)];
        let after = &self.0[self.0.partition_point(|&line| line <= end)..];
        let mut lines = Vec::with_capacity(self.0.len() + 8);
        lines.extend(before);
        lines.extend(starts(text, from, start + inserted));
        lines.extend(after.iter().map(|&line| line - end + (start + inserted) as u32));
        Self(lines)
    }

    /// The range of a line without its line end. A line past the last is empty.
    pub(crate) fn range(&self, text: &str, line: u32) -> TextRange {
        let start_of = |line: usize| self.0.get(line).map_or(text.len(), |&start| start as usize);
        let start = start_of(line as usize);
        crate::span(start, start + text[start..start_of(line as usize + 1)].trim_end_matches(['\r', '\n']).len())
    }

    pub(crate) fn position(&self, text: &str, offset: TextSize, columns: Columns) -> Position {
        let offset = text.floor_char_boundary(offset.into());
        let line = self.0.partition_point(|&start| start as usize <= offset) - 1;
        let before = &text[self.0[line] as usize..offset];
        let column = if before.is_ascii() { before.len() } else { before.chars().map(|c| columns.width(c)).sum() };
        Position { line: line as u32, column: column as u32 }
    }

    /// A position past the end of its line, or of the text, means that end.
    pub(crate) fn offset(&self, text: &str, position: Position, columns: Columns) -> TextSize {
        let line = self.range(text, position.line);
        let mut column = 0;
        let past = text[line].char_indices().find(|&(_, c)| {
            column += columns.width(c);
            column > position.column as usize
        });
        past.map_or(line.end(), |(at, _)| line.start() + TextSize::new(at as u32))
    }
}
