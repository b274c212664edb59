// Arranges the frames of the processes so that they fill a pane of any shape.

export interface Size {
  width: number;
  height: number;
}

export interface Place extends Size {
  x: number;
  y: number;
}

/** The size of the whole, and a place for each box in the order given. */
export interface Packing extends Size {
  places: Place[];
}

/** The space around each box. */
export const MARGIN = 12;

/** How many widths are tried. */
const TRIES = 24;

/** The scale at which `size` just fits `room`. */
export function scaleFor(size: Size, room: Size): number {
  return Math.min(room.width / size.width, room.height / size.height);
}

/** The arrangement that can be shown largest. Each group lies below the one before. */
export function pack(groups: Size[][], room: Size): Packing {
  const widths = groups.flat().map(({ width }) => width + MARGIN);
  const least = MARGIN + Math.max(0, ...widths);
  const most = widths.reduce((sum, width) => sum + width, MARGIN);
  let best = within(groups, most);
  for (let attempt = 0; attempt < TRIES; attempt++) {
    const packing = within(groups, least * (most / least) ** (attempt / TRIES));
    if (scaleFor(packing, room) > scaleFor(best, room)) best = packing;
  }
  return best;
}

/** Puts each box as high as it can go beside or below the earlier ones, and then as far left. */
function within(groups: Size[][], limit: number): Packing {
  const packing: Packing = { width: MARGIN, height: MARGIN, places: [] };
  for (const group of groups) {
    const [top, placed] = [packing.height, [] as Place[]];
    for (const { width, height } of group) {
      const below = (x: number): number => {
        const above = placed.filter((it) => it.x < x + width + MARGIN && x < it.x + it.width + MARGIN);
        return Math.max(top, ...above.map((it) => it.y + it.height + MARGIN));
      };
      const place = { x: MARGIN, y: below(MARGIN), width, height };
      for (const x of new Set(placed.map((it) => it.x + it.width + MARGIN))) {
        if (x + width + MARGIN > limit + 0.5) continue;
        const y = below(x);
        if (y < place.y || (y === place.y && x < place.x)) Object.assign(place, { x, y });
      }
      placed.push(place);
      packing.width = Math.max(packing.width, place.x + width + MARGIN);
      packing.height = Math.max(packing.height, place.y + height + MARGIN);
    }
    packing.places.push(...placed);
  }
  return packing;
}
