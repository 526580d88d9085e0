import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { expr } from "../../src/compiler/formula/expression.ts";
import { join, straight } from "../../src/simulate/increments.ts";

const areasOf = (increments) =>
  join(increments.map((dW) => straight(dW.map(expr), true))).areas.map(({ value }) => value);

test("a path once round the unit square has the Lévy area 2", () => {
  expect(
    areasOf([
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ]),
  ).toEqual([2]);
});

// The streamed kernels rely on this, and never reverse the increments to get the antithetic path's areas.
test.each([2, 4, 16])(
  "reversing %d increments negates their areas (Giles and Szpruch, Lemma 3)",
  (length) => {
    const random = seedrandom(`areas ${length}`);
    const increments = Array.from({ length }, () => Array.from({ length: 3 }, () => random() - 0.5));
    const [forward, reversed] = [increments, increments.toReversed()].map(areasOf);
    expect(forward).toHaveLength(3);
    for (const [pair, area] of forward.entries()) expect(reversed[pair] / area).toBeCloseTo(-1, 9);
  },
);
