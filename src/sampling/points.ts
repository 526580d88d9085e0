// Which point a sample gets. Group g belongs to replicate g mod 32, so every range of samples serves all
// replicates alike, and a thread of a workgroup stays with one. Each replicate scrambles the points in its own way.
//
// A replicate's k-th group has the points from lanes × (k mod 2 + 2 × gray(k div 2)) on. With Gray's code, the next
// group of a thread, k + 2, differs in one bit; and the first 2^m groups still hold the first points.

import { DIRECTIONS, INDEX_BITS } from "./directions.ts";

const MOST_LANE_BITS = 2;
export const REPLICATES = 32;
/** After this many groups the points run out, and begin again under new scrambles. */
export const GROUPS_PER_SEQUENCE = REPLICATES * 2 ** (INDEX_BITS - MOST_LANE_BITS);

/** The direction numbers that tell groups apart: by bit, and then by dimension. */
export function directionTable(dimensions: number, lanes: number): Float64Array {
  return Float64Array.from(
    { length: (INDEX_BITS - MOST_LANE_BITS) * dimensions },
    (_, i) => DIRECTIONS[i % dimensions][Math.floor(i / dimensions) + Math.log2(lanes)],
  );
}
