//! The JSON report. Programs rely on it, so fields are only ever added.

use hedgerow_analysis::Span;
use serde::Serialize;

use super::{Output, json_line};

#[derive(Serialize)]
struct Report<'r> {
    diagnostics: Vec<Diagnostic<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixes: Option<Fixes<'r>>,
}

#[derive(Serialize)]
struct Fixes<'r> {
    count: usize,
    files: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<&'r str>,
}

#[derive(Serialize)]
struct Diagnostic<'r> {
    #[serde(flatten)]
    place: Place,
    severity: &'static str,
    code: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    constraint: Option<&'static str>,
    message: String,
    related: Vec<Related<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Related<'r> {
    #[serde(flatten)]
    place: Place,
    message: &'r str,
}

#[derive(Serialize)]
struct Place {
    file: String,
    range: Range,
}

#[derive(Serialize)]
struct Range {
    start: Position,
    end: Position,
}

#[derive(Serialize)]
struct Position {
    line: u32,
    column: u32,
}

pub(super) fn render(output: &Output) -> String {
    let place = |span: Span| {
        let [start, end] = output.positions(span).map(|at| Position { line: at.line, column: at.column });
        Place { file: output.path(span.file), range: Range { start, end } }
    };
    let diagnostics = output.report.findings.iter().map(|finding| Diagnostic {
        place: place(finding.span),
        severity: finding.severity.as_str(),
        code: finding.code.as_str(),
        constraint: finding.constraint,
        message: finding.message(),
        related: finding
            .related
            .iter()
            .map(|related| Related { place: place(related.span), message: &related.message })
            .collect(),
        witness: finding.witness.as_ref().map(|children| children.iter().map(ToString::to_string).collect()),
    });
    let mut diagnostics: Vec<_> = diagnostics.collect();
    // The names that the user knows need not sort as the real paths do.
    diagnostics.sort_by(|one, other| one.place.file.cmp(&other.place.file));
    let fixes = output.fixes.as_ref().map(|fixes| Fixes {
        count: fixes.count,
        files: fixes.files.iter().map(|&file| output.path(file)).collect(),
        diff: fixes.diff.as_deref(),
    });
    json_line(&Report { diagnostics, fixes })
}
