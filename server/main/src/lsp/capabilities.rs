//! What the client can do, and what we offer it.

use serde_json::{Value, json};
use tower_lsp::lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionItemKind, CompletionOptions, DiagnosticTag,
    ExecuteCommandOptions, OneOf, RenameOptions, SemanticTokensFullOptions, SemanticTokensOptions,
    ServerCapabilities, SignatureHelpOptions, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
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
    pub(super) enum_member_completions: bool,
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
    /// Whether a function that is being written may lack its `return` without an error.
    pub(super) drafts: bool,
}

impl Features {
    /// Reads the client's capabilities. Whatever is missing or makes no sense counts as "no".
    pub(super) fn of(client: &Value) -> Self {
        let (text, workspace) = (&client["textDocument"], &client["workspace"]);
        let (diagnostics, actions) = (&text["publishDiagnostics"], &text["codeAction"]);
        let tags = &diagnostics["tagSupport"];
        let parameters = &text["signatureHelp"]["signatureInformation"]["parameterInformation"];
        Self {
            encoding: Encoding::negotiate(
                items(&client["general"]["positionEncodings"]).filter_map(Value::as_str),
            ),
            markdown_hover: items(&text["hover"]["contentFormat"])
                .find(|format| *format == "markdown" || *format == "plaintext")
                .is_some_and(|format| format == "markdown"),
            related_information: diagnostics["relatedInformation"] == true,
            fades_unnecessary_code: items(&tags["valueSet"])
                .any(|tag| *tag == json!(DiagnosticTag::UNNECESSARY)),
            diagnostic_data: diagnostics["dataSupport"] == true,
            code_action_literals: actions["codeActionLiteralSupport"].is_object(),
            preferred_code_actions: actions["isPreferredSupport"] == true,
            nested_symbols: text["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            enum_member_completions: items(&text["completion"]["completionItemKind"]["valueSet"])
                .any(|kind| *kind == json!(CompletionItemKind::ENUM_MEMBER)),
            prepares_rename: text["rename"]["prepareSupport"] == true,
            parameter_offsets: parameters["labelOffsetSupport"] == true,
            semantic_tokens: text["semanticTokens"].is_object(),
            applies_edits: workspace["applyEdit"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            answers_configuration: workspace["configuration"] == true,
            registers_configuration: workspace["didChangeConfiguration"]["dynamicRegistration"]
                == true,
            progress: client["window"]["workDoneProgress"] == true,
            status: client["experimental"]["tipStatus"] == true,
            drafts: client["experimental"]["tipDrafts"] == true,
        }
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

pub(super) fn server_capabilities(features: Features) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: features.drafts.then(|| true.into()),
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
    // A field follows the first, and a word of a `// tip:` comment the others.
    let trigger_characters = Some([".", "=", "("].map(str::to_owned).into());
    let completion = CompletionOptions { trigger_characters, ..Default::default() };
    let workspace_folders = Some(WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    });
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
        workspace_symbol_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders, file_operations: None }),
        call_hierarchy_provider: Some(true.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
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
