//! `hedgerow check`

mod rewriting;

use std::path::PathBuf;

use clap::Args;
use hedgerow_analysis::fixes::{Adviser, DEFAULT_MAX_REWRITE, Limits};
use hedgerow_analysis::{Report, Scope, Severity, Target, Workspace, absolute};

use super::options::Loading;
use super::{Status, fail, print};
use crate::aliases::Aliases;
use crate::output::{Fixes, Format, Output};

#[derive(Args)]
pub(super) struct Check {
    /// A file is a root. A folder is searched for roots, and each module is judged as part of them
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    loading: Loading,
    /// The named XSD files form one schema
    #[arg(long)]
    combine: bool,
    /// Make an error of what this language could not express
    #[arg(long, value_name = "xsd|dtd")]
    target: Option<Target>,
    /// Apply the safe fixes of errors in place
    #[arg(long)]
    fix: bool,
    /// Show what --fix would change, and write nothing
    #[arg(long)]
    diff: bool,
    /// Apply no rewrite that adds more particles than this
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_REWRITE)]
    max_rewrite: usize,
    /// Exit with 0 even if there are errors
    #[arg(long)]
    exit_zero: bool,
    /// Show hints too
    #[arg(long, short)]
    verbose: bool,
}

impl Check {
    pub(super) fn run(self) -> Status {
        let paths = self.paths.iter().map(|path| absolute(path));
        let scopes = match self.paths.iter().find(|path| path.is_dir()) {
            Some(folder) if self.combine => {
                return fail(&format!("--combine takes files, and `{}` is a folder", folder.display()));
            }
            None if self.combine => vec![Scope::Root(paths.collect())],
            _ => paths.map(|path| if path.is_dir() { Scope::Folder(path) } else { Scope::Root(vec![path]) }).collect(),
        };
        let mut workspace = Workspace::default();
        workspace.configure(scopes, self.loading.settings(self.target));
        let aliases = self.loading.aliases(self.paths.iter().map(PathBuf::as_path));
        let (report, fixes) = match self.outcome(&mut workspace, &aliases) {
            Ok(outcome) => outcome,
            Err(fault) => return fail(&fault),
        };

        let status = match Status::of(&report) {
            Status::Errors if self.exit_zero => Status::Clean,
            status => status,
        };
        let status = print(
            &Output { report: &report, aliases: &aliases, shows_hints: self.verbose, fixes }.render(self.format),
            status,
        );
        // The process ends now, and freeing every tree first would take a fifth of its time.
        std::mem::forget((workspace, report));
        status
    }

    /// The findings in the files as they are on disk afterwards.
    fn outcome(&self, workspace: &mut Workspace, aliases: &Aliases) -> Result<(Report, Option<Fixes>), String> {
        let unfixed = (self.diff || !self.fix).then(|| {
            let (snapshot, report) = (workspace.load(), workspace.check(&|| false).unwrap_or_default());
            let advised = Adviser::is_needed(&report).then(|| Adviser::default().advise(&snapshot, &report, &|| false));
            advised.flatten().unwrap_or(report)
        });
        if !self.diff
            && let Some(report) = unfixed
        {
            return Ok((report, None));
        }
        let obstacle = |file| if self.diff { None } else { rewriting::obstacle(file) };
        let limits = Limits { max_rewrite: self.max_rewrite, is_wanted: &|_| true, obstacle: &obstacle };
        let fixed = workspace.fix(&limits);
        let diff = if self.diff {
            Some(rewriting::diff(&fixed, aliases))
        } else {
            rewriting::write(&fixed, aliases).map(|()| None)?
        };
        if self.diff {
            let left = fixed.report.findings.iter().filter(|finding| finding.severity == Severity::Error).count();
            eprintln!("Fixes that would be applied: {}. Errors that would be left: {left}.", fixed.count);
        }
        let fixes = Fixes { count: fixed.count, files: fixed.texts.into_keys().collect(), diff };
        Ok((unfixed.unwrap_or(fixed.report), Some(fixes)))
    }
}
