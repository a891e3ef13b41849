//! The schema that a command names, loaded and checked.

use std::path::Path;

use hedgerow_analysis::{Code, FileId, LoadedRoot, Report, Scope, Severity, Snapshot, Target, Workspace, absolute};

use super::Status;
use super::options::Loading;

pub(super) struct Named {
    pub(super) file: FileId,
    pub(super) snapshot: Snapshot,
    /// Its errors and the files that it lacks. Other findings are the business of `check`.
    pub(super) report: Report,
}

impl Named {
    pub(super) fn load(schema: &Path, loading: &Loading) -> Result<Self, String> {
        if schema.is_dir() {
            return Err(format!("expected the root file of a schema, and `{}` is a folder", schema.display()));
        }
        let path = absolute(schema);
        let mut workspace = Workspace::default();
        workspace.configure(vec![Scope::Root(vec![path.clone()])], loading.settings(Some(Target::None)));
        let snapshot = workspace.load();
        let mut report = workspace.check(&|| false).unwrap_or_default();
        report.findings.retain(|finding| finding.severity == Severity::Error || finding.code == Code::Unreadable);
        // The process ends with the command, and freeing every tree first would take a fifth of its time.
        std::mem::forget(workspace);
        Ok(Self { file: FileId::of(&path), snapshot, report })
    }

    /// The schema, unless it has an error of a code other than those in `borne`. Then the status to exit with.
    pub(super) fn root(&self, borne: &[Code]) -> Result<&LoadedRoot, Status> {
        let is_usable =
            self.report.findings.iter().all(|it| it.severity != Severity::Error || borne.contains(&it.code));
        self.snapshot.roots_of(self.file).next().filter(|_| is_usable).ok_or(match Status::of(&self.report) {
            Status::Clean => Status::NoVerdict,
            status => status,
        })
    }
}

/// Puts the fields of an object in front of those of a JSON report.
pub(super) fn json_with(fields: &serde_json::Value, report: &str) -> String {
    let fields = crate::output::json_line(fields);
    match fields.trim_end().strip_suffix('}').filter(|open| open.len() > 1) {
        Some(open) => format!("{open},{}", &report[1..]),
        None => report.to_owned(),
    }
}

/// A text report without its last line, which counts the findings. Empty if there are none.
pub(super) fn findings_only(report: &str) -> String {
    report.trim_end().rsplit_once('\n').map_or(String::new(), |(findings, _)| format!("{findings}\n"))
}
