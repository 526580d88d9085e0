// A user's formula may switch with the time, as (t > 0.3) does. Each such time becomes a point of the grid
// (analysis/switch-search.ts finds them). A condition on the time alone is then constant over a span, and the host
// decides it: no single-precision number is compared with t.

import { derivative } from "../compiler/formula/derivative.ts";
import {
  abs,
  add,
  type Expr,
  ifLess,
  max,
  min,
  mul,
  sub,
  withArguments,
  ZERO,
} from "../compiler/formula/expression.ts";
import { bind, dependenceOn, fold, someNode, substitution } from "../compiler/formula/traverse.ts";
import { SAME_DATE } from "../market/dates.ts";
import { SPAN_DATE, SPAN_MIDDLE, TIME } from "./clock.ts";

/** Tells whether a formula depends on the path. */
export type PathDependence = (node: Expr) => boolean;

/** A formula that may switch, and the key where it is written. */
export interface WrittenFormula {
  formula: Expr;
  field: string;
}

/** A relative shift of the time by about ten units in the last place of an f32. */
const JUST_INSIDE = 1e-6;
/**
 * A sum is taken for 0 only below this share of its terms. A root near 0 is so steep that any sum might be otherwise.
 */
const WIDEST_TIE = 1e-5;
/** The time, moved off the ends of its span. */
const TIME_JUST_INSIDE = mul(TIME, ifLess(TIME, SPAN_MIDDLE, 1 + JUST_INSIDE, 1 - JUST_INSIDE));

const atTime = (time: Expr) => substitution(bind([TIME], [time]));

/** A formula that changes sign where the node switches or has a kink; undefined for a smooth node. */
export function signedDistanceOf(node: Expr): Expr | undefined {
  if (node.op === "abs" || node.op === "positive") return node.args[0];
  return node.op === "ifLess" || node.op === "min" || node.op === "max"
    ? sub(node.args[1], node.args[0])
    : undefined;
}

/** Replaces the two sides of each comparison that has the time in it. */
function withSidesReplaced(replace: (a: Expr, b: Expr) => [Expr, Expr]): (formula: Expr) => Expr {
  const inTime = dependenceOn(TIME);
  const justInside = atTime(TIME_JUST_INSIDE);
  const hasSwitch = someNode((node) => {
    const distance = signedDistanceOf(node);
    return distance !== undefined && inTime(distance);
  });
  return fold<Expr>((node, args) => {
    if (!("args" in node) || !inTime(node)) return node;
    const [a, b, then, otherwise] = args;
    if (node.op === "ifLess" && (inTime(a) || inTime(b))) return ifLess(...replace(a, b), then, otherwise);
    // A ratio such as abs(t - 1) / (t - 1) has no value at its switch, which is now a point of the grid.
    const mayHaveNoValue = node.op === "div" && inTime(b) && hasSwitch(node);
    return withArguments(node, mayHaveNoValue ? args.map(justInside) : args);
  });
}

/** A formula as it holds inside a span. */
export function betweenDates(dependsOnPath: PathDependence): (formula: Expr) => Expr {
  const [inMiddle, justInside] = [SPAN_MIDDLE, TIME_JUST_INSIDE].map(atTime);
  return withSidesReplaced((a, b) => {
    const inSpan = dependsOnPath(a) || dependsOnPath(b) ? justInside : inMiddle;
    return [inSpan(a), inSpan(b)];
  });
}

/**
 * The host cannot decide a comparison that has the state in it, so the kernel must not leave it to rounding. A sum
 * counts as 0 if a change in the time's last digits would make it so: S * t - S * 0.3 does at 0.3, whatever S is.
 */
function withTies(atDate: (formula: Expr) => Expr): (distance: Expr) => Expr {
  const slack = derivative(bind([TIME], [mul(JUST_INSIDE, TIME)]));
  return fold<Expr>((node, args) => {
    // A comparison inside this one has been dealt with already.
    if (!("args" in node) || node.op === "ifLess") return node;
    const value = withArguments(node, args);
    if (node.op !== "add" && node.op !== "sub") return value;
    // Theta moves the time and not the date, and must not break a tie.
    const gap = min(abs(value), abs(atDate(value)));
    const ifCancelled = ifLess(gap, mul(WIDEST_TIE, add(...args.map(abs))), 0, value);
    return ifLess(gap, abs(slack(value)), ifCancelled, value);
  });
}

/**
 * A formula as it holds at `date`. Sides that meet within SAME_DATE of it count as equal. But a condition that
 * holds at the date and on neither side, as abs(t - 1) < 1e-12 does, was written to pick that date out.
 */
export function onDates(dependsOnPath: PathDependence, date: Expr = SPAN_DATE): (formula: Expr) => Expr {
  const around = [0, -SAME_DATE, SAME_DATE].map((shift) => atTime(add(date, shift)));
  const tied = withTies(around[0]);
  return withSidesReplaced((a, b) => {
    if (dependsOnPath(a) || dependsOnPath(b)) return [ZERO, tied(sub(b, a))];
    const [distance, before, after] = around.map((at) => at(sub(b, a)));
    const tolerance = max(abs(sub(before, distance)), abs(sub(after, distance)));
    return [ifLess(max(before, after), 0, 0, tolerance), distance];
  });
}
