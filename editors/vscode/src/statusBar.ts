// Shows the verdict of the active model in the status bar.

import * as vscode from "vscode";
import { activeDocument, isModel, onDidChangeModels } from "./documents";
import type { Status } from "./protocol";
import type { Server } from "./server";

const LOOKS: Record<Status["state"], { icon: string; background?: "warning" | "error" }> = {
  checking: { icon: "sync~spin" },
  zeno: { icon: "warning", background: "warning" },
  "non-zeno": { icon: "check" },
  unknown: { icon: "question" },
  edited: { icon: "edit" },
  invalid: { icon: "error" },
  unchecked: { icon: "circle-large-outline" },
  error: { icon: "bug", background: "error" },
};

/** A model that is not zeno may still be wrong. */
function lookOf({ state, problems }: Status): Status["state"] {
  return state === "non-zeno" && problems > 0 ? "zeno" : state;
}

export function createStatusBar(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("verdict", vscode.StatusBarAlignment.Left);
  item.name = "TPDA verdict";

  function show(state: Status["state"], text: string, tooltip: string, command: string): void {
    const { icon, background } = LOOKS[state];
    item.text = `$(${icon}) ${text}`;
    item.backgroundColor = background && new vscode.ThemeColor(`statusBarItem.${background}Background`);
    item.tooltip = tooltip;
    item.command = command;
    item.show();
  }

  function update(): void {
    const document = activeDocument();
    const status = document && server.status(document.uri);
    if (!document || !isModel(document)) item.hide();
    else if (server.problem) show("error", "No tpda server", `${server.problem} Click to try again.`, "tpda.restart");
    else if (!status) item.hide();
    else if (status.state === "checking") show(status.state, status.text, "Cancel the check", "tpda.cancel");
    else show(lookOf(status), status.text, "Check the model", "tpda.check");
  }

  return vscode.Disposable.from(item, server.onDidChange(update), onDidChangeModels(update));
}
