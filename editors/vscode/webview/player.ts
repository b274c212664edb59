// What the stepper and the simulator have in common: the buttons that move along a run, and playing it.

import type { Rule, Step } from "../src/protocol";
import { byId, html } from "./dom";

/** The time between two steps while playing, in milliseconds. */
const PACE = 800;

/** The present step of a run. */
export interface Moment {
  step: Step;
  /** 0 is the start of the run. */
  number: number;
}

/** Is told the present step, and whether the user has just moved to it. */
export type Light = (moment: Moment | undefined, moved: boolean) => void;

export abstract class Player {
  private timer: number | undefined;

  /** Moves by a number of steps, as far as the run goes. */
  abstract move(steps: number): void;

  /** Plays one step. `isFirst` tells that playing has just begun. */
  protected abstract advance(isFirst: boolean): void;

  togglePlay(): void {
    if (this.timer !== undefined) return this.pause();
    byId("play").classList.add("playing");
    this.timer = setInterval(() => this.advance(false), PACE);
    this.advance(true);
  }

  pause(): void {
    if (this.timer === undefined) return;
    clearInterval(this.timer);
    this.timer = undefined;
    byId("play").classList.remove("playing");
  }
}

export function drawControls(can: { back: boolean; play: boolean; forward: boolean }): void {
  const enabled = { ...can, first: can.back, last: can.forward };
  // A disabled button would drop the keyboard focus.
  for (const [id, value] of Object.entries(enabled)) byId(id).ariaDisabled = String(!value);
}

function named(rules: Rule[]): (Node | string)[] {
  return rules.flatMap(({ text }, part) => [part > 0 ? " with " : "", html("code", "", text)]);
}

/** What a step did, and when. */
export function narrate({ delay, rules, time }: Step): (Node | string)[] {
  if (rules.length === 0) return [`wait ${delay}, until time ${time}`];
  return [delay === "0" ? "fire " : `wait ${delay}, fire `, ...named(rules), ` at time ${time}`];
}
