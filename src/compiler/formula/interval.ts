// Interval arithmetic: bounds on a formula while some inputs run over ranges. They may be too wide, never too narrow.

import { type Expr, type Input, labelOf } from "./expression.ts";
import { OPERATIONS, type OperationName } from "./operations.ts";
import { dependenceOn, evaluation, fold, type Numbers, tableOf } from "./traverse.ts";

export type Interval = readonly [least: number, most: number];

const ANYTHING: Interval = [-Infinity, Infinity];

export function hull(a: number, b = a, c = a, d = a): Interval {
  const least = Math.min(a, b, c, d);
  return Number.isNaN(least) ? ANYTHING : [least, Math.max(a, b, c, d)];
}

function sine(from: number, to: number): Interval {
  const passes = (phase: number) =>
    Math.floor((to - phase) / (2 * Math.PI)) > Math.floor((from - phase) / (2 * Math.PI));
  const ends = hull(Math.sin(from), Math.sin(to));
  return [passes(-Math.PI / 2) ? -1 : ends[0], passes(Math.PI / 2) ? 1 : ends[1]];
}

function magnitude(a: Interval): Interval {
  return a[0] >= 0 ? a : [Math.max(-a[1], 0), Math.max(-a[0], a[1])];
}

/** For an operation that is monotonic in each argument. */
function atCorners(op: OperationName, a: Interval, b?: Interval): Interval {
  const at: (...args: number[]) => number = OPERATIONS[op].evaluate;
  if (!b) return hull(at(a[0]), at(a[1]));
  return hull(at(a[0], b[0]), at(a[0], b[1]), at(a[1], b[0]), at(a[1], b[1]));
}

/**
 * An operation that only passes an argument on returns that very interval. So one interval is one quantity, and
 * min(t, 1) - t is seen to be 0 before the time 1, where bounds alone would never show it.
 */
export function boundsOf(
  op: OperationName,
  a: Interval,
  b: Interval,
  then: Interval,
  otherwise: Interval,
): Interval {
  switch (op) {
    case "abs":
      return magnitude(a);
    case "sin":
      return sine(a[0], a[1]);
    case "cos":
      return sine(a[0] + Math.PI / 2, a[1] + Math.PI / 2);
    case "guard":
      return a;
    case "positive":
      return a[0] >= 0 ? a : [0, Math.max(a[1], 0)];
    case "min":
      return a[1] <= b[0] ? a : b[1] <= a[0] ? b : atCorners(op, a, b);
    case "max":
      return a[0] >= b[1] ? a : b[0] >= a[1] ? b : atCorners(op, a, b);
    case "sub":
      return a === b ? [0, 0] : hull(a[0] - b[1], a[1] - b[0]);
    case "mul":
      return a === b ? atCorners(op, magnitude(a), magnitude(a)) : atCorners(op, a, b);
    case "div":
      return b[0] <= 0 && b[1] >= 0 ? ANYTHING : atCorners(op, a, b);
    case "ifLess":
      if (a === b || a[0] >= b[1]) return otherwise;
      return a[1] < b[0] ? then : hull(then[0], then[1], otherwise[0], otherwise[1]);
    default:
      return op === "pick" ? ANYTHING : atCorners(op, a, b);
  }
}

export interface Bounding {
  /** Takes a range for each varied input. */
  over(...ranges: Interval[]): Interval;
  /** The operations that this takes. */
  work: number;
}

/** A search asks for many ranges, so the formula is laid out once as a list of steps, each with its bounds. */
export function bounding(formula: Expr, numbers: Numbers, ...varied: Input[]): Bounding {
  const [varies, evaluate] = [dependenceOn(...varied), evaluation(numbers)];
  const bounds = varied.map(() => ANYTHING);
  const steps: (() => void)[] = [];
  const indices = new Map(varied.map((each, index) => [labelOf(each), index]));

  function stepOf(node: Extract<Expr, { args: unknown }>, [a, b, c, d]: number[]): () => Interval {
    if (node.op !== "entry") return () => boundsOf(node.op, bounds[a], bounds[b], bounds[c], bounds[d]);
    const table = tableOf(numbers, node.table);
    return () => (bounds[a][0] === bounds[a][1] ? hull(table[bounds[a][0]]) : ANYTHING);
  }

  const result = fold<number>((node, args) => {
    const key = labelOf(node) + args;
    const index = indices.get(key) ?? bounds.length;
    if (index < bounds.length) return index;
    indices.set(key, index);
    bounds.push(varies(node) ? ANYTHING : hull(evaluate(node)));
    if (varies(node) && "args" in node) {
      const step = stepOf(node, args);
      steps.push(() => {
        const found = step();
        // Two quantities of which nothing is known are not the same one.
        bounds[index] = found === ANYTHING ? [...found] : found;
      });
    }
    return index;
  })(formula);

  return {
    over(...ranges) {
      Object.assign(bounds, ranges);
      for (const step of steps) step();
      return bounds[result];
    },
    work: steps.length,
  };
}
