//! SARIF 2.1.0.

use hedgerow_analysis::{Code, FileId, Finding, Severity, Span, pages};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use url::Url;

use super::{Located, json_line};

const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub(super) fn render(output: &Located) -> String {
    let rules = Code::ALL.iter().map(|&code| {
        let page = pages::page(code);
        json!({"id": code.as_str(), "shortDescription": {"text": pages::title(code)}, "help": {"text": page, "markdown": page}})
    });
    json_line(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "hedgerow", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Value>()}},
            "columnKind": "unicodeCodePoints",
            "results": output.report.findings.iter().map(|finding| result(output, finding)).collect::<Value>(),
        }],
    }))
}

fn result(output: &Located, finding: &Finding) -> Value {
    let related = finding.related.iter().enumerate().map(|(id, related)| {
        json!({"id": id, "physicalLocation": location(output, related.span), "message": message(&related.message)})
    });
    json!({
        "ruleId": finding.code.as_str(),
        "ruleIndex": Code::ALL.iter().position(|&code| code == finding.code),
        "level": match finding.severity {
            Severity::Error | Severity::Warning => finding.severity.as_str(),
            Severity::Information | Severity::Hint => "note",
        },
        "message": message(&finding.message()),
        "locations": [{"physicalLocation": location(output, finding.span)}],
        "relatedLocations": related.collect::<Value>(),
    })
}

/// In a SARIF message, `[text](target)` would be a link.
fn message(text: &str) -> Value {
    json!({"text": text.replace("](", "\\](")})
}

fn location(output: &Located, span: Span) -> Value {
    let [start, end] = output.positions(span);
    json!({
        "artifactLocation": {"uri": uri(output, span.file)},
        "region": {"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column},
    })
}

fn uri(output: &Located, file: FileId) -> String {
    let path = output.path(file);
    let relative = || utf8_percent_encode(&path.replace(std::path::MAIN_SEPARATOR, "/"), ESCAPED_IN_PATHS).to_string();
    Url::from_file_path(&path).map_or_else(|()| relative(), String::from)
}
