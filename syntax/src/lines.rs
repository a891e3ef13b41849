//! Converts between offsets and lines with columns. A line ends at LF, CR LF or a lone CR.
//!
//! The `line-index` crate knows only LF, and cannot be updated after an edit.

use std::sync::OnceLock;

use rowan::{TextRange, TextSize};

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Columns {
    Utf8,
    Utf16,
    Characters,
}

impl Columns {
    /// Each character counts at its first byte, so `bytes` may start or end inside one.
    fn width_of(self, bytes: &[u8]) -> usize {
        let characters = || bytes.iter().filter(|&&byte| !matches!(byte, 0x80..0xC0)).count();
        match self {
            Self::Utf8 => bytes.len(),
            Self::Utf16 => characters() + bytes.iter().filter(|&&byte| byte >= 0xF0).count(),
            Self::Characters => characters(),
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
#[derive(Debug)]
pub(crate) struct Lines {
    starts: Vec<u32>,
    /// For each kind of [`Columns`], the width of the text before each block. Only a very long line needs it.
    widths: [OnceLock<Vec<usize>>; 3],
}

const BLOCK: usize = 1024;

/// The starts of the lines whose preceding line end has its last byte in `from..to`.
fn starts(text: &str, from: usize, to: usize) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[from..to]).map(move |found| from + found);
    ends.filter(|&end| !bytes[end..].starts_with(b"\r\n")).map(|end| end as u32 + 1)
}

impl Lines {
    pub(crate) fn of(text: &str) -> Self {
        Self { starts: std::iter::once(0).chain(starts(text, 0, text.len())).collect(), widths: Default::default() }
    }

    /// The lines of `text`, in which `inserted` bytes have replaced `deleted`.
    pub(crate) fn edited(&self, text: &str, deleted: TextRange, inserted: usize) -> Self {
        let (start, end) = (usize::from(deleted.start()), u32::from(deleted.end()));
        // The edit may split or join a CR LF that starts just before it.
        let from = start.saturating_sub(1);
        let before = &self.starts[..self.starts.partition_point(|&line| line as usize <= from)];
        let after = &self.starts[self.starts.partition_point(|&line| line <= end)..];
        let mut lines = Vec::with_capacity(self.starts.len() + 8);
        lines.extend(before);
        lines.extend(starts(text, from, start + inserted));
        lines.extend(after.iter().map(|&line| line - end + (start + inserted) as u32));
        Self { starts: lines, widths: Default::default() }
    }

    /// The range of a line without its line end. A line past the last is empty.
    pub(crate) fn range(&self, text: &str, line: u32) -> TextRange {
        let start_of = |line: usize| self.starts.get(line).map_or(text.len(), |&start| start as usize);
        let start = start_of(line as usize);
        crate::span(start, start + text[start..start_of(line as usize + 1)].trim_end_matches(['\r', '\n']).len())
    }

    pub(crate) fn position(&self, text: &str, offset: TextSize, columns: Columns) -> Position {
        let offset = text.floor_char_boundary(offset.into());
        let line = self.starts.partition_point(|&start| start as usize <= offset) - 1;
        let start = self.starts[line] as usize;
        let column = match offset - start > 4 * BLOCK {
            true => self.width_before(text, offset, columns) - self.width_before(text, start, columns),
            false => columns.width_of(&text.as_bytes()[start..offset]),
        };
        Position { line: line as u32, column: column as u32 }
    }

    fn width_before(&self, text: &str, offset: usize, columns: Columns) -> usize {
        let widths = self.widths[columns as usize].get_or_init(|| {
            let blocks = text.as_bytes().chunks(BLOCK).map(|block| columns.width_of(block));
            blocks.chain([0]).scan(0, |sum, width| Some(std::mem::replace(sum, *sum + width))).collect()
        });
        widths[offset / BLOCK] + columns.width_of(&text.as_bytes()[offset - offset % BLOCK..offset])
    }

    /// A position past the end of its line, or of the text, means that end.
    pub(crate) fn offset(&self, text: &str, position: Position, columns: Columns) -> TextSize {
        let line = self.range(text, position.line);
        let mut column = 0;
        let past = text[line].char_indices().find(|&(_, c)| {
            column += columns.width_of(c.encode_utf8(&mut [0; 4]).as_bytes());
            column > position.column as usize
        });
        past.map_or(line.end(), |(at, _)| line.start() + TextSize::new(at as u32))
    }
}
