// Lights the current step in the source, and goes to a place in it.

import * as vscode from "vscode";
import type { Range } from "./protocol";

export class Highlight {
  private readonly rule = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.stackFrameHighlightBackground"),
    overviewRulerColor: new vscode.ThemeColor("focusBorder"),
    borderRadius: "2px",
  });
  private readonly state = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.wordHighlightStrongBackground"),
    borderColor: new vscode.ThemeColor("focusBorder"),
    borderStyle: "solid",
    borderWidth: "1px",
    borderRadius: "3px",
  });

  /** Lights these places in `document`, and nothing in any other. */
  show(document: vscode.TextDocument, rules: Range[], states: Range[]): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.rule, editor.document === document ? rules.map(toRange) : []);
      editor.setDecorations(this.state, editor.document === document ? states.map(toRange) : []);
    }
  }

  dispose(): void {
    this.rule.dispose();
    this.state.dispose();
  }
}

/** Only the start is brought into sight, since the end of a long rule would scroll the text sideways. */
export function scrollTo(document: vscode.TextDocument, { start }: Range): void {
  editorOf(document)?.revealRange(
    toRange({ start, end: start }),
    vscode.TextEditorRevealType.InCenterIfOutsideViewport,
  );
}

export async function select(document: vscode.TextDocument, range: Range): Promise<void> {
  const viewColumn = editorOf(document)?.viewColumn ?? vscode.ViewColumn.One;
  await vscode.window.showTextDocument(document, { viewColumn, selection: toRange(range) });
}

function editorOf(document: vscode.TextDocument): vscode.TextEditor | undefined {
  return vscode.window.visibleTextEditors.find((editor) => editor.document === document);
}

function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
