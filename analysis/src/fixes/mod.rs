//! Repairs for findings: as help lines, as choices in an editor, and all at once. See `docs/fixes.md`.

mod adviser;
mod all;
mod competition;
mod edc;
mod edit;
mod patterns;
mod silence;
mod trial;
mod types;
mod unresolved;
mod upa;
mod xml;

use hedgerow_grammar::Name;
use hedgerow_schema::files::FileId;
use hedgerow_schema::remedy::Remedy;
use hedgerow_schema::xsd::{Component, Schema};
use hedgerow_schema::{Code, Finding, Span};
use indexmap::IndexMap;

use crate::workspace::{Loaded, LoadedRoot};
use crate::{Report, Snapshot};
pub use adviser::Adviser;
pub use all::{Fixed, Limits};
pub use edit::{Edit, edited};
use trial::Trial;
pub(crate) use upa::Owner;
pub use xml::escaped;

/// The particles that a rewrite may add and still be applied unasked.
pub const DEFAULT_MAX_REWRITE: usize = 40;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// It keeps the valid documents as they are, and adds no error.
    pub is_safe: bool,
    /// They do not overlap.
    pub edits: Vec<Edit>,
    /// The particles that it adds.
    added: usize,
    /// The top-level types that it adds.
    new_types: Vec<Name>,
}

/// Why a fix cannot be written or applied, as the end of a sentence.
#[derive(Debug)]
struct Refusal(String);

impl Refusal {
    fn entity() -> Self {
        Self("a part of it is broken or comes from an entity".to_owned())
    }
}

impl Fix {
    fn safe(title: String, edits: Vec<Edit>) -> Self {
        Self { title, is_safe: true, edits, added: 0, new_types: Vec::new() }
    }

    /// Only the author knows whether it is what was meant.
    fn guess(title: String, edits: Vec<Edit>) -> Self {
        Self { is_safe: false, ..Self::safe(title, edits) }
    }

    fn changing(title: impl std::fmt::Display, edits: Vec<Edit>) -> Self {
        Self::guess(format!("{title} (changes what is valid)"), edits)
    }

    fn files(&self) -> impl Iterator<Item = FileId> {
        self.edits.iter().map(|edit| edit.file)
    }

    fn collides_with(&self, other: &Self) -> bool {
        self.edits.iter().any(|edit| other.edits.iter().any(|theirs| edit.overlaps(theirs)))
            || self.new_types.iter().any(|name| other.new_types.contains(name))
    }
}

impl Snapshot {
    /// The fixes for some findings of this snapshot's report, the best first, each with the indexes
    /// of the findings that it is for.
    pub fn fixes(&self, report: &Report, findings: &[Finding]) -> Vec<(Fix, Vec<usize>)> {
        let (mut offers, plans) = (vec![Vec::new(); findings.len()], upa::Plans::default());
        for (model, indexes) in by_model(findings) {
            let own: Vec<_> = indexes.iter().map(|&index| &findings[index]).collect();
            let advice = upa::advise(self, model, &own, &plans, upa::BRIEF);
            indexes.into_iter().zip(advice).for_each(|(index, advice)| offers[index] = advice.fixes.clone());
        }
        for (finding, offers) in findings.iter().zip(&mut offers) {
            offers.extend(self.unifications(finding));
            if finding.code == Code::Unresolved {
                offers.extend(unresolved::fixes(self, report, finding));
            }
        }
        self.drop_harmful(report, &mut offers);
        let silencers = findings
            .iter()
            .map(|finding| report.source(finding.span.file).and_then(|source| silence::fix(source, finding)));
        let silencers = silencers.enumerate().filter_map(|(index, fix)| Some((index, fix?)));
        let offers =
            offers.into_iter().enumerate().flat_map(|(index, fixes)| fixes.into_iter().map(move |fix| (index, fix)));
        let mut fixes: Vec<(Fix, Vec<usize>)> = Vec::new();
        for (index, fix) in offers.chain(silencers) {
            match fixes.iter_mut().find(|(known, _)| *known == fix) {
                Some((_, indexes)) => indexes.push(index),
                None => fixes.push((fix, vec![index])),
            }
        }
        fixes.sort_by_key(|(fix, _)| !fix.is_safe);
        fixes
    }

    /// What `check --fix` would do about the errors that concern one file.
    pub fn fix_all(&self, file: FileId) -> Fixed {
        let inputs = self.roots_of(file).flat_map(|root| root.loaded.inputs()).map(|(input, _)| input);
        let limits =
            Limits { max_rewrite: DEFAULT_MAX_REWRITE, is_wanted: &|other| other == file, obstacle: &|_| None };
        self.fork(&inputs.collect::<Vec<_>>()).fix(&limits)
    }

    /// Of each finding's safe fixes, keeps the first that passes a trial.
    fn drop_harmful(&self, report: &Report, offers: &mut [Vec<Fix>]) {
        let mut files: Vec<_> = offers.iter().flatten().filter(|fix| fix.is_safe).flat_map(Fix::files).collect();
        files.sort();
        files.dedup();
        if files.is_empty() {
            return;
        }
        let mut workspace = self.fork(&files);
        workspace.check(&|| false);
        let (mut trial, mut verdicts) = (Trial::new(&mut workspace, report, files), Vec::<(Fix, bool)>::new());
        let mut passes = |fix: &Fix| {
            let known = verdicts.iter().find(|(known, _)| known == fix).map(|&(_, passes)| passes);
            let passes = known.unwrap_or_else(|| trial.judge(&fix.edits.iter().collect::<Vec<_>>()).is_ok());
            verdicts.extend(known.is_none().then(|| (fix.clone(), passes)));
            passes
        };
        for fixes in offers {
            let best = fixes.iter().find(|fix| fix.is_safe && passes(fix)).cloned();
            fixes.retain(|fix| !fix.is_safe || Some(fix) == best.as_ref());
        }
    }

    /// The fixes that make one type or one pattern of two.
    fn unifications(&self, finding: &Finding) -> Vec<Fix> {
        let mut offers = self.roots_of(finding.span.file).map(|root| match (&root.loaded, &finding.remedy) {
            (Loaded::Xsd(schema), &Some(Remedy::Unify { model, declarations })) => {
                edc::fixes(schema, model, declarations)
            }
            (Loaded::RelaxNg(schema), &Some(Remedy::Share(earlier))) => {
                competition::fix(schema, [earlier, finding.span]).into_iter().collect()
            }
            _ => Vec::new(),
        });
        offers.find(|fixes| !fixes.is_empty()).unwrap_or_default()
    }

    fn schemas(&self) -> impl Iterator<Item = &Schema> {
        self.roots.iter().filter_map(schema_of)
    }

    fn schemas_of(&self, file: FileId) -> impl Iterator<Item = &Schema> {
        self.roots_of(file).filter_map(schema_of)
    }
}

fn schema_of(root: &LoadedRoot) -> Option<&Schema> {
    if let Loaded::Xsd(schema) = &root.loaded { Some(schema) } else { None }
}

/// What starts with the tag at a span that counts from the start of its file. A chameleon gives several.
fn components_at(schema: &Schema, tag: Span) -> impl Iterator<Item = Component<'_>> {
    schema.definitions().filter(move |definition| definition.span().file == tag.file).flat_map(move |definition| {
        let whole = schema.locate(definition.span_of(definition.node.range)).range;
        let offset = whole.start() - definition.node.range.start();
        if whole.contains_range(tag.range) { definition.find(tag.range - offset) } else { Vec::new() }
    })
}

/// The indexes of the conflicts among some findings, by the model that has them.
fn by_model(findings: &[Finding]) -> Vec<(Span, Vec<usize>)> {
    let mut models = IndexMap::<_, Vec<_>>::new();
    for (index, finding) in findings.iter().enumerate() {
        if let Some(Remedy::Rewrite(model)) = finding.remedy {
            models.entry(model).or_default().push(index);
        }
    }
    models.into_iter().collect()
}

fn note_advice(finding: &mut Finding, advice: &upa::Advice) {
    finding.notes.extend(advice.note.clone());
    finding.help = advice.help.clone().or(finding.help.take());
}
