// Runs the language server, and keeps what it says of each document.

import * as vscode from "vscode";
import { LanguageClient, RevealOutputChannelOn, State, type StaticFeature } from "vscode-languageclient/node";
import { NATIVE } from "./documents";
import { onlyModels, serveForeign } from "./foreign";
import { locateServer } from "./locate";
import type { Choice, Graph, Look, Play, Simulation, Status, Trace } from "./protocol";

/** The commands that the extension carries out without the server. Hovers may link to them. */
const PANEL_COMMANDS = ["tpda.showLoop", "tpda.showFinding", "tpda.showGraph", "tpda.simulate"];

/** The server's commands that the extension registers itself, so that they exist while no server runs. */
export const CHECK_COMMANDS = ["tpda.check", "tpda.cancel"];

export class Server {
  private readonly output = vscode.window.createOutputChannel("TPDA");
  private readonly changed = new vscode.EventEmitter<string | undefined>();
  private readonly statuses = new Map<string, Status>();
  private client: LanguageClient | undefined;
  /** Starts and stops wait for each other here. */
  private queue = Promise.resolve();

  /** Why the server is not running, unless it is starting. */
  problem: string | undefined;

  /** Fires with a document's URI when its status changes, and with none when all do. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    const forget = vscode.workspace.onDidCloseTextDocument(({ uri }) => this.statuses.delete(uri.toString()));
    context.subscriptions.push(this.output, this.changed, forget);
  }

  status(uri: vscode.Uri): Status | undefined {
    return this.statuses.get(uri.toString());
  }

  restart(): Promise<void> {
    return (this.queue = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.queue = this.queue.then(async () => {
      const client = this.client;
      this.client = undefined;
      // A server that does not answer in time is killed, which is all that was wanted.
      await client?.dispose().catch(() => undefined);
    }));
  }

  async execute(command: string, uri: vscode.Uri): Promise<void> {
    await this.queue;
    if (this.problem) this.complain(this.problem);
    else await this.request("workspace/executeCommand", { command, arguments: [uri.toString()] });
  }

  graph(uri: vscode.Uri, choice: Choice & Look, token: vscode.CancellationToken): Promise<Graph | null> {
    return this.request("tpda/graph", { textDocument: { uri: uri.toString() }, ...choice }, token);
  }

  trace(uri: vscode.Uri, choice: Choice, rounds: number, token: vscode.CancellationToken): Promise<Trace | null> {
    return this.request("tpda/trace", { textDocument: { uri: uri.toString() }, ...choice, rounds }, token);
  }

  simulate(uri: string, play: Play, token: vscode.CancellationToken): Promise<Simulation | null> {
    return this.request("tpda/simulate", { textDocument: { uri }, ...play }, token);
  }

  /** Null if no server runs or the request fails, which is logged. */
  private async request<Result>(
    method: string,
    params: object,
    token?: vscode.CancellationToken,
  ): Promise<Result | null> {
    await this.queue;
    if (!this.client?.isRunning()) return null;
    const sent = token
      ? this.client.sendRequest<Result | null>(method, params, token)
      : this.client.sendRequest<Result | null>(method, params);
    return sent.catch((error: unknown) => {
      if (!token?.isCancellationRequested) this.output.appendLine(`${method} failed: ${describe(error)}`);
      return null;
    });
  }

  private async start(): Promise<void> {
    this.reset(undefined);
    try {
      this.client = this.connect(await locateServer(this.context));
      await this.client.start();
    } catch (error) {
      const started = `The tpda server did not start: ${describe(error)}`;
      const problem = this.client ? started : describe(error);
      this.reset(problem);
      this.complain(problem);
    }
  }

  private connect(command: string): LanguageClient {
    this.output.appendLine(`Starting ${command}`);
    const client: LanguageClient = new LanguageClient(
      "tpda",
      "TPDA",
      { command, args: ["lsp"] },
      {
        documentSelector: NATIVE,
        middleware: onlyModels(() => client),
        initializationOptions: () => vscode.workspace.getConfiguration().get("tpda"),
        markdown: { isTrusted: { enabledCommands: [...PANEL_COMMANDS, ...CHECK_COMMANDS] } },
        outputChannel: this.output,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
      },
    );
    client.registerFeature(extensions(client));
    client.onNotification("tpda/status", (status: Status) => {
      const uri = vscode.Uri.parse(status.uri).toString();
      this.statuses.set(uri, status);
      this.changed.fire(uri);
    });
    client.onDidChangeState(({ newState }) => {
      if (client !== this.client || newState === State.Running) return;
      this.reset(newState === State.Stopped ? "The tpda server has stopped." : undefined);
    });
    return client;
  }

  /** No verdict outlives the server that gave it. */
  private reset(problem: string | undefined): void {
    this.problem = problem;
    this.statuses.clear();
    this.changed.fire(undefined);
  }

  private complain(problem: string): void {
    void vscode.window.showErrorMessage(problem, "Open Settings", "Try Again").then(async (choice) => {
      if (choice === "Try Again") await this.restart();
      else if (choice) await vscode.commands.executeCommand("workbench.action.openSettings", "tpda.serverPath");
    });
  }
}

function extensions(client: LanguageClient): StaticFeature {
  return {
    fillClientCapabilities(capabilities) {
      capabilities.experimental = { tpda: { status: true, commands: PANEL_COMMANDS, commandLinks: true } };
    },
    preInitialize({ executeCommandProvider: provider }) {
      if (provider) provider.commands = provider.commands.filter((command) => !CHECK_COMMANDS.includes(command));
    },
    initialize: () => serveForeign(client),
    clear: () => undefined,
    getState: () => ({ kind: "static" }),
  };
}

export function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
