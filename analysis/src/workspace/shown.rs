//! Which of the roots' findings the user sees, and how severe they are.

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Code, Finding, Span, Subject};
use rustc_hash::FxHashSet;

use super::Workspace;
use super::candidates::Candidate;
use super::neighbours::Neighbours;
use super::root::Root;
use super::unanimity::Unanimity;
use crate::checks::saving;

impl Workspace {
    pub(super) fn shown_findings(&self) -> Vec<Finding> {
        let wanted =
            self.candidates.iter().flatten().filter(|candidate| candidate.is_wanted).map(Candidate::file).collect();
        let (mut findings, mut unanimity, mut neighbours) = (Vec::new(), Unanimity::default(), Neighbours::default());
        for root in &self.roots {
            let comments = root.loaded.inputs().filter_map(|(file, _)| self.suppressions.get(&file));
            let own = root.findings.as_deref().unwrap_or_default();
            let own = saving::explained(own, root.candidate.file(), &root.loaded, &self.files);
            for finding in own.iter().chain(comments.flat_map(|(_, comments)| &comments.faults)) {
                if self.is_shown(finding, &root.candidate, &wanted) && self.counts_under(finding, root, &mut unanimity)
                {
                    let excuse = neighbours.excuse(finding, root, &self.roots);
                    findings.extend(root.candidate.project.graded(excuse.as_ref().unwrap_or(finding)));
                }
            }
        }
        findings
    }

    /// Whether a root has the say on a finding in a file that other roots may use too.
    fn counts_under(&self, finding: &Finding, root: &Root, unanimity: &mut Unanimity) -> bool {
        let file = finding.span.file;
        let chosen = self
            .overrides
            .chosen_roots
            .get(&file)
            .and_then(|&chosen| self.roots.iter().find(|root| root.candidate.file() == chosen));
        let is_outvoted = chosen.is_some_and(|chosen| {
            !std::ptr::eq(chosen, root) && chosen.loaded.inputs().any(|(input, _)| input == file)
        });
        !is_outvoted && (finding.code != Code::Unused || unanimity.holds(finding, &self.roots))
    }

    /// A finding about a pair belongs to both of its places, and to the references that lead there.
    fn is_shown(&self, finding: &Finding, root: &Candidate, wanted: &FxHashSet<FileId>) -> bool {
        let related = finding.related.iter().filter(|_| matches!(finding.subject, Subject::Pair { .. }));
        let mut places = std::iter::once(finding.span).chain(related.map(|related| related.span));
        let is_silenced = |span: Span| {
            self.suppressions.get(&span.file).is_some_and(|(_, comments)| comments.silence(finding.code, span.range))
        };
        let concerns = |file: FileId| wanted.contains(&file) || (root.is_wanted && !root.project.excludes(file.path()));
        !places.clone().any(is_silenced) && places.any(|span| concerns(span.file))
    }
}
