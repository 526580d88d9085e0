// No few paths would hit a narrow window or a run of gains. So one path is relaxed by interval arithmetic: each of its
// comparisons may go either way, each option may end in or out of the money, and each distance may vanish.

import type { Expr } from "../../compiler/formula/expression.ts";
import { boundsOf, hull, type Interval } from "../../compiler/formula/interval.ts";
import { applyOperation } from "../../compiler/formula/operations.ts";
import { isFlag } from "../../compiler/formula/parse.ts";
import { fold, type Numbers, numberOf, tableOf } from "../../compiler/formula/traverse.ts";

export interface Relaxed {
  onPath: number;
  range: Interval;
  /** Over all paths within reach. It tells what can happen at all, but is far too wide to size a payment by. */
  possible: Interval;
  /** True if it moves with the market itself, and not only through comparisons as a count of gains does. */
  isContinuous: boolean;
}

/**
 * Whether a comparison goes the other way than on the path, or undefined if it may go either. `margin` is the
 * distance between its sides, which tells one comparison that is written twice from two different ones.
 */
export type Reversal = (comparison: Expr, margin: number) => boolean | undefined;

export function fixed(value: number): Relaxed {
  const point = hull(value);
  return { onPath: value, range: point, possible: point, isContinuous: false };
}

/** An option that is out of the money is taken to end as far in, as long as that is possible. A floor or a cap is such an option. */
function reflected(op: "min" | "max", [a, b]: Relaxed[], { range, possible }: Relaxed): Interval {
  const passedOver = a.onPath < b.onPath === (op === "max") ? a : b;
  const mayCross = a.possible[0] < b.possible[1] && b.possible[0] < a.possible[1];
  const gap = passedOver.isContinuous || mayCross ? Math.abs(a.onPath - b.onPath) : 0;
  return op === "max"
    ? [range[0], Math.min(range[1] + gap, possible[1])]
    : [Math.max(range[0] - gap, possible[0]), range[1]];
}

/** The range of an operation on the market's own moves. `plain` is what its arguments' ranges give. */
function widened(node: Expr, args: Relaxed[], plain: Relaxed, reversal: Reversal): Interval {
  const { op } = node;
  const { onPath, range, possible } = plain;
  if (op === "positive") return [possible[0], reflected("max", [args[0], fixed(0)], plain)[1]];
  if (op === "min" || op === "max") return reflected(op, args, plain);
  if (op === "abs" || (op === "mul" && args[0] === args[1])) return [possible[0], range[1]];
  if (!isFlag(node) || possible[0] === possible[1]) return range;
  const isReversed = reversal(node, Math.abs(args[0].onPath - args[1].onPath));
  return isReversed === undefined ? possible : hull(isReversed ? 1 - onPath : onPath);
}

/** Evaluates formulas, with the inputs that depend on the path in `known`. */
export function relaxation(
  known: Map<string, Relaxed>,
  numbers: Numbers,
  reversal: Reversal,
): (formula: Expr) => Relaxed {
  return fold<Relaxed>((node, args) => {
    if (node.op === "constant") return fixed(node.value);
    if (node.op === "input") return known.get(node.name) ?? fixed(numberOf(numbers, node.name));
    if (node.op === "entry") return fixed(tableOf(numbers, node.table)[args[0].onPath]);
    const [a, b, then, otherwise] = args;
    if (node.op === "guard") return a;
    const over = (kind: "range" | "possible") =>
      boundsOf(node.op, a[kind], b?.[kind], then?.[kind], otherwise?.[kind]);
    const onPath = applyOperation(
      node.op,
      args.map((arg) => arg.onPath),
    );
    // A choice is made by its first two arguments, and passes on one of the others.
    const isContinuous = (node.op === "ifLess" ? [then, otherwise] : args).some((arg) => arg.isContinuous);
    const result = { onPath, range: over("range"), possible: over("possible"), isContinuous };
    if (a.isContinuous || b?.isContinuous) result.range = widened(node, args, result, reversal);
    return result;
  });
}
