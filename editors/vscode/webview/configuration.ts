// The states, clocks, integers and stack after a step. What the step itself changed stands out.

import type { Step } from "../src/protocol";
import { byId, html } from "./dom";

export function drawConfiguration(step: Step, before: Step | undefined): void {
  const states = step.states.map(({ id, name }, index) => value([name], before && before.states[index]?.id !== id));
  const clocks = step.clocks.map((clock) => value([clock.name, " = ", clock.value], false));
  const ints = step.ints.map((int, index) =>
    value([int.name, " = ", int.text ?? String(int.value)], before && before.ints[index]?.value !== int.value),
  );
  byId("values").replaceChildren(...group("State", states), ...group("Clocks", clocks), ...group("Integers", ints));

  const pushed = step.depth - (before?.depth ?? step.depth);
  const cells = step.stack.map(({ symbol, age }, index) =>
    html("li", index < pushed ? "changed" : "", html("span", "symbol", symbol), html("span", "age", `age ${age}`)),
  );
  const hidden = step.depth - cells.length;
  if (hidden > 0) cells.push(html("li", "more", `${hidden} more`));
  byId("stack").replaceChildren(
    html("h2", "", step.depth > 0 ? "Stack, top first" : "Stack: empty"),
    html("ol", "", ...cells),
  );
}

function group(title: string, values: HTMLElement[]): HTMLElement[] {
  return values.length > 0 ? [html("h2", "", title), html("ul", title.toLowerCase(), ...values)] : [];
}

function value(parts: string[], changed: boolean | undefined): HTMLElement {
  return html("li", changed ? "changed" : "", ...parts);
}
