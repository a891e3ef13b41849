//! Puts each conflict's rewrite into its message. That is a step after the check, so that it delays no finding.

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Code, Finding};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::upa::{self, BRIEF, Plans};
use super::{by_model, note_advice};
use crate::{Report, Snapshot};

/// Keeps the rewrites of the models that it saw last.
#[derive(Default)]
pub struct Adviser(Plans);

impl Adviser {
    /// Whether there is anything to add to a report.
    pub fn is_needed(report: &Report) -> bool {
        report.findings.iter().any(|finding| finding.code == Code::Upa)
    }

    /// `snapshot` has to be the one that was checked. It runs on the threads of the current rayon pool,
    /// and gives `None` if it was cancelled.
    pub fn advise(
        &self,
        snapshot: &Snapshot,
        report: &Report,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Report> {
        let advise = |(model, indexes): (_, Vec<usize>)| {
            let own: Vec<_> = indexes.iter().map(|&index| &report.findings[index]).collect();
            (!is_cancelled()).then(|| indexes.into_iter().zip(upa::advise(snapshot, model, &own, &self.0, BRIEF)))
        };
        let advice: Vec<_> = by_model(&report.findings).into_par_iter().map(advise).collect::<Option<_>>()?;
        self.0.sweep();
        let mut advised = report.clone();
        advice.into_iter().flatten().for_each(|(index, advice)| note_advice(&mut advised.findings[index], &advice));
        Some(advised)
    }
}

impl Report {
    /// Shows the report while each conflict borrows the advice of the one that read the same in `advised`.
    /// So a message does not flicker while the author types elsewhere.
    pub fn with_borrowed_advice(&mut self, advised: &Self, show: impl FnOnce(&Self)) {
        fn key(finding: &Finding) -> Option<(FileId, String, Option<String>)> {
            (finding.code == Code::Upa).then(|| (finding.span.file, finding.headline.clone(), finding.excerpt.clone()))
        }
        let mut known = FxHashMap::<_, Vec<&Finding>>::default();
        for (key, finding) in advised.findings.iter().rev().filter_map(|finding| Some((key(finding)?, finding))) {
            known.entry(key).or_default().push(finding);
        }
        let mut own = Vec::new();
        for (index, finding) in self.findings.iter_mut().enumerate() {
            let old = key(finding).and_then(|key| known.get_mut(&key)?.pop());
            if let Some(old) = old.filter(|old| old.notes.starts_with(&finding.notes)) {
                own.push((index, finding.clone()));
                (finding.notes, finding.help) = (old.notes.clone(), old.help.clone());
            }
        }
        show(self);
        own.into_iter().for_each(|(index, finding)| self.findings[index] = finding);
    }
}
