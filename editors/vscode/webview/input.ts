// Binds buttons and keys to what they do.

import { byId } from "./dom";

export interface Binding {
  /** The id of a button. */
  button?: string;
  keys?: string[];
  /** Whether the keys apply now. */
  when?: () => boolean;
  run: (key: string) => void;
}

/** Of the bindings of one key, the first that applies is run. */
export function bind(bindings: Binding[]): void {
  for (const { button, run } of bindings) {
    if (!button) continue;
    byId(button).addEventListener("click", () => run(""));
    // A click leaves the focus off the button, so that Space still plays.
    byId(button).addEventListener("mouseup", () => byId(button).blur());
  }
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || needs(event.target, event.key)) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const binding = bindings.find(({ keys, when }) => keys?.includes(key) && (when?.() ?? true));
    if (!binding) return;
    event.preventDefault();
    binding.run(key);
  });
}

/** Whether the element with the focus has its own use for `key`. */
function needs(focus: EventTarget | null, key: string): boolean {
  if (focus instanceof HTMLInputElement) {
    // Only numbers are typed, so letters keep their meaning.
    return /^[-\d./]$/.test(key) || (focus.value !== "" && /^(ArrowLeft|ArrowRight|Home|End)$/.test(key));
  }
  if (focus instanceof HTMLSelectElement) return [" ", "Enter", "ArrowUp", "ArrowDown"].includes(key);
  if (focus instanceof HTMLButtonElement) return key === " " || key === "Enter";
  return focus instanceof SVGGElement && key === "Enter";
}
