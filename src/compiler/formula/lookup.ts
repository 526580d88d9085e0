import { add, type Expr, entry, ifLess, ZERO } from "./expression.ts";

/** Above any number that a job may hold. */
const BEYOND = 1e30;

/** A table for `placeIn`: the knots, which rise, filled up to `size`. */
export function searchable(knots: number[], size: number): Float64Array {
  const table = new Float64Array(size).fill(BEYOND);
  table.set(knots);
  return table;
}

/**
 * The index of the last knot that is not above `x`, or 0. `size` is a power of two, and is the limit rather than
 * the number of knots, so that one kernel serves tables of any length.
 */
export function placeIn(table: string, size: number, x: Expr): Expr {
  let index = ZERO;
  for (let stride = size / 2; stride >= 1; stride /= 2) {
    const further = add(index, stride);
    index = ifLess(x, entry(table, further), index, further);
  }
  return index;
}
