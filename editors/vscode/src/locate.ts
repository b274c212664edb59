// Finds the server program.

import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

const SUFFIX = process.platform === "win32" ? ".exe" : "";

/** How long a program may take to tell its version, in milliseconds. */
const PATIENCE = 30_000;

/** The absolute path of `tpda`. Throws an error that tells the user what to do if there is none. */
export async function locateServer(context: vscode.ExtensionContext): Promise<string> {
  const program = findProgram(context);
  // Starting another program, or one for another platform, would give only a flood of protocol errors.
  const answer = await promisify(execFile)(program, ["--version"], { timeout: PATIENCE }).catch(() => undefined);
  if (answer?.stdout.startsWith("tpda ")) return program;
  throw new Error(
    `"${program}" is not a tpda server that runs here. Correct tpda.serverPath, or install the .vsix for this platform.`,
  );
}

function findProgram(context: vscode.ExtensionContext): string {
  const chosen = chosenPath();
  const candidates = chosen ? expand(chosen) : [context.asAbsolutePath("server/tpda"), ...onPath("tpda")];
  const found = candidates.flatMap((file) => [file + SUFFIX, file]).find(isProgram);
  if (found) return found;
  throw new Error(
    chosen
      ? `The tpda server was not found: tpda.serverPath is "${chosen}", which is no program. Correct or clear that setting.`
      : "The tpda server was not found, in this extension or on PATH. Install the .vsix for this platform, or set tpda.serverPath.",
  );
}

/** VS Code leaves out an untrusted workspace's value, since the manifest lists the setting as restricted. */
export function chosenPath(): string {
  const value = vscode.workspace.getConfiguration("tpda").get("serverPath");
  return typeof value === "string" ? value.trim() : "";
}

function expand(chosen: string): string[] {
  const file = chosen.replace(/^~(?=[/\\])/, homedir);
  if (path.isAbsolute(file)) return [file];
  if (path.basename(file) === file) return onPath(file);
  if (!vscode.workspace.isTrusted) {
    throw new Error(
      `The tpda server was not started: tpda.serverPath is "${chosen}", inside a workspace that is not trusted.`,
    );
  }
  const folder = vscode.workspace.workspaceFolders?.[0];
  return folder ? [path.resolve(folder.uri.fsPath, file.replace(/^\$\{workspaceFolder\}/, "."))] : [];
}

/** Relative entries are left out, since they could name a program in the workspace. */
function onPath(name: string): string[] {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return folders.filter((folder) => path.isAbsolute(folder)).map((folder) => path.join(folder, name));
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
