//! Workflow commands that GitHub Actions shows as annotations.

use hedgerow_analysis::{Finding, Severity};

use super::{Located, printable};

pub(super) fn render(output: &Located) -> String {
    output.shown().map(|finding| annotation(output, finding)).collect()
}

fn annotation(output: &Located, finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error | Severity::Warning => finding.severity.as_str(),
        Severity::Information | Severity::Hint => "notice",
    };
    let [start, end] = output.positions(finding.span);
    // GitHub takes columns only within one line.
    let columns =
        if start.line == end.line { format!(",col={},endColumn={}", start.column, end.column) } else { String::new() };
    let related = finding.related.iter().map(|related| {
        let [at, _] = output.positions(related.span);
        format!("\n{}:{}:{}: {}", output.path(related.span.file), at.line, at.column, related.message)
    });
    let message: String = std::iter::once(finding.message()).chain(related).collect();
    let file = escaped(&output.path(finding.span.file)).replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{level} file={file},line={},endLine={}{columns},title={}::{}\n",
        start.line,
        end.line,
        finding.code.as_str(),
        escaped(&message)
    )
}

fn escaped(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}
