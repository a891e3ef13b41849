//! The handlers of requests and notifications.

use std::path::PathBuf;
use std::sync::Arc;

use hedgerow_analysis::{DiskChange, FileId, Snapshot};
use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::capabilities::{self, Abilities};
use super::engine::Event;
use super::query::Query;
use super::session::{Needs, Session};
use super::{convert, options};

pub(super) struct Backend(Arc<Session>);

/// The parameters of our own requests.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct RootParams {
    text_document: TextDocumentIdentifier,
    root: Option<Url>,
}

impl Backend {
    pub(super) fn new(client: Client) -> Self {
        Self(Session::new(client))
    }

    pub(super) async fn status(&self, params: RootParams) -> Result<Option<Value>> {
        // The class takes the whole grammar, so it must not compete with a check.
        self.0.engine.checked().await;
        self.0.answer(&params.text_document.uri, Query::status).await
    }

    pub(super) async fn diagram(&self, at: TextDocumentPositionParams) -> Result<Option<Value>> {
        self.answer_at(at, Query::diagram).await
    }

    pub(super) async fn choose_root(&self, params: RootParams) -> Result<()> {
        let file = |uri: &Url| FileId::of(&convert::path(uri));
        let (module, root) = (file(&params.text_document.uri), params.root.as_ref().map(file));
        self.0.reconfigure(|told| match root {
            Some(root) => drop(told.options.chosen_roots.insert(module, root)),
            None => drop(told.options.chosen_roots.remove(&module)),
        });
        Ok(())
    }

    async fn answer_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        work: impl FnOnce(&Query, FileId, Position) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.0.answer(&at.text_document.uri, move |query, file| work(query, file, at.position)).await
    }

    /// For what the user waits for while typing.
    async fn answer_soon<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        work: fn(&Query, FileId, Position) -> Option<T>,
    ) -> Result<Option<T>> {
        self.0
            .answer_from(&at.text_document.uri, Needs::OneRoot, move |query, file| work(query, file, at.position))
            .await
    }
}

fn folder_paths<'u>(uris: impl IntoIterator<Item = &'u Url>) -> Vec<PathBuf> {
    uris.into_iter().filter(|uri| uri.scheme() == "file").map(convert::path).collect()
}

fn refusable<T>(answer: Option<std::result::Result<T, String>>) -> Result<Option<T>> {
    answer.transpose().map_err(convert::refusal)
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let mut told = self.0.told();
        told.abilities = Abilities::of(&params.capabilities);
        told.folders = match &params.workspace_folders {
            Some(folders) => folder_paths(folders.iter().map(|folder| &folder.uri)),
            None => folder_paths(&params.root_uri),
        };
        told.options.initial = options::unwrapped(params.initialization_options.unwrap_or_default());
        let server_info =
            Some(ServerInfo { name: "hedgerow".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) });
        Ok(InitializeResult { capabilities: capabilities::offered(told.abilities.columns), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.0.reconfigure(|_| {});
        self.0.show_loading();
        self.0.ask_for_settings();
        self.0.watch_files();
    }

    async fn shutdown(&self) -> Result<()> {
        self.0.samples.remove();
        Ok(())
    }

    async fn did_open(&self, DidOpenTextDocumentParams { text_document: text }: DidOpenTextDocumentParams) {
        self.0.engine.send(Event::Edited(self.0.documents.open(text.uri, text.version, text.text)));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let (text, columns) = (params.text_document, self.0.told().abilities.columns);
        if let Some(document) = self.0.documents.change(&text.uri, text.version, params.content_changes, columns) {
            self.0.engine.send(Event::Edited(document));
        }
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        let told = self.0.told();
        if !told.abilities.watches_files || told.folders.is_empty() {
            self.0.engine.send(Event::Rescan);
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        if let Some(document) = self.0.documents.close(&params.text_document.uri) {
            self.0.engine.send(Event::Closed(document));
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let changes = params.changes.iter().map(|event| {
            (
                convert::path(&event.uri),
                if event.typ == FileChangeType::CHANGED { DiskChange::Content } else { DiskChange::Existence },
            )
        });
        self.0.engine.send(Event::Disk(changes.collect()));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match options::unwrapped(params.settings) {
            Value::Null => self.0.ask_for_settings(),
            section => self.0.reconfigure(|told| told.options.section = section),
        }
    }

    async fn did_change_workspace_folders(
        &self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let [added, removed] =
            [&event.added, &event.removed].map(|folders| folder_paths(folders.iter().map(|folder| &folder.uri)));
        self.0.reconfigure(|told| {
            told.folders.retain(|folder| !removed.contains(folder));
            told.folders.extend(added);
        });
        self.0.show_loading();
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.0.code_actions(params).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.0.execute(params).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.answer_soon(params.text_document_position_params, Query::hover).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.answer_soon(params.text_document_position, Query::completions).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.answer_at(params.text_document_position_params, Query::definitions).await
    }

    async fn goto_declaration(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.goto_definition(params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definitions = params.context.include_declaration;
        self.answer_at(params.text_document_position, move |query, file, at| {
            query.references(file, at, with_definitions)
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.answer_at(params.text_document_position_params, Query::highlights).await
    }

    async fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        refusable(self.answer_at(at, Query::prepare_rename).await?)
    }

    async fn rename(
        &self,
        RenameParams { text_document_position: at, new_name, .. }: RenameParams,
    ) -> Result<Option<WorkspaceEdit>> {
        refusable(self.answer_at(at, move |query, file, at| query.rename(file, at, &new_name)).await?)
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.0.answer(&params.text_document.uri, Query::outline).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.0.query(move |query| Some(query.flat(query.snapshot().search(&params.query)))).await
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.answer_at(params.text_document_position_params, |query, file, at| {
            query.hierarchy(file, at, Snapshot::hierarchy_start)
        })
        .await
    }

    async fn supertypes(
        &self,
        TypeHierarchySupertypesParams { item, .. }: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.0
            .answer(&item.uri, move |query, file| {
                query.hierarchy(file, item.selection_range.start, Snapshot::supertypes)
            })
            .await
    }

    async fn subtypes(
        &self,
        TypeHierarchySubtypesParams { item, .. }: TypeHierarchySubtypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.0
            .answer(&item.uri, move |query, file| query.hierarchy(file, item.selection_range.start, Snapshot::subtypes))
            .await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.0.answer(&params.text_document.uri, Query::links).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.0.answer(&params.text_document.uri, Query::folds).await
    }

    async fn selection_range(
        &self,
        SelectionRangeParams { text_document, positions, .. }: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.0
            .answer(&text_document.uri, move |query, file| {
                positions.into_iter().map(|at| query.selection(file, at)).collect()
            })
            .await
    }
}
