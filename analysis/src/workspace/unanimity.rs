//! A definition is unused only if every root that has its file says so.

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Code, Finding, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::root::Root;

/// Counted when it is first asked for.
#[derive(Default)]
pub(super) struct Unanimity(Option<Counts>);

#[derive(Default)]
struct Counts {
    roots_of_file: FxHashMap<FileId, usize>,
    votes: FxHashMap<Span, usize>,
}

impl Unanimity {
    pub(super) fn holds(&mut self, unused: &Finding, roots: &[Root]) -> bool {
        let counts = self.0.get_or_insert_with(|| Counts::of(roots));
        counts.votes.get(&unused.span) == counts.roots_of_file.get(&unused.span.file)
    }
}

impl Counts {
    fn of(roots: &[Root]) -> Self {
        let mut counts = Self::default();
        for root in roots {
            for file in root.loaded.inputs().map(|(file, _)| file).collect::<FxHashSet<_>>() {
                *counts.roots_of_file.entry(file).or_default() += 1;
            }
            let unused = root.findings.iter().flatten().filter(|finding| finding.code == Code::Unused);
            for span in unused.map(|finding| finding.span).collect::<FxHashSet<_>>() {
                *counts.votes.entry(span).or_default() += 1;
            }
        }
        counts
    }
}
