//! What the client can do, and what we offer it.

use tower_lsp::lsp_types::{
    ClientCapabilities, CodeActionKind, CodeActionOptions, CompletionOptions, DiagnosticTag,
    ExecuteCommandOptions, MarkupKind, OneOf, RenameOptions, SemanticTokensFullOptions,
    SemanticTokensOptions, ServerCapabilities, SignatureHelpOptions, TextDocumentSyncKind,
    TextDocumentSyncOptions,
};

use super::handlers::{APPLY_FIX, token_legend};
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
    pub(super) nested_symbols: bool,
    pub(super) prepares_rename: bool,
    pub(super) parameter_offsets: bool,
    pub(super) semantic_tokens: bool,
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
        let signatures = text.signature_help.and_then(|it| it.signature_information);
        let yes = |flag: Option<bool>| flag == Some(true);
        Self {
            encoding: Encoding::negotiate(&encodings),
            markdown_hover: hover_formats.first() == Some(&MarkupKind::Markdown),
            related_information: yes(diagnostics.related_information),
            fades_unnecessary_code: tags.contains(&DiagnosticTag::UNNECESSARY),
            diagnostic_data: yes(diagnostics.data_support),
            code_action_literals: actions.code_action_literal_support.is_some(),
            preferred_code_actions: yes(actions.is_preferred_support),
            nested_symbols: yes(text
                .document_symbol
                .and_then(|it| it.hierarchical_document_symbol_support)),
            prepares_rename: yes(text.rename.and_then(|it| it.prepare_support)),
            parameter_offsets: yes(
                signatures.and_then(|it| it.parameter_information?.label_offset_support)
            ),
            semantic_tokens: text.semantic_tokens.is_some(),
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
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let completion =
        CompletionOptions { trigger_characters: Some(vec![".".into()]), ..Default::default() };
    let signature_help = SignatureHelpOptions {
        trigger_characters: Some(vec!["(".into(), ",".into()]),
        ..Default::default()
    };
    let semantic_tokens = SemanticTokensOptions {
        legend: token_legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let has_literals = features.code_action_literals;
    ServerCapabilities {
        position_encoding: Some(features.encoding.kind()),
        text_document_sync: Some(sync.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        rename_provider: Some(if features.prepares_rename {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        completion_provider: Some(completion),
        signature_help_provider: Some(signature_help),
        semantic_tokens_provider: features.semantic_tokens.then(|| semantic_tokens.into()),
        code_action_provider: Some(if has_literals { quick_fixes.into() } else { true.into() }),
        execute_command_provider: (!has_literals && features.applies_edits).then_some(apply_fix),
        ..Default::default()
    }
}
