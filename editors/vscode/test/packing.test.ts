// How the panel arranges the processes of a network.

import assert from "node:assert/strict";
import { test } from "node:test";
import { MARGIN, pack, type Size } from "../webview/packing";

const square = { width: 100, height: 100 };
const squares = Array<Size>(4).fill(square);
const columns = (room: Size): number => new Set(pack([squares], room).places.map(({ x }) => x)).size;

void test("frames take the shape of the pane", () => {
  assert.deepEqual([{ width: 900, height: 200 }, square, { width: 200, height: 900 }].map(columns), [4, 2, 1]);
});

void test("short frames stack beside a tall one", () => {
  const { width, height } = pack([[{ width: 100, height: 200 + MARGIN }, square, square]], square);
  assert.deepEqual([width, height], [200 + 3 * MARGIN, 200 + 3 * MARGIN]);
});

void test("frames lie apart and inside the whole, the first at the top left and the legend below", () => {
  for (let count = 1; count < 30; count++) {
    const frames = Array.from({ length: count }, (_, n) => ({
      width: 50 + ((n * count * 37) % 300),
      height: 50 + ((n * n * 53) % 400),
    }));
    const { places, width, height } = pack([frames, [{ width: 80, height: 14 }]], { width: 500, height: 400 });
    assert.deepEqual([places[0]?.x, places[0]?.y], [MARGIN, MARGIN]);
    assert.equal(places.at(-1)?.y, height - 14 - MARGIN);
    for (const [index, a] of places.entries()) {
      assert.ok(a.x + a.width < width && a.y + a.height < height);
      for (const b of places.slice(0, index)) {
        assert.ok(a.x > b.x + b.width || b.x > a.x + a.width || a.y > b.y + b.height || b.y > a.y + a.height);
      }
    }
  }
});
