// A payoff may be large only in a narrow window of the state, which neither a few probes nor the paths would hit.
// Bounds on it over a range show where such a window could be, and those ranges are halved.

import type { Expr, Input } from "../../compiler/formula/expression.ts";
import { bounding, type Interval } from "../../compiler/formula/interval.ts";
import type { Numbers } from "../../compiler/formula/traverse.ts";

/** The size is wanted to within this factor. */
const CLOSE_ENOUGH = 2;
/** In operations, so that a formula whose bounds stay loose takes a few milliseconds at most. */
const MOST_WORK = 2e5;
/** No range is halved more often. A path falls in one so narrow about once in 1e8 times. */
const MOST_HALVINGS = 28;

type Point = number[];

/** The largest size that a formula is seen to have on the straight lines from `start` to each of `ends`. */
export function peakOf(
  formula: Expr,
  numbers: Numbers,
  inputs: Input[],
  start: Point,
  ends: Point[],
): number {
  const { over, work } = bounding(formula, numbers, ...inputs);
  /** Bounds that are not finite, as around a division by 0, tell nothing. */
  const boundBetween = (from: Point, to: Point) => {
    const ranges = from.map((x, i): Interval => [Math.min(x, to[i]), Math.max(x, to[i])]);
    const [, most] = over(...ranges);
    return most < Infinity ? most : 0;
  };

  let peak = Math.max(...ends.map((end) => boundBetween(end, end)));
  let workLeft = MOST_WORK;
  const pending = ends.map((to) => ({ from: start, to, halvings: 0 }));
  // The list grows while it is walked, so wide ranges come first.
  for (const { from, to, halvings } of pending) {
    workLeft -= work;
    if (workLeft < 0 || halvings > MOST_HALVINGS) break;
    if (boundBetween(from, to) <= CLOSE_ENOUGH * peak) continue;
    const middle = from.map((x, i) => (x + to[i]) / 2);
    peak = Math.max(peak, boundBetween(middle, middle));
    pending.push({ from, to: middle, halvings: halvings + 1 }, { from: middle, to, halvings: halvings + 1 });
  }
  return peak;
}
