// The panel beside the editor. It follows the active model, and passes the server's graph and runs to the webview.

import path from "node:path";
import * as vscode from "vscode";
import { isModel } from "./documents";
import { Highlight, scrollTo, select } from "./highlight";
import { page } from "./page";
import type { Choice, From, Graph, HostMessage, Look, PanelMessage, Trace, Turn } from "./protocol";
import type { Server } from "./server";

/** How long typing must pause before the graph is drawn again, in milliseconds. */
const PAUSE = 250;

export const VIEW_TYPE = "tpda.graph";

export class Panel {
  private readonly highlight = new Highlight();
  private choice: Choice = {};
  private look: Look = { view: "states", fold: true };
  /** Waits for the next drawing that the webview is there to get. */
  private turn: Turn | undefined;
  private isReady = false;
  /** Cancelled when the panel closes. */
  private readonly life = new vscode.CancellationTokenSource();
  private timer: NodeJS.Timeout | undefined;
  /** Cancels the one drawing that the server is working on. */
  private drawing: vscode.CancellationTokenSource | undefined;
  /** The findings changed during that drawing. */
  private behind = false;
  /** The version of the document that the webview's ranges refer to. */
  private shownVersion: number | undefined;

  /** `host` is given when VS Code restores a panel. */
  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    private document: vscode.TextDocument,
    onClose: () => void,
    private readonly host = vscode.window.createWebviewPanel(
      VIEW_TYPE,
      "Graph",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { retainContextWhenHidden: true },
    ),
  ) {
    const assets = vscode.Uri.joinPath(context.extensionUri, "dist");
    host.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
    const subscriptions = vscode.Disposable.from(
      this.highlight,
      this.host.webview.onDidReceiveMessage((message: PanelMessage) => this.receive(message)),
      server.onDidChange((uri) => {
        if (uri === undefined || uri === this.document.uri.toString()) this.catchUp();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document !== this.document || contentChanges.length === 0) return;
        this.highlight.show(document, [], []);
        this.refresh(PAUSE);
      }),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration("tpda.panel")) this.refresh(0);
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor && isModel(editor.document)) this.follow(editor.document);
      }),
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (document === this.document) this.refresh(PAUSE);
      }),
    );
    this.host.onDidDispose(() => {
      this.abandon();
      this.life.cancel();
      subscriptions.dispose();
      onClose();
    });
    this.host.webview.html = page(this.host.webview, assets);
  }

  /** Draws `document`, with whatever the caller goes on to choose. */
  follow(document: vscode.TextDocument): void {
    if (document !== this.document) {
      this.document = document;
      this.choice = {};
      this.turn = undefined;
      this.post(null, null);
    }
    this.host.title = `Graph of ${path.posix.basename(document.uri.path)}`;
    this.refresh(0);
  }

  showGraph(): void {
    this.host.reveal(undefined, true);
  }

  showFinding(choice: Choice): void {
    this.choice = choice;
    this.turnTo({ to: "finding" });
  }

  simulate(from: From | undefined): void {
    this.turnTo({ to: "simulator", from });
  }

  /** The panel takes the keyboard, so that the keys step at once. */
  private turnTo(turn: Turn): void {
    this.turn = turn;
    this.host.reveal();
  }

  private get rounds(): number {
    return vscode.workspace.getConfiguration("tpda").get("panel.rounds", 6);
  }

  /** Draws after a delay, and drops what was under way: it is of another text or finding. */
  private refresh(delay: number): void {
    this.abandon();
    this.timer = setTimeout(() => void this.draw(), delay);
  }

  /** Draws again, but lets a drawing that is under way finish: a long check brings news all the time. */
  private catchUp(): void {
    if (this.drawing) this.behind = true;
    else if (!this.timer) this.refresh(PAUSE);
  }

  private abandon(): void {
    clearTimeout(this.timer);
    this.drawing?.cancel();
    this.timer = this.drawing = undefined;
    this.behind = false;
  }

  private async draw(): Promise<void> {
    const { uri, isClosed } = this.document;
    if (isClosed) {
      this.host.dispose();
      return;
    }
    const { rounds } = this;
    this.timer = undefined;
    const { token } = (this.drawing = new vscode.CancellationTokenSource());
    const chosen = await this.server.trace(uri, this.choice, rounds, token);
    // The chosen finding may be gone for good, or not be found again yet.
    const trace = chosen ?? (await this.server.trace(uri, {}, rounds, token));
    const graph = await this.server.graph(uri, { finding: trace?.finding, ...this.look }, token);
    if (token.isCancellationRequested) return;
    this.drawing = undefined;
    this.post(graph, trace, this.turn);
    if (this.isReady) this.turn = undefined;
    if (this.behind) this.refresh(PAUSE);
  }

  private post(graph: Graph | null, trace: Trace | null, turn?: Turn): void {
    const { uri, version } = this.document;
    const { rounds, server } = this;
    const news = { status: server.status(uri), problem: server.problem };
    this.shownVersion = version;
    this.send({ kind: "view", uri: uri.toString(), graph, trace, rounds, turn, ...news });
  }

  private send(message: HostMessage): void {
    if (this.isReady && !this.life.token.isCancellationRequested) void this.host.webview.postMessage(message);
  }

  private async receive(message: PanelMessage): Promise<void> {
    const current = this.shownVersion === this.document.version;
    switch (message.kind) {
      case "ready":
        this.isReady = true;
        this.refresh(0);
        break;
      case "choose":
        this.choice = { finding: message.finding };
        this.refresh(0);
        break;
      case "look":
        this.look = message.look;
        this.refresh(0);
        break;
      case "simulate": {
        const simulation = await this.server.simulate(message.uri, message.play, this.life.token);
        this.send({ kind: "simulation", simulation });
        break;
      }
      case "check":
        await this.server.execute("tpda.check", this.document.uri);
        break;
      case "reveal":
        if (current) await select(this.document, message.range);
        break;
      case "light": {
        if (!current) break;
        this.highlight.show(this.document, message.rules, message.states);
        const first = message.rules[0] ?? message.states[0];
        if (first && message.scroll) scrollTo(this.document, first);
      }
    }
  }
}
