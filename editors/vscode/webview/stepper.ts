// Steps through the run of one finding.

import type { Range, Step, Trace } from "../src/protocol";
import { drawAxis } from "./axis";
import { drawConfiguration } from "./configuration";
import { byId, html } from "./dom";

/** The time between two steps while playing, in milliseconds. */
const PACE = 800;

export class Stepper {
  private trace: Trace | null = null;
  private index = 0;
  private player: number | undefined;

  /** `light` is told the current step, and whether the user has just moved to it. */
  constructor(
    private readonly reveal: (range: Range) => void,
    private readonly light: (step: Step | undefined, moved: boolean) => void,
  ) {
    new ResizeObserver(() => this.draw()).observe(byId("stepper"));
  }

  /** Keeps its place if the run is the one already shown. */
  show(trace: Trace | null): void {
    if (JSON.stringify(trace) !== JSON.stringify(this.trace)) {
      this.pause();
      this.index = 0;
    }
    this.trace = trace;
    byId("stepper").hidden = !trace;
    if (trace) {
      const options = trace.findings.map(({ id, title }) => new Option(title, id, false, id === trace.finding));
      byId("loop").replaceChildren(...options);
      byId("explanation").replaceChildren(...withCode(sentences(trace.explanation, trace.message)));
      byId("details").replaceChildren(...trace.details.map(({ text, range }) => this.detail(text, range)));
      byId("run").hidden = trace.steps.length === 0;
      byId("stack").hidden = trace.steps.every(({ depth }) => depth === 0);
      document.body.dataset.colour = String(options.findIndex(({ selected }) => selected) % 4);
    }
    this.draw();
    this.light(trace?.steps[this.index], false);
  }

  /** Moves by a number of steps, as far as the run goes. */
  move(steps: number): void {
    this.pause();
    this.go(this.index + steps);
  }

  togglePlay(): void {
    if (this.player !== undefined) return this.pause();
    if (this.last <= 0) return;
    byId("play").classList.add("playing");
    this.player = setInterval(() => this.go(this.index + 1), PACE);
    this.go(this.index === this.last ? 0 : this.index + 1);
  }

  private get last(): number {
    return (this.trace?.steps.length ?? 0) - 1;
  }

  private detail(text: string, range: Range): HTMLElement {
    const link = html("button", "", ...withCode(text));
    link.addEventListener("click", () => this.reveal(range));
    return html("li", "", link);
  }

  private pause(): void {
    clearInterval(this.player);
    this.player = undefined;
    byId("play").classList.remove("playing");
  }

  private go(index: number): void {
    this.index = Math.max(0, Math.min(this.last, index));
    if (this.index === this.last) this.pause();
    this.draw();
    this.light(this.trace?.steps[this.index], true);
  }

  private draw(): void {
    const { trace, index, last } = this;
    // A disabled button would drop the keyboard focus.
    const disabled = {
      first: index === 0,
      back: index === 0,
      play: last <= 0,
      forward: index >= last,
      last: index >= last,
    };
    for (const [id, value] of Object.entries(disabled)) byId(id).ariaDisabled = String(value);
    const step = trace?.steps[index];
    byId("position").textContent = step ? `Step ${trace.skipped + index} of ${trace.skipped + last}` : "";
    if (!step) return;
    byId("step").replaceChildren(...narrate(step, index, trace.skipped));
    drawAxis(trace.steps, trace.limit, index, (to) => this.move(to - this.index));
    drawConfiguration(step, trace.steps[index - 1]);
  }
}

function narrate(step: Step, index: number, skipped: number): (Node | string)[] {
  if (index === 0) {
    const start = skipped > 0 ? `After ${skipped} earlier steps` : "Start";
    return [html("b", "", start), ` at time ${step.time}`];
  }
  if (step.rules.length === 0) return [html("b", "", "At last"), `: wait ${step.delay}, until time ${step.time}`];
  const rules = step.rules.flatMap(({ text }, part) => [part > 0 ? " with " : "", html("code", "", text)]);
  const phase = html("b", "", step.round > 0 ? `Round ${step.round}` : "On the way");
  return [phase, step.delay === "0" ? ": fire " : `: wait ${step.delay}, fire `, ...rules, ` at time ${step.time}`];
}

function sentences(...texts: (string | null)[]): string {
  const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1).replace(/\.?$/, ".");
  return texts.flatMap((text) => (text ? sentence(text) : [])).join(" ");
}

/** The server quotes names in backticks. */
function withCode(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? html("code", "", part) : part));
}
