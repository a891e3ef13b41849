//! The settings that hold for a folder, from the nearest `hedgerow.toml` at or above it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hedgerow_schema::files::{FileId, Files, Limit, Resolver};
use hedgerow_schema::{Code, Finding, Limits, Severity, Span};
use hedgerow_syntax::span;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use toml::Spanned;

use super::{FILE_NAME, Settings};

pub struct Project {
    /// Where its `hedgerow.toml` is, if it has one.
    pub folder: Option<PathBuf>,
    /// With absolute paths, and with what the command line or the editor has set.
    pub settings: Settings,
    pub resolver: Resolver,
    exclusions: Vec<Patterns>,
    /// The `files` of each entry of `settings.documents`.
    documents: Vec<Patterns>,
    faults: Vec<Finding>,
}

impl Project {
    /// Relative paths in `overrides` start from `base`.
    pub(crate) fn load(files: &Files, folder: Option<&Path>, overrides: &Settings, base: &Path) -> Self {
        let start = folder.unwrap_or(base);
        let file = files.settings_in(start).unwrap_or_else(|| files.id(&start.join(FILE_NAME)));
        let (written, mut faults) = match folder.map(|_| read(files, file)) {
            Some(Ok(written)) => (written.anchored(start), Vec::new()),
            Some(Err(fault)) => (Settings::default(), vec![*fault]),
            None => Default::default(),
        };
        let mut compile = |start: &Path, patterns: &[String], key: &str| {
            Patterns::new(start, patterns).unwrap_or_else(|error| {
                let headline = format!("a pattern in `{key}` is wrong: {error}");
                faults.push(Finding::error(Code::Settings, Span::whole(file), headline));
                Patterns::default()
            })
        };
        let exclusions =
            vec![compile(start, &written.exclude, "exclude"), compile(base, &overrides.exclude, "exclude")];
        let settings = overrides.clone().anchored(base).over(written);
        let documents =
            settings.documents.iter().map(|entry| compile(&entry.folder, entry.files.as_slice(), "files")).collect();
        faults.extend(crate::derivation::check_settings(&settings, Span::whole(file)));
        let resolver = Resolver::new(&settings.catalogs);
        Self { folder: folder.map(Path::to_owned), resolver, settings, exclusions, documents, faults }
    }

    /// Projects share the files that they read, so each limit is the highest that one of them has. Those
    /// without a `hedgerow.toml` go along with the others.
    pub(crate) fn shared_limits<'p>(projects: impl Iterator<Item = &'p Arc<Self>>) -> Limits {
        let own: Vec<_> =
            projects.map(|project| (project.folder.is_some(), project.settings.limits.limits())).collect();
        Limit::ALL.into_iter().fold(Limits::default(), |shared, limit| {
            let highest = own.iter().map(|&(is_written, limits)| (is_written, limits.get(limit))).max();
            highest.map_or(shared, |(_, value)| shared.with(limit, value))
        })
    }

    /// `real` is a path without symbolic links.
    pub fn excludes(&self, real: &Path) -> bool {
        self.exclusions.iter().any(|patterns| patterns.matches(real))
    }

    /// The files of the schema that `[[documents]]` gives to a document.
    pub fn schemas_of(&self, document: FileId) -> Option<Vec<PathBuf>> {
        let position = self.documents.iter().position(|patterns| patterns.matches(document.path()))?;
        Some(self.settings.documents[position].schemas())
    }

    /// What is wrong with its settings and catalogs.
    pub fn findings(&self, files: &Files) -> Vec<Finding> {
        [self.faults.clone(), self.resolver.catalog_findings(files)].concat()
    }

    /// The finding with the severity that is set for its code. `None` if the code is turned off.
    pub fn graded(&self, finding: &Finding) -> Option<Finding> {
        let severity = self.settings.severity_of(finding.code, finding.severity)?;
        Some(Finding {
            severity,
            withholds_verdict: finding.withholds_verdict && severity == Severity::Error,
            ..finding.clone()
        })
    }
}

/// Patterns as in `.gitignore`, with the real path of the folder that they start from.
#[derive(Default)]
struct Patterns(Option<(FileId, Gitignore)>);

impl Patterns {
    fn new(start: &Path, patterns: &[String]) -> Result<Self, ignore::Error> {
        if patterns.is_empty() {
            return Ok(Self::default());
        }
        let mut builder = GitignoreBuilder::new("");
        for pattern in patterns {
            builder.add_line(None, pattern.strip_prefix("./").unwrap_or(pattern))?;
        }
        Ok(Self(Some((FileId::of(start), builder.build()?))))
    }

    fn matches(&self, real: &Path) -> bool {
        self.0.as_ref().is_some_and(|(start, patterns)| {
            real.strip_prefix(start.path())
                .is_ok_and(|relative| patterns.matched_path_or_any_parents(relative, false).is_ignore())
        })
    }
}

/// The values whose faults show only later, with their places.
#[derive(Deserialize)]
struct Places {
    #[serde(default)]
    tolerate: BTreeMap<String, Spanned<String>>,
}

fn read(files: &Files, file: FileId) -> Result<Settings, Box<Finding>> {
    let fault = |span, why: String| Box::new(Finding::error(Code::Settings, span, format!("`{FILE_NAME}` {why}")));
    let source = files.read(file).map_err(|why| fault(Span::whole(file), format!("cannot be read: {why}")))?;
    // TOML does not take a lone CR for a line end.
    let text = &source.text().split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n");
    // A misread comment does no harm.
    let matters = || text.is_empty() || text.lines().any(|line| !line.split('#').next().unwrap_or(line).is_ascii());
    if let Some(misread) = files.encoding_fault(file).filter(|_| matters()) {
        return Err(fault(misread.span, format!("was not applied: {}", misread.headline)));
    }
    let not_applied = |error: toml::de::Error| {
        let range = error.span().map(|range| span(range.start, range.end)).unwrap_or_default();
        fault(Span::in_file(file, range), format!("was not applied: {}", error.message().trim().replace('\n', "; ")))
    };
    let mut settings: Settings = toml::from_str(text).map_err(not_applied)?;
    let places: Places = toml::from_str(text).map_err(not_applied)?;
    for (tolerated, place) in settings.tolerate.values_mut().zip(places.tolerate.values()) {
        let (literal, expression) = (place.span(), &tolerated.expression);
        let inner = text[literal.start + 1..literal.end].find(expression).map(|at| literal.start + 1 + at);
        let range = inner.map_or(span(literal.start, literal.end), |start| span(start, start + expression.len()));
        tolerated.span = Some(Span::in_file(file, range));
    }
    Ok(settings)
}
