// Marks the present step in the server's SVG.

import type { Rule } from "../src/protocol";
import { svg } from "./dom";
import type { Moment } from "./player";

/** Returns what should be in sight. */
export function markMoment(root: SVGSVGElement, moment: Moment | undefined): Element | undefined {
  for (const part of root.querySelectorAll(".who")) part.remove();
  if (!moment) return void mark(root, "current", []);
  if (root.classList.contains("sequence")) return mark(root, "current", rowOf(root, moment.number))[0];

  const { rules, states } = moment.step;
  const occupants = new Map<Element, string[]>();
  for (const { id, name } of states) {
    const state = root.querySelector(`[data-states~="${id}"]`);
    if (state) occupants.set(state, [...(occupants.get(state) ?? []), name]);
  }
  for (const [state, names] of occupants) if (state.closest(".folded")) sayWho(state, names);
  return mark(root, "current", [...edgesOf(root, rules), ...occupants.keys()])[0];
}

/** Marks the rules of a step that has not been taken yet. */
export function markNext(root: SVGSVGElement, rules: Rule[]): void {
  mark(root, "next", root.classList.contains("sequence") ? [] : edgesOf(root, rules));
}

function mark(root: SVGSVGElement, name: string, parts: Element[]): Element[] {
  for (const part of root.querySelectorAll(`.${name}`)) part.classList.remove(name);
  for (const part of parts) part.classList.add(name);
  return parts;
}

function edgesOf(root: SVGSVGElement, rules: Rule[]): Element[] {
  return rules.flatMap(({ edge }) => root.querySelector(`[data-edges~="${edge}"]`) ?? []);
}

/** The chart has only the first round, and one row for the middle of a long run. */
function rowOf(chart: SVGSVGElement, number: number): Element[] {
  const [prefix, round] = [Number(chart.dataset.prefix), Number(chart.dataset.round)];
  const drawn = round > 0 && number > prefix ? prefix + 1 + ((number - prefix - 1) % round) : number;
  const rows = Array.from(chart.querySelectorAll<SVGGElement>(".step"));
  return rows.filter(({ dataset }) => Number(dataset.step) <= drawn).slice(-1);
}

/** One frame stands for several instances, so each lit state says which of them are in it. */
function sayWho(state: Element, names: string[]): void {
  const box = state.querySelector<SVGGraphicsElement>(".outline")?.getBBox();
  if (!box) return;
  // The arguments of `Train[2].far`, or of UPPAAL's `Train(2).far`.
  const instances = names.map((name) => /[[(].*?[\])](?=\.)/.exec(name)?.[0] ?? name.replace(/\.[^.]*$/, ""));
  const text = names.length > 4 ? `${names.length} instances` : instances.join(" ");
  state.append(svg("text", { class: "who", x: box.x + box.width - 4, y: box.y - 3 }, text));
}
