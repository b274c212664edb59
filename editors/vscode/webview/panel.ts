// The panel's script: connects the picture, the stepper, the keyboard and the extension.

import type { PanelMessage, Range, View } from "../src/protocol";
import { byId } from "./dom";
import { Picture } from "./picture";
import { Stepper } from "./stepper";

const host = acquireVsCodeApi();
const send = (message: PanelMessage): void => host.postMessage(message);

const reveal = (range: Range): void => send({ kind: "reveal", range });
const picture = new Picture(reveal);
const stepper = new Stepper(reveal, (step, moved) => {
  picture.light(step, moved);
  const [rules, states] = [step?.rules ?? [], step?.states ?? []];
  send({
    kind: "light",
    rules: rules.map(({ range }) => range),
    states: states.map(({ range }) => range),
    scroll: moved,
  });
});

const actions = [
  { button: "first", keys: ["Home"], run: () => stepper.move(-Infinity) },
  { button: "back", keys: ["ArrowLeft"], run: () => stepper.move(-1) },
  { button: "play", keys: [" "], run: () => stepper.togglePlay() },
  { button: "forward", keys: ["ArrowRight"], run: () => stepper.move(1) },
  { button: "last", keys: ["End"], run: () => stepper.move(Infinity) },
  { button: "smaller", keys: ["-"], run: () => picture.zoomBy(0.8) },
  { button: "fit", keys: ["0"], run: () => picture.fit() },
  { button: "larger", keys: ["+", "="], run: () => picture.zoomBy(1.25) },
  { button: "check", keys: [], run: () => send({ kind: "check" }) },
];
for (const { button, run } of actions) {
  byId(button).addEventListener("click", run);
  // A click leaves the focus off the button, so that Space still plays.
  byId(button).addEventListener("mouseup", () => byId(button).blur());
}

document.addEventListener("keydown", (event) => {
  const action = actions.find(({ keys }) => keys.includes(event.key));
  const takesSpace = event.target instanceof HTMLButtonElement || event.target instanceof HTMLSelectElement;
  if (!action || event.ctrlKey || event.metaKey || event.altKey || (takesSpace && event.key === " ")) return;
  event.preventDefault();
  action.run();
});

const findings = byId("loop") as HTMLSelectElement;
findings.addEventListener("change", () => send({ kind: "choose", finding: findings.value }));

let shown: string | undefined;
window.addEventListener("message", ({ data: { uri, graph, trace, status, problem } }: MessageEvent<View>) => {
  if (uri !== shown) {
    picture.clear();
    stepper.show(null);
  }
  shown = uri;

  const stale = status?.state === "invalid" ? "The model has errors. The graph follows once they are mended." : null;
  const note = graph ? graph.note : stale;
  byId("note").textContent = note;
  byId("note").hidden = !note;
  byId("verdict").hidden = trace !== null;
  byId("verdict-text").textContent = status?.text ?? problem ?? "";
  byId("check").hidden = !status || ["checking", "invalid", "non-zeno"].includes(status.state);
  picture.show(graph);
  stepper.show(trace);
});
send({ kind: "ready" });
