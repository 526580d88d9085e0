import { add, type Expr, entry, ifLess, ZERO } from "./expression.ts";
import { BLOWN_UP } from "./operations.ts";

/** A table for `knotIndex`: the knots, which rise, padded to `size` with a number above them all. */
export function searchable(knots: number[], size: number): Float64Array {
  const table = new Float64Array(size).fill(BLOWN_UP);
  table.set(knots);
  return table;
}

/**
 * The index of the last knot that is not above `x`, or 0, by binary search. `size` is a power of two, and is the limit
 * rather than the number of knots, so that one kernel serves tables of any length. The knots begin at the entry `first`.
 */
export function knotIndex(table: string, size: number, x: Expr, first = ZERO): Expr {
  let index = ZERO;
  for (let stride = size / 2; stride >= 1; stride /= 2) {
    const further = add(index, stride);
    index = ifLess(x, entry(table, add(first, further)), index, further);
  }
  return index;
}
