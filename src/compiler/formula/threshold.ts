// Solves a condition for one input, by inverting its operations one at a time. The answer need not be the least one:
// whatever cannot be inverted, or could be decided by rounding, counts as never holding.

import {
  add,
  constantOf,
  div,
  type Expr,
  expr,
  type Input,
  ifLess,
  isZero,
  max,
  min,
  mul,
  neg,
  safeLog,
  sub,
  ZERO,
} from "./expression.ts";
import { dependenceOn } from "./traverse.ts";

/** Thresholds that no input of an ordinary size reaches, and that all pass. */
const [NEVER, ALWAYS] = [1e9, -1e9].map(expr);
/** Dividing by a smaller factor could overflow in single precision. */
const LEAST_FACTOR = 1e-20;
/** A formula that names a part many times could otherwise take exponentially long. */
const MOST_VISITS = 400;

function both(a: Expr, b: Expr): Expr {
  return a === NEVER || b === ALWAYS ? a : b === NEVER || a === ALWAYS ? b : max(a, b);
}

function either(a: Expr, b: Expr): Expr {
  return a === ALWAYS || b === NEVER ? a : b === ALWAYS || a === NEVER ? b : min(a, b);
}

/** Decided here where it can be, so that NEVER and ALWAYS stay themselves. */
function choice(a: Expr | number, b: Expr, then: Expr, otherwise: Expr): Expr {
  const holds = constantOf(ifLess(a, b, 1, 0));
  if (holds !== undefined || then === otherwise) return holds ? then : otherwise;
  return ifLess(a, b, then, otherwise);
}

/**
 * For a part that does not depend on the input. Inverting operations has rounded the level, so the formula itself
 * might compare the two otherwise. Only whole numbers, such as the 0 and 1 of a condition, are beyond doubt.
 */
function isSurelyBeyond(node: Expr, level: Expr, above: boolean): boolean {
  const [own, other] = [node, level].map((each) => constantOf(each) ?? NaN);
  return Number.isInteger(own) && Number.isInteger(other) && (above ? own > other : own < other);
}

/** A formula of the other inputs, such that `formula` is above 0 wherever `varied` is above it. */
export function thresholdOf(formula: Expr, varied: Input): Expr | undefined {
  const varies = dependenceOn(varied);
  let visits = 0;
  /** False while no branch has reached the input, as for a condition that holds when it is low. */
  let isReached = false;

  /** A value of the input past which the node stays above the level, or with `above` false, below it. */
  function beyond(node: Expr, level: Expr, above: boolean): Expr {
    if (!varies(node)) return isSurelyBeyond(node, level, above) ? ALWAYS : NEVER;
    if (visits++ > MOST_VISITS) return NEVER;
    if (!("args" in node)) {
      isReached ||= above;
      return above ? level : NEVER;
    }
    const [a, b = ZERO, then, otherwise] = node.args;
    const [varying, other] = varies(a) ? [a, b] : [b, a];
    const atSameLevel = (part: Expr) => beyond(part, level, above);
    switch (node.op) {
      case "guard":
        return atSameLevel(a);
      case "abs":
        return above ? either(atSameLevel(a), beyond(a, neg(level), false)) : NEVER;
      case "neg":
        return beyond(a, neg(level), !above);
      case "exp":
        return both(beyond(a, safeLog(level), above), above ? ALWAYS : choice(0, level, ALWAYS, NEVER));
      case "min":
        return (above ? both : either)(atSameLevel(a), atSameLevel(b));
      case "max":
      case "positive":
        return (above ? either : both)(atSameLevel(a), atSameLevel(b));
      case "ifLess": {
        const margin = sub(b, a);
        if (!varies(margin)) return choice(a, b, atSameLevel(then), atSameLevel(otherwise));
        const [holds, fails] = [true, false].map((side) => beyond(margin, ZERO, side));
        return either(both(holds, atSameLevel(then)), both(fails, atSameLevel(otherwise)));
      }
    }
    // `and` is a product of two conditions, which is positive where both are.
    if (varies(other))
      return node.op === "mul" && above && isZero(level) ? both(atSameLevel(a), atSameLevel(b)) : NEVER;
    switch (node.op) {
      case "add":
        return beyond(varying, sub(level, other), above);
      case "sub":
        return varying === a ? beyond(a, add(level, b), above) : beyond(b, sub(a, level), !above);
      case "mul":
        return choice(LEAST_FACTOR, other, beyond(varying, mul(div(1, other), level), above), NEVER);
      case "div":
        return varying === a ? choice(LEAST_FACTOR, b, beyond(a, mul(b, level), above), NEVER) : NEVER;
      default:
        return NEVER;
    }
  }

  const threshold = beyond(formula, ZERO, true);
  return isReached && threshold !== NEVER ? threshold : undefined;
}
