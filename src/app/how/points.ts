// Points in the unit square, from the generators that the CPU back end prices with.

import { philox, WORDS } from "../../backends/cpu/random.ts";
import { movePoint, scrambled, scrambleSeeds } from "../../backends/cpu/sobol.ts";
import { directionTable } from "../../sampling/points.ts";

type Point = [x: number, y: number];

/** The square is cut into SIDE × SIDE cells, and there are as many points. */
export const SIDE = 16;

const fractionOf = (word: number) => (word >>> 0) / 2 ** 32;

export function randomPoints(seed: number): Point[] {
  return Array.from({ length: SIDE ** 2 }, (_, index) => {
    philox(index, 0, 0, 0, seed, 0);
    return [fractionOf(WORDS[0]), fractionOf(WORDS[1])];
  });
}

export function sobolPoints(seed: number): Point[] {
  const [seeds] = scrambleSeeds(0, 2, 0, seed, 0);
  return Array.from({ length: SIDE ** 2 }, (_, index) => {
    const point = new Int32Array(2);
    movePoint(point, index, directionTable(2, 1), 0);
    const along = (axis: number) => fractionOf(scrambled(point[axis], seeds[2 * axis], seeds[2 * axis + 1]));
    return [along(0), along(1)];
  });
}

export function emptyCells(points: Point[]): number {
  return SIDE ** 2 - new Set(points.map((point) => point.map((x) => Math.floor(SIDE * x)).join())).size;
}
