// The panel's script: connects the picture, the stepper, the simulator, the keyboard and the extension.

import type { HostMessage, Look, PanelMessage, Play, Range, View } from "../src/protocol";
import { byId } from "./dom";
import { bind } from "./input";
import { Picture } from "./picture";
import type { Light, Player } from "./player";
import { enableSash } from "./sash";
import { Simulator } from "./simulator";
import { Stepper } from "./stepper";

/** The steps of one random walk. */
const WALK = 10;

const host = acquireVsCodeApi();
const send = (message: PanelMessage): void => host.postMessage(message);
const reveal = (range: Range): void => send({ kind: "reveal", range });

let view: View | undefined;
/** As the user chose it. */
const look: Look = { view: "states", fold: true };
/** As the extension has it. */
let sentLook = JSON.stringify(look);
/** The models whose simulator is open. */
const simulated = new Set<string>();
const isSimulating = (): boolean => view !== undefined && simulated.has(view.uri);
/** The number of the present step. */
let present = 0;

const light: Light = (moment, moved) => {
  const { rules = [], states = [] } = moment?.step ?? {};
  const ranges = (parts: { range: Range }[]): Range[] => parts.map(({ range }) => range);
  present = moment?.number ?? 0;
  picture.light(moment, moved);
  send({ kind: "light", rules: ranges(rules), states: ranges(states), scroll: moved });
};
const picture = new Picture(reveal, (step) => player().move(step - present));
const stepper = new Stepper(reveal, light);
const simulator = new Simulator(
  (uri, play) => send({ kind: "simulate", uri, play }),
  reveal,
  light,
  (rules) => picture.preview(rules),
);
const player = (): Player => (isSimulating() ? simulator : stepper);

function enterSimulator(start?: Play): void {
  if (!view) return;
  stepper.pause();
  simulated.add(view.uri);
  simulator.open(view.uri, start);
  draw();
}

function leaveSimulator(): void {
  if (view) simulated.delete(view.uri);
  simulator.close();
  draw();
}

/** Goes on from the step that is shown, if there is one. */
function simulateFromHere(): void {
  const { place } = stepper;
  enterSimulator(place && { from: { finding: place.finding, rounds: view?.rounds }, at: place.at });
}

function changeLook(change: Partial<Look>): void {
  Object.assign(look, change);
  picture.fit();
  draw();
}

function draw(): void {
  if (!view) return;
  const { graph, trace, status, problem } = view;
  const simulating = isSimulating();
  document.body.classList.toggle("simulating", simulating);

  const hasChart = simulating || stepper.place !== undefined;
  const wanted: Look = { ...look, view: hasChart ? look.view : "states" };
  if (wanted.view === "sequence") wanted.history = simulator.history;
  const awaitsHistory = simulating && wanted.view === "sequence" && wanted.history === undefined;
  if (!awaitsHistory && JSON.stringify(wanted) !== sentLook) {
    sentLook = JSON.stringify(wanted);
    send({ kind: "look", look: wanted });
  }
  byId("states").hidden = byId("sequence").hidden = !hasChart;
  byId("states").ariaPressed = String(wanted.view === "states");
  byId("sequence").ariaPressed = String(wanted.view === "sequence");
  byId("unfold").hidden = picture.isChart || (look.fold && !picture.isFolded);
  byId("unfold").ariaPressed = String(!look.fold);

  const stale = status?.state === "invalid" ? "The model has errors. The graph follows once they are mended." : null;
  const note = graph ? graph.note : stale;
  byId("note").textContent = note;
  byId("note").hidden = !note;
  byId("stepper").hidden = !simulating && !trace;
  byId("verdict").hidden = !byId("stepper").hidden;
  byId("verdict-text").textContent = status?.text ?? problem ?? "";
  byId("check").hidden = !status || ["checking", "invalid", "non-zeno"].includes(status.state);
  byId("simulate").hidden = !graph;
  if (simulating) return;
  picture.preview([]);
  stepper.show();
}

function show(news: View): void {
  const isOther = news.uri !== view?.uri;
  view = news;
  if (isOther) {
    // For the extension, when the window opens again.
    host.setState(news.uri);
    picture.clear();
    stepper.load(null);
    simulator.close();
  }
  picture.show(news.graph);
  stepper.load(news.trace);

  const { turn } = news;
  // A hover's run is there to be stepped through, so it opens at its start.
  if (turn?.to === "simulator") enterSimulator(turn.from && { from: turn.from, at: 0 });
  else if (turn) leaveSimulator();
  else if (isOther && isSimulating()) enterSimulator();
  else {
    simulator.refresh();
    draw();
  }
}

function typeDelay(key: string): void {
  const field = byId("delay") as HTMLInputElement;
  simulator.type(field.value + key);
  field.focus();
}

const isShown = (id: string) => (): boolean => !byId(id).hidden;
bind([
  { keys: ["ArrowUp"], when: isSimulating, run: () => simulator.moveSelection(-1) },
  { keys: ["ArrowDown"], when: isSimulating, run: () => simulator.moveSelection(1) },
  { keys: ["Enter"], when: isSimulating, run: () => simulator.take() },
  { keys: "0123456789.".split(""), when: isSimulating, run: typeDelay },
  { keys: ["Escape"], when: isSimulating, run: () => simulator.type("") },
  { button: "wait", keys: ["w"], when: isSimulating, run: () => simulator.wait() },
  { button: "walk", keys: ["r"], when: isSimulating, run: () => simulator.walk(WALK) },
  { button: "leave", keys: ["s"], when: isSimulating, run: leaveSimulator },
  { button: "branch", keys: ["s"], run: simulateFromHere },
  { button: "simulate", run: () => enterSimulator() },
  { button: "first", keys: ["Home"], run: () => player().move(-Infinity) },
  { button: "back", keys: ["ArrowLeft"], run: () => player().move(-1) },
  { button: "play", keys: [" "], run: () => player().togglePlay() },
  { button: "forward", keys: ["ArrowRight"], run: () => player().move(1) },
  { button: "last", keys: ["End"], run: () => player().move(Infinity) },
  { button: "smaller", keys: ["-"], run: () => picture.zoomBy(0.8) },
  { button: "fit", keys: ["f", "0"], run: () => picture.fit() },
  { button: "larger", keys: ["+", "="], run: () => picture.zoomBy(1.25) },
  { button: "states", run: () => changeLook({ view: "states" }) },
  { button: "sequence", run: () => changeLook({ view: "sequence" }) },
  {
    keys: ["v"],
    when: isShown("sequence"),
    run: () => changeLook({ view: look.view === "states" ? "sequence" : "states" }),
  },
  { button: "unfold", keys: ["u"], when: isShown("unfold"), run: () => changeLook({ fold: !look.fold }) },
  { button: "check", run: () => send({ kind: "check" }) },
]);
enableSash();

const findings = byId("loop") as HTMLSelectElement;
findings.addEventListener("change", () => send({ kind: "choose", finding: findings.value }));

window.addEventListener("message", ({ data }: MessageEvent<HostMessage>): void => {
  if (data.kind === "view") return show(data);
  simulator.receive(data.simulation);
  draw();
});
send({ kind: "ready" });
