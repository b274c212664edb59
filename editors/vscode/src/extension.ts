// Starts the server and registers the commands.

import * as vscode from "vscode";
import { activeDocument, isModel, modelAt, onDidChangeModels, type Target } from "./documents";
import { importModel } from "./import";
import { chosenPath } from "./locate";
import { Panel, VIEW_TYPE } from "./panel";
import type { From } from "./protocol";
import { CHECK_COMMANDS, Server } from "./server";
import { createStatusBar } from "./statusBar";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  let panel: Panel | undefined;
  let serverPath = chosenPath();
  let isWanted = false;

  function panelFor(target: Target): Panel | undefined {
    const document = modelAt(target);
    if (!document) return undefined;
    panel ??= new Panel(context, server, document, () => (panel = undefined));
    panel.follow(document);
    return panel;
  }

  /** A panel that did not come back with its window would leave an empty, locked group behind. */
  async function restorePanel(host: vscode.WebviewPanel, uri: unknown): Promise<void> {
    const open = async (): Promise<vscode.TextDocument> =>
      vscode.workspace.openTextDocument(vscode.Uri.parse(String(uri), true));
    const document = await open().catch(() => undefined);
    if (panel || !document || !isModel(document)) return void host.dispose();
    panel = new Panel(context, server, document, () => (panel = undefined), host);
  }

  /** Any XML file activates the extension, but only a model starts the server. */
  function followModels(): void {
    const active = activeDocument();
    void vscode.commands.executeCommand("setContext", "tpda.isModel", active !== undefined && isModel(active));
    if (isWanted || !vscode.workspace.textDocuments.some(isModel)) return;
    isWanted = true;
    void server.restart();
  }

  async function followServerPath(): Promise<void> {
    if (serverPath === chosenPath()) return;
    serverPath = chosenPath();
    if (isWanted) await server.restart();
  }

  const register = vscode.commands.registerCommand;
  context.subscriptions.push(
    createStatusBar(server),
    onDidChangeModels(followModels),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, { deserializeWebviewPanel: restorePanel }),
    ...CHECK_COMMANDS.map((command) =>
      register(command, async (target: Target) => {
        const document = modelAt(target);
        if (document) await server.execute(command, document.uri);
      }),
    ),
    register("tpda.showGraph", (target: Target) => panelFor(target)?.showGraph()),
    register("tpda.showLoop", (target: Target, loop: unknown) =>
      panelFor(target)?.showFinding({ loop: typeof loop === "number" ? loop : 0 }),
    ),
    register("tpda.showFinding", (target: Target, finding: unknown) =>
      panelFor(target)?.showFinding(typeof finding === "string" ? { finding } : {}),
    ),
    // The title bar passes its editor group as the second argument.
    register("tpda.simulate", (target: Target, from?: From) =>
      panelFor(target)?.simulate(typeof target === "string" ? from : undefined),
    ),
    register("tpda.import", (file?: vscode.Uri) => importModel(context, file)),
    register("tpda.restart", () => server.restart()),
    // Granting trust changes the configuration too, if the workspace sets the path.
    vscode.workspace.onDidChangeConfiguration(followServerPath),
    vscode.workspace.onDidGrantWorkspaceTrust(async () => {
      if (server.problem) await server.restart();
    }),
  );
  followModels();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
