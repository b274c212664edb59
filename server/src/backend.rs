//! Routes each message to the session or to a feature.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use crate::commands::Commands;
use crate::features::*;
use crate::offer::offer;
use crate::protocol::simulate::{Scene, SimulateParams};
use crate::protocol::{
    Choice, DocumentText, Graph, GraphParams, GraphView, TextParams, Trace, TraceParams,
};
use crate::session::Session;
use crate::transport::Outbox;
use crate::view::View;
use crate::workers::{CancelOnDrop, foreground};

/// The protocol's code for a well-formed request that cannot be granted.
const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

pub struct Backend {
    session: Arc<Session>,
    commands: Commands,
}

pub fn service(outbox: Outbox) -> (LspService<Backend>, ClientSocket) {
    LspService::build(|client| Backend {
        session: Arc::new(Session::new(client, outbox)),
        commands: Commands::default(),
    })
    .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
    .custom_method("tpda/graph", Backend::graph)
    .custom_method("tpda/trace", Backend::trace)
    .custom_method("tpda/simulate", Backend::simulate)
    .custom_method("tpda/text", Backend::text)
    .finish()
}

impl Backend {
    /// Runs a feature on another thread. A document that is not open has no answers.
    async fn read<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        feature: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = self.session.view(&document.uri) else { return Ok(None) };
        Ok(foreground(move || feature(&view)).await?)
    }

    /// As [`read`](Self::read), for a feature that needs the tree, which only `.tpda` has.
    async fn read_tree<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        feature: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.read(document, |view| view.snapshot.is_native().then(|| feature(view))?).await
    }

    async fn read_tree_at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        feature: impl FnOnce(&View, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.read_tree(&place.text_document, move |view| feature(view, view.offset(place.position)))
            .await
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.session.cancel_progress(&params.token);
    }

    async fn graph(&self, params: GraphParams) -> Result<Option<Graph>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        let draw = move || match (&params.history, params.view) {
            (Some(history), Some(GraphView::Sequence)) => simulate::chart(&view, history),
            _ => graph::draw(&view, params),
        };
        Ok(self.session.pictures.run(draw).await?)
    }

    async fn trace(&self, params: TraceParams) -> Result<Option<Trace>> {
        let Some(view) = self.session.view(&params.text_document.uri) else { return Ok(None) };
        let options = self.session.settings().check_options();
        let _stop = CancelOnDrop(options.budget.cancel.clone());
        let trace = move || {
            let choice = Choice::of(params.finding, params.r#loop);
            trace::trace(
                &view,
                &choice.or_else(|| trace::nearest(&view, params.line))?,
                params.rounds,
                options,
            )
        };
        Ok(self.session.pictures.run(trace).await?)
    }

    async fn simulate(&self, params: SimulateParams) -> Result<Option<Scene>> {
        let (document, options) =
            (params.text_document.clone(), self.session.settings().check_options());
        let _stop = CancelOnDrop(options.budget.cancel.clone());
        self.read(&document, move |view| simulate::simulate(view, params, options)).await
    }

    async fn text(&self, params: TextParams) -> Result<Option<DocumentText>> {
        self.read(&params.text_document, |view| {
            let text = view.text().slice(0..view.text().len());
            Some(DocumentText { version: view.status.version, text })
        })
        .await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // The transport has put the whole of the real parameters there.
        let client = self.session.initialize(&params.initialization_options.unwrap_or_default());
        let version = Some(env!("CARGO_PKG_VERSION").into());
        let server_info = Some(ServerInfo { name: "tpda".into(), version });
        Ok(InitializeResult { capabilities: offer(client), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.session.watch_configuration();
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.shut_down();
        self.commands.clean_up();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.session.configuration_changed(&params.settings);
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session.change(params);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session.save(&params.text_document.uri);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.close(params.text_document.uri);
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.commands.execute(&self.session, params).await.map(|()| None)
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.read(&params.text_document, |view| Some(lenses::lenses(view))).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let place = params.text_document_position_params;
        let Some(view) = self.session.view(&place.text_document.uri) else { return Ok(None) };
        Ok(hover::hover(view, place.position, &self.session.searches).await?)
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.read_tree_at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let references =
            move |view: &View, offset| navigation::references(view, offset, params.context);
        self.read_tree_at(params.text_document_position, references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.read_tree_at(params.text_document_position_params, navigation::highlights).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.read_tree(&params.text_document, |view| Some(symbols::of_document(view))).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let (views, folders) = (self.session.views(), self.session.folders());
        let client = self.session.capabilities();
        Ok(Some(
            foreground(move || workspace::symbols(views, &folders, client, &params.query)).await?,
        ))
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.session.change_folders(params.event);
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read_tree(&params.text_document, |view| Some(ranges::folding(view))).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        let positions = params.positions.into_iter();
        let selections = |view: &View| {
            Some(positions.map(|at| ranges::selection(view, view.offset(at))).collect())
        };
        self.read_tree(&params.text_document, selections).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.read_tree_at(params, rename::prepare).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let rename =
            move |view: &View, offset| Some(rename::rename(view, offset, &params.new_name));
        let outcome = self.read_tree_at(params.text_document_position, rename).await?.transpose();
        outcome.map_err(|refusal| Error {
            code: REQUEST_FAILED,
            message: refusal.into(),
            data: None,
        })
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.and_then(|context| context.trigger_character);
        let complete =
            move |view: &View, offset| completion::complete(view, offset, trigger.as_deref());
        self.read_tree_at(params.text_document_position, complete).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.read_tree_at(params.text_document_position_params, signature::help).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let tokens = |view: &View| Some(semantic_tokens::within(view, 0..view.text().len()).into());
        self.read_tree(&params.text_document, tokens).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let tokens = move |view: &View| {
            Some(semantic_tokens::within(view, view.text().span(params.range)).into())
        };
        self.read_tree(&params.text_document, tokens).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let hints =
            move |view: &View| Some(inlay_hints::within(view, view.text().span(params.range)));
        self.read_tree(&params.text_document, hints).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read_tree(&params.text_document, formatting::edits).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let actions = move |view: &View| {
            Some(actions::at(view, view.text().span(params.range), &params.context))
        };
        self.read(&params.text_document, actions).await
    }
}
