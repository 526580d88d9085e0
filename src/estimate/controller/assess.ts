import {
  effectiveCount,
  kurtosisOf,
  largeValueOf,
  type Moments,
  standardErrorOf,
  varianceOf,
  withUnseen,
} from "../../base/moments.ts";
import { type Rarity, rarityOf } from "../rare/rarity.ts";
import type { Goal } from "./goal.ts";
import { richardsonRomberg } from "./ml2r.ts";
import type { Tally } from "./sampler.ts";
import { type Combination, fallsShortOf, type Outlook, telescoping } from "./telescoping.ts";
import { FEW, TINY } from "./thresholds.ts";
import { safeVariances } from "./variances.ts";

/** With this many effective samples, a variance is good to about 7 %. */
const WELL_SEEN = 10 * FEW;
/** About one path in `kurtosis` pays. This many times that share is assumed, so as not to understate rounding. */
const PAYING_SHARE_MARGIN = 30;

/** A tail that should hold payments over this many times those seen is thinner than was thought, as under a skew. */
const FAR_OVER_SEEN = 10;

const DEFAULT_EPSILON = {
  /** Of the payoff's standard deviation: about a million samples, whatever the payoff's unit. */
  shareOfDeviation: 1e-3,
  /** Of the value, for a payoff with no noise, which has only a bias and no deviation to measure it by. */
  shareOfValue: 1e-4,
  /** At least this many times the rounding error, so that the default can be reached. */
  timesRounding: 2,
};
/** A deviation below this share of the value is single-precision rounding, not noise. */
const NOISELESS_SHARE = 1e-6;

/** What the samples so far say. */
export interface Assessment extends Rarity {
  /** The number of the deepest level. */
  depth: number;
  combination: Combination;
  /** The corrections, with the spread that the error bar assumes. */
  levels: Moments[];
  value: number;
  standardError: number;
  epsilon: number;
  /** The error that rounding may add. */
  precisionFloor: number;
  /** The cautious estimate of the bias at this depth or a greater one, which is the one reported. */
  biasAt(depth: number): number;
  /** The least bias that the samples allow, for planning. */
  optimisticBiasAt(depth: number): number;
  safeVariance(level: number): number;
  /** The payoff's moments, from the deepest level with enough samples for a good variance. */
  payoff: Moments;
}

export function weightedSum(levels: Moments[], weights: number[]): { value: number; standardError: number } {
  return {
    value: levels.reduce((sum, { mean }, level) => sum + weights[level] * mean, 0),
    standardError: Math.hypot(...levels.map((moments, level) => weights[level] * standardErrorOf(moments))),
  };
}

function bestSeenPayoff(payoffs: Moments[]): Moments {
  const mostSeen = payoffs.reduce((a, b) => (effectiveCount(b) > effectiveCount(a) ? b : a));
  return payoffs.findLast((payoff) => effectiveCount(payoff) >= WELL_SEEN) ?? mostSeen;
}

function defaultEpsilon(deviation: number, value: number, floor: number): number {
  const { shareOfDeviation, shareOfValue, timesRounding } = DEFAULT_EPSILON;
  const hasNoise = deviation > NOISELESS_SHARE * Math.abs(value);
  const wanted = hasNoise ? shareOfDeviation * deviation : shareOfValue * Math.abs(value);
  return Math.max(wanted, timesRounding * floor, TINY);
}

export function assess(tallies: Tally[], goal: Goal): Assessment {
  const { rounding } = goal;
  const { weakOrder, hasExpansion, hiddenBias } = goal.discretisation;
  const payoffs = tallies.map(({ correction, fine }, level) =>
    level === 0 && fine.count === 0 ? correction : fine,
  );
  const payoff = bestSeenPayoff(payoffs);
  const seen = tallies.map(({ correction }) => correction);
  // Fine and coarse paths seldom end on different sides of a jump, and a level that has not seen it looks exact.
  const jump = goal.payments.mayJump ? largeValueOf(payoff) : 0;
  // Quasi-random samples leave little error but that of a heavy tail, and look best just when they have missed it.
  const expected = (seen[0].replicates && goal.payments.farPayment?.(seen[0].count)) || 0;
  const far = Math.min(expected, FAR_OVER_SEEN * largeValueOf(payoff));
  const levels = seen.map((moments, level) => withUnseen(moments, level > 0 ? jump : far));
  const depth = levels.length - 1;
  const combination = (goal.estimator === "ml2r" ? richardsonRomberg : telescoping)(weakOrder);
  const { value, standardError } = weightedSum(levels, combination.weights(depth));
  const payingShare = value === 0 ? 0 : Math.min(1, PAYING_SHARE_MARGIN / kurtosisOf(payoff));
  const precisionFloor =
    rounding.relativeError(depth) *
    Math.max(Math.abs(value), rounding.magnitude * (rounding.affectsPayersOnly ? payingShare : 1));
  const size = Math.max(Math.sqrt(varianceOf(payoff)), Math.abs(value));
  // If the bias is no power series in the step, ML2R's weights cancel nothing, and the plain sum's bias remains.
  const failsToExpand = goal.estimator === "ml2r" && (!hasExpansion || fallsShortOf(weakOrder, levels));
  const biasOf = (outlook: Outlook) => {
    const own = (failsToExpand ? telescoping(weakOrder) : combination).bias(levels, outlook);
    return (at: number) => Math.max(own(at), size * hiddenBias(at));
  };
  return {
    depth,
    combination,
    levels,
    value,
    standardError,
    epsilon: goal.epsilon ?? defaultEpsilon(Math.sqrt(varianceOf(payoff)), value, precisionFloor),
    precisionFloor,
    biasAt: biasOf("cautious"),
    optimisticBiasAt: biasOf("optimistic"),
    safeVariance: safeVariances(levels),
    payoff,
    ...rarityOf(payoffs, seen, goal),
  };
}
