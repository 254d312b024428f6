//! Routes each message of the protocol. To add a request, write a function in `handlers`, call it
//! from here, and offer it in `capabilities`.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::Value;
use tip_ide::{AnalyzedFile, Settings};
use tower_lsp::jsonrpc::Result;
use tower_lsp::{Client, LanguageServer, lsp_types as lsp};

use super::capabilities::{Features, server_capabilities};
use super::configuration::Configuration;
use super::documents::Documents;
use super::handlers::{self, ExplainParams, ProofsParams, View, ViewParams};
use super::outbox::{Encoded, Outbox};
use super::session::{Session, on_worker_until_abandoned};
use super::workspace::Workspace;
use super::{publish, unopened};

pub(super) struct Server {
    pub(super) session: Arc<Session>,
    pub(super) documents: Arc<Documents>,
    configuration: Arc<Configuration>,
    workspace: Arc<Workspace>,
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        // `decoding` has put the client's parameters here, as they came.
        let params = params.initialization_options.unwrap_or_default();
        let features = *self.session.features.get_or_init(|| Features::of(&params["capabilities"]));
        self.configuration.initialize(&params["initializationOptions"]);
        self.workspace.initialize(&params);
        if let Some(process) = params["processId"].as_u64().and_then(|it| it.try_into().ok()) {
            _ = self.session.client_process.set(process);
        }
        let (name, version) =
            (env!("CARGO_PKG_NAME").into(), Some(env!("CARGO_PKG_VERSION").into()));
        Ok(lsp::InitializeResult {
            capabilities: server_capabilities(features),
            server_info: Some(lsp::ServerInfo { name, version }),
        })
    }

    async fn initialized(&self, _: lsp::InitializedParams) {
        self.configuration.subscribe();
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: lsp::DidChangeConfigurationParams) {
        self.configuration.changed(&params.settings);
    }

    async fn did_change_workspace_folders(&self, params: lsp::DidChangeWorkspaceFoldersParams) {
        self.workspace.change_folders(&params.event);
    }

    async fn did_open(&self, params: lsp::DidOpenTextDocumentParams) {
        self.documents.open(params.text_document, self.configuration.settings());
    }

    async fn did_change(&self, params: lsp::DidChangeTextDocumentParams) {
        self.documents.change(params, self.configuration.settings());
    }

    async fn did_save(&self, params: lsp::DidSaveTextDocumentParams) {
        self.documents.save(&params.text_document.uri);
    }

    async fn did_close(&self, params: lsp::DidCloseTextDocumentParams) {
        self.documents.close(&params.text_document.uri);
        publish::clear(&self.session, params.text_document.uri);
    }

    async fn inlay_hint(
        &self,
        params: lsp::InlayHintParams,
    ) -> Result<Option<Vec<lsp::InlayHint>>> {
        // A client that cannot be told to ask again waits for the final hints.
        let may_be_provisional = self.session.features().refreshes_hints;
        let Some((view, file)) =
            self.analyzed(&params.text_document.uri, may_be_provisional).await?
        else {
            return Ok(None);
        };
        view.answer(move |view| handlers::inlay_hints(view, &file, params.range)).await
    }

    async fn hover(&self, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        let at = params.text_document_position_params;
        let hover = move |view: &View, file: &_| handlers::hover(view, file, at.position);
        self.with_analysis(&at.text_document.uri, hover).await
    }

    async fn code_action(
        &self,
        params: lsp::CodeActionParams,
    ) -> Result<Option<lsp::CodeActionResponse>> {
        let Some((view, file)) = self.analyzed(&params.text_document.uri, false).await? else {
            return Ok(None);
        };
        let turn = Arc::clone(&view.revision.history.fixing_turn).lock_owned().await;
        view.answer(move |view| {
            let _turn = turn;
            handlers::code_actions(view, &file, &params)
        })
        .await
    }

    async fn goto_definition(
        &self,
        params: lsp::GotoDefinitionParams,
    ) -> Result<Option<lsp::GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.with_text(&at.text_document.uri, move |view| handlers::definition(view, at.position))
            .await
    }

    async fn references(&self, params: lsp::ReferenceParams) -> Result<Option<Vec<lsp::Location>>> {
        let at = params.text_document_position;
        self.with_text(&at.text_document.uri, move |view| {
            handlers::references(view, at.position, params.context)
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: lsp::DocumentHighlightParams,
    ) -> Result<Option<Vec<lsp::DocumentHighlight>>> {
        let at = params.text_document_position_params;
        self.with_text(&at.text_document.uri, move |view| handlers::highlights(view, at.position))
            .await
    }

    async fn prepare_rename(
        &self,
        at: lsp::TextDocumentPositionParams,
    ) -> Result<Option<lsp::PrepareRenameResponse>> {
        self.with_text(&at.text_document.uri, move |view| {
            handlers::prepare_rename(view, at.position)
        })
        .await
    }

    async fn rename(&self, params: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>> {
        let at = params.text_document_position;
        let rename = move |view: &View| Some(handlers::rename(view, at.position, &params.new_name));
        self.with_text(&at.text_document.uri, rename).await?.transpose()
    }

    async fn completion(
        &self,
        params: lsp::CompletionParams,
    ) -> Result<Option<lsp::CompletionResponse>> {
        let at = params.text_document_position;
        self.with_text(&at.text_document.uri, move |view| {
            handlers::completion(view, at.position, params.context)
        })
        .await
    }

    async fn signature_help(
        &self,
        params: lsp::SignatureHelpParams,
    ) -> Result<Option<lsp::SignatureHelp>> {
        let at = params.text_document_position_params;
        self.with_text(&at.text_document.uri, move |view| {
            handlers::signature_help(view, at.position)
        })
        .await
    }

    async fn document_symbol(
        &self,
        params: lsp::DocumentSymbolParams,
    ) -> Result<Option<lsp::DocumentSymbolResponse>> {
        self.with_text(&params.text_document.uri, handlers::document_symbols).await
    }

    async fn symbol(
        &self,
        params: lsp::WorkspaceSymbolParams,
    ) -> Result<Option<Vec<lsp::SymbolInformation>>> {
        let open = self.documents.programs().await;
        let (workspace, encoding) = (Arc::clone(&self.workspace), self.session.features().encoding);
        let is_abandoned = Arc::new(AtomicBool::new(false));
        on_worker_until_abandoned(Arc::clone(&is_abandoned), move || {
            Some(workspace.search(&params.query, &open, encoding, &is_abandoned))
        })
        .await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: lsp::CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<lsp::CallHierarchyItem>>> {
        let at = params.text_document_position_params;
        self.with_text(&at.text_document.uri, move |view| {
            handlers::prepare_calls(view, at.position)
        })
        .await
    }

    async fn incoming_calls(
        &self,
        params: lsp::CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<lsp::CallHierarchyIncomingCall>>> {
        let lsp::CallHierarchyItem { uri, name, .. } = params.item;
        self.with_analysis(&uri, move |view, file| handlers::incoming_calls(view, file, &name))
            .await
    }

    async fn outgoing_calls(
        &self,
        params: lsp::CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<lsp::CallHierarchyOutgoingCall>>> {
        let lsp::CallHierarchyItem { uri, name, .. } = params.item;
        self.with_analysis(&uri, move |view, file| handlers::outgoing_calls(view, file, &name))
            .await
    }

    async fn folding_range(
        &self,
        params: lsp::FoldingRangeParams,
    ) -> Result<Option<Vec<lsp::FoldingRange>>> {
        self.with_text(&params.text_document.uri, handlers::folding_ranges).await
    }

    async fn formatting(
        &self,
        params: lsp::DocumentFormattingParams,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.format(&params.text_document.uri, None, params.options).await
    }

    async fn range_formatting(
        &self,
        params: lsp::DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.format(&params.text_document.uri, Some(params.range), params.options).await
    }

    async fn semantic_tokens_full(
        &self,
        params: lsp::SemanticTokensParams,
    ) -> Result<Option<lsp::SemanticTokensResult>> {
        self.with_text(&params.text_document.uri, |view| {
            Some(handlers::semantic_tokens(view, None).into())
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: lsp::SemanticTokensRangeParams,
    ) -> Result<Option<lsp::SemanticTokensRangeResult>> {
        self.with_text(&params.text_document.uri, move |view| {
            Some(handlers::semantic_tokens(view, Some(params.range)).into())
        })
        .await
    }

    async fn execute_command(&self, params: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
        let (edit, client) = (handlers::edit_of_command(params)?, self.session.client.clone());
        tokio::spawn(async move { client.apply_edit(edit).await });
        Ok(None)
    }
}

impl Server {
    pub(super) fn new(client: Client, outbox: Outbox, settings: Settings) -> Self {
        let session = Arc::new(Session::new(client, outbox));
        let documents = Arc::new(Documents::new(Arc::clone(&session)));
        let configuration =
            Configuration::new(Arc::clone(&session), Arc::clone(&documents), settings);
        Self {
            session,
            documents,
            configuration: Arc::new(configuration),
            workspace: Arc::default(),
        }
    }

    pub(super) async fn graph(&self, params: ViewParams) -> Result<Option<handlers::Graph>> {
        let uri = params.text_document.uri.clone();
        let graph = move |view: &View, file: &_| handlers::graph(view, file, &params).transpose();
        self.with_analysis(&uri, graph).await?.transpose()
    }

    pub(super) async fn trace(&self, params: ViewParams) -> Result<Option<handlers::Trace>> {
        let uri = params.text_document.uri.clone();
        self.with_analysis(&uri, move |view, file| handlers::trace(view, file, &params)).await
    }

    pub(super) async fn proofs(&self, params: ProofsParams) -> Result<Option<handlers::Proofs>> {
        self.with_analysis(&params.text_document.uri, handlers::proofs).await
    }

    pub(super) async fn explain(&self, params: ExplainParams) -> Result<Vec<handlers::Explained>> {
        Ok(handlers::explain(&params))
    }

    /// Gives the edits, and tells the user of any text that had to be left as it is.
    async fn format(
        &self,
        uri: &lsp::Url,
        range: Option<lsp::Range>,
        options: lsp::FormattingOptions,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        let format = move |view: &View| Some(handlers::formatting(view, range, &options));
        let Some(formatted) = self.with_text(uri, format).await? else { return Ok(None) };
        if let Some(message) = formatted.remark {
            let params = lsp::ShowMessageParams { typ: lsp::MessageType::WARNING, message };
            self.session.outbox.send(Encoded::notification("window/showMessage", params));
        }
        Ok(Some(formatted.edits))
    }

    /// Answers from the analysis of a document as it is now, or with `null` if there is none.
    pub(super) async fn with_analysis<T: Send + 'static>(
        &self,
        uri: &lsp::Url,
        handler: impl FnOnce(&View, &AnalyzedFile) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some((view, file)) = self.analyzed(uri, false).await? else { return Ok(None) };
        view.answer(move |view| handler(view, &file)).await
    }

    /// Waits for the analysis of a document. If a newer edit cancels it, this gives that of the newer
    /// text. An error would make editors clear their hints.
    async fn analyzed(
        &self,
        uri: &lsp::Url,
        may_be_provisional: bool,
    ) -> Result<Option<(View, Arc<AnalyzedFile>)>> {
        if self.documents.current(uri).is_none() {
            let settings = self.configuration.settings();
            return unopened::analyzed(uri, settings, self.session.features()).await;
        }
        self.session.attention.turn_to(uri);
        while let Some(revision) = self.documents.current(uri) {
            if let Some(file) = revision.results(may_be_provisional).await? {
                let view = View::new(revision, file.program.clone(), self.session.features());
                return Ok(Some((view, file)));
            }
        }
        Ok(None)
    }

    /// Answers from the text of a document alone, without waiting for its analysis.
    pub(super) async fn with_text<T: Send + 'static>(
        &self,
        uri: &lsp::Url,
        handler: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let features = self.session.features();
        let view = match self.documents.current(uri) {
            Some(revision) => {
                self.session.attention.turn_to(uri);
                revision.program.wait().await?.map(|program| View::new(revision, program, features))
            }
            None => unopened::view(uri, self.configuration.settings(), features).await?,
        };
        let Some(view) = view else { return Ok(None) };
        view.answer(handler).await
    }

    /// Lets the tests see what a bug in a handler does to the server.
    #[cfg(debug_assertions)]
    pub(super) async fn panic(&self) -> Result<()> {
        panic!("the client asked for a panic")
    }
}
