// Plays the model. The server works out each step; all that is kept here is a history and a place in it.

import type { Action, Play, Range, Rule, Simulation, Step } from "../src/protocol";
import { fraction } from "./axis";
import { Choices } from "./choices";
import { drawConfiguration } from "./configuration";
import { byId, html, withCode } from "./dom";
import { drawControls, type Light, narrate, Player } from "./player";

/** What the user asked for. It waits for the reply before it, and gives the request, if it needs one. */
type Wish = () => Play | undefined;

export class Simulator extends Player {
  private readonly choices: Choices;
  private readonly delay = byId("delay") as HTMLInputElement;
  /** Where the user last was in each model. Edits do not change it, so a half-typed guard loses no steps. */
  private readonly places = new Map<string, Play>();
  /** The model that is being played. */
  private uri: string | undefined;
  /** Null before the first reply, and while the text has errors. */
  private present: Simulation | null = null;
  private wishes: Wish[] = [];
  /** The request that is under way. It is a refresh if it is the place itself. */
  private asked: { uri: string; play: Play; isRefresh: boolean } | undefined;
  private isStale = false;

  constructor(
    private readonly ask: (uri: string, play: Play) => void,
    reveal: (range: Range) => void,
    private readonly light: Light,
    preview: (rules: Rule[]) => void,
  ) {
    super();
    this.choices = new Choices(reveal, preview, () => this.take());
    this.delay.addEventListener("input", () => this.type(this.delay.value));
    const history = byId("history") as HTMLSelectElement;
    history.addEventListener("change", () => {
      const at = Number(history.value);
      this.wish(() => this.here({ at }));
    });
    this.type("");
  }

  get history(): string | undefined {
    return this.present?.history;
  }

  /** Plays a model from `start`, or else from where it was left. */
  open(uri: string, start?: Play): void {
    this.close();
    this.uri = uri;
    if (start) this.places.set(uri, start);
    this.draw(false);
    this.wish(() => this.places.get(uri) ?? {});
  }

  close(): void {
    this.pause();
    this.type("");
    this.uri = undefined;
    this.present = null;
    this.wishes = [];
    this.isStale = false;
  }

  /** Asks again, since the text may have changed. */
  refresh(): void {
    this.isStale = true;
    this.next();
  }

  move(steps: number): void {
    this.wish(() => {
      const { at = 0, length = 0 } = this.present ?? {};
      const to = Math.max(0, Math.min(length, at + steps));
      return to === at ? undefined : this.here({ at: to });
    });
  }

  moveSelection(by: number): void {
    this.wish(() => {
      this.choices.moveSelection(by);
      return undefined;
    });
  }

  /** Takes the selected step, after the delay that was typed or else the earliest. */
  take(): void {
    const delay = this.takeDelay();
    this.wish(() => {
      const { selected } = this.choices;
      return selected && this.here({ action: { kind: "take", delay, ...selected } });
    });
  }

  wait(): void {
    const typed = this.takeDelay();
    this.wish(() => this.here({ action: { kind: "wait", delay: typed ?? this.usualWait } }));
  }

  walk(steps: number): void {
    this.wish(() => this.here({ action: walk(steps) }));
  }

  /** Sets the delay of the next step. */
  type(delay: string): void {
    if (this.delay.value !== delay) this.delay.value = delay;
    byId("wait").textContent = `Wait ${delay.trim() || this.usualWait}`;
  }

  receive(simulation: Simulation | null): void {
    const { asked } = this;
    this.asked = undefined;
    if (asked && asked.uri === this.uri) {
      const { play, isRefresh } = asked;
      // News of a check must not wipe out a message, or a place in a list.
      const isKnown = isRefresh && simulation?.version === this.present?.version && simulation !== null;
      if (simulation && (!isRefresh || play.from)) {
        this.places.set(asked.uri, { history: simulation.history, at: simulation.at });
      }
      if (!simulation || simulation.message !== null) {
        if (!isKnown) this.pause();
        // What was typed ahead was meant for another state.
        if (simulation?.refused ?? true) this.wishes = [];
      }
      if (simulation?.refused && play.action && play.action.kind !== "walk") {
        this.type(play.action.delay ?? "");
        if (this.delay.value) this.delay.select();
      }
      if (!isKnown) this.present = simulation;
      this.draw(!isRefresh);
      if (!simulation) byId("message").textContent = "The simulation goes on once the model has no errors.";
    }
    this.next();
  }

  /** Goes through the history, and then on at random. */
  protected advance(): void {
    const { present } = this;
    if (this.asked || !present) return;
    this.wishes.push(() => this.here(present.at < present.length ? { at: present.at + 1 } : { action: walk(1) }));
    this.next();
  }

  /** One unit, or what is left of the time that may pass. */
  private get usualWait(): string {
    const { high, highOpen } = this.present?.wait.delays ?? {};
    const [numerator, denominator] = fraction(high ?? "1");
    if (numerator === 0n || numerator > denominator) return "1";
    return highOpen && high ? `${numerator}/${2n * denominator}` : (high ?? "1");
  }

  private here(play: Play): Play | undefined {
    const { present } = this;
    return present ? { history: present.history, at: present.at, ...play } : undefined;
  }

  private takeDelay(): string | undefined {
    const delay = this.delay.value.trim();
    this.type("");
    return delay || undefined;
  }

  private wish(wish: Wish): void {
    this.pause();
    this.wishes.push(wish);
    this.next();
  }

  /** One request at a time, so that keys act in their order, each on the outcome of the one before. */
  private next(): void {
    const { uri } = this;
    while (uri !== undefined && !this.asked && (this.isStale || this.wishes.length > 0)) {
      const wish = this.wishes.shift();
      const play = wish ? wish() : (this.places.get(uri) ?? {});
      if (!play) continue;
      this.isStale = false;
      this.asked = { uri, play, isRefresh: !wish };
      this.ask(uri, play);
    }
    byId("simulator").ariaBusy = String(this.asked?.isRefresh === false);
  }

  private draw(moved: boolean): void {
    const { present } = this;
    const step = present?.steps[present.at - present.skipped];
    byId("stepper").classList.toggle("stale", !step);
    byId("message").replaceChildren(...withCode(present?.message ?? ""));
    this.light(step && { step, number: present.at }, moved);
    if (!step) return drawControls({ back: false, play: false, forward: false });

    const { at, length, skipped, steps } = present;
    drawControls({ back: at > 0, play: at < length || present.options.length > 0, forward: at < length });
    const entry = ({ time, rules }: Step, number: number): HTMLElement => {
      const what = number === 0 ? "start" : rules.map(({ text }) => text).join(" + ") || "wait";
      return new Option(`Time ${time}: ${what}`, String(number), false, number === at);
    };
    byId("history").replaceChildren(...steps.map((step, index) => entry(step, skipped + index)));
    byId("position").textContent = `Step ${at} of ${length}`;
    byId("step").replaceChildren(...tell(step, at));
    byId("history").title = byId("step").textContent;
    byId("run").hidden = false;
    byId("stack").hidden = steps.every(({ depth }) => depth === 0);
    drawConfiguration(step, steps[at - skipped - 1]);
    this.type(this.delay.value);
    byId("wait").ariaDisabled = String(present.wait.delays.high === "0");
    byId("allowance").hidden = present.message === present.wait.text;
    byId("allowance").replaceChildren(...withCode(present.wait.text));
    byId("starts").replaceChildren(...(at === 0 ? this.starts(present) : []));
    this.choices.show(present);
  }

  /** A choice for each process that has several initial states. */
  private starts({ starts }: Simulation): HTMLElement[] {
    return starts.map(({ process, chosen, states }, index) => {
      const select = document.createElement("select");
      select.append(...states.map(({ id, name }) => new Option(name, String(id), false, id === chosen)));
      select.addEventListener("change", () => {
        const initial = starts.map((start) => start.chosen).with(index, Number(select.value));
        this.wish(() => ({ from: { initial } }));
      });
      return html("label", "", process === null ? "Start in " : `${process} starts in `, select);
    });
  }
}

function walk(steps: number): Action {
  return { kind: "walk", steps, seed: Math.floor(Math.random() * 2 ** 32) };
}

function tell(step: Step, number: number): (Node | string)[] {
  return number === 0 ? [html("b", "", "Start"), " at time 0"] : [html("b", "", `${number}`), ": ", ...narrate(step)];
}
