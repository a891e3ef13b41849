//! Answers the requests that lead from one place in a schema to others.

use std::collections::HashMap;
use std::sync::PoisonError;

use hedgerow_analysis::describe::Diagram;
use hedgerow_analysis::navigation::{self, Completion, Symbol, SymbolKind};
use hedgerow_analysis::{Columns, FileId, Span};
use hedgerow_schema::files::Cache;
use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

use super::query::Query;

impl Query {
    pub(super) fn hover(&self, file: FileId, at: lsp::Position) -> Option<lsp::Hover> {
        let offset = self.offset(file, at)?;
        let in_document = || self.document(file)?.hover(offset);
        let hover = in_document().or_else(|| self.snapshot().hover(file, offset))?;
        let (kind, mut value) = match self.abilities.hovers_in_markdown {
            true => (lsp::MarkupKind::Markdown, hover.markdown()),
            false => (lsp::MarkupKind::PlainText, hover.plain_text()),
        };
        if self.loaded.is_partial {
            value.push_str(
                "\n\nThe project is still loading, so this comes from this file and those that it refers to.",
            );
        }
        Some(lsp::Hover {
            contents: lsp::HoverContents::Markup(lsp::MarkupContent { kind, value }),
            range: self.range(file, hover.range),
        })
    }

    fn locations(&self, spans: Vec<Span>) -> Vec<lsp::Location> {
        spans.into_iter().filter_map(|span| self.location(span)).collect()
    }

    pub(super) fn definitions(&self, file: FileId, at: lsp::Position) -> Option<lsp::GotoDefinitionResponse> {
        let offset = self.offset(file, at)?;
        let in_document = self.document(file).map(|document| {
            let declarations = document.declarations(offset).into_iter();
            declarations.filter_map(|span| self.location_in(&*document.source(span.file)?, span)).collect::<Vec<_>>()
        });
        let found = in_document.filter(|found| !found.is_empty());
        Some(found.unwrap_or_else(|| self.locations(self.snapshot().definitions(file, offset))).into())
    }

    pub(super) fn references(
        &self,
        file: FileId,
        at: lsp::Position,
        with_definitions: bool,
    ) -> Option<Vec<lsp::Location>> {
        Some(self.locations(self.snapshot().references(file, self.offset(file, at)?, with_definitions)))
    }

    pub(super) fn highlights(&self, file: FileId, at: lsp::Position) -> Option<Vec<lsp::DocumentHighlight>> {
        let highlights =
            self.snapshot().highlights(file, self.offset(file, at)?).into_iter().map(|(range, is_definition)| {
                let kind =
                    if is_definition { lsp::DocumentHighlightKind::WRITE } else { lsp::DocumentHighlightKind::READ };
                Some(lsp::DocumentHighlight { range: self.range(file, range)?, kind: Some(kind) })
            });
        highlights.collect()
    }

    pub(super) fn prepare_rename(
        &self,
        file: FileId,
        at: lsp::Position,
    ) -> Option<Result<lsp::PrepareRenameResponse, String>> {
        match self.snapshot().prepare_rename(file, self.offset(file, at)?) {
            Ok(range) => Some(Ok(lsp::PrepareRenameResponse::Range(self.range(file, range?)?))),
            Err(why) => Some(Err(why)),
        }
    }

    pub(super) fn rename(
        &self,
        file: FileId,
        at: lsp::Position,
        new: &str,
    ) -> Option<Result<lsp::WorkspaceEdit, String>> {
        Some(self.snapshot().rename(file, self.offset(file, at)?, new).and_then(|edits| {
            if edits.iter().any(|(span, _)| Cache::holds(span.file)) {
                return Err("This name also stands in a downloaded schema, which cannot be changed.".to_owned());
            }
            let mut changes = HashMap::<_, Vec<_>>::new();
            for (location, text) in edits.into_iter().filter_map(|(span, text)| Some((self.location(span)?, text))) {
                changes.entry(location.uri).or_default().push(lsp::TextEdit::new(location.range, text));
            }
            Ok(lsp::WorkspaceEdit::new(changes))
        }))
    }

    pub(super) fn links(&self, file: FileId) -> Option<Vec<lsp::DocumentLink>> {
        let link = |(range, target)| {
            Some(lsp::DocumentLink {
                range: self.range(file, range)?,
                target: self.uri(target),
                tooltip: None,
                data: None,
            })
        };
        self.snapshot().links(file).into_iter().map(link).collect()
    }

    pub(super) fn completions(&self, file: FileId, at: lsp::Position) -> Option<lsp::CompletionResponse> {
        let offset = self.offset(file, at)?;
        let in_document = self.document(file).map(|document| document.completions(offset));
        let found = in_document.filter(|found| !found.items.is_empty());
        let found = found.unwrap_or_else(|| self.snapshot().completions(file, offset));
        let range = self.range(file, found.range)?;
        let items = found.items.into_iter().enumerate().map(
            |(rank, Completion { label, kind, detail, text, snippet, documentation })| {
                let snippet = snippet.filter(|_| self.abilities.has_snippets);
                lsp::CompletionItem {
                    kind: Some(kinds(kind).1),
                    detail: (!detail.is_empty()).then(|| detail.to_owned()),
                    documentation: (!documentation.is_empty()).then_some(lsp::Documentation::String(documentation)),
                    sort_text: Some(format!("{rank:04}")),
                    insert_text_format: snippet.is_some().then_some(lsp::InsertTextFormat::SNIPPET),
                    text_edit: Some(lsp::TextEdit::new(range, snippet.unwrap_or(text)).into()),
                    label,
                    ..Default::default()
                }
            },
        );
        let is_incomplete = found.is_incomplete || self.loaded.is_partial;
        Some(lsp::CompletionList { is_incomplete, items: items.collect() }.into())
    }

    pub(super) fn outline(&self, file: FileId) -> Option<lsp::DocumentSymbolResponse> {
        let symbols = self.snapshot().outline(file);
        Some(if self.abilities.nests_symbols { self.nested(symbols).into() } else { self.flat(symbols).into() })
    }

    #[expect(deprecated, reason = "the struct cannot be built without its deprecated field")]
    fn nested(&self, symbols: Vec<Symbol>) -> Vec<lsp::DocumentSymbol> {
        let nested = symbols.into_iter().filter_map(|Symbol { name, kind, detail, span, whole, children }| {
            let (range, selection_range, children) =
                (self.range(span.file, whole)?, self.range(span.file, span.range)?, Some(self.nested(children)));
            Some(lsp::DocumentSymbol {
                name,
                detail: Some(detail),
                kind: kinds(kind).0,
                tags: None,
                deprecated: None,
                range,
                selection_range,
                children,
            })
        });
        nested.collect()
    }

    #[expect(deprecated, reason = "the struct cannot be built without its deprecated field")]
    pub(super) fn flat(&self, symbols: Vec<Symbol>) -> Vec<lsp::SymbolInformation> {
        let flat = symbols.into_iter().filter_map(|Symbol { name, kind, span, .. }| {
            Some(lsp::SymbolInformation {
                name,
                kind: kinds(kind).0,
                tags: None,
                deprecated: None,
                location: self.location(span)?,
                container_name: None,
            })
        });
        flat.collect()
    }

    /// `find` is given the snapshot, the file and the offset of `at`.
    pub(super) fn hierarchy(
        &self,
        file: FileId,
        at: lsp::Position,
        find: fn(&hedgerow_analysis::Snapshot, FileId, hedgerow_analysis::TextSize) -> Vec<Symbol>,
    ) -> Option<Vec<lsp::TypeHierarchyItem>> {
        let items = find(self.snapshot(), file, self.offset(file, at)?).into_iter().map(
            |Symbol { name, kind, span, whole, .. }| {
                let (lsp::Location { uri, range: selection_range }, range) =
                    (self.location(span)?, self.range(span.file, whole)?);
                let detail = Some(span.file.name().into_owned());
                Some(lsp::TypeHierarchyItem {
                    name,
                    kind: kinds(kind).0,
                    tags: None,
                    detail,
                    uri,
                    range,
                    selection_range,
                    data: None,
                })
            },
        );
        items.collect()
    }

    pub(super) fn folds(&self, file: FileId) -> Option<Vec<lsp::FoldingRange>> {
        let source = self.own_source(file)?;
        let folds = navigation::folds(source).into_iter().map(|fold| {
            let [start_line, last] =
                [fold.range.start(), fold.range.end()].map(|offset| source.position(offset, Columns::Utf8).line);
            let kind = fold.is_comment.then_some(lsp::FoldingRangeKind::Comment);
            lsp::FoldingRange {
                start_line,
                end_line: last - u32::from(fold.has_closing_line),
                kind,
                ..Default::default()
            }
        });
        let mut folds: Vec<_> = folds.filter(|fold| fold.start_line < fold.end_line).collect();
        folds.sort_by_key(|fold| fold.start_line);
        folds.dedup_by_key(|fold| fold.start_line);
        Some(folds)
    }

    pub(super) fn selection(&self, file: FileId, at: lsp::Position) -> Option<lsp::SelectionRange> {
        let ranges = navigation::selection(self.own_source(file)?, self.offset(file, at)?);
        ranges.into_iter().rfold(None, |parent, range| {
            Some(lsp::SelectionRange { range: self.range(file, range)?, parent: parent.map(Box::new) })
        })
    }

    pub(super) fn diagram(&self, file: FileId, at: lsp::Position) -> Option<Value> {
        let Diagram { title, svg, places } = self.snapshot().diagram(file, self.offset(file, at)?)?;
        let places: Vec<_> = places.into_iter().map(|place| self.location(place)).collect();
        Some(json!({"title": title, "svg": svg, "style": Diagram::style(), "places": places}))
    }

    pub(super) fn status(&self, file: FileId) -> Option<Value> {
        let status = self.snapshot().status(file)?;
        let roots: Vec<_> = status.roots.iter().filter_map(|&root| self.uri(root)).collect();
        let mut classes = self.loaded.classes.lock().unwrap_or_else(PoisonError::into_inner);
        let class = *classes.entry(*status.roots.first()?).or_insert_with(|| self.snapshot().class_of(file));
        Some(
            json!({"root": roots.first()?, "roots": roots, "language": status.language, "xsdVersion": status.xsd_version, "class": class}),
        )
    }
}

fn kinds(kind: SymbolKind) -> (lsp::SymbolKind, lsp::CompletionItemKind) {
    use lsp::{CompletionItemKind as Item, SymbolKind as Listed};
    match kind {
        SymbolKind::Element => (Listed::FIELD, Item::FIELD),
        SymbolKind::Attribute => (Listed::PROPERTY, Item::PROPERTY),
        SymbolKind::ComplexType => (Listed::CLASS, Item::CLASS),
        SymbolKind::SimpleType => (Listed::TYPE_PARAMETER, Item::TYPE_PARAMETER),
        SymbolKind::Group => (Listed::STRUCT, Item::STRUCT),
        SymbolKind::Entity => (Listed::CONSTANT, Item::CONSTANT),
        SymbolKind::Key => (Listed::KEY, Item::REFERENCE),
        SymbolKind::Keyword => (Listed::KEY, Item::KEYWORD),
    }
}
