//! What the client can do, and what the server offers.

use hedgerow_analysis::Columns;
use tower_lsp::lsp_types::*;

#[derive(Clone, Copy)]
pub(super) struct Abilities {
    pub(super) columns: Columns,
    pub(super) watches_files: bool,
    pub(super) has_configuration: bool,
    pub(super) shows_progress: bool,
    pub(super) shows_documents: bool,
    pub(super) hovers_in_markdown: bool,
    pub(super) has_snippets: bool,
    pub(super) nests_symbols: bool,
}

const ENCODINGS: [(Columns, PositionEncodingKind); 3] = [
    (Columns::Utf8, PositionEncodingKind::UTF8),
    (Columns::Utf16, PositionEncodingKind::UTF16),
    (Columns::Characters, PositionEncodingKind::UTF32),
];

impl Abilities {
    pub(super) fn of(client: &ClientCapabilities) -> Self {
        let (workspace, text) = (client.workspace.as_ref(), client.text_document.as_ref());
        let mut offered = client.general.iter().flat_map(|general| general.position_encodings.iter().flatten());
        let known = offered.find_map(|kind| ENCODINGS.into_iter().find(|(_, known)| known == kind));
        Self {
            // Every client knows UTF-16.
            columns: known.map_or(Columns::Utf16, |(columns, _)| columns),
            watches_files: workspace.and_then(|workspace| workspace.did_change_watched_files?.dynamic_registration)
                == Some(true),
            has_configuration: workspace.and_then(|workspace| workspace.configuration) == Some(true),
            shows_progress: client.window.as_ref().and_then(|window| window.work_done_progress) == Some(true),
            shows_documents: client
                .window
                .as_ref()
                .and_then(|window| window.show_document.as_ref())
                .is_some_and(|it| it.support),
            hovers_in_markdown: text
                .and_then(|text| text.hover.as_ref()?.content_format.as_ref())
                .is_some_and(|formats| formats.contains(&MarkupKind::Markdown)),
            has_snippets: text.and_then(|text| text.completion.as_ref()?.completion_item.as_ref()?.snippet_support)
                == Some(true),
            nests_symbols: text.and_then(|text| text.document_symbol.as_ref()?.hierarchical_document_symbol_support)
                == Some(true),
        }
    }
}

/// `lsp-types` has no field for the type hierarchy, so the [guard](super::guard) adds that.
pub(super) fn offered(columns: Columns) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    let triggers = ["<", "/", "\"", "'", ":", "%", "&", "#", "!"].map(String::from);
    ServerCapabilities {
        position_encoding: ENCODINGS.into_iter().find(|(known, _)| *known == columns).map(|(_, kind)| kind),
        text_document_sync: Some(sync.into()),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        hover_provider: Some(true.into()),
        code_action_provider: Some(super::code_actions::capability()),
        execute_command_provider: Some(super::commands::capability()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(triggers.into()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        declaration_provider: Some(DeclarationCapability::Simple(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: None,
            work_done_progress_options: Default::default(),
        }),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        ..Default::default()
    }
}
