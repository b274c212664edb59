// Real VS Code, as code-server in Chromium, with the packaged extension installed and no `tpda` on PATH.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, type FrameLocator, type Locator, type Page } from "playwright-core";

/** How long anything may take on a busy machine, in milliseconds. */
const PATIENCE = 90_000;

/** How long to wait before doing again what a redraw may have undone. */
export const RETRY = 5000;

const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.editor.enablePreview": false,
  "workbench.colorTheme": "Default Light Modern",
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
};

const BROWSER_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];

/** `editors/test` sets these. */
export function environment(name: "CODE_SERVER" | "MODELS" | "SCRATCH" | "SCREENSHOTS" | "TPDA"): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set. Run editors/test.`);
  return value;
}

/** Tries again until `attempt` no longer throws. */
export async function eventually(attempt: () => unknown): Promise<void> {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(100);
  }
}

/** Waits until the texts of all that `locator` finds, joined by `|`, match. */
export async function shows(locator: Locator, expected: RegExp): Promise<void> {
  await eventually(async () => assert.match((await locator.allTextContents()).join("|"), expected));
}

/** Waits until the panel lights a line of the source that matches. */
export async function lights(code: Workbench, expected: RegExp): Promise<void> {
  await eventually(async () => {
    const marks = await code.editor.locator('.view-overlays [class*="TextEditorDecorationType"]').all();
    const lines = await Promise.all(marks.map((mark) => code.lineUnder(mark)));
    assert.ok(
      lines.some((line) => expected.test(line)),
      `Lit are: ${lines.join("|")}`,
    );
  });
}

/** The parts of a session, by their names. */
export type Parts = Record<string, (code: Workbench) => Promise<void>>;

export class Workbench {
  /** What the browser refused under a content security policy. */
  readonly refusals: string[] = [];

  private constructor(
    readonly page: Page,
    readonly folder: string,
    readonly close: () => Promise<void>,
  ) {
    page.setDefaultTimeout(PATIENCE);
    page.on("console", (message) => {
      if (/Content Security Policy/.test(message.text())) this.refusals.push(message.text());
    });
  }

  /** Opens a copy of the models, as an untrusted workspace with these settings of its own. */
  static async start(workspaceSettings: object): Promise<Workbench> {
    const scratch = environment("SCRATCH");
    const folder = path.join(scratch, "my models");
    cpSync(environment("MODELS"), folder, { recursive: true });
    writeJson(path.join(folder, ".vscode/settings.json"), workspaceSettings);
    writeJson(path.join(scratch, "data/User/settings.json"), SETTINGS);

    const folders = (process.env.PATH ?? "").split(path.delimiter);
    const home = { XDG_CONFIG_HOME: scratch, XDG_DATA_HOME: scratch, XDG_CACHE_HOME: scratch };
    const PATH = folders.filter((entry) => !existsSync(path.join(entry, "tpda"))).join(path.delimiter);
    const env = { ...home, PATH, HOME: scratch, EXTENSIONS_GALLERY: "{}" };
    const program = [environment("CODE_SERVER"), "--disable-telemetry", "--disable-update-check"];
    program.push("--user-data-dir", `${scratch}/data`, "--extensions-dir", `${scratch}/extensions`);
    execFileSync(process.execPath, [...program, "--install-extension", `${scratch}/tpda.vsix`], { env });

    const serve = [...program, "--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy"];
    const server = spawn(process.execPath, serve, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    const ended = once(server, "exit");
    const stop = (): void => {
      if (server.pid && server.exitCode === null && server.signalCode === null) process.kill(-server.pid, "SIGKILL");
    };
    process.once("exit", stop);
    try {
      const address = await new Promise<string>((resolve, reject) => {
        createInterface(server.stdout).on("line", (line) => {
          const found = /listening on (http:\S+)/.exec(line)?.[1];
          if (found) resolve(found);
        });
        server.once("exit", () => reject(new Error("code-server ended before it listened.")));
      });
      const executablePath = folders.map((entry) => path.join(entry, "chromium")).find(existsSync);
      const browser = await chromium.launch({ executablePath, args: BROWSER_FLAGS });
      const page = await browser.newPage({ viewport: { width: 1400, height: 860 } });
      const workbench = new Workbench(page, folder, async () => {
        await browser.close();
        stop();
        await ended;
      });
      await page.goto(`${address}?folder=${encodeURIComponent(folder)}`);
      return workbench;
    } catch (error) {
      stop();
      throw error;
    }
  }

  get editor(): Locator {
    return this.page.locator(".editor-instance .monaco-editor").first();
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  file(name: string): Locator {
    return this.page.locator(".explorer-folders-view").getByText(name, { exact: true });
  }

  line(text: string): Locator {
    return this.editor.locator(".view-line", { hasText: text });
  }

  /** The text of the line that a decoration, such as a squiggle, lies on. */
  async lineUnder(decoration: Locator): Promise<string> {
    const y = (await decoration.boundingBox({ timeout: RETRY }))?.y ?? NaN;
    for (const line of await this.editor.locator(".view-line").all()) {
      if (Math.abs(((await line.boundingBox())?.y ?? NaN) - y) < 5) return (await line.innerText()).replace(/\s/g, " ");
    }
    return "";
  }

  lens(text: RegExp): Locator {
    return this.editor.locator(".codelens-decoration a", { hasText: text }).first();
  }

  status(text: RegExp): Locator {
    return this.page.locator('.statusbar-item[id$=".verdict"]', { hasText: text });
  }

  async open(name: string): Promise<void> {
    await this.file(name).click();
    await this.page.locator(".tab.active", { hasText: name }).first().waitFor();
  }

  /** Runs a command from the palette. */
  async command(title: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page.locator(".quick-input-list").getByText(title, { exact: true }).first().click();
  }

  async pick(text: string): Promise<void> {
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first().click();
  }

  /** Clicks a lens until `effect` shows. VS Code loses a click that meets a refresh of the lenses. */
  async runLens(text: RegExp, effect: Locator): Promise<void> {
    await this.lens(text).waitFor();
    await eventually(async () => {
      if ((await effect.count()) === 0) await this.lens(text).click({ timeout: RETRY });
      await effect.waitFor({ state: "attached", timeout: RETRY });
    });
  }

  /** Types over the line that has `text`. */
  async replaceLine(text: string, replacement: string): Promise<void> {
    await this.line(text).click({ position: { x: 2, y: 8 } });
    await this.page.keyboard.press("End");
    await this.page.keyboard.press("Shift+Home");
    await this.page.keyboard.insertText(replacement);
    await this.page.keyboard.press("Escape");
  }

  async save(): Promise<void> {
    await this.page.locator(".tab.active.dirty").waitFor();
    await this.page.keyboard.press("Control+s");
    await this.page.locator(".tab.active.dirty").waitFor({ state: "detached" });
  }

  /** Replaces the settings, in the editor as a user would. */
  async configure(settings: object, scope: "User" | "Workspace" = "User"): Promise<void> {
    await this.command(`Preferences: Open ${scope} Settings (JSON)`);
    await this.line('{"').click({ position: { x: 2, y: 8 } });
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(JSON.stringify(scope === "User" ? { ...SETTINGS, ...settings } : settings));
    await this.save();
    await this.command("View: Close Editor");
  }

  /** Rests the pointer on `target` until a hover with `text` shows. */
  async hover(target: Locator, text: RegExp): Promise<Locator> {
    const hover = this.page.locator(".monaco-hover:visible", { hasText: text });
    // A lens that arrives late moves the lines from under the pointer.
    await eventually(async () => {
      const box = await target.boundingBox();
      if (!box) throw new Error("There is nothing to hover.");
      await this.page.mouse.move(0, 0);
      await this.page.mouse.move(box.x + 12, box.y + box.height / 2, { steps: 5 });
      await hover.waitFor({ timeout: RETRY });
    });
    return hover;
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: path.join(environment("SCREENSHOTS"), `${name}.png`), animations: "disabled" });
  }
}

function writeJson(file: string, value: object): void {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(value));
}
