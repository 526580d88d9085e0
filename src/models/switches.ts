// A user's formula may switch with the time, as (t > 0.3) does. Each such time becomes a point of the grid
// (switch-search.ts finds them). A condition on the time alone is then constant over a span, and the host decides
// it: no float is compared with t.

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
import { bind, dependenceOn, fold, substitution } from "../compiler/formula/traverse.ts";
import { SAME_DATE } from "../market/dates.ts";
import { SPAN_DATE, SPAN_MIDDLE, TIME } from "./clock.ts";

/** Tells whether a formula depends on the path. */
export type PathDependence = (node: Expr) => boolean;

/** A formula that may switch, and the key where it is written. */
export interface WrittenFormula {
  formula: Expr;
  field: string;
}

/** Some ten last digits of an f32, as a share of the time. */
const JUST_INSIDE = 1e-6;
/** As a share of the terms of a sum. A root near 0 is so steep that it would otherwise tie with anything. */
const WIDEST_TIE = 1e-5;
/** The time, moved off the ends of its span. */
const TIME_JUST_INSIDE = mul(TIME, ifLess(TIME, SPAN_MIDDLE, 1 + JUST_INSIDE, 1 - JUST_INSIDE));

const atTime = (time: Expr) => substitution(bind([TIME], [time]));

/** What changes sign where a node switches or bends. */
export function signedDistanceOf(node: Expr): Expr | undefined {
  if (node.op === "abs" || node.op === "positive") return node.args[0];
  return node.op === "ifLess" || node.op === "min" || node.op === "max"
    ? sub(node.args[1], node.args[0])
    : undefined;
}

/** Replaces the two sides of each comparison that has the time in it by what `decide` makes of them. */
function deciding(decide: (a: Expr, b: Expr) => [Expr, Expr]): (formula: Expr) => Expr {
  const inTime = dependenceOn(TIME);
  const justInside = atTime(TIME_JUST_INSIDE);
  const hasSwitch = fold<boolean>((node, args) => {
    const distance = signedDistanceOf(node);
    return args.includes(true) || (distance !== undefined && inTime(distance));
  });
  return fold<Expr>((node, args) => {
    if (!("args" in node) || !inTime(node)) return node;
    const [a, b, then, otherwise] = args;
    if (node.op === "ifLess" && (inTime(a) || inTime(b))) return ifLess(...decide(a, b), then, otherwise);
    // A ratio such as abs(t - 1) / (t - 1) has no value at its switch, which is now a point of the grid.
    const mayHaveNoValue = node.op === "div" && inTime(b) && hasSwitch(node);
    return withArguments(node, mayHaveNoValue ? args.map(justInside) : args);
  });
}

/** A formula as it holds inside a span. */
export function betweenDates(dependsOnPath: PathDependence): (formula: Expr) => Expr {
  const [inMiddle, justInside] = [SPAN_MIDDLE, TIME_JUST_INSIDE].map(atTime);
  return deciding((a, b) => {
    const place = dependsOnPath(a) || dependsOnPath(b) ? justInside : inMiddle;
    return [place(a), place(b)];
  });
}

/**
 * The host cannot decide a comparison that has the state in it, so the kernel must not leave it to rounding. A sum
 * counts as 0 if a change in the time's last digits would make it so: S * t - S * 0.3 does at 0.3, whatever S is.
 */
function withTies(atDate: (formula: Expr) => Expr): (distance: Expr) => Expr {
  const slack = derivative(bind([TIME], [mul(JUST_INSIDE, TIME)]));
  return fold<Expr>((node, args) => {
    // A comparison inside this one has had its turn.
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
  return deciding((a, b) => {
    if (dependsOnPath(a) || dependsOnPath(b)) return [ZERO, tied(sub(b, a))];
    const [distance, before, after] = around.map((at) => at(sub(b, a)));
    const tolerance = max(abs(sub(before, distance)), abs(sub(after, distance)));
    return [ifLess(max(before, after), 0, 0, tolerance), distance];
  });
}
