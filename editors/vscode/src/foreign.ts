// Shows the server the models of other tools, without making it a formatter or a completer of their languages.

import type * as vscode from "vscode";
import { type LanguageClient, type Middleware, TextDocumentSyncKind } from "vscode-languageclient/node";
import { FOREIGN, isModel } from "./documents";

/** Registers the features that need no `.tpda` syntax tree. A client forgets them when its server stops. */
export function serveForeign(client: LanguageClient): void {
  const registerOptions = {
    documentSelector: FOREIGN,
    syncKind: TextDocumentSyncKind.Incremental as TextDocumentSyncKind,
  };
  const registration = { id: "tpda.foreign", registerOptions };
  client.getFeature("textDocument/didOpen").register(registration);
  client.getFeature("textDocument/didChange").register(registration);
  client.getFeature("textDocument/didSave").register(registration);
  client.getFeature("textDocument/didClose").register(registration);
  client.getFeature("textDocument/hover").register(registration);
  client.getFeature("textDocument/codeLens").register(registration);
}

/** Keeps XML files from the server until they are UPPAAL models. */
export function onlyModels(client: () => LanguageClient): Middleware {
  const sent = new WeakSet<vscode.TextDocument>();
  return {
    async didOpen(document, next) {
      if (!isModel(document)) return void sent.delete(document);
      sent.add(document);
      await next(document);
    },
    async didChange(event, next) {
      const { document } = event;
      if (sent.has(document)) await next(event);
      else await client().getFeature("textDocument/didOpen").getProvider(document)?.send(document);
    },
    async didSave(document, next) {
      if (sent.has(document)) await next(document);
    },
    async didClose(document, next) {
      if (sent.delete(document)) await next(document);
    },
    provideHover: (document, position, token, next) => (sent.has(document) ? next(document, position, token) : null),
    provideCodeLenses: (document, token, next) => (sent.has(document) ? next(document, token) : null),
  };
}
