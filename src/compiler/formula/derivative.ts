import {
  add,
  cos,
  div,
  type Expr,
  exp,
  ifLess,
  isZero,
  max,
  min,
  mul,
  neg,
  operate,
  sin,
  square,
  sub,
  ZERO,
} from "./expression.ts";
import type { OperationName } from "./operations.ts";
import { type Bindings, fold } from "./traverse.ts";

type Rule = (args: readonly Expr[], tangents: Expr[], value: Expr) => Expr;

const RULES: Record<OperationName, Rule> = {
  add: (_, [da, db]) => add(da, db),
  sub: (_, [da, db]) => sub(da, db),
  mul: ([a, b], [da, db]) => add(mul(da, b), mul(a, db)),
  div: ([, b], [da, db], value) => div(sub(da, mul(value, db)), b),
  neg: (_, [da]) => neg(da),
  abs: ([a], [da]) => ifLess(a, 0, neg(da), da),
  min: ([a, b], [da, db]) => ifLess(b, a, db, da),
  max: ([a, b], [da, db]) => ifLess(a, b, db, da),
  positive: ([a], [da]) => ifLess(0, a, da, 0),
  floor: () => ZERO,
  // At 0 the slope is taken from the left, where a truncated root is flat.
  sqrt: (_, [da], value) => ifLess(0, value, div(mul(0.5, da), value), 0),
  exp: (_, [da], value) => mul(value, da),
  log: ([a], [da]) => div(da, a),
  sin: ([a], [da]) => mul(cos(a), da),
  cos: ([a], [da]) => neg(mul(sin(a), da)),
  tanh: (_, [da], value) => mul(sub(1, square(value)), da),
  cdf: ([a], [da]) => mul(1 / Math.sqrt(2 * Math.PI), exp(mul(-0.5, square(a))), da),
  quantile: (_, [da], value) => mul(Math.sqrt(2 * Math.PI), exp(mul(0.5, square(value))), da),
  pick: ([index], [, ...choices]) => operate("pick", index, ...choices),
  ifLess: ([a, b], [, , then, otherwise]) => ifLess(a, b, then, otherwise),
  guard: (_, [tangent]) => tangent,
};

/** A step so short that it changes the sign of nothing but 0, and long enough for single precision to hold. */
const INSTANT = 1e-24;

/** Exactly on a kink, these take the branch that the direction leads into. */
const ONE_SIDED_RULES: typeof RULES = {
  ...RULES,
  abs: ([a], [da]) => ifLess(a, mul(-INSTANT, da), neg(da), da),
  positive: ([a], [da]) => ifLess(mul(-INSTANT, da), a, da, 0),
  // These compare exactly, as a floor such as TINY is nearer to 0 than that step.
  min: ([a, b], [da, db]) => ifLess(a, b, da, ifLess(b, a, db, min(da, db))),
  max: ([a, b], [da, db]) => ifLess(a, b, db, ifLess(b, a, da, max(da, db))),
};

/**
 * As `derivative`, but from the right where a formula sits exactly on a kink. So kinks that cancel give the true
 * slope, and a number at the foot of its range, such as a volatility of 0, gets the slope of a rise.
 */
export function rightDerivative(direction: Bindings): (node: Expr) => Expr {
  return derivative(direction, ONE_SIDED_RULES);
}

/** The derivative in the direction that moves each named input at its given speed, and no other. */
export function derivative(direction: Bindings, rules = RULES): (node: Expr) => Expr {
  return fold<Expr>((node, tangents) => {
    if (node.op === "input") return direction.get(node.name) ?? ZERO;
    if (node.op === "constant" || "table" in node || tangents.every(isZero)) return ZERO;
    return rules[node.op](node.args, tangents, node);
  });
}
