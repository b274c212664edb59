// Steps through the run of one finding.

import type { Range, Step, Trace } from "../src/protocol";
import { drawAxis } from "./axis";
import { drawConfiguration } from "./configuration";
import { byId, html, link, sentence, withCode } from "./dom";
import { drawControls, type Light, narrate, Player } from "./player";

export class Stepper extends Player {
  private trace: Trace | null = null;
  private index = 0;

  constructor(
    private readonly reveal: (range: Range) => void,
    private readonly light: Light,
  ) {
    super();
    new ResizeObserver(() => this.drawAxis()).observe(byId("run"));
  }

  /** The finding and the step of its run, if it has one. */
  get place(): { finding: string; at: number } | undefined {
    const { trace, index } = this;
    return trace?.steps[index] && { finding: trace.finding, at: trace.skipped + index };
  }

  /** Keeps its place if the run is the one already there. */
  load(trace: Trace | null): void {
    const run = (of: Trace | null): string => JSON.stringify([of?.finding, of?.steps]);
    if (run(trace) !== run(this.trace)) {
      this.pause();
      this.index = 0;
    }
    this.trace = trace;
  }

  show(): void {
    const { trace } = this;
    if (trace) {
      const options = trace.findings.map(({ id, title }) => new Option(title, id, false, id === trace.finding));
      const chosen = options.findIndex(({ selected }) => selected);
      byId("loop").replaceChildren(...options);
      byId("loop").title = options[chosen]?.text ?? "";
      const sentences = [trace.explanation, trace.message].flatMap((text) => (text ? sentence(text) : []));
      byId("explanation").replaceChildren(...withCode(sentences.join(" ")));
      byId("details").replaceChildren(...trace.details.map(({ text, range }) => link(text, () => this.reveal(range))));
      byId("run").hidden = trace.steps.length === 0;
      byId("stack").hidden = trace.steps.every(({ depth }) => depth === 0);
      document.body.dataset.colour = String(chosen % 4);
    }
    this.draw(false);
  }

  move(steps: number): void {
    this.pause();
    this.go(this.index + steps);
  }

  protected advance(isFirst: boolean): void {
    this.go(isFirst && this.index === this.last ? 0 : this.index + 1);
  }

  private get last(): number {
    return (this.trace?.steps.length ?? 0) - 1;
  }

  private go(index: number): void {
    this.index = Math.max(0, Math.min(this.last, index));
    if (this.index >= this.last) this.pause();
    this.draw(true);
  }

  private draw(moved: boolean): void {
    const { trace, index, last } = this;
    const step = trace?.steps[index];
    drawControls({ back: index > 0, play: last > 0, forward: index < last });
    byId("position").textContent = step ? `Step ${trace.skipped + index} of ${trace.skipped + last}` : "";
    this.light(step && { step, number: trace.skipped + index }, moved);
    if (!step) return;
    byId("step").replaceChildren(...tell(step, index, trace.skipped));
    this.drawAxis();
    drawConfiguration(step, trace.steps[index - 1]);
  }

  private drawAxis(): void {
    const { trace, index } = this;
    if (trace) drawAxis(trace.steps, trace.limit, index, (to) => this.move(to - index));
  }
}

function tell(step: Step, index: number, skipped: number): (Node | string)[] {
  if (index === 0) {
    const start = skipped > 0 ? `After ${skipped} earlier steps` : "Start";
    return [html("b", "", start), ` at time ${step.time}`];
  }
  const phase = step.rules.length === 0 ? "At last" : step.round > 0 ? `Round ${step.round}` : "On the way";
  return [html("b", "", phase), ": ", ...narrate(step)];
}
