// Shows the server's SVG: fitting, zoom, and the way to the source.

import type { Graph, Range, Rule } from "../src/protocol";
import { byId } from "./dom";
import { markMoment, markNext } from "./marks";
import { MARGIN, pack, scaleFor, type Size } from "./packing";
import type { Moment } from "./player";

/** Fitting enlarges a small picture no more than this. */
const LARGEST_FIT = 1.15;
const ZOOM = { least: 0.1, most: 4 };
const SCROLL_BAR = 12;

export class Picture {
  private readonly frame = byId("graph");
  private readonly sheet = new CSSStyleSheet();
  private graph: Graph | null = null;
  private text = "";
  /** Undefined while the picture is fitted to its frame. */
  private zoom: number | undefined;
  private scale = 1;
  /** Of the whole picture, in its own units. */
  private size: Size = { width: 1, height: 1 };
  private moment: Moment | undefined;
  private next: Rule[] = [];

  /** `goTo` is told the number of a step whose row in the sequence chart was clicked. */
  constructor(reveal: (range: Range) => void, goTo: (step: number) => void) {
    document.adoptedStyleSheets = [this.sheet];
    const open = ({ target }: Event): void => {
      const range = target instanceof Element ? this.rangeOf(target) : undefined;
      const step = target instanceof Element ? target.closest<SVGElement>(".step")?.dataset.step : undefined;
      if (step !== undefined) goTo(Number(step));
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
    this.frame.addEventListener("dblclick", (event) => this.toggleCloseUp(event));
    this.frame.addEventListener("scroll", () => this.pinHeads());
    new ResizeObserver(() => this.arrange()).observe(this.frame, { box: "border-box" });
  }

  get isChart(): boolean {
    return this.root?.classList.contains("sequence") ?? false;
  }

  get isFolded(): boolean {
    return this.frame.querySelector(".folded") !== null;
  }

  /** Without a graph, the last picture stays, dimmed: most edits pass through text with errors. */
  show(graph: Graph | null): void {
    this.graph = graph;
    this.frame.classList.toggle("stale", !graph);
    if (!graph || graph.svg === this.text) return;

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
    if (root.classList.contains("sequence") !== this.isChart) this.clear();
    this.text = graph.svg;
    this.size = { width: Number(root.getAttribute("width")), height: Number(root.getAttribute("height")) };
    this.frame.replaceChildren(root);
    this.arrange();
    this.light(this.moment, this.isChart);
    this.preview(this.next);
  }

  clear(): void {
    this.text = "";
    this.zoom = undefined;
    this.frame.replaceChildren();
  }

  light(moment: Moment | undefined, scroll: boolean): void {
    this.moment = moment;
    const first = this.root && markMoment(this.root, moment);
    if (scroll) first?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  preview(rules: Rule[]): void {
    this.next = rules;
    if (this.root) markNext(this.root, rules);
  }

  zoomBy(factor: number): void {
    const { frame, scale: before } = this;
    const [x, y] = [frame.scrollLeft + frame.clientWidth / 2, frame.scrollTop + frame.clientHeight / 2];
    this.setZoom(Math.min(ZOOM.most, Math.max(Math.min(ZOOM.least, before), before * factor)));
    const growth = this.scale / before;
    frame.scrollTo(x * growth - frame.clientWidth / 2, y * growth - frame.clientHeight / 2);
  }

  fit(): void {
    this.setZoom(undefined);
  }

  private get root(): SVGSVGElement | null {
    return this.frame.querySelector("svg");
  }

  /** The offset size includes the scroll bars, so their coming and going changes nothing. */
  private get room(): Size {
    const inside = (length: number): number => Math.max(1, length - SCROLL_BAR);
    return { width: inside(this.frame.offsetWidth), height: inside(this.frame.offsetHeight) };
  }

  /** Packs the processes for the shape of the pane. Zooming leaves them where they are. */
  private arrange(): void {
    const { root } = this;
    if (!root) return;
    if (!this.isChart) {
      const groups = [".process", ".legend"].map((kind) => Array.from(root.querySelectorAll<SVGGElement>(kind)));
      const boxes = groups.map((group) => group.map(boxOf));
      const { places, ...size } = pack(boxes, this.room);
      const parts = groups.flat();
      boxes.flat().forEach((box, index) => {
        const { x, y } = places[index] ?? box;
        parts[index]?.setAttribute("transform", `translate(${x - box.x} ${y - box.y})`);
      });
      root.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
      this.size = size;
    }
    this.setZoom(this.zoom);
  }

  private setZoom(zoom: number | undefined): void {
    const { root, size } = this;
    // A chart is read from top to bottom, so only its width has to fit.
    const room = this.isChart ? { ...this.room, height: Infinity } : this.room;
    this.zoom = zoom;
    this.scale = zoom ?? Math.min(LARGEST_FIT, scaleFor(size, room));
    root?.setAttribute("width", String(size.width * this.scale));
    root?.setAttribute("height", String(size.height * this.scale));
    this.pinHeads();
  }

  /** Zooms to the process under the pointer, or back to the whole. */
  private toggleCloseUp({ clientX: x, clientY: y }: MouseEvent): void {
    const process = Array.from(this.frame.querySelectorAll<SVGGElement>(".process")).find((part) => {
      const { left, right, top, bottom } = part.getBoundingClientRect();
      return left <= x && x <= right && top <= y && y <= bottom;
    });
    if (!process || this.zoom !== undefined) return this.fit();
    const { width, height } = boxOf(process);
    this.setZoom(Math.min(LARGEST_FIT, scaleFor({ width: width + MARGIN, height: height + MARGIN }, this.room)));
    process.scrollIntoView({ block: "center", inline: "center" });
  }

  /** Keeps the names of a chart's lifelines in sight. */
  private pinHeads(): void {
    const heads = this.frame.querySelector<SVGGElement>(".heads");
    if (!heads) return;
    const offset = Math.max(0, this.frame.scrollTop / this.scale - heads.getBBox().y);
    heads.setAttribute("transform", `translate(0 ${offset})`);
  }

  private rangeOf(target: Element): Range | undefined {
    const { state, edge } = target.closest<SVGElement>(".state, .edge")?.dataset ?? {};
    const places = state === undefined ? this.graph?.edges : this.graph?.states;
    return places?.find(({ id }) => String(id) === (state ?? edge))?.range;
  }
}

/** A frame holds still, while the marks inside it come and go. */
function boxOf(part: SVGGElement): DOMRect {
  return (part.querySelector<SVGGraphicsElement>(".frame") ?? part).getBBox();
}
