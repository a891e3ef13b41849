//! Applies the safe fixes of errors, round after round, until none is left.
//!
//! A round takes fixes that do not overlap and tries them together. If the trial objects, it halves them
//! until it has found the ones at fault.

use std::collections::BTreeMap;
use std::sync::Arc;

use hedgerow_schema::files::FileId;
use hedgerow_schema::remedy::Remedy;
use hedgerow_schema::{Finding, Severity};
use hedgerow_syntax::Source;
use rayon::prelude::*;

use super::edit::Edit;
use super::trial::Trial;
use super::upa::{self, Plans, THOROUGH};
use super::{Fix, Refusal, by_model, note_advice};
use crate::{Report, Snapshot, Workspace, phrases};

/// Each fix removes a conflict, so this only guards against a fault of ours.
const MOST_ROUNDS: usize = 100;

/// Which fixes to apply.
pub struct Limits<'l> {
    /// The most particles that one rewrite may add.
    pub max_rewrite: usize,
    /// Whether the errors in a file are to be fixed.
    pub is_wanted: &'l (dyn Fn(FileId) -> bool + Sync),
    /// Why a file cannot be changed, if it cannot.
    pub obstacle: &'l dyn Fn(FileId) -> Option<String>,
}

#[derive(Default)]
pub struct Fixed {
    /// The old and the new text of each file that changed.
    pub texts: BTreeMap<FileId, [Arc<Source>; 2]>,
    /// The number of fixes.
    pub count: usize,
    /// What is left in the new texts. A finding whose fix was held back says why.
    pub report: Report,
}

/// The alternative safe fixes for some findings, given by their indexes.
struct Offer {
    findings: Vec<usize>,
    fixes: Vec<Fix>,
    /// Why the first of them was not applied.
    refusal: Option<Refusal>,
}

impl Workspace {
    /// Writes no file: the workspace holds the new texts from then on.
    pub fn fix(&mut self, limits: &Limits) -> Fixed {
        let (mut fixed, plans) = (Fixed::default(), Plans::default());
        for round in 0..=MOST_ROUNDS {
            let snapshot = self.load();
            let mut report = self.check(&|| false).unwrap_or_default();
            for (file, [_, new]) in &mut fixed.texts {
                report.source(*file).into_iter().for_each(|source| *new = source.clone());
            }
            let mut offers = offers(&snapshot, &mut report, &plans, limits);
            offers.iter_mut().for_each(|offer| offer.screen(&snapshot, &report, limits));
            let accepted = if round < MOST_ROUNDS { self.apply_some(&report, &mut offers) } else { Vec::new() };
            if accepted.is_empty() {
                for (findings, Refusal(why)) in
                    offers.into_iter().filter_map(|offer| Some((offer.findings, offer.refusal?)))
                {
                    findings
                        .into_iter()
                        .for_each(|index| report.findings[index].notes.push(format!("the fix was not applied: {why}")));
                }
                fixed.report = report;
                break;
            }
            fixed.count += accepted.len();
            for (file, source) in
                edits(&accepted).iter().filter_map(|edit| Some((edit.file, report.source(edit.file)?)))
            {
                fixed.texts.entry(file).or_insert_with(|| [source.clone(), source.clone()]);
            }
        }
        fixed
    }

    fn apply_some(&mut self, report: &Report, offers: &mut [Offer]) -> Vec<Fix> {
        let mut files: Vec<_> = offers.iter().flat_map(|offer| &offer.fixes).flat_map(Fix::files).collect();
        files.sort();
        files.dedup();
        if files.is_empty() {
            return Vec::new();
        }
        let (mut trial, mut accepted) = (Trial::new(self, report, files), Vec::new());
        // An inner model goes first, so that a copy of it is already right.
        offers.sort_by_key(|offer| {
            offer.fixes.first().and_then(|fix| fix.edits.iter().map(|edit| edit.range.len()).max())
        });
        while accepted.is_empty() && offers.iter().any(|offer| !offer.fixes.is_empty()) {
            let mut batch: Vec<&mut Offer> = Vec::new();
            for offer in offers.iter_mut().filter(|offer| !offer.fixes.is_empty()) {
                if batch.iter().all(|other| !other.fixes[0].collides_with(&offer.fixes[0])) {
                    batch.push(offer);
                }
            }
            sift(&mut trial, &mut batch, &mut accepted);
        }
        trial.apply(&edits(&accepted));
        accepted
    }
}

fn edits<'f>(fixes: impl IntoIterator<Item = &'f Fix>) -> Vec<&'f Edit> {
    fixes.into_iter().flat_map(|fix| &fix.edits).collect()
}

/// Takes the first fix out of each offer, and accepts those that do no harm.
fn sift(trial: &mut Trial, batch: &mut [&mut Offer], accepted: &mut Vec<Fix>) {
    match (trial.judge(&edits(accepted.iter().chain(batch.iter().map(|offer| &offer.fixes[0])))), batch) {
        (Ok(()), batch) => accepted.extend(batch.iter_mut().map(|offer| offer.fixes.remove(0))),
        (Err(refusal), [offer]) => {
            offer.fixes.remove(0);
            offer.refusal.get_or_insert(refusal);
        }
        (Err(_), batch) => {
            let (front, back) = batch.split_at_mut(batch.len() / 2);
            sift(trial, front, accepted);
            sift(trial, back, accepted);
        }
    }
}

/// Also puts the advice for each conflict into its finding.
fn offers(snapshot: &Snapshot, report: &mut Report, plans: &Plans, limits: &Limits) -> Vec<Offer> {
    let is_wanted = limits.is_wanted;
    let is_wanted = |finding: &Finding| {
        let mut places = finding.related.iter().map(|related| related.span).chain([finding.span]);
        finding.severity == Severity::Error && places.any(|span| is_wanted(span.file))
    };
    let findings = &report.findings;
    let advise = |(model, indexes): (_, Vec<usize>)| {
        let own: Vec<_> = indexes.iter().map(|&index| &findings[index]).collect();
        let steps = if own.iter().any(|finding| is_wanted(finding)) { THOROUGH } else { upa::BRIEF };
        indexes.into_iter().zip(upa::advise(snapshot, model, &own, plans, steps))
    };
    let advice: Vec<_> = by_model(findings).into_par_iter().flat_map_iter(advise).collect();

    let mut shared = indexmap::IndexMap::new();
    let safe = |fixes: &[Fix]| fixes.iter().filter(|fix| fix.is_safe).cloned().collect();
    for (index, advice) in advice.iter().filter(|(index, _)| is_wanted(&findings[*index])) {
        let offer = || Offer { findings: Vec::new(), fixes: safe(&advice.fixes), refusal: None };
        shared.entry(Arc::as_ptr(advice)).or_insert_with(offer).findings.push(*index);
    }
    let clashes = findings
        .iter()
        .enumerate()
        .filter(|(_, one)| is_wanted(one) && matches!(one.remedy, Some(Remedy::Unify { .. } | Remedy::Share(_))));
    let lifts = clashes.map(|(index, one)| Offer {
        findings: vec![index],
        fixes: safe(&snapshot.unifications(one)),
        refusal: None,
    });
    let offers = shared.into_values().chain(lifts).collect();
    advice.into_iter().for_each(|(index, advice)| note_advice(&mut report.findings[index], &advice));
    offers
}

impl Offer {
    /// Drops the fixes that the limits rule out.
    fn screen(&mut self, snapshot: &Snapshot, report: &Report, limits: &Limits) {
        let obstacle = |file: FileId| {
            let why = match report.source(file) {
                _ if snapshot.excludes(file) => "is excluded".to_owned(),
                Some(source) if source.errors().next().is_some() => "has a syntax error".to_owned(),
                _ => (limits.obstacle)(file)?,
            };
            Some(format!("`{}` {why}", file.name()))
        };
        self.fixes.retain(|fix| {
            let too_large = (fix.added > limits.max_rewrite).then(|| {
                format!(
                    "it adds {}, and `--max-rewrite` is {}",
                    phrases::count(fix.added, "particle"),
                    limits.max_rewrite
                )
            });
            let Some(why) = too_large.or_else(|| fix.files().find_map(obstacle)) else { return true };
            self.refusal.get_or_insert(Refusal(why));
            false
        });
    }
}
