//! Places in files.

use std::sync::atomic::{AtomicU32, Ordering};

use hedgerow_syntax::TextRange;

use crate::files::FileId;

/// What a range is measured from: the start of its file, or of one version of one declaration.
///
/// Ranges relative to a declaration stay true while the text before it is edited, and so do the
/// cached results that hold them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Anchor(u32);

impl Anchor {
    pub const FILE: Self = Self(0);

    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: FileId,
    pub anchor: Anchor,
    pub range: TextRange,
}

impl Span {
    pub fn in_file(file: FileId, range: TextRange) -> Self {
        Self { file, anchor: Anchor::FILE, range }
    }

    /// The empty span at the start of a file, for what concerns the file as a whole.
    pub fn whole(file: FileId) -> Self {
        Self::in_file(file, TextRange::default())
    }

    /// Sorts spans that count from the start of their files, by file and position.
    pub fn order(self) -> (FileId, u32, u32) {
        (self.file, self.range.start().into(), self.range.end().into())
    }

    /// Another range from the same anchor.
    pub fn with_range(self, range: TextRange) -> Self {
        Self { range, ..self }
    }
}
