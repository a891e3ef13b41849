//! A report as text, JSON, SARIF or GitHub annotations.

mod github;
mod json;
mod sarif;
mod text;

use clap::ValueEnum;
use hedgerow_analysis::{Columns, FileId, Finding, Position, Report, Severity, Span};

use crate::aliases::Aliases;

#[derive(Debug, Clone, Copy, Default, ValueEnum)]
pub(crate) enum Format {
    /// Source excerpts for people
    #[default]
    Text,
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
}

pub(crate) struct Output<'o> {
    pub(crate) report: &'o Report,
    pub(crate) aliases: &'o Aliases,
    /// For the formats that people read. JSON and SARIF always have them.
    pub(crate) shows_hints: bool,
    pub(crate) fixes: Option<Fixes>,
}

/// What `--fix` did, or what `--diff` would do.
pub(crate) struct Fixes {
    pub(crate) count: usize,
    pub(crate) files: Vec<FileId>,
    /// `None` if the files were written.
    pub(crate) diff: Option<String>,
}

impl Output<'_> {
    pub(crate) fn render(&self, format: Format) -> String {
        match format {
            Format::Text => text::render(self),
            Format::Json => json::render(self),
            Format::Sarif => sarif::render(self),
            Format::Github => github::render(self),
        }
    }

    fn shown(&self) -> impl Iterator<Item = &Finding> {
        self.report.findings.iter().filter(|finding| self.shows_hints || finding.severity != Severity::Hint)
    }

    fn path(&self, file: FileId) -> String {
        self.aliases.path(file).to_string_lossy().into_owned()
    }

    /// The start and the end, with lines and character columns from one.
    fn positions(&self, span: Span) -> [Position; 2] {
        self.report.positions(span, Columns::Characters).map(|at| Position { line: at.line + 1, column: at.column + 1 })
    }
}

/// Text from a schema must not steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { '\u{FFFD}' } else { c }).collect()
}

/// JSON may hold DEL and the C1 controls as they are, and the terminal's stream would drop them.
pub(crate) fn json_line(value: &impl serde::Serialize) -> String {
    let text = serde_json::to_string(value).expect("a report has only strings as keys");
    let mut line = String::with_capacity(text.len() + 1);
    for c in text.chars() {
        if c.is_control() { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    line + "\n"
}
