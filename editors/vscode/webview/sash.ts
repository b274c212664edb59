// The border between the graph and the run, which can be dragged.

import { byId } from "./dom";

export function enableSash(): void {
  const [sash, pane] = [byId("sash"), byId("stepper")];
  sash.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    sash.setPointerCapture(event.pointerId);
  });
  sash.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    if (!sash.hasPointerCapture(pointerId)) return;
    const isBeside = getComputedStyle(document.body).flexDirection === "row";
    const share = 1 - (isBeside ? clientX / innerWidth : clientY / innerHeight);
    pane.style.setProperty(isBeside ? "--width" : "--height", `${100 * Math.max(0.1, Math.min(0.9, share))}%`);
  });
}
