// Shows the server's SVG: zoom, the lit states and edges, and the way to their source.

import type { Graph, Range, Step } from "../src/protocol";
import { byId } from "./dom";

/** The scales that fitting tries. Below the last, the text is too small to read. */
const FITS = [1.15, 1.05, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.66];
/** The scale of a picture that has to scroll anyway. */
const SCROLLING = 0.9;
const ZOOM = { least: 0.1, most: 4 };
/** The space around each process, in the units of the drawing. */
const MARGIN = 12;
const SCROLL_BAR = 12;

interface Size {
  width: number;
  height: number;
}

interface Part {
  part: SVGGElement;
  box: DOMRect;
}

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
    this.zoom = Math.min(ZOOM.most, Math.max(ZOOM.least, before * factor));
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
    // The offset size includes the scroll bars, so their coming and going changes nothing.
    const room = { width: this.frame.offsetWidth - SCROLL_BAR, height: this.frame.offsetHeight - SCROLL_BAR };
    const parts = [".process", ".legend"].map((selector) => measure(root, selector));
    const fitting = (fits: (size: Size, scale: number) => boolean, scales: number[]): number | undefined =>
      scales.find((scale) => fits(flow(parts, room.width / scale), scale));
    const narrow = ({ width }: Size, scale: number): boolean => width * scale <= room.width;
    const scale =
      this.zoom ??
      fitting((size, scale) => narrow(size, scale) && size.height * scale <= room.height, FITS) ??
      fitting(
        narrow,
        FITS.filter((scale) => scale <= SCROLLING),
      ) ??
      SCROLLING;
    const { width, height } = flow(parts, room.width / scale);
    root.setAttribute("viewBox", `0 0 ${width} ${height}`);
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

function measure(root: SVGSVGElement, selector: string): Part[] {
  return Array.from(root.querySelectorAll<SVGGElement>(selector), (part) => ({ part, box: part.getBBox() }));
}

/** Sets each group of parts in lines of at most `limit`, like words. Returns the size of it all. */
function flow(groups: Part[][], limit: number): Size {
  const size = { width: 0, height: MARGIN };
  for (const group of groups) {
    let [x, y] = [MARGIN, size.height];
    for (const { part, box } of group) {
      if (x > MARGIN && x + box.width + MARGIN > limit) [x, y] = [MARGIN, size.height];
      part.setAttribute("transform", `translate(${x - box.x} ${y - box.y})`);
      x += box.width + MARGIN;
      size.width = Math.max(size.width, x);
      size.height = Math.max(size.height, y + box.height + MARGIN);
    }
  }
  return size;
}
