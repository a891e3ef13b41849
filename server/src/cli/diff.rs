//! `hedgerow diff`

use std::fmt::Write;
use std::path::PathBuf;

use hedgerow_analysis::derivation::{self, Policy, Tolerance};
use hedgerow_analysis::{Code, Finding, Report, Severity, Span, phrases};
use hedgerow_comparison::{Change, Comparison, Relation, Verdict, compare};
use serde_json::json;

use super::named::{Named, findings_only, json_with};
use super::options::{Format, Loading};
use super::{Status, fail, print};
use crate::output::{self, Output, printable};

/// These rules narrow down which grammars a language allows. What breaks only them still has its documents.
const BORNE: [Code; 3] = [Code::Upa, Code::Edc, Code::Restriction];
/// The list of changes has all the types that are gone, so the text has only so many as warnings.
const TYPES_SHOWN: usize = 3;

#[derive(clap::Args)]
pub(super) struct Diff {
    /// The root file of the earlier schema: an XSD, a DTD or a RELAX NG schema
    old: PathBuf,
    /// The root file of the later one, in any of those languages
    new: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    loading: Loading,
    /// Fail unless each change is tolerated: a regular expression over kinds, such as `(postpend | attr-extension)*`.
    /// Without one, only the tolerances in hedgerow.toml and in the old schema count
    #[arg(long, value_name = "EXPR", value_parser = derivation::parse)]
    tolerate: Option<Option<Tolerance>>,
}

impl Diff {
    pub(super) fn run(self) -> Status {
        let mut sides =
            match rayon::join(|| Named::load(&self.old, &self.loading), || Named::load(&self.new, &self.loading)) {
                (Ok(old), Ok(new)) => [old, new],
                (Err(why), _) | (_, Err(why)) => return fail(&why),
            };
        let (comparison, findings, status) = match self.compare(&sides) {
            Ok(mut comparison) => {
                sides.iter_mut().for_each(|side| bear(&mut side.report));
                let (status, findings) = (self.status(&comparison), std::mem::take(&mut comparison.findings));
                (Some(comparison), findings, status)
            }
            Err((findings, status)) => (None, findings, status),
        };
        let report = Report::joined(sides.iter().map(|side| &side.report), findings);
        let aliases = self.loading.aliases([self.old.as_path(), self.new.as_path()]);
        let output = Output { report: &report, aliases: &aliases, shows_hints: false, fixes: None };
        let text = match (self.format, &comparison) {
            (Format::Json, None) => output.render(output::Format::Json),
            (Format::Json, Some(found)) => json_with(&self.json(found, &output), &output.render(output::Format::Json)),
            (Format::Text, None) => output.render(output::Format::Text),
            (Format::Text, Some(found)) => self.text(found, &output),
        };
        // The process ends now, and freeing two large schemas first takes time.
        std::mem::forget(sides);
        print(&text, status)
    }

    fn compare(&self, [old, new]: &[Named; 2]) -> Result<Comparison, (Vec<Finding>, Status)> {
        let (old, new) = match (old.root(&BORNE), new.root(&BORNE)) {
            (Ok(old), Ok(new)) => (old, new),
            (Err(Status::NoVerdict), _) | (_, Err(Status::NoVerdict)) => return Err((Vec::new(), Status::NoVerdict)),
            _ => return Err((Vec::new(), Status::Errors)),
        };
        // The last release is often a copy outside the project, so the settings are those of the new schema.
        let policy = self.tolerate.clone().map(|given| Policy::new(&old.loaded, new.settings(), given));
        let policy = policy.transpose().map_err(|faults| (faults, Status::NoVerdict))?;
        if policy.as_ref().is_some_and(Policy::is_empty) {
            let headline = "`--tolerate` has no expression, and neither hedgerow.toml nor the old schema sets one";
            return Err((vec![Finding::error(Code::Settings, Span::whole(new.file), headline)], Status::NoVerdict));
        }
        compare([&old.loaded, &new.loaded], new.settings().limits.limits(), policy.as_ref())
            .map_err(|limit| (vec![*limit], Status::NoVerdict))
    }

    fn status(&self, comparison: &Comparison) -> Status {
        match (&self.tolerate, &comparison.old_in_new) {
            (Some(_), _) if comparison.changes.iter().any(|change| !change.is_tolerated) => Status::Errors,
            (Some(_), _) if comparison.findings.iter().any(|finding| finding.withholds_verdict) => Status::NoVerdict,
            (Some(_), _) if comparison.changes.is_empty() && comparison.relation() != Relation::Equivalent => {
                Status::NoVerdict
            }
            (Some(_), _) | (None, Verdict::Holds) => Status::Clean,
            (None, Verdict::Fails(_)) => Status::Errors,
            (None, Verdict::Undecided) => Status::NoVerdict,
        }
    }

    fn json(&self, comparison: &Comparison, output: &Output) -> serde_json::Value {
        let change = |change: &Change| {
            let mut fields = json!({
                "path": change.path, "kind": change.kind, "breaking": change.is_breaking, "decided": change.is_decided,
                "message": change.message, "old": output.json_place(change.old), "new": output.json_place(change.new),
                "repeats": change.repeats,
            });
            if self.tolerate.is_some() {
                fields["tolerated"] = change.is_tolerated.into();
            }
            fields
        };
        let changes: Vec<_> = comparison.changes.iter().map(change).collect();
        let mut fields = json!({ "relation": comparison.relation().as_str(), "changes": changes, "conventions": comparison.conventions });
        for (key, verdict) in [("onlyOld", &comparison.old_in_new), ("onlyNew", &comparison.new_in_old)] {
            if let Verdict::Fails(document) = verdict {
                fields[key] = document.as_str().into();
            }
        }
        fields
    }

    /// The verdict comes last, where a long list leaves it in sight.
    fn text(&self, comparison: &Comparison, output: &Output) -> String {
        let (mut report, mut types) = (output.report.clone(), 0..);
        report.findings.retain(|finding| finding.code != Code::Change || types.next() < Some(TYPES_SHOWN));
        let mut text = findings_only(&Output { report: &report, fixes: None, ..*output }.render(output::Format::Text));
        let place = |span| {
            let place = output.json_place(span);
            let start = &place["range"]["start"];
            format!("{}:{}:{}", place["file"].as_str().unwrap_or_default(), start["line"], start["column"])
        };
        let groups = [
            ("Changes that break", true, true),
            ("Changes that may break", true, false),
            ("Changes that keep", false, true),
        ];
        for (title, is_breaking, is_decided) in groups {
            let changes =
                comparison.changes.iter().filter(|it| (it.is_breaking, it.is_decided) == (is_breaking, is_decided));
            for (index, change) in changes.enumerate() {
                let others = phrases::count(change.repeats, "other element");
                let others = if change.repeats == 0 { String::new() } else { format!(", and in {others}") };
                let lines = [
                    format!("  {}: {} [{}]", change.path, change.message, change.kind),
                    format!("      {} -> {}{others}", place(change.old), place(change.new)),
                ];
                text.extend((index == 0).then(|| format!("{}{title} old documents:\n", gap(&text))));
                lines.iter().for_each(|line| _ = writeln!(text, "{}", printable(line)));
            }
        }
        for (side, verdict) in [("old", &comparison.old_in_new), ("new", &comparison.new_in_old)] {
            if let Verdict::Fails(document) = verdict {
                _ = writeln!(text, "{}Only the {side} schema accepts:", gap(&text));
                document.lines().for_each(|line| _ = writeln!(text, "  {line}"));
            }
        }
        text += gap(&text);
        comparison.conventions.iter().for_each(|convention| _ = writeln!(text, "note: {convention}"));
        _ = writeln!(text, "{}: {}.", comparison.relation().as_str(), meaning(comparison));
        if self.tolerate.is_some() {
            text += &match comparison.changes.iter().filter(|change| !change.is_tolerated).count() {
                0 => "Every listed change is tolerated.\n".to_owned(),
                refused => format!("Not tolerated: {}.\n", phrases::count(refused, "change")),
            };
        }
        text
    }
}

/// An empty line, unless the text is empty or ends in one.
fn gap(text: &str) -> &'static str {
    if text.is_empty() || text.ends_with("\n\n") { "" } else { "\n" }
}

fn meaning(comparison: &Comparison) -> &'static str {
    match (comparison.relation(), &comparison.old_in_new) {
        (Relation::Equivalent, _) => "both schemas accept the same documents",
        (Relation::Wider, _) => "every old document stays valid, and the new schema accepts more",
        (Relation::Narrower, _) => "some old documents are no longer valid, and the new schema accepts no others",
        (Relation::Incomparable, _) => "some old documents are no longer valid, and the new schema accepts others",
        (_, Verdict::Holds) => "every old document stays valid, but whether the new schema accepts more is undecided",
        (_, Verdict::Fails(_)) => {
            "some old documents are no longer valid, and whether the new schema accepts others is undecided"
        }
        (_, Verdict::Undecided) => "whether every old document stays valid is undecided",
    }
}

/// Leaves one warning of the errors that did not keep a schema from being compared.
fn bear(report: &mut Report) {
    let (errors, others): (Vec<_>, Vec<_>) = report.findings.drain(..).partition(|it| it.severity == Severity::Error);
    let note = format!("the schema is compared despite {}, which `check` lists", phrases::count(errors.len(), "error"));
    let first = errors.into_iter().next().map(|first| Finding { severity: Severity::Warning, ..first }.with_note(note));
    report.findings = others.into_iter().chain(first).collect();
}
