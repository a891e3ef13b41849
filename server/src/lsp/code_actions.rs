//! The code actions at a place: quick fixes, the one that applies all safe ones, and [commands](super::commands).

use std::collections::HashMap;

use hedgerow_analysis::fixes::{Edit, Fix};
use hedgerow_analysis::{FileId, Finding, Report, Span, TextRange, TextSize};
use hedgerow_schema::files::Cache;
use similar::{DiffTag, TextDiff};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::query::Query;
use super::session::Session;

const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.hedgerow");
/// A selection can cover any number of findings, and each safe fix is tried out before it is offered.
const MOST_FINDINGS: usize = 20;

pub(super) fn capability() -> CodeActionProviderCapability {
    CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, FIX_ALL]), ..Default::default() }.into()
}

impl Session {
    pub(super) async fn code_actions(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        let asked = self.documents.get(&uri).map(|document| document.version);
        self.engine.checked().await;
        if asked != self.documents.get(&uri).map(|document| document.version) {
            return Err(tower_lsp::jsonrpc::Error::content_modified());
        }
        self.answer(&uri, move |query, file| query.code_actions(file, &params)).await
    }
}

impl Query {
    fn code_actions(&self, file: FileId, params: &CodeActionParams) -> Option<CodeActionResponse> {
        let (report, context) = (self.loaded.report.get()?, &params.context);
        let is_asked_for = |kind: &CodeActionKind| {
            let covers = |wanted: &CodeActionKind| {
                let rest = kind.as_str().strip_prefix(wanted.as_str());
                rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || wanted.as_str().is_empty())
            };
            context.only.as_ref().map(|only| only.iter().any(covers))
        };
        let (start, end) = (self.offset(file, params.range.start)?, self.offset(file, params.range.end)?);
        let selection = TextRange::new(start.min(end), start.max(end));
        let is_selected = |span: Span| span.file == file && span.range.intersect(selection).is_some();
        let findings: Vec<_> =
            report.findings.iter().filter(|one| is_selected(one.span)).take(MOST_FINDINGS).cloned().collect();

        let mut actions = Vec::new();
        if is_asked_for(&CodeActionKind::QUICKFIX) != Some(false) {
            let fixes = self.snapshot().fixes(report, &findings).into_iter();
            actions.extend(
                fixes.filter_map(|(fix, of)| self.quick_fix(fix, of.iter().map(|&index| &findings[index]), context)),
            );
        }
        // It takes a while, so it is not worked out for each move of the cursor.
        let is_worth_it = context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC)
            && actions.iter().any(|action| action.is_preferred == Some(true));
        if is_asked_for(&FIX_ALL).unwrap_or(is_worth_it) {
            actions.extend(self.fix_all(file, report));
        }
        // That is how an editor asks on saving, which a project's own settings can make it do, and it runs them all.
        let is_unattended = context.only.is_some() && context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
        if is_asked_for(&CodeActionKind::QUICKFIX) != Some(false) && !is_unattended {
            // A document's findings are worked out anew, which is not worth it for each move of the cursor.
            let of_document = if context.diagnostics.is_empty() { Vec::new() } else { self.document_findings(file) };
            let of_document = of_document
                .iter()
                .filter(|one| is_selected(one.span) && !findings.iter().any(|other| other.span == one.span));
            actions.extend(findings.iter().chain(of_document).filter_map(|finding| {
                let diagnostics = Some(self.shown_as([finding].into_iter(), context));
                Some(CodeAction { kind: Some(CodeActionKind::QUICKFIX), diagnostics, ..self.download_action(finding)? })
            }));
        }
        if context.only.is_none() {
            actions.extend(self.sample_actions(file, selection.start(), &findings));
        }
        Some(actions.into_iter().map(CodeActionOrCommand::from).collect())
    }

    fn quick_fix<'f>(
        &self,
        fix: Fix,
        findings: impl Iterator<Item = &'f Finding> + Clone,
        context: &CodeActionContext,
    ) -> Option<CodeAction> {
        Some(CodeAction {
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(self.shown_as(findings, context)),
            edit: Some(self.edit_of(fix.edits)?),
            is_preferred: Some(fix.is_safe),
            title: fix.title,
            ..Default::default()
        })
    }

    /// Those of the client's diagnostics that stand for these findings.
    fn shown_as<'f>(
        &self,
        findings: impl Iterator<Item = &'f Finding> + Clone,
        context: &CodeActionContext,
    ) -> Vec<Diagnostic> {
        let is_meant = |shown: &&Diagnostic| {
            findings.clone().any(|finding| {
                shown.code == Some(NumberOrString::String(finding.code.as_str().to_owned()))
                    && Some(shown.range) == self.range(finding.span.file, finding.span.range)
            })
        };
        context.diagnostics.iter().filter(is_meant).cloned().collect()
    }

    fn fix_all(&self, file: FileId, report: &Report) -> Option<CodeAction> {
        // Editors ask on every save.
        report.findings.iter().find(|finding| finding.remedy.is_some())?;
        let texts = self.snapshot().fix_all(file).texts;
        let edits: Vec<_> =
            texts.iter().flat_map(|(&file, [old, new])| changed_lines(file, old.text(), new.text())).collect();
        let edit = Some(self.edit_of(Some(edits).filter(|edits| !edits.is_empty())?)?);
        Some(CodeAction { title: "Apply all safe fixes".to_owned(), kind: Some(FIX_ALL), edit, ..Default::default() })
    }

    /// `None` if it would change a downloaded copy.
    fn edit_of(&self, edits: Vec<Edit>) -> Option<WorkspaceEdit> {
        if edits.iter().any(|edit| Cache::holds(edit.file)) {
            return None;
        }
        let mut changes = HashMap::<_, Vec<_>>::new();
        for Edit { file, range, text } in edits {
            changes.entry(self.uri(file)?).or_default().push(TextEdit::new(self.range(file, range)?, text));
        }
        Some(WorkspaceEdit::new(changes))
    }
}

/// Small edits keep the cursor and the folds where they are.
fn changed_lines(file: FileId, old: &str, new: &str) -> Vec<Edit> {
    let diff = TextDiff::from_lines(old, new);
    let (mut edits, mut start) = (Vec::<Edit>::new(), TextSize::new(0));
    for operation in diff.ops() {
        let length = diff.old_slices()[operation.old_range()].iter().map(|&line| TextSize::of(line)).sum();
        let (range, text) = (TextRange::at(start, length), diff.new_slices()[operation.new_range()].concat());
        edits.extend((operation.tag() != DiffTag::Equal).then_some(Edit { file, range, text }));
        start = range.end();
    }
    edits
}
