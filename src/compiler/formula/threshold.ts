// Solves a condition for one input, by undoing its operations one at a time. The answer need not be the least one:
// whatever cannot be undone, or could be decided by rounding, counts as never holding.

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
import { dependence } from "./traverse.ts";

/** Thresholds that no input of an ordinary size reaches, and that all pass. */
const [NEVER, ALWAYS] = [1e9, -1e9].map(expr);
/** A smaller factor is not divided by. */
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
 * For a part that does not move. Undoing operations has rounded the level, so the formula itself might compare the
 * two otherwise. Only whole numbers, such as the 0 and 1 of a condition, are beyond doubt.
 */
function isSurelyBeyond(node: Expr, level: Expr, above: boolean): boolean {
  const [own, other] = [node, level].map((each) => constantOf(each) ?? NaN);
  return Number.isInteger(own) && Number.isInteger(other) && (above ? own > other : own < other);
}

/** A formula of the other inputs, such that `formula` is above 0 wherever `varied` is above it. */
export function thresholdOf(formula: Expr, varied: Input): Expr | undefined {
  const moves = dependence(new Set([varied.name]));
  let visits = 0;
  /** False while no way has led down to the input, as for a condition that holds when it is low. */
  let isReached = false;

  /** From where on the node stays above the level, or else below it. */
  function beyond(node: Expr, level: Expr, above: boolean): Expr {
    if (!moves(node)) return isSurelyBeyond(node, level, above) ? ALWAYS : NEVER;
    if (visits++ > MOST_VISITS) return NEVER;
    if (!("args" in node)) {
      isReached ||= above;
      return above ? level : NEVER;
    }
    const [a, b = ZERO, then, otherwise] = node.args;
    const [moving, other] = moves(a) ? [a, b] : [b, a];
    const alike = (part: Expr) => beyond(part, level, above);
    switch (node.op) {
      case "guard":
        return alike(a);
      case "abs":
        return above ? either(alike(a), beyond(a, neg(level), false)) : NEVER;
      case "neg":
        return beyond(a, neg(level), !above);
      case "exp":
        return both(beyond(a, safeLog(level), above), above ? ALWAYS : choice(0, level, ALWAYS, NEVER));
      case "min":
        return (above ? both : either)(alike(a), alike(b));
      case "max":
      case "positive":
        return (above ? either : both)(alike(a), alike(b));
      case "ifLess": {
        const lead = sub(b, a);
        if (!moves(lead)) return choice(a, b, alike(then), alike(otherwise));
        const [holds, fails] = [true, false].map((side) => beyond(lead, ZERO, side));
        return either(both(holds, alike(then)), both(fails, alike(otherwise)));
      }
    }
    // Such a product is what `and` makes.
    if (moves(other)) return node.op === "mul" && above && isZero(level) ? both(alike(a), alike(b)) : NEVER;
    switch (node.op) {
      case "add":
        return beyond(moving, sub(level, other), above);
      case "sub":
        return moving === a ? beyond(a, add(level, b), above) : beyond(b, sub(a, level), !above);
      case "mul":
        return choice(LEAST_FACTOR, other, beyond(moving, mul(div(1, other), level), above), NEVER);
      case "div":
        return moving === a ? choice(LEAST_FACTOR, b, beyond(a, mul(b, level), above), NEVER) : NEVER;
      default:
        return NEVER;
    }
  }

  const threshold = beyond(formula, ZERO, true);
  return isReached && threshold !== NEVER ? threshold : undefined;
}
