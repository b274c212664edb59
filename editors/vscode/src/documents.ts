// Which documents are models, and which one a command means.

import * as vscode from "vscode";

/** Old versions of a file, as in a diff, are left out. */
function inLanguages(...languages: string[]): { scheme: string; language: string }[] {
  return languages.flatMap((language) => ["file", "untitled"].map((scheme) => ({ scheme, language })));
}

/** The documents that get all that the server offers. */
export const NATIVE = inLanguages("tpda");

/** The documents that may hold another tool's model. They are checked, but not formatted or completed. */
export const FOREIGN = inLanguages("tchecker", "xta", "xml");

/** How many characters of an XML file are searched for its root. */
const HEAD = 16_384;

/** Lenses and links pass a URI as text, menus as an object, and the command palette passes none. */
export type Target = string | vscode.Uri | undefined;

export function isModel(document: vscode.TextDocument): boolean {
  if (vscode.languages.match([...NATIVE, ...FOREIGN], document) === 0) return false;
  return document.languageId !== "xml" || rootOf(document) === "nta";
}

function rootOf(xml: vscode.TextDocument): string | undefined {
  const head = xml.getText(new vscode.Range(xml.positionAt(0), xml.positionAt(HEAD)));
  return /<([^?!\s/>][^\s/>]*)/.exec(head.replace(/<!--.*?(-->|$)/gs, ""))?.[1];
}

/** Calls `listener` whenever a document may have become a model, or the active one another. */
export function onDidChangeModels(listener: () => void): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(listener),
    vscode.window.onDidChangeVisibleTextEditors(listener),
    // This fires when the language of a document changes, too.
    vscode.workspace.onDidOpenTextDocument(listener),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId === "xml") listener();
    }),
  );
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
  void vscode.window.showInformationMessage("Open a .tpda, TChecker or UPPAAL model first.");
  return undefined;
}
