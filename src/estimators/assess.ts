import type { Goal } from "./goal.ts";
import { richardsonRomberg } from "./ml2r.ts";
import { effectiveCount, kurtosisOf, type Moments, standardErrorOf, varianceOf } from "./moments.ts";
import type { Tally } from "./sampler.ts";
import { type Combination, fallsShortOf, telescoping } from "./telescoping.ts";
import { safeVariances } from "./variances.ts";

/** With fewer effective samples than this, a variance says little. */
export const FEW = 20;

/** What the samples so far say. */
export interface Assessment {
  depth: number;
  combination: Combination;
  value: number;
  standardError: number;
  epsilon: number;
  /** The error that rounding may add. */
  precisionFloor: number;
  biasAt(depth: number): number;
  hopefulBiasAt(depth: number): number;
  safeVariance(level: number): number;
  /** The payoff on the deepest level that has shown it well. */
  payoff: Moments;
  /** True if the payoff's variance rests on very few paths. */
  isRare: boolean;
}

export function weightedSum(levels: Moments[], weights: number[]): { value: number; standardError: number } {
  return {
    value: levels.reduce((sum, { mean }, level) => sum + weights[level] * mean, 0),
    standardError: Math.hypot(...levels.map((moments, level) => weights[level] * standardErrorOf(moments))),
  };
}

function bestSeenPayoff(tallies: Tally[]): Moments {
  const payoffs = tallies.map(({ correction, fine }, level) => (level === 0 ? correction : fine));
  const mostSeen = payoffs.reduce((a, b) => (effectiveCount(b) > effectiveCount(a) ? b : a));
  return payoffs.findLast((payoff) => effectiveCount(payoff) >= 10 * FEW) ?? mostSeen;
}

function defaultEpsilon(deviation: number, value: number, floor: number): number {
  // With no noise there is only a bias, and no deviation to measure it by.
  const wanted = deviation > 1e-6 * Math.abs(value) ? 1e-3 * deviation : 1e-4 * Math.abs(value);
  return Math.max(wanted, 2 * floor, 1e-30);
}

export function assess(tallies: Tally[], goal: Goal): Assessment {
  const levels = tallies.map(({ correction }) => correction);
  const depth = levels.length - 1;
  const combination = (goal.estimator === "ml2r" ? richardsonRomberg : telescoping)(goal.weakOrder);
  const { value, standardError } = weightedSum(levels, combination.weights(depth));
  const payoff = bestSeenPayoff(tallies);
  // The share of paths that pay is of the order of one over the kurtosis.
  const payingShare = value === 0 ? 0 : Math.min(1, 30 / kurtosisOf(payoff));
  const precisionFloor =
    goal.precision(depth) *
    Math.max(Math.abs(value), goal.magnitude * (goal.roundsPayersOnly ? payingShare : 1));
  const size = Math.max(Math.sqrt(varianceOf(payoff)), Math.abs(value));
  // Where the expansion fails, extrapolating is no better than stopping at the same level.
  const failsToExpand =
    goal.estimator === "ml2r" && (!goal.hasExpansion || fallsShortOf(goal.weakOrder, levels));
  const biasOf = (hopeful: boolean) => {
    const own = (failsToExpand ? telescoping(goal.weakOrder) : combination).bias(levels, hopeful);
    return (at: number) => Math.max(own(at), size * (goal.hiddenBias?.(at) ?? 0));
  };
  return {
    depth,
    combination,
    value,
    standardError,
    epsilon: goal.epsilon ?? defaultEpsilon(Math.sqrt(varianceOf(payoff)), value, precisionFloor),
    precisionFloor,
    biasAt: biasOf(false),
    hopefulBiasAt: biasOf(true),
    safeVariance: safeVariances(levels),
    payoff,
    isRare: !goal.settled && [payoff, ...levels].every((moments) => effectiveCount(moments) < FEW),
  };
}
