//! What the client can do, as flat flags.

use serde_json::{Value, json};

use crate::protocol::{SHOW_FINDING, SHOW_GRAPH, SHOW_LOOP, SIMULATE};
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
    pub simulates: bool,
    pub command_links: bool,
    /// It is an editor that shows diagnostics and code actions, but neither lenses nor our status.
    pub lacks_lenses: bool,
}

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
            simulates: lists(&ours["commands"], json!(SIMULATE)),
            command_links: ours["commandLinks"] == true,
            lacks_lenses: diagnostics.is_object()
                && document["codeAction"]["codeActionLiteralSupport"].is_object()
                && !document["codeLens"].is_object()
                && ours.is_null(),
        }
    }
}
