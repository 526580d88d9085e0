// What rounding can do to a job's value, whatever the precision.

import { derivative } from "../compiler/formula/derivative.ts";
import { add, constantOf, type Expr } from "../compiler/formula/expression.ts";
import { bind, someNode } from "../compiler/formula/traverse.ts";
import { leadingAsset } from "../models/dynamics.ts";
import { probeStart } from "../models/probe.ts";
import { type Action, dependenceOnPath } from "../products/contract.ts";
import { isSum } from "../products/totals.ts";
import type { Facts } from "./facts.ts";
import type { Problem } from "./problem.ts";
import { sketchOf } from "./sketch.ts";

export interface Exposure {
  /** The size of the numbers that the payoff is computed from, such as the spot. */
  magnitude: number;
  /** True if rounding cannot turn a payment into none, so that paths which pay nothing have no such error. */
  affectsPayersOnly: boolean;
  /**
   * The relative error that does not average out, on a path of so many steps that are each rounded by up to `roundoff`.
   */
  drift(steps: number, roundoff: number): number;
}

/** Slopes are taken this share of an input's size to either side of the start, where a payoff often has a kink. */
const SLOPE_OFFSET = 0.01;
/** On average, rounding moves a number by this share of the most that it can. */
const MEAN_ROUNDING = 0.25;
/** A step of fewer roundings than this loses much of its size. */
const STALLING_ROUNDINGS = 8;

/** A built-in payoff's unit. Of a user's, the most that it changes by for a relative change of what it depends on. */
export function magnitudeOf(problem: Problem): number {
  if (problem.payoff.size) return problem.payoff.size.unit;
  const { payments, reaches, probe } = sketchOf(problem);
  const slopes = reaches.map(({ input, size }) => derivative(bind([input], [size]))(add(...payments)));
  const sizes = [-SLOPE_OFFSET, SLOPE_OFFSET].flatMap((share) =>
    slopes.map(probe(({ size }) => share * size)),
  );
  return Math.max(0, ...sizes.map(Math.abs).filter(Number.isFinite));
}

/** How often one fixed amount may be added to a total, and so be rounded the same way. Whole numbers add exactly. */
function equalAdditions({ model, payoff: { contract, schedules = [], size } }: Problem): number {
  if (size) return 0;
  const dependsOnPath = dependenceOnPath(contract, model.dynamics.states);
  const isEqual = (amount: Expr) => !dependsOnPath(amount) && !Number.isInteger(constantOf(amount));
  const addsEqualTo = (total: Expr) =>
    someNode((node) => "args" in node && isSum(node) && node.args.includes(total) && node.args.some(isEqual));
  const addsEqual = (action: Action) =>
    action.kind === "set"
      ? addsEqualTo(action.variable)(action.value)
      : action.kind === "pay" && !dependsOnPath(action.value);
  const events = contract.events.filter(({ actions }) => actions.some(addsEqual)).map(({ name }) => name);
  const counts = schedules.filter(({ name }) => events.includes(name)).map(({ dates }) => dates.length);
  return Math.max(0, ...counts);
}

/** A state with no noise stands still once its steps fall below its last digit, and finer grids then agree on that. */
function stallingOf({ model, maturity }: Problem): Exposure["drift"] {
  const start = probeStart(model);
  const { states, drift, diffusion } = model.dynamics;
  // How far each state moves by the maturity, over its size.
  const motions = states.flatMap((state, i) => {
    const size = Math.abs(start(state));
    const noise = Math.hypot(...diffusion[i].map(start)) * Math.sqrt(maturity);
    return size > 0 ? { trend: (Math.abs(start(drift[i])) * maturity) / size, noise: noise / size } : [];
  });
  return (steps, roundoff) => {
    const stalled = motions.filter(
      ({ trend, noise }) => Math.max(trend / steps, noise / Math.sqrt(steps)) < STALLING_ROUNDINGS * roundoff,
    );
    return Math.max(0, ...stalled.map(({ trend }) => Math.min(trend, steps * roundoff)));
  };
}

/**
 * Rounding a state moves some paths across a jump of the payoff. A logarithm, which starts at 0, has digits to spare.
 */
function magnitudeAtJump(
  { model, payoff }: Problem,
  { isPredetermined, underlying }: Facts,
  largestPayment: number,
): number {
  if (leadingAsset(model.dynamics).scale || payoff.profile.continuity === "continuous" || isPredetermined)
    return 0;
  const peakDensity = 1 / (Math.sqrt(2 * Math.PI) * underlying.deviation);
  const jump = payoff.contract.smoothed ? (payoff.size?.unit ?? 0) : largestPayment;
  return Number.isFinite(peakDensity) ? MEAN_ROUNDING * underlying.size * peakDensity * jump : 0;
}

export function exposureOf(problem: Problem, facts: Facts, largestPayment: number): Exposure {
  const [repeats, stalling] = [equalAdditions(problem), stallingOf(problem)];
  return {
    magnitude: Math.max(magnitudeOf(problem), magnitudeAtJump(problem, facts, largestPayment)),
    affectsPayersOnly: problem.model.dynamics.assets.every(({ scale }) => scale),
    drift: (steps, roundoff) => MEAN_ROUNDING * repeats * roundoff + stalling(steps, roundoff),
  };
}
