//! Source excerpts in colour, and a closing line with the counts.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use hedgerow_analysis::{FileId, Finding, Severity, Span, TextRange};

use super::{Output, printable};

/// The lines between two places that are nearer than this are shown or folded in one excerpt.
const FARTHEST_IN_ONE_EXCERPT: u32 = 12;

struct Mark<'f> {
    span: Span,
    kind: AnnotationKind,
    label: Option<&'f str>,
}

pub(super) fn render(output: &Output) -> String {
    // A patch is all that is printed, so that it can be piped.
    if let Some(diff) = output.fixes.as_ref().and_then(|fixes| fixes.diff.clone()) {
        return diff;
    }
    let renderer = Renderer::styled();
    let mut text: String = output.shown().map(|finding| renderer.render(&[group(output, finding)]) + "\n\n").collect();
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

fn group<'f>(output: &Output, finding: &'f Finding) -> Group<'f> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        other => Level::INFO.with_name(other.as_str()),
    };
    let mut group = Group::with_title(level.primary_title(printable(&finding.headline)).id(finding.code.as_str()));
    for marks in excerpts(output, finding) {
        let path = printable(&output.path(marks[0].span.file));
        group = match snippet(output, marks[0].span.file, &marks) {
            Some(snippet) => group.element(snippet.path(path)),
            None => group.element(Origin::path(path)),
        };
    }
    let rule = finding
        .constraint
        .map(|constraint| format!("the rule is `{constraint}`; see `hedgerow explain {}`", finding.code.as_str()));
    let excerpt = finding.excerpt.as_ref().map(|excerpt| format!("they meet in `{excerpt}`"));
    let notes = excerpt.iter().chain(&finding.notes).chain(&rule).map(|note| Level::NOTE.message(printable(note)));
    group.elements(notes.chain(finding.help.iter().map(|help| Level::HELP.message(printable(help)))))
}

/// The finding's places, those that stand close together in one list, and its own place first.
fn excerpts<'f>(output: &Output, finding: &'f Finding) -> Vec<Vec<Mark<'f>>> {
    let mut excerpts =
        vec![vec![Mark { span: finding.span, kind: AnnotationKind::Primary, label: finding.label.as_deref() }]];
    let line = |span: Span| output.positions(span)[0].line;
    for related in &finding.related {
        let mark = Mark { span: related.span, kind: AnnotationKind::Context, label: Some(&related.message) };
        let is_near = |other: &Mark| {
            other.span.file == mark.span.file && line(other.span).abs_diff(line(mark.span)) <= FARTHEST_IN_ONE_EXCERPT
        };
        match excerpts.iter_mut().find(|marks| marks.iter().any(is_near)) {
            Some(marks) => marks.push(mark),
            None => excerpts.push(vec![mark]),
        }
    }
    excerpts
}

/// `None` if the file has no text, or the finding is about the file as a whole.
fn snippet<'f>(
    output: &Output,
    file: FileId,
    marks: &[Mark],
) -> Option<Snippet<'f, annotate_snippets::Annotation<'f>>> {
    let source =
        output.report.source(file).filter(|_| marks.iter().any(|mark| mark.span.range != TextRange::default()))?;
    let covered = marks.iter().map(|mark| mark.span.range).reduce(TextRange::cover)?;
    let [first, last] = output.positions(Span::in_file(file, covered)).map(|position| position.line - 1);
    let lines = source.line(first).cover(source.line(last)).cover(covered);
    // The renderer knows no lone CR. Each replacement is as long as what it replaces.
    let text = source.text()[lines]
        .replace("\r\n", " \n")
        .replace('\r', "\n")
        .replace(|c| matches!(c, '\u{80}'..='\u{9F}'), "¿");
    let annotations = marks
        .iter()
        .map(|mark| mark.kind.span((mark.span.range - lines.start()).into()).label(mark.label.map(printable)));
    Some(Snippet::source(text).line_start(first as usize + 1).annotations(annotations))
}

fn summary(output: &Output) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let report = output.report;
    if report.roots == 0 && report.findings.is_empty() {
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
    format!(
        "Checked {} in {}: {}.\n",
        counted(report.roots, "schema"),
        counted(report.files(), "file"),
        counts.collect::<Vec<_>>().join(", ")
    )
}
