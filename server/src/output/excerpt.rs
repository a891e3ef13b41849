//! The pieces of source that the text report shows for a finding.

use annotate_snippets::{Annotation, AnnotationKind, Group, Origin, Snippet};
use hedgerow_analysis::{Finding, Span, TextRange};

use super::{Located, printable};

/// The lines between two places that are nearer than this are shown or folded in one excerpt.
const FARTHEST_IN_ONE_EXCERPT: u32 = 12;
/// An excerpt of whole lines has no longer line, and no more bytes in all.
const LONGEST_LINE: usize = 1_000;
const LONGEST_EXCERPT: usize = 100_000;

struct Mark<'f> {
    span: Span,
    kind: AnnotationKind,
    label: Option<&'f str>,
}

pub(super) fn with_excerpts<'f>(mut group: Group<'f>, output: &Located, finding: &'f Finding) -> Group<'f> {
    for marks in neighbours(output, finding) {
        let path = printable(&output.path(marks[0].span.file));
        group = match whole_lines(output, &marks) {
            Some(snippet) => group.element(snippet.path(path)),
            None => marks.iter().fold(group, |group, mark| with_window(group, output, mark, path.clone())),
        };
    }
    group
}

/// The finding's places, those that stand close together in one list, and its own place first.
fn neighbours<'f>(output: &Located, finding: &'f Finding) -> Vec<Vec<Mark<'f>>> {
    let mut lists =
        vec![vec![Mark { span: finding.span, kind: AnnotationKind::Primary, label: finding.label.as_deref() }]];
    let line = |span: Span| output.positions(span)[0].line;
    for related in &finding.related {
        let mark = Mark { span: related.span, kind: AnnotationKind::Context, label: Some(&related.message) };
        let is_near = |other: &Mark| {
            other.span.file == mark.span.file && line(other.span).abs_diff(line(mark.span)) <= FARTHEST_IN_ONE_EXCERPT
        };
        match lists.iter_mut().find(|marks| marks.iter().any(is_near)) {
            Some(marks) => marks.push(mark),
            None => lists.push(vec![mark]),
        }
    }
    lists
}

/// `None` if the file's text is not in memory, the lines are too long, or the finding is about the file as a whole.
fn whole_lines<'f>(output: &Located, marks: &[Mark]) -> Option<Snippet<'f, Annotation<'f>>> {
    let file = marks[0].span.file;
    let source = output.report.source(file).filter(|_| marks.iter().any(|mark| mark.span != Span::whole(file)))?;
    let covered = marks.iter().map(|mark| mark.span.range).reduce(TextRange::cover)?;
    let [first, last] = output.positions(Span::in_file(file, covered)).map(|position| position.line - 1);
    let lines = source.line(first).cover(source.line(last)).cover(covered);
    let text = source.text().get(std::ops::Range::from(lines)).filter(|text| text.len() <= LONGEST_EXCERPT)?;
    if text.split(['\r', '\n']).any(|line| line.len() > LONGEST_LINE) {
        return None;
    }
    let annotations = marks
        .iter()
        .map(|mark| mark.kind.span((mark.span.range - lines.start()).into()).label(mark.label.map(printable)));
    Some(Snippet::source(harmless(text)).line_start(first as usize + 1).annotations(annotations))
}

/// Adds the part of a line around the start of a mark.
fn with_window<'f>(group: Group<'f>, output: &Located, mark: &Mark, path: String) -> Group<'f> {
    let (Span { file, range, .. }, [start, _]) = (mark.span, output.positions(mark.span));
    let Some([before, after]) = output.surroundings(file, range.start()).filter(|_| mark.span != Span::whole(file))
    else {
        return group.element(Origin::path(path));
    };
    let is_cut = before.chars().count() + 1 < start.column as usize;
    let lead = if is_cut { "…" } else { "" };
    let from = lead.len() + before.len();
    let marked = from..from + after.floor_char_boundary(range.len().into());
    let snippet = Snippet::source(harmless(&format!("{lead}{before}{after}")))
        .line_start(start.line as usize)
        .annotation(mark.kind.span(marked).label(mark.label.map(printable)));
    // The renderer would count the column from the start of the window.
    match is_cut {
        true => group
            .element(Origin::path(path).line(start.line as usize).char_column(start.column as usize))
            .element(snippet),
        false => group.element(snippet.path(path)),
    }
}

/// The renderer heads a window whose origin stands above it with a second, empty one.
pub(super) fn without_empty_origins(rendered: &str) -> String {
    let is_empty = |line: &&str| matches!(anstream::adapter::strip_str(line).to_string().trim(), ":::" | "-->");
    rendered.lines().filter(|line| !is_empty(line)).collect::<Vec<_>>().join("\n")
}

/// The renderer knows no lone CR, and passes the C1 controls on. Each replacement is as long as what it replaces.
fn harmless(text: &str) -> String {
    text.replace("\r\n", " \n").replace('\r', "\n").replace(|c| matches!(c, '\u{80}'..='\u{9F}'), "¿")
}
