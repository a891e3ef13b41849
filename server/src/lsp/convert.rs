//! Between our types and the protocol's.

use std::path::PathBuf;

use hedgerow_analysis::{
    Columns, FileId, Finding, Position, Report, Severity, Source, Span, TextRange, TextSize, absolute,
};
use rustc_hash::FxHashMap;
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::documents::Document;
use crate::aliases::Aliases;

/// LSP's code for a request that was understood and cannot be done.
const REQUEST_FAILED: i64 = -32803;

pub(super) fn refusal(why: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: why.into(), data: None }
}

/// Clients spell one file's URI in several ways, so files go by their paths. A buffer that is no file
/// gets a path that cannot exist.
pub(super) fn path(uri: &Url) -> PathBuf {
    let local = (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten();
    absolute(&local.unwrap_or_else(|| PathBuf::from("/\0").join(uri.as_str().replace(['/', '\\'], "_"))))
}

/// An open file goes by the URI that the client gave it, and any other by its path in a workspace folder.
pub(super) fn uri(file: FileId, open: &FxHashMap<FileId, Document>, folders: &Aliases) -> Option<Url> {
    open.get(&file).map(|document| document.uri.clone()).or_else(|| Url::from_file_path(folders.path(file)).ok())
}

pub(super) fn offset(source: &Source, position: lsp::Position, columns: Columns) -> TextSize {
    source.offset(Position { line: position.line, column: position.character }, columns)
}

fn from_positions([start, end]: [Position; 2]) -> lsp::Range {
    lsp::Range::new(lsp::Position::new(start.line, start.column), lsp::Position::new(end.line, end.column))
}

pub(super) fn range(source: &Source, range: TextRange, columns: Columns) -> lsp::Range {
    from_positions([range.start(), range.end()].map(|offset| source.position(offset, columns)))
}

pub(super) fn diagnostic(
    finding: &Finding,
    report: &Report,
    columns: Columns,
    uri: &impl Fn(FileId) -> Option<Url>,
) -> lsp::Diagnostic {
    let range = |span: Span| from_positions(report.positions(span, columns));
    let related = finding.related.iter().filter_map(|related| {
        let location = lsp::Location::new(uri(related.span.file)?, range(related.span));
        Some(lsp::DiagnosticRelatedInformation { location, message: related.message.clone() })
    });
    lsp::Diagnostic {
        range: range(finding.span),
        severity: Some(match finding.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Information => lsp::DiagnosticSeverity::INFORMATION,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(finding.code.as_str().to_owned())),
        source: Some("hedgerow".to_owned()),
        tags: (finding.code == hedgerow_analysis::Code::Unused).then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        message: finding.message(),
        related_information: Some(related.collect()).filter(|related: &Vec<_>| !related.is_empty()),
        ..lsp::Diagnostic::default()
    }
}
