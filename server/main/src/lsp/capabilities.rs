//! What the client can do, and what we offer it.

use tower_lsp::lsp_types::{
    ClientCapabilities, CodeActionKind, CodeActionOptions, DiagnosticTag, ExecuteCommandOptions,
    MarkupKind, OneOf, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions,
};

use super::handlers::APPLY_FIX;
use super::positions::Encoding;

/// The optional parts of the protocol that the client supports.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Features {
    pub(super) encoding: Encoding,
    pub(super) markdown_hover: bool,
    pub(super) related_information: bool,
    pub(super) fades_unnecessary_code: bool,
    pub(super) diagnostic_data: bool,
    pub(super) code_action_literals: bool,
    pub(super) preferred_code_actions: bool,
    pub(super) applies_edits: bool,
    pub(super) versioned_edits: bool,
    pub(super) refreshes_hints: bool,
    pub(super) answers_configuration: bool,
    pub(super) registers_configuration: bool,
    pub(super) progress: bool,
    /// Whether it wants our own `tip/status` notification.
    pub(super) status: bool,
}

impl Features {
    pub(super) fn of(client: ClientCapabilities) -> Self {
        let text = client.text_document.unwrap_or_default();
        let diagnostics = text.publish_diagnostics.unwrap_or_default();
        let actions = text.code_action.unwrap_or_default();
        let workspace = client.workspace.unwrap_or_default();
        let encodings = client.general.and_then(|it| it.position_encodings).unwrap_or_default();
        let hover_formats = text.hover.and_then(|it| it.content_format).unwrap_or_default();
        let tags = diagnostics.tag_support.map(|it| it.value_set).unwrap_or_default();
        let yes = |flag: Option<bool>| flag == Some(true);
        Self {
            encoding: Encoding::negotiate(&encodings),
            markdown_hover: hover_formats.first() == Some(&MarkupKind::Markdown),
            related_information: yes(diagnostics.related_information),
            fades_unnecessary_code: tags.contains(&DiagnosticTag::UNNECESSARY),
            diagnostic_data: yes(diagnostics.data_support),
            code_action_literals: actions.code_action_literal_support.is_some(),
            preferred_code_actions: yes(actions.is_preferred_support),
            applies_edits: yes(workspace.apply_edit),
            versioned_edits: yes(workspace.workspace_edit.and_then(|it| it.document_changes)),
            refreshes_hints: yes(workspace.inlay_hint.and_then(|it| it.refresh_support)),
            answers_configuration: yes(workspace.configuration),
            registers_configuration: yes(workspace
                .did_change_configuration
                .and_then(|it| it.dynamic_registration)),
            progress: yes(client.window.and_then(|it| it.work_done_progress)),
            status: client.experimental.is_some_and(|it| it["tipStatus"] == true),
        }
    }
}

pub(super) fn server_capabilities(features: Features) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let quick_fixes = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
        ..Default::default()
    };
    let apply_fix =
        ExecuteCommandOptions { commands: vec![APPLY_FIX.to_owned()], ..Default::default() };
    let has_literals = features.code_action_literals;
    ServerCapabilities {
        position_encoding: Some(features.encoding.kind()),
        text_document_sync: Some(sync.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        code_action_provider: Some(if has_literals { quick_fixes.into() } else { true.into() }),
        execute_command_provider: (!has_literals && features.applies_edits).then_some(apply_fix),
        ..Default::default()
    }
}
