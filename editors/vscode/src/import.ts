// Translates a TChecker file into a new, unsaved model.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { locateServer } from "./locate";
import { describe } from "./server";

export async function importModel(context: vscode.ExtensionContext, given?: vscode.Uri): Promise<void> {
  const file =
    given ?? (await vscode.window.showOpenDialog({ title: "Import a TChecker File", openLabel: "Import" }))?.[0];
  if (!file) return;
  try {
    const program = await locateServer(context);
    const run = promisify(execFile)(program, ["import", file.fsPath], { maxBuffer: Infinity });
    const { stdout, stderr } = await run;
    await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument({ language: "tpda", content: stdout }),
    );
    if (stderr.trim()) void vscode.window.showInformationMessage(summary(stderr));
  } catch (error) {
    const { stderr } = error as { stderr?: string };
    void vscode.window.showErrorMessage(`The file was not imported. ${stderr ? summary(stderr) : describe(error)}`);
  }
}

/** The first diagnostic and its place, without the quoted source, which a notification cannot align. */
function summary(diagnostics: string): string {
  const [message = "", next = ""] = diagnostics.trim().split("\n");
  const line = /-->.*:(\d+):\d+\s*$/.exec(next)?.[1];
  // A notification would turn `[text](target)` from the file into a link.
  const plain = message.replaceAll("](", "] (");
  return line ? `Line ${line}: ${plain}` : plain;
}
