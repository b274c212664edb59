// The parts of the session that play models, and read a network.

import assert from "node:assert/strict";
import { eventually, lights, type Parts, RETRY, shows, type Workbench } from "./workbench";

/** Presses keys without waiting for what they do, as a quick typist would. */
async function press(code: Workbench, keys: string): Promise<void> {
  for (const key of keys.split(" ")) await code.page.keyboard.press(key);
}

function overflow(code: Workbench): Promise<boolean> {
  type Box = Record<"scrollHeight" | "clientHeight" | "scrollWidth" | "clientWidth", number>;
  const overflows = (box: Box): boolean => box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth;
  return code.panel.locator("#graph").evaluate(overflows);
}

export const simulating: Parts = {
  async "a model is simulated from its start, with the keyboard"(code) {
    const { panel } = code;
    await code.open("kettle.tpda");
    await code.status(/no zeno run/).waitFor();
    await code.command("TPDA: Simulate the Model");
    await shows(panel.locator("#options li"), /^fill.*after 2 or more$/);
    await shows(panel.locator("#blocked li"), /boil.*full/);
    await shows(panel.locator(".edge.next .name"), /^fill$/);

    await press(code, "1 Enter");
    await shows(panel.locator("#message"), /fill/);
    await shows(panel.locator("#position"), /Step 0 of 0/);
    await press(code, "5 / 2 Enter 1 w ArrowDown Enter");
    await shows(panel.locator("#history option"), /^Time 0: start\|Time 5\/2: fill\|Time 7\/2: wait\|Time 7\/2: boil$/);
    await shows(panel.locator("#values li"), /^heating\|x = 0\|full = true$/);
    await shows(panel.locator(".current .name"), /^boil\|heating$/);
    await lights(code, /^boil:/);
    await press(code, "9 w");
    await shows(panel.locator("#message"), /at most 4/);
    await code.screenshot("simulator");
    await press(code, "7 / 2 w w");
    await shows(panel.locator("#step"), /wait 1\/2, until time 15\/2$/);
  },

  async "the simulator goes back, takes a chosen value, and walks at random"(code) {
    const { panel } = code;
    await press(code, "Escape Home ArrowRight");
    await shows(panel.locator("#position"), /Step 1 of 5/);
    await press(code, "ArrowLeft");
    await shows(panel.locator("#position"), /Step 0 of 5/);
    await panel.locator("#options input").fill("1/3");
    await press(code, "Enter");
    await shows(panel.locator("#stack li"), /^waterage 1\/3$/);
    await shows(panel.locator("#position"), /Step 1 of 1/);
    await panel.locator("#options li", { hasText: "boil" }).click();
    await press(code, "r");
    await shows(panel.locator("#position"), /Step 12 of 12/);
    await press(code, "Space");
    await shows(panel.locator("#position"), /Step (1[4-9]|[2-9]\d) of/);
    await press(code, "Home ArrowRight ArrowRight");
    await shows(panel.locator("#step"), /^2: fire boil/);
  },

  async "a simulation outlives errors, and an edit that is taken back"(code) {
    const { panel } = code;
    await code.replaceLine("boil:", "boil: cold ->");
    await shows(panel.locator("#message"), /no errors/);
    await code.replaceLine("boil:", "boil: cold -> heating when !full;");
    await shows(panel.locator("#position"), /Step 1 of 1/);
    await shows(panel.locator("#message"), /boil/);
    await code.replaceLine("boil:", "boil: cold -> heating when full do x := 0;");
    await shows(panel.locator("#position"), /Step 2 of \d\d/);
    await code.save();
  },

  async "the run in the hover of a state is stepped through"(code) {
    await eventually(async () => {
      const hover = await code.hover(code.line("state hot").getByText("hot"), /click/);
      await hover.locator('a[data-href^="command:tpda.simulate"]').first().click({ timeout: RETRY });
    });
    await shows(code.panel.locator("#position"), /Step 0 of 3/);
    await press(code, "ArrowRight");
    await shows(code.panel.locator('#options [aria-selected="true"]'), /^boil/);
    await press(code, "End");
    await shows(code.panel.locator(".state.current .name"), /^hot$/);
  },

  async "a network fits the pane, folded or not"(code) {
    const { panel } = code;
    await code.open("crowd.tpda");
    await shows(panel.locator("#loop option:checked"), /^Zeno loop/);
    await panel.locator(".process.folded").waitFor();
    await panel.locator("#last").click();
    await shows(panel.locator(".state.current .who"), /^(7 instances\|\[\d\]|\[\d\]\|7 instances)$/);
    await press(code, "u");
    await eventually(async () => assert.equal(await panel.locator(".process").count(), 9));
    assert.equal(await panel.locator(".state.current").count(), 9);
    assert.equal(await overflow(code), false);
    await press(code, "+ + +");
    await eventually(async () => assert.ok(await overflow(code)));
    await press(code, "f u");
    await panel.locator(".process.folded").waitFor();
    assert.equal(await overflow(code), false);
  },

  async "the chart follows the stepper, and a simulation goes on from any step"(code) {
    const { panel } = code;
    await press(code, "Home v");
    await panel.locator('.sequence .step.current[data-step="0"]').waitFor();
    await panel.locator('.step[data-step="1"] .row').click({ position: { x: 2, y: 2 } });
    await shows(panel.locator("#position"), /Step 1 of/);
    await panel.locator('.step.current[data-step="1"]').waitFor();
    await code.screenshot("sequence");

    const values = await panel.locator("#values li").allTextContents();
    await press(code, "s");
    await shows(panel.locator("#step"), /^1: /);
    assert.deepEqual(await panel.locator("#values li").allTextContents(), values);
    await press(code, "Enter");
    await shows(panel.locator("#position"), /Step 2 of 2/);
    await panel.locator('.sequence[data-round="0"] .step.current[data-step="2"]').waitFor();
    await press(code, "s");
    await shows(panel.locator("#step"), /^On the way/);
    await press(code, "v");
    await panel.locator(".process.folded").waitFor();
    assert.deepEqual(code.refusals, []);
  },

  async "the panel comes back with its window"(code) {
    // The layout is saved only every few seconds, so an earlier model may come back, with its graph.
    await code.page.reload();
    await code.panel.locator("svg [data-state]").first().waitFor();
    await shows(code.page.locator(".tab.active"), /^(\S+\.tpda).*\|Graph of \1/);
    assert.equal(await code.page.locator(".editor-group-container").count(), 2);
  },
};
