// The time axis. The way to the loop may take far longer than all its rounds, so each has a scale of its own.

import type { Step } from "../src/protocol";
import { byId, svg } from "./dom";

/** The share of the axis that the way to the loop gets, if both it and the rounds take time. */
const PREFIX_SHARE = 0.25;
const INSET = 12;
const BASELINE = 30;

/** Draws the steps, and calls `go` with the one that a click is nearest to. Time never passes `bound`. */
export function drawAxis(steps: Step[], bound: string | null, current: number, go: (index: number) => void): void {
  const axis = byId("axis");
  const width = axis.clientWidth - 2 * INSET;
  const start = steps[0]?.time ?? "0";
  const limit = bound ?? steps.at(-1)?.time ?? start;
  const hasRounds = steps.some((step) => step.round > 0);
  const entry = hasRounds ? (steps.findLast((step) => step.round === 0)?.time ?? start) : limit;
  const share = entry === limit ? 1 : start === entry ? 0 : PREFIX_SHARE;
  const position = ({ round, time }: Step): number =>
    round === 0 ? share * between(start, time, entry) : share + (1 - share) * between(entry, time, limit);
  const xs = steps.map((step) => INSET + width * (start === limit ? 1 : position(step)));
  const [middle, end] = [INSET + width * share, INSET + width];

  const parts = [
    svg("path", { class: "way", d: `M${INSET} ${BASELINE}H${middle}` }),
    svg("path", { class: "rounds", d: `M${middle} ${BASELINE}H${end}` }),
  ];
  if (bound !== null) parts.push(svg("path", { class: "limit", d: `M${end} ${BASELINE - 24}v32` }));
  let roundStart = middle;
  steps.forEach((step, index) => {
    const x = xs[index] ?? end;
    const endsRound = step.round > 0 && step.round !== steps[index + 1]?.round;
    const reach = endsRound ? 8 : 4;
    parts.push(svg("path", { class: step.round > 0 ? "rounds" : "way", d: `M${x} ${BASELINE - reach}v${2 * reach}` }));
    if (!endsRound) return;
    const room = x - roundStart;
    const name = room > 56 ? `round ${step.round}` : String(step.round);
    if (room > 12) parts.push(label(name, roundStart + room / 2, BASELINE - 12, "middle"));
    roundStart = x;
  });

  const below = BASELINE + 22;
  if (hasRounds && entry === limit) parts.push(label("the rounds take no time", end - 8, BASELINE - 12, "end"));
  if (start !== limit) parts.push(label(start, INSET - 4, below, "start"));
  if (share === PREFIX_SHARE) parts.push(label(entry, middle, below, "middle"));
  parts.push(label(bound === null ? limit : `limit ${limit}`, end + 4, below, "end"));
  parts.push(svg("circle", { class: "now", cx: xs[current] ?? INSET, cy: BASELINE, r: 5 }));
  axis.replaceChildren(...parts);

  axis.onclick = (event) => {
    const distances = xs.map((x) => Math.abs(x - (event.clientX - axis.getBoundingClientRect().left)));
    go(distances.indexOf(Math.min(...distances)));
  };
}

function label(text: string, x: number, y: number, anchor: string): SVGElement {
  return svg("text", { x, y, "text-anchor": anchor }, text);
}

/** Where `time` lies from `low` (0) to `high` (1). Floating point would lose the rounds of a late loop. */
function between(low: string, time: string, high: string): number {
  const [[a, b], [c, d], [e, f]] = [fraction(low), fraction(time), fraction(high)];
  const whole = (e * b - a * f) * d;
  return whole === 0n ? 0 : Number(((c * b - a * d) * f * 10_000n) / whole) / 10_000;
}

export function fraction(text: string): [bigint, bigint] {
  const [numerator = "0", denominator = "1"] = text.split("/");
  return [BigInt(numerator), BigInt(denominator)];
}
