// The simulator's lists: the steps that are possible, of which one is selected, and why the others are not.

import type { Option, Range, Rule, Simulation } from "../src/protocol";
import { byId, html, link } from "./dom";

export class Choices {
  private readonly list = byId("options");
  private options: Option[] = [];
  private index = 0;

  /** `preview` is told the rules that the pointer or the selection is on. */
  constructor(
    private readonly reveal: (range: Range) => void,
    private readonly preview: (rules: Rule[]) => void,
    private readonly take: () => void,
  ) {
    this.list.addEventListener("mouseleave", () => this.select(this.index));
  }

  /** The selected step, and the values that were typed for it. */
  get selected(): { option: string; values: (string | null)[] } | undefined {
    const option = this.options[this.index];
    const fields = this.list.children[this.index]?.querySelectorAll("input") ?? [];
    return option && { option: option.id, values: Array.from(fields, ({ value }) => value.trim() || null) };
  }

  show({ options, blocked, complete, steps, at, skipped }: Simulation): void {
    byId("possible").textContent = complete ? "Possible steps" : "Possible steps (too many to list them all)";
    byId("possible").hidden = byId("keys").hidden = options.length === 0 && complete;
    byId("impossible").hidden = blocked.length === 0;
    byId("blocked").replaceChildren(...blocked.map(({ text, range }) => link(text, () => this.reveal(range))));
    // After a refusal, what was selected and typed is still there to be corrected.
    if (JSON.stringify(options) !== JSON.stringify(this.options)) {
      const hadFocus = this.list.contains(document.activeElement);
      this.options = options;
      // Within a run, the selection starts on the step that the run takes next.
      const edges = (rules: Rule[] = []): string => rules.map(({ edge }) => edge).join();
      const next = edges(steps[at - skipped + 1]?.rules);
      this.index = Math.max(
        0,
        options.findIndex(({ rules }) => edges(rules) === next),
      );
      this.list.replaceChildren(...options.map((option, index) => this.row(option, index)));
      byId("choices").scrollTop = 0;
      if (hadFocus) this.list.focus({ preventScroll: true });
    }
    this.select(this.index);
  }

  moveSelection(by: number): void {
    this.select(Math.max(0, Math.min(this.options.length - 1, this.index + by)));
    this.list.children[this.index]?.scrollIntoView({ block: "nearest" });
  }

  private select(index: number): void {
    this.index = index;
    Array.from(this.list.children).forEach((row, other) => (row.ariaSelected = String(other === index)));
    this.list.setAttribute("aria-activedescendant", `option-${index}`);
    this.preview(this.options[index]?.rules ?? []);
  }

  private row({ text, rules, when, effect, values }: Option, index: number): HTMLElement {
    const fields = values.map((value) => {
      const field = Object.assign(document.createElement("input"), { placeholder: value.default });
      return html("label", "", `${value.name} in ${value.window.text}`, field);
    });
    const what = html("span", "what", html("code", "", text), " ", html("span", "effect", effect), ...fields);
    const row = html("li", "", what, html("span", "when", when));
    Object.assign(row, { id: `option-${index}`, role: "option" });
    row.addEventListener("mousemove", () => this.preview(rules));
    row.addEventListener("focusin", () => this.select(index));
    row.addEventListener("click", ({ target, detail: clicks }) => {
      // The second half of a double click would fall on a step of the next state.
      if (clicks > 1 || (target instanceof Element && target.closest("label"))) return;
      this.select(index);
      this.take();
    });
    return row;
  }
}
