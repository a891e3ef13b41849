//! A report as text, JSON, SARIF or GitHub annotations.

mod documents;
mod excerpt;
mod github;
mod json;
mod places;
mod sarif;
mod text;

use clap::ValueEnum;
use hedgerow_analysis::{FileId, Finding, Report, Severity, Span};

use crate::aliases::Aliases;
pub(crate) use documents::Documents;
use places::Located;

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
        self.render_with(format, None)
    }

    pub(crate) fn render_documents(&self, format: Format, documents: &Documents) -> String {
        self.render_with(format, Some(documents))
    }

    fn render_with(&self, format: Format, documents: Option<&Documents>) -> String {
        let located = &Located::new(self, documents, matches!(format, Format::Text));
        match format {
            Format::Text => text::render(located),
            Format::Json => json::render(located),
            Format::Sarif => sarif::render(located),
            Format::Github => github::render(located),
        }
    }

    /// The `file` and `range` of a span, as a diagnostic has them.
    pub(crate) fn json_place(&self, span: Span) -> serde_json::Value {
        serde_json::json!(json::place(&Located::only(self, span), span))
    }

    fn shown(&self) -> impl Iterator<Item = &Finding> {
        self.report.findings.iter().filter(|finding| self.shows_hints || finding.severity != Severity::Hint)
    }

    fn path(&self, file: FileId) -> String {
        self.aliases.path(file).to_string_lossy().into_owned()
    }
}

/// Text from a schema must not steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    let is_direction = |c| matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if c.is_control() || is_direction(c) { '\u{FFFD}' } else { c }).collect()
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
