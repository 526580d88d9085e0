// A span's jumps are drawn all at once, or one by one. All paths of a sample share them, so the levels stay coupled.

import {
  add,
  div,
  type Expr,
  exp,
  floor,
  ifLess,
  log,
  max,
  min,
  mul,
  neg,
  ONE,
  root,
  safeLog,
  sqrt,
  square,
  sub,
  TINY,
  ZERO,
} from "../compiler/formula/expression.ts";
import type { Iterations } from "../compiler/kernel.ts";
import type { ProgramBuilder, Tree } from "../compiler/program.ts";
import { SPAN_END, SPAN_START } from "../models/clock.ts";
import type { Jumps } from "../models/dynamics.ts";

const SITE = "jumps";
const SPAN_LENGTH = sub(SPAN_END, SPAN_START);
/** A count is this many deviations from its mean less than once in 1e10 times. */
const FAR = 7;
/** From here on, Stirling's series gives a factorial to 1e-9. */
const STIRLING = 10;
/** A count whose probability is below this ends the search. Only rounding can lead there. */
const NEGLIGIBLE_PROBABILITY = 1e-13;
/** A stretch that has ended takes steps of this length, as some schemes divide by it. */
const NO_TIME = 1e-14;

/** Where the search for a Poisson count begins: the count, its probability, and that of a greater one. */
function searchStart(mean: Expr): { count: Expr; probability: Expr; beyond: Expr } {
  const low = floor(sub(mean, mul(FAR, sqrt(mean))));
  const k = max(low, STIRLING);
  const series = div(sub(1 / 12, div(sub(1 / 360, div(1 / 1260, square(k))), square(k))), k);
  const logFactorial = add(mul(add(k, 0.5), log(k)), neg(k), 0.5 * Math.log(2 * Math.PI), series);
  const byStirling = exp(sub(sub(mul(k, safeLog(mean)), mean), logFactorial));
  const probability = ifLess(low, STIRLING, exp(neg(mean)), byStirling);
  return { count: ifLess(low, STIRLING, 0, k), probability, beyond: sub(1, probability) };
}

/**
 * Inverts the distribution from its upper tail, where a small uniform keeps its digits and so finds the rarest count.
 */
function poissonCount(builder: ProgramBuilder, mean: Expr, exponential: Expr): Expr {
  const { beyond, ...start } = searchStart(mean);
  return builder.repeat(
    { ...start, remainder: sub(beyond, exp(neg(exponential))) },
    ({ count, probability, remainder }) => {
      const next = add(count, ifLess(0, remainder, ONE, ZERO));
      const ofNext = div(mul(mean, probability), max(next, 1));
      const left = ifLess(0, remainder, sub(remainder, ofNext), 0);
      return {
        count: next,
        probability: ofNext,
        remainder: ifLess(ofNext, NEGLIGIBLE_PROBABILITY, ifLess(mean, next, 0, left), left),
      };
    },
  ).count;
}

/** Where only dates matter: the logarithm of the product of the span's jumps, which given their count is normal. */
export function jumpsOfSpan(
  builder: ProgramBuilder,
  { intensity, mean, volatility, movedDrift }: Jumps,
): Expr {
  const { normals, exponentials } = builder.draw(SITE, { normals: 1, exponentials: 1 });
  const count = poissonCount(builder, mul(intensity, SPAN_LENGTH), exponentials[0]);
  return add(sub(mul(mean, count), mul(movedDrift, SPAN_LENGTH)), mul(volatility, root(count), normals[0]));
}

/** The time between two jumps, or between a jump and a date. */
export interface Stretch {
  start: Expr;
  length: Expr;
  /** The logarithm of the jump's factor at its end; 0 for none. */
  logFactor: Expr;
}

/**
 * For a monitored path, whose grid has a point on each jump (Xia and Giles, 2012). `cross` steps from one to the next.
 */
export function fromJumpToJump<Position extends Tree>(
  builder: ProgramBuilder,
  { intensity, mean, volatility }: Jumps,
  from: Position,
  cross: (position: Position, stretch: Stretch) => Position,
): Position {
  return builder.repeat({ position: from, remainder: SPAN_LENGTH }, ({ position, remainder }) => {
    const { normals, exponentials } = builder.draw(SITE, { normals: 1, exponentials: 1 });
    // With an intensity of 0, no exponential is small enough to come before the date.
    const wait = mul(div(1, max(intensity, TINY)), max(exponentials[0], 1e-12));
    const stretch = {
      start: sub(SPAN_END, remainder),
      length: max(min(wait, remainder), NO_TIME),
      logFactor: ifLess(wait, remainder, add(mean, mul(volatility, normals[0])), 0),
    };
    return {
      position: cross(position, stretch),
      remainder: ifLess(wait, remainder, sub(remainder, wait), 0),
    };
  }).position;
}

/** The iterations in a span with `mean` jumps on average. Threads wait for the slowest, so `usual` is above that. */
export function jumpIterations(mean: number, followsJumps: boolean): Iterations["jump"] {
  const deviation = Math.sqrt(mean);
  const skipped = followsJumps || mean - FAR * deviation < STIRLING ? 0 : mean - FAR * deviation;
  return {
    usual: Number(followsJumps) + mean + 2 * deviation - skipped,
    most: FAR + mean + FAR * deviation - skipped,
  };
}
