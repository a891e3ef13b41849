//! The settings that hold for a folder, from the nearest `hedgerow.toml` at or above it.

use std::path::{Path, PathBuf};

use hedgerow_schema::files::{FileId, Files, Resolver};
use hedgerow_schema::{Code, Finding, Severity, Span};
use hedgerow_syntax::span;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::settings::{FILE_NAME, Settings};

pub(super) struct Project {
    /// Where its `hedgerow.toml` is, if it has one.
    pub(super) folder: Option<PathBuf>,
    pub(super) settings: Settings,
    pub(super) resolver: Resolver,
    /// The exclusions, each set with the real path of the folder that it starts from.
    exclusions: Vec<(PathBuf, Gitignore)>,
    faults: Vec<Finding>,
}

impl Project {
    /// Relative paths in `overrides` start from `base`.
    pub(super) fn load(files: &Files, folder: Option<&Path>, overrides: &Settings, base: &Path) -> Self {
        let mut faults = Vec::new();
        let file = files.id(&folder.unwrap_or(base).join(FILE_NAME));
        let written = folder.map(|folder| {
            read(files, file)
                .unwrap_or_else(|fault| {
                    faults.push(*fault);
                    Settings::default()
                })
                .anchored(folder)
        });
        let written = written.unwrap_or_default();
        let mut exclusions = Vec::new();
        for (start, patterns) in [(folder.unwrap_or(base), &written.exclude), (base, &overrides.exclude)] {
            let mut builder = GitignoreBuilder::new("");
            for pattern in patterns {
                if let Err(error) = builder.add_line(None, pattern.strip_prefix("./").unwrap_or(pattern)) {
                    faults.push(Finding::error(
                        Code::Settings,
                        Span::whole(file),
                        format!("a pattern in `exclude` is wrong: {error}"),
                    ));
                }
            }
            exclusions.extend(
                (!patterns.is_empty())
                    .then(|| builder.build().ok())
                    .flatten()
                    .map(|set| (FileId::of(start).path().to_owned(), set)),
            );
        }
        let settings = overrides.clone().anchored(base).over(written);
        Self {
            folder: folder.map(Path::to_owned),
            resolver: Resolver::new(&settings.catalogs),
            settings,
            exclusions,
            faults,
        }
    }

    /// `real` is a path without symbolic links.
    pub(super) fn excludes(&self, real: &Path) -> bool {
        self.exclusions.iter().any(|(start, patterns)| {
            real.strip_prefix(start)
                .is_ok_and(|relative| patterns.matched_path_or_any_parents(relative, false).is_ignore())
        })
    }

    /// What is wrong with its settings and catalogs.
    pub(super) fn findings(&self, files: &Files) -> Vec<Finding> {
        [self.faults.clone(), self.resolver.catalog_findings(files)].concat()
    }

    /// The finding with the severity that is set for its code. `None` if the code is turned off.
    pub(super) fn graded(&self, finding: &Finding) -> Option<Finding> {
        let severity = self.settings.severity_of(finding.code, finding.severity)?;
        Some(Finding {
            severity,
            withholds_verdict: finding.withholds_verdict && severity == Severity::Error,
            ..finding.clone()
        })
    }
}

fn read(files: &Files, file: FileId) -> Result<Settings, Box<Finding>> {
    let fault = |span, why: String| Box::new(Finding::error(Code::Settings, span, format!("`{FILE_NAME}` {why}")));
    let source = files.read(file).map_err(|why| fault(Span::whole(file), format!("cannot be read: {why}")))?;
    toml::from_str(source.text()).map_err(|error| {
        let range = error.span().map(|range| span(range.start, range.end)).unwrap_or_default();
        fault(Span::in_file(file, range), format!("was not applied: {}", error.message().trim().replace('\n', "; ")))
    })
}
