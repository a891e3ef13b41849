//! The JSON report. Programs rely on it, so fields are only ever added.

use hedgerow_analysis::{FileId, Span};
use hedgerow_documents::validation::{Reading, TypedElement};
use serde::Serialize;

use super::{Located, json_line};

#[derive(Serialize)]
struct Report<'r> {
    diagnostics: Vec<Diagnostic<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixes: Option<Fixes<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    types: Option<Vec<Typed<'r>>>,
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
pub(super) struct Place {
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

#[derive(Serialize)]
struct Typed<'r> {
    path: &'r str,
    #[serde(flatten)]
    place: Place,
    types: &'r [String],
    derivation: &'r [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Value<'r>>,
    attributes: Vec<Attribute<'r>>,
}

#[derive(Serialize)]
struct Attribute<'r> {
    name: &'r str,
    value: Value<'r>,
}

#[derive(Serialize)]
struct Value<'r> {
    text: &'r str,
    types: &'r [String],
}

pub(super) fn place(output: &Located, span: Span) -> Place {
    let [start, end] = output.positions(span).map(|at| Position { line: at.line, column: at.column });
    Place { file: output.path(span.file), range: Range { start, end } }
}

fn typed<'r>(output: &Located, file: FileId, element: &'r TypedElement) -> Typed<'r> {
    let value = |reading: &'r Reading| Value { text: &reading.text, types: &reading.types };
    let attributes = element.attributes.iter().map(|one| Attribute { name: &one.name, value: value(&one.value) });
    Typed {
        path: &element.path,
        place: place(output, Span::in_file(file, element.range)),
        types: &element.types,
        derivation: &element.derivation,
        value: element.value.as_ref().map(value),
        attributes: attributes.collect(),
    }
}

pub(super) fn render(output: &Located) -> String {
    let place = |span| place(output, span);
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
    let documents = output.documents.filter(|documents| documents.types.is_some());
    let types =
        documents.map(|documents| documents.typed().map(|(file, element)| typed(output, file, element)).collect());
    json_line(&Report { diagnostics, fixes, types })
}
