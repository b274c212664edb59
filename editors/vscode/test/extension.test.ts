// One session in real VS Code. Each part goes on from where the last one ended.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { simulating } from "./simulator";
import { eventually, lights, type Parts, RETRY, shows, Workbench } from "./workbench";

const ZENO = /1 zeno loop/i;
const NON_ZENO = /no zeno run/i;

const parts: Parts = {
  async "the server inside the extension warns of a loop, whatever an untrusted workspace asks for"(code) {
    await code.open("retry.tpda");
    await code.lens(ZENO).waitFor();
    await code.status(ZENO).waitFor();
    await code.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
    const squiggle = code.editor.locator(".squiggly-warning").first();
    await eventually(async () => assert.match(await code.lineUnder(squiggle), /^fail:/));
  },

  async "a half-open interval is no bracket error"(code) {
    await code
      .line("[1, 9);")
      .locator("span span", { hasText: /^reply$/ })
      .waitFor();
    await eventually(async () => assert.equal(await code.editor.locator(".unexpected-closing-bracket").count(), 0));
  },

  async "the hover shows the run, and links to the panel"(code) {
    await eventually(async () => {
      const hover = await code.hover(code.line("fail:"), /1\/4/);
      await code.screenshot("hover");
      await hover.locator('a[data-href^="command:tpda.showLoop"]').first().click({ timeout: RETRY });
    });
    await shows(code.panel.locator("#position"), /Step 0 of/);
    await shows(code.panel.locator(".edge.zeno .name"), /^(fail\|retry|retry\|fail)$/);
  },

  async "the stepper moves by button and key, and lights the graph and the source"(code) {
    const { panel, page } = code;
    await shows(panel.locator(".state.current .name"), /^idle$/);
    await panel.locator("#forward").click();
    await shows(panel.locator(".current .name"), /^send\|waiting$/);
    await shows(panel.locator("#stack li"), /^callage 0$/);
    await lights(code, /^send:/);

    await page.keyboard.press("End");
    await shows(panel.locator("#step"), /^Round 6/);
    await shows(panel.locator("#axis text"), /limit \d/);
    assert.ok((await panel.locator("#stack li").count()) > 6);
    await page.keyboard.press("Home");
    for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
    await shows(panel.locator("#position"), /Step 2 of/);
    await page.keyboard.press("Space");
    await shows(panel.locator("#step"), /^Round [2-6]/);
    await page.keyboard.press("ArrowLeft");
    await panel.locator("#play:not(.playing)").waitFor();
    await code.screenshot("stepper");
  },

  async "a click on a state or an edge goes to its source"(code) {
    const cursor = code.page.locator('[id="status.editor.selection"]');
    await code.panel.locator(".state", { hasText: "failed" }).click();
    await shows(cursor, /Ln 8,/);
    await code.panel.locator(".edge .name", { hasText: "reply" }).click();
    await shows(cursor, /Ln 13,/);
  },

  async "the graph follows edits, and no old verdict passes for current"(code) {
    await code.replaceLine("fail:", "fail: waiting ->");
    await shows(code.panel.locator("#note"), /has errors/);
    await code.replaceLine("fail:", "expire: waiting -> failed when x == TIMEOUT;");
    await code.panel.locator(".edge", { hasText: "expire" }).waitFor();
    await code.lens(/edited/i).waitFor();
    await code.panel.locator("#stepper").waitFor({ state: "hidden" });
  },

  async "saving the repair clears the warning"(code) {
    await code.save();
    assert.match(readFileSync(path.join(code.folder, "retry.tpda"), "utf8"), /x == TIMEOUT/);
    await code.lens(NON_ZENO).waitFor();
    await code.status(NON_ZENO).waitFor();
    await code.editor.locator(".squiggly-warning").first().waitFor({ state: "detached" });
    await shows(code.panel.locator("#verdict"), NON_ZENO);
  },

  async "the lens and the command check an unsaved buffer"(code) {
    await code.replaceLine("expire:", "expire: waiting -> failed;");
    await code.runLens(/edited/i, code.lens(ZENO));
    await shows(code.panel.locator("#axis text"), /take no time/);
    await code.replaceLine("expire:", "expire: waiting -> failed when x > 4;");
    await code.status(/edited/i).waitFor();
    await code.command("TPDA: Check the Model");
    await code.status(NON_ZENO).waitFor();
    await code.save();
  },

  async "a network has a frame for each process, and a lens for each loop"(code) {
    // Even with the focus in the panel, a model opens beside it and not over it.
    await code.page.locator(".tab", { hasText: "Graph of" }).click();
    await code.open("network.tpda");
    await code.status(/2 zeno loops/i).waitFor();
    await shows(code.panel.locator(".process > g > .name"), /^Worker ×2\|Log$/);
    await code.panel.locator(".state.dead", { hasText: "broken" }).waitFor();
    await code.runLens(/loop 2/i, code.panel.locator("#loop option:checked", { hasText: "loop 2 of 2" }));
    await code.panel.locator("#loop").selectOption({ index: 0 });
    await eventually(async () => {
      await code.panel.locator("#last").dispatchEvent("click");
      assert.match(await code.panel.locator("#step").innerText(), /poll/);
    });
    await shows(code.panel.locator("#values .integers"), /owner = [12]/);
    await code.screenshot("network");
    assert.deepEqual(code.refusals, []);
  },

  async "the title bar opens the panel again, and it outlives a restart of the server"(code) {
    await code.page.locator(".tab", { hasText: "Graph of" }).locator(".codicon-close").dispatchEvent("click");
    await code.page.locator("iframe.webview").waitFor({ state: "detached" });
    await code.page.locator(".editor-actions .codicon-type-hierarchy").click();
    await shows(code.panel.locator("#loop option:checked"), /loop 1 of 2/);
    await code.replaceLine("flush:", "// No flush.");
    await code.status(/edited/i).waitFor();
    await code.command("TPDA: Restart the Server");
    await shows(code.panel.locator("#loop option:checked"), /loop 1 of 1/);
    await code.save();
  },

  async "a timelock is hovered, stepped through to where time stops, and repaired"(code) {
    const { panel, page } = code;
    await code.open("stuck.tpda");
    await code.status(/1 timelock, no zeno run/).waitFor();
    await code
      .status(/timelock/)
      .locator(".codicon-warning")
      .waitFor();
    const squiggle = code.editor.locator(".squiggly-warning").first();
    await eventually(async () => assert.match(await code.lineUnder(squiggle), /^state busy/));
    await eventually(async () => {
      const hover = await code.hover(code.line("state busy").getByText("10"), /no older than 8/);
      await code.screenshot("timelock-hover");
      await hover.locator('a[data-href^="command:tpda.showFinding"]').first().click({ timeout: RETRY });
    });
    await shows(panel.locator("#loop option:checked"), /^Timelock 1 of 1$/);
    await shows(panel.locator("#details"), /done needs req no older than 8/);
    await panel.locator("#forward").click();
    await shows(panel.locator(".current .name"), /^start\|busy$/);
    await page.keyboard.press("End");
    await shows(panel.locator("#step"), /^At last: wait/);
    await shows(panel.locator("#axis text"), /limit 11$/);
    await code.screenshot("timelock");

    await code.replaceLine("state busy", "state busy invariant x <= 8;");
    await code.save();
    await code.status(/time always goes on/).waitFor();
  },

  async "each query has its answer in a lens, and a failed one its run"(code) {
    await code.open("asked.tpda");
    await code.lens(/^holds$/).waitFor();
    await code.lens(/=\s1/).waitFor();
    const squiggle = code.editor.locator(".squiggly-error").first();
    await eventually(async () => assert.match(await code.lineUnder(squiggle), /within 8/));
    await code.runLens(/fails:/, code.panel.locator("#loop option:checked", { hasText: "Failed assertion" }));
    await code.panel.locator("#last").click();
    await shows(code.panel.locator("#step"), /^At last: wait/);
    await code.screenshot("queries");

    await code.replaceLine("within 8", "assert busy leads to idle within 10;");
    await code.save();
    await code.status(/2 assertions hold/).waitFor();
  },

  ...simulating,

  async "TChecker and UPPAAL models get lenses, hovers and the stepper"(code) {
    await code.open("lamp.tck");
    await code.lens(NON_ZENO).waitFor();
    await code.open("door.xta");
    await code.status(ZENO).waitFor();
    await code.open("door.xml");
    await code.lens(/^holds/).waitFor();
    await code.runLens(/zeno loop 1/i, code.panel.locator("#loop option:checked", { hasText: /zeno loop/i }));
    await shows(code.panel.locator(".state .name"), /^shut\|ajar$/);
    await code.panel.locator("#forward").click();
    await shows(code.panel.locator(".state.current .name"), /^ajar$/);
    await code.hover(code.line('<source ref="a"').getByText("source"), /time never passes/);
    await code.screenshot("uppaal");
    await code.line("<nta>").click();
    await code.page.keyboard.press("Control+Shift+i");
    await shows(code.page.locator(".notification-toast, .monaco-dialog-box"), /no formatter for 'xml'/i);
    await code.page.keyboard.press("Escape");
  },

  async "other XML is left alone until it becomes a model"(code) {
    await code.open("other.xml");
    await code.status(/./).waitFor({ state: "hidden" });
    await code.line("<notes>").waitFor();
    assert.equal(await code.editor.locator(".codelens-decoration a, .squiggly-error").count(), 0);
    await code.replaceLine("<notes>", "<nta></nta>");
    await code.status(/has errors/).waitFor();
    await code.save();
    await code.open("network.tpda");
  },

  async "a setting takes effect at once, and the status bar cancels a long check"(code) {
    await code.configure({ "tpda.engine": "region", "tpda.timeoutSeconds": 600 });
    // The region PDA has no second opinion to confirm it.
    await code.status(/1 zeno loop(?! \(confirmed)/).waitFor();
    await code.open("slow.tpda");
    await code.status(/checking/).click();
    await code.status(/cancelled/).waitFor();
  },

  async "a TChecker file is imported as a new model"(code) {
    await code.command("TPDA: Import a TChecker File");
    await code.pick("lamp.tck");
    await code.line("press: dark -> lit").waitFor();
    await code.status(NON_ZENO).waitFor();
  },

  async "once the workspace is trusted its server is used, and a missing one is reported"(code) {
    await code.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).click();
    await code.page
      .locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ })
      .first()
      .click();
    await shows(
      code.page.locator(".notification-toast"),
      /server was not found: tpda.serverPath is "\/no\/such\/tpda"/,
    );
    await code.open("retry.tpda");
    await code.status(/No tpda server/).waitFor();

    await code.configure({ "tpda.serverPath": "true" }, "Workspace");
    await shows(code.page.locator(".notification-toast"), /true" is not a tpda server/);
    await code.configure({}, "Workspace");
    await code.status(NON_ZENO).waitFor();
  },
};

void test("VS Code", { timeout: 600_000 }, async (session) => {
  const code = await Workbench.start({ "tpda.serverPath": "/no/such/tpda" });
  session.after(code.close);
  for (const [name, part] of Object.entries(parts)) {
    const outcome = { passed: false };
    await session.test(name, async () => {
      await part(code);
      outcome.passed = true;
    });
    if (!outcome.passed) return code.screenshot("failure");
  }
});
