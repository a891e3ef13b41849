//! Files that were saved in a wrong encoding, or empty. Such a cause stands in for the findings that follow from it.

use std::borrow::Cow;

use hedgerow_schema::files::{FileId, Files};
use hedgerow_schema::{Code, Finding, Severity, Span};
use hedgerow_syntax::{Columns, Source, Syntax};

use crate::Loaded;

const MOST_RELATED: usize = 5;

/// The findings of the schema whose root is `root`, with each such cause in place of its consequences.
pub(crate) fn explained<'f>(
    findings: &'f [Finding],
    root: FileId,
    loaded: &Loaded,
    files: &Files,
) -> Cow<'f, [Finding]> {
    let mut findings = Cow::Borrowed(findings);
    for (file, source) in loaded.inputs().filter_map(|(file, source)| Some((file, source?))) {
        // Emptiness is a syntax error in XML, and means nothing in a general entity.
        let is_empty =
            matches!(source.syntax(), Syntax::Dtd | Syntax::Compact) && source.text().trim_ascii_start().is_empty();
        match files.encoding_fault(file) {
            Some(_) if is_empty => findings.to_mut().retain(|finding| !is_want_of_content(finding, file)),
            Some(fault) => blame_encoding(findings.to_mut(), fault, loaded),
            None if is_empty => blame_emptiness(findings.to_mut(), file, file == root),
            None => {}
        }
    }
    findings
}

fn is_want_of_content(finding: &Finding, empty: FileId) -> bool {
    // An unresolved name with a near miss is a slip of its own.
    let is_missing_name = finding.code == Code::Unresolved && finding.remedy.is_none();
    let is_missing_start =
        finding.code == Code::Structure && (finding.span.file == empty || finding.headline.ends_with("no start"));
    finding.severity == Severity::Error && (is_missing_name || is_missing_start)
}

/// An empty module that nothing depends on is a common hook for extensions.
fn blame_emptiness(findings: &mut Vec<Finding>, file: FileId, is_root: bool) {
    let consequences: Vec<_> = findings.extract_if(.., |finding| is_want_of_content(finding, file)).collect();
    let (span, severity) =
        (Span::whole(file), if consequences.is_empty() { Severity::Warning } else { Severity::Error });
    if is_root {
        findings.push(Finding::new(severity, Code::Syntax, span, "this file is empty"));
    } else if severity == Severity::Error {
        let cause = Finding::error(Code::Syntax, span, "this file is empty, so what it should define is missing");
        let shown = consequences.into_iter().take(MOST_RELATED);
        findings.push(shown.fold(cause, |cause, finding| cause.with_related(finding.span, finding.headline)));
    }
}

/// Misread letters break the names that they are in, and part those from their uses in other files.
fn blame_encoding(findings: &mut Vec<Finding>, mut fault: Finding, loaded: &Loaded) {
    findings.retain(|finding| (finding.span, &finding.headline) != (fault.span, &fault.headline));
    let has_other_letters = |finding: &Finding| {
        let source = loaded.inputs().find_map(|(file, source)| source.filter(|_| file == finding.span.file));
        source.is_some_and(|source| !first_line(source, finding.span).is_ascii())
    };
    let is_broken_name = |finding: &Finding| {
        finding.span.file == fault.span.file
            && matches!(finding.code, Code::Syntax | Code::Structure)
            && has_other_letters(finding)
    };
    if fault.severity == Severity::Error || findings.iter().any(is_broken_name) {
        let is_parted =
            |finding: &Finding| matches!(finding.code, Code::Unresolved | Code::Unused) && has_other_letters(finding);
        findings.retain(|finding| !is_broken_name(finding) && !is_parted(finding));
        fault.severity = Severity::Error;
    }
    findings.push(fault);
}

fn first_line(source: &Source, span: Span) -> &str {
    &source.text()[source.line(source.position(span.range.start(), Columns::Utf8).line)]
}
