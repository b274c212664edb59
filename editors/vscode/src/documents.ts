// Which documents are models, and which one a command means.

import * as vscode from "vscode";

/** The documents that the server sees. Old versions of a file, as in a diff, are not among them. */
export const MODELS = ["file", "untitled"].map((scheme) => ({ scheme, language: "tpda" }));

/** Lenses and links pass a URI as text, menus as an object, and the command palette passes none. */
export type Target = string | vscode.Uri | undefined;

export function isModel(document: vscode.TextDocument): boolean {
  return vscode.languages.match(MODELS, document) > 0;
}

/** The document being edited or, while the focus is in no text, as in the panel, a model in sight. */
export function activeDocument(): vscode.TextDocument | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return activeTextEditor?.document ?? visibleTextEditors.map(({ document }) => document).find(isModel);
}

/** If there is no such model, says so. */
export function modelAt(target: Target): vscode.TextDocument | undefined {
  const uri = typeof target === "string" ? vscode.Uri.parse(target) : (target ?? activeDocument()?.uri);
  const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === uri?.toString());
  if (document && isModel(document)) return document;
  void vscode.window.showInformationMessage("Open a .tpda file first.");
  return undefined;
}
