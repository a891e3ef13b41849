//! Finds the lines and columns of offsets, and the text around them, in one pass that keeps no more than a window.

use hedgerow_schema::files::FileId;
use hedgerow_syntax::{Position, TextSize};

use super::input::Input;

/// How many bytes of its line are kept on each side of an offset.
const REACH: usize = 160;

/// What stands at an offset.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Spot<'t> {
    /// From zero. Columns count characters.
    pub position: Position,
    /// The text before and after it on its line, each cut to a length that fits a terminal.
    pub before: &'t str,
    pub after: &'t str,
}

/// Tells `visit` of each of `offsets`, which have to ascend. Without a `text`, the file is read from the disk.
pub fn locate(file: FileId, text: Option<&str>, offsets: &[TextSize], mut visit: impl FnMut(TextSize, Spot)) {
    let mut input = text.map_or_else(|| Input::of_file(file).unwrap_or_default(), |text| Input::of_text(text.into()));
    let mut position = Position { line: 0, column: 0 };
    for &offset in offsets {
        let wanted = usize::from(offset);
        let mut is_more = true;
        loop {
            let (known, is_reached) = (input.text.len(), input.base + input.text.len() >= wanted + REACH);
            // The last byte may be a CR whose LF is still to come.
            let end = (wanted.saturating_sub(input.base)).min(if is_more { known.saturating_sub(1) } else { known });
            let end = input.text.floor_char_boundary(end).max(input.at);
            position = moved(position, &input.text[input.at..], end - input.at);
            input.at = end;
            if is_reached || !is_more {
                break;
            }
            input.forget(input.text.floor_char_boundary(input.at.saturating_sub(REACH)));
            is_more = input.fill_past_faults();
        }
        let before = &input.text[input.text.ceil_char_boundary(input.at.saturating_sub(REACH))..input.at];
        let after = &input.rest()[..input.rest().floor_char_boundary(REACH)];
        let before = before.rsplit(['\r', '\n']).next().unwrap_or_default();
        visit(offset, Spot { position, before, after: after.split(['\r', '\n']).next().unwrap_or_default() });
    }
}

/// The position after the first `length` bytes of `text`.
fn moved(from: Position, text: &str, length: usize) -> Position {
    let bytes = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[..length]).filter(|&end| !bytes[end..].starts_with(b"\r\n"));
    let (position, start) =
        ends.fold((from, 0), |(position, _), end| (Position { line: position.line + 1, column: 0 }, end + 1));
    Position { column: position.column + text[start..length].chars().count() as u32, ..position }
}
