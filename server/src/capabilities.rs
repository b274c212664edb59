//! What the client can do, as flat flags, and what the server offers it.

use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use crate::features::semantic_tokens;
use crate::protocol::{CANCEL, CHECK, SHOW_FINDING, SHOW_GRAPH, SHOW_LOOP};
use crate::text::Encoding;

/// The default is a client with no optional capability.
#[derive(Clone, Copy, Debug, Default)]
pub struct Capabilities {
    pub encoding: Encoding,
    pub related_information: bool,
    pub faded_diagnostics: bool,
    pub markdown_hover: bool,
    /// Neovim hides the target of a link, but wraps lines as if it were there.
    pub hover_links: bool,
    pub snippets: bool,
    pub label_offsets: bool,
    pub symbol_tree: bool,
    /// It knows the kinds of symbols and completions that came after the first protocol version.
    pub later_symbol_kinds: bool,
    pub later_workspace_kinds: bool,
    pub later_completion_kinds: bool,
    pub prepare_rename: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub apply_edit: bool,
    pub versioned_edits: bool,
    pub folding_limit: Option<usize>,
    pub lens_refresh: bool,
    pub pull_configuration: bool,
    pub register_configuration: bool,
    pub progress: bool,
    pub show_document: bool,
    pub status: bool,
    /// It implements this command itself.
    pub shows_loops: bool,
    pub shows_findings: bool,
    pub shows_graphs: bool,
    pub command_links: bool,
}

/// Applies a quick fix for a client whose code actions can only be commands.
pub const APPLY_FIX: &str = "tpda.applyFix";

impl Capabilities {
    /// Reads the parameters of `initialize`.
    pub fn read(params: &Value) -> Capabilities {
        let client = &params["capabilities"];
        let (document, workspace) = (&client["textDocument"], &client["workspace"]);
        let ours = &client["experimental"]["tpda"];
        let diagnostics = &document["publishDiagnostics"];
        let signature = &document["signatureHelp"]["signatureInformation"];
        let lists =
            |list: &Value, item: Value| list.as_array().is_some_and(|it| it.contains(&item));
        let first_of = |list: &Value, wanted: &str, other: &str| {
            let mut items = list.as_array().into_iter().flatten();
            items.find(|item| *item == wanted || *item == other).is_some_and(|item| item == wanted)
        };
        let utf8 = first_of(&client["general"]["positionEncodings"], "utf-8", "utf-16");
        Capabilities {
            encoding: if utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            related_information: diagnostics["relatedInformation"] == true,
            faded_diagnostics: lists(&diagnostics["tagSupport"]["valueSet"], json!(1)),
            markdown_hover: first_of(&document["hover"]["contentFormat"], "markdown", "plaintext"),
            hover_links: params["clientInfo"]["name"] != "Neovim",
            snippets: document["completion"]["completionItem"]["snippetSupport"] == true,
            label_offsets: signature["parameterInformation"]["labelOffsetSupport"] == true,
            symbol_tree: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            later_symbol_kinds: document["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
            later_workspace_kinds: workspace["symbol"]["symbolKind"]["valueSet"].is_array(),
            later_completion_kinds: document["completion"]["completionItemKind"]["valueSet"]
                .is_array(),
            prepare_rename: document["rename"]["prepareSupport"] == true,
            action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            preferred_actions: document["codeAction"]["isPreferredSupport"] == true,
            apply_edit: workspace["applyEdit"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            folding_limit: document["foldingRange"]["rangeLimit"].as_u64().map(|it| it as usize),
            lens_refresh: workspace["codeLens"]["refreshSupport"] == true,
            pull_configuration: workspace["configuration"] == true,
            register_configuration: workspace["didChangeConfiguration"]["dynamicRegistration"]
                == true,
            progress: client["window"]["workDoneProgress"] == true,
            show_document: client["window"]["showDocument"]["support"] == true,
            status: ours["status"] == true,
            shows_loops: lists(&ours["commands"], json!(SHOW_LOOP)),
            shows_findings: lists(&ours["commands"], json!(SHOW_FINDING)),
            shows_graphs: lists(&ours["commands"], json!(SHOW_GRAPH)),
            command_links: ours["commandLinks"] == true,
        }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let strings =
            |items: &[&str]| items.iter().map(|&item| item.to_owned()).collect::<Vec<_>>();
        let mut commands = strings(&[CHECK, CANCEL]);
        commands.extend((!self.shows_loops).then(|| SHOW_LOOP.to_owned()));
        commands.extend((!self.action_literals && self.apply_edit).then(|| APPLY_FIX.to_owned()));
        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(
                TextDocumentSyncOptions {
                    open_close: Some(true),
                    change: Some(TextDocumentSyncKind::INCREMENTAL),
                    save: Some(TextDocumentSyncSaveOptions::Supported(true)),
                    ..Default::default()
                }
                .into(),
            ),
            hover_provider: Some(true.into()),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands,
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                    supported: Some(true),
                    change_notifications: Some(OneOf::Left(true)),
                }),
                file_operations: None,
            }),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            document_formatting_provider: Some(OneOf::Left(true)),
            inlay_hint_provider: Some(OneOf::Left(true)),
            // Options may be given only to a client that has the matching capability.
            rename_provider: Some(match self.prepare_rename {
                true => OneOf::Right(RenameOptions {
                    prepare_provider: Some(true),
                    work_done_progress_options: Default::default(),
                }),
                false => OneOf::Left(true),
            }),
            code_action_provider: Some(match self.action_literals {
                true => CodeActionOptions {
                    code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
                    ..Default::default()
                }
                .into(),
                false => self.apply_edit.into(),
            }),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(strings(&[" ", ".", "@"])),
                ..Default::default()
            }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: Some(strings(&[" ", "[", "(", ","])),
                ..Default::default()
            }),
            semantic_tokens_provider: Some(
                SemanticTokensOptions {
                    legend: semantic_tokens::legend(),
                    range: Some(true),
                    full: Some(SemanticTokensFullOptions::Bool(true)),
                    ..Default::default()
                }
                .into(),
            ),
            ..Default::default()
        }
    }
}
