// Shows the server's SVG: zoom, the lit states and edges, and the way to their source.

import type { Graph, Range, Step } from "../src/protocol";
import { byId } from "./dom";

/** Fitting never makes the text smaller or larger than this. A picture that is still too large scrolls. */
const FIT = { least: 0.75, most: 1.15 };
const ZOOM = { least: 0.1, most: 4 };
/** The space around the drawing, in its own units. */
const MARGIN = 12;

export class Picture {
  private readonly frame = byId("graph");
  private readonly sheet = new CSSStyleSheet();
  private graph: Graph | null = null;
  private text = "";
  /** Undefined while the picture is fitted to its frame. */
  private zoom: number | undefined;

  constructor(reveal: (range: Range) => void) {
    document.adoptedStyleSheets = [this.sheet];
    const open = ({ target }: Event): void => {
      const range = target instanceof Element ? this.rangeOf(target) : undefined;
      if (range) reveal(range);
    };
    this.frame.addEventListener("click", open);
    this.frame.addEventListener("keydown", (event) => {
      if (event.key === "Enter") open(event);
    });
    this.frame.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY / 500));
    });
    new ResizeObserver(() => this.resize()).observe(byId("picture"));
  }

  /** Without a graph, the last picture stays, dimmed: most edits pass through text with errors. */
  show(graph: Graph | null): void {
    this.graph = graph;
    this.frame.classList.toggle("stale", !graph);
    if (!graph || graph.svg === this.text) return;
    this.text = graph.svg;

    // The content security policy forbids a <style> element.
    const [style = "", rules = ""] = /<style>([^<]*)<\/style>/.exec(graph.svg) ?? [];
    this.sheet.replaceSync(rules);
    const root = new DOMParser().parseFromString(graph.svg.replace(style, ""), "image/svg+xml").documentElement;
    // The panel has a background of its own, and keeps the note in sight.
    for (const extra of root.querySelectorAll(".paper, .note")) extra.remove();
    for (const part of root.querySelectorAll(".state, .edge")) {
      part.setAttribute("tabindex", "0");
      part.setAttribute("role", "link");
    }
    this.frame.replaceChildren(root);
    this.resize();
  }

  clear(): void {
    this.text = "";
    this.zoom = undefined;
    this.frame.replaceChildren();
  }

  light(step: Step | undefined, scroll: boolean): void {
    for (const part of this.frame.querySelectorAll(".current")) part.classList.remove("current");
    const selectors = [
      ...(step?.rules ?? []).map(({ edge }) => `[data-edge="${edge}"]`),
      ...(step?.states ?? []).map(({ id }) => `[data-state="${id}"]`),
    ];
    const parts = selectors.flatMap((selector) => this.frame.querySelector(selector) ?? []);
    for (const part of parts) part.classList.add("current");
    if (scroll) parts[0]?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  zoomBy(factor: number): void {
    const { frame } = this;
    const before = this.resize();
    const [x, y] = [frame.scrollLeft + frame.clientWidth / 2, frame.scrollTop + frame.clientHeight / 2];
    this.zoom = clamp(before * factor, ZOOM);
    const growth = this.resize() / before;
    frame.scrollTo(x * growth - frame.clientWidth / 2, y * growth - frame.clientHeight / 2);
  }

  fit(): void {
    this.zoom = undefined;
    this.resize();
  }

  /** Returns the scale. */
  private resize(): number {
    const root = this.frame.querySelector("svg");
    if (!root) return 1;
    const box = root.getBBox();
    const [width, height] = [box.width + 2 * MARGIN, box.height + 2 * MARGIN];
    // The offset size includes the scroll bars, so their coming and going changes nothing.
    const fitting = Math.min((this.frame.offsetWidth - 12) / width, (this.frame.offsetHeight - 12) / height);
    const scale = this.zoom ?? clamp(fitting, FIT);
    root.setAttribute("viewBox", `${box.x - MARGIN} ${box.y - MARGIN} ${width} ${height}`);
    root.setAttribute("width", String(width * scale));
    root.setAttribute("height", String(height * scale));
    return scale;
  }

  private rangeOf(target: Element): Range | undefined {
    const { state, edge } = target.closest<SVGElement>(".state, .edge")?.dataset ?? {};
    const places = state === undefined ? this.graph?.edges : this.graph?.states;
    return places?.find(({ id }) => String(id) === (state ?? edge))?.range;
  }
}

function clamp(value: number, { least, most }: { least: number; most: number }): number {
  return Math.min(most, Math.max(least, value));
}
