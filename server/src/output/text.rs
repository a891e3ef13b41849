//! Source excerpts in colour, and a closing line with the counts.

use annotate_snippets::{Group, Level, Renderer};
use hedgerow_analysis::phrases::count as counted;
use hedgerow_analysis::{Finding, Severity};

use super::excerpt::{with_excerpts, without_empty_origins};
use super::{Located, printable};

pub(super) fn render(output: &Located) -> String {
    // A patch is all that is printed, so that it can be piped.
    if let Some(diff) = output.fixes.as_ref().and_then(|fixes| fixes.diff.clone()) {
        return diff;
    }
    let renderer = Renderer::styled();
    let mut text = output.documents.map(|documents| documents.types_as_text(output)).unwrap_or_default();
    text.extend(
        output.shown().map(|finding| without_empty_origins(&renderer.render(&[group(output, finding)])) + "\n\n"),
    );
    if let Some(fixes) = output.fixes.as_ref().filter(|fixes| fixes.count > 0) {
        let files: Vec<_> = fixes.files.iter().map(|&file| printable(&output.path(file))).collect();
        text += &format!(
            "Applied {} fix{} in {}.\n",
            fixes.count,
            if fixes.count == 1 { "" } else { "es" },
            files.join(", ")
        );
    }
    text += &summary(output);
    text
}

fn group<'f>(output: &Located, finding: &'f Finding) -> Group<'f> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        other => Level::INFO.with_name(other.as_str()),
    };
    let title = level.primary_title(printable(&finding.headline)).id(finding.code.as_str());
    let group = with_excerpts(Group::with_title(title), output, finding);
    let rule = finding
        .constraint
        .map(|constraint| format!("the rule is `{constraint}`; see `hedgerow explain {}`", finding.code.as_str()));
    let excerpt = finding.excerpt.as_ref().map(|excerpt| format!("they meet in `{excerpt}`"));
    let notes = excerpt.iter().chain(&finding.notes).chain(&rule).map(|note| Level::NOTE.message(printable(note)));
    group.elements(notes.chain(finding.help.iter().map(|help| Level::HELP.message(printable(help)))))
}

fn summary(output: &Located) -> String {
    let report = output.report;
    if report.roots == 0 && report.findings.is_empty() && output.documents.is_none() {
        return "No schemas found.\n".to_owned();
    }
    let counts = Severity::ALL.into_iter().filter_map(|severity| {
        let count = report.findings.iter().filter(|finding| finding.severity == severity).count();
        match severity {
            Severity::Error if count == 0 => Some("no errors".to_owned()),
            _ if count == 0 => None,
            Severity::Information => Some(counted(count, "remark")),
            Severity::Hint if !output.shows_hints => Some(format!("{} (see --verbose)", counted(count, "hint"))),
            _ => Some(counted(count, severity.as_str())),
        }
    });
    let counts = counts.collect::<Vec<_>>().join(", ");
    match output.documents {
        Some(documents) => documents.summary(&counts),
        None => {
            format!("Checked {} in {}: {counts}.\n", counted(report.roots, "schema"), counted(report.files(), "file"))
        }
    }
}
