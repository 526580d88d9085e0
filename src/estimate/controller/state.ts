import { DEFAULT_EPSILON_SHARE } from "../../base/limits.ts";
import { kurtosisOf, type Moments, varianceOf } from "../../base/moments.ts";
import type { Goal } from "./goal.ts";
import { richardsonRomberg } from "./ml2r.ts";
import type { LevelSampler, Tally } from "./sampler.ts";
import { effectiveCount, standardErrorOf, withUnseen } from "./statistics.ts";
import type { SearchPlan, TailEvidence } from "./tail-search.ts";
import { type Combination, fallsShortOf, telescoping } from "./telescoping.ts";
import { AMPLE_EFFECTIVE_SAMPLES, TINY } from "./thresholds.ts";
import { safeVariances } from "./variances.ts";

/** About one path in `kurtosis` pays. This many times that share is assumed, so as not to understate rounding. */
const PAYING_SHARE_MARGIN = 30;

/** What bounds the default epsilon from below, where a share of the deviation would be too little. */
const DEFAULT_EPSILON = {
  /** Of the value, for a payoff with no noise, which has only a bias and no deviation to measure it by. */
  shareOfValue: 1e-4,
  /** At least this many times the rounding error, so that the default can be reached. */
  timesRounding: 2,
};
/** A deviation below this share of the value is single-precision rounding, not noise. */
const NOISELESS_SHARE = 1e-6;

/** What the samples so far say: all that a plan or a warning is based on. */
export interface RunState extends TailEvidence {
  goal: Goal;
  tallies: Tally[];
  /** The number of the deepest level. */
  depth: number;
  combination: Combination;
  /** The corrections with the spread that the error bar assumes, which allows for values not yet seen. */
  padded: Moments[];
  value: number;
  standardError: number;
  /** The error that rounding may add. */
  precisionFloor: number;
  /** The cautious estimate of the bias at this depth or a greater one, which is the one reported. */
  biasAt(depth: number): number;
  /** The least bias that the samples allow, for planning. */
  optimisticBiasAt(depth: number): number;
  safeVariance(level: number): number;
  search: SearchPlan;
}

export function weightedSum(levels: Moments[], weights: number[]): { value: number; standardError: number } {
  return {
    value: levels.reduce((sum, { mean }, level) => sum + weights[level] * mean, 0),
    standardError: Math.hypot(...levels.map((moments, level) => weights[level] * standardErrorOf(moments))),
  };
}

function bestSampled(payoffs: Moments[]): Moments {
  const mostSeen = payoffs.reduce((a, b) => (effectiveCount(b) > effectiveCount(a) ? b : a));
  return payoffs.findLast((payoff) => effectiveCount(payoff) >= AMPLE_EFFECTIVE_SAMPLES) ?? mostSeen;
}

function defaultEpsilon(deviation: number, value: number, floor: number): number {
  const { shareOfValue, timesRounding } = DEFAULT_EPSILON;
  const hasNoise = deviation > NOISELESS_SHARE * Math.abs(value);
  const wanted = hasNoise ? DEFAULT_EPSILON_SHARE * deviation : shareOfValue * Math.abs(value);
  return Math.max(wanted, timesRounding * floor, TINY);
}

export function stateOf(goal: Goal, sampler: LevelSampler, all: Tally[]): RunState {
  const { rounding, tails } = goal;
  const { weakOrder, hasExpansion, hiddenBias } = goal.discretisation;
  // A round that is under way may not have reached its new levels.
  const empty = all.findIndex(({ correction }, level) => level > 0 && correction.count === 0);
  const tallies = empty < 0 ? all : all.slice(0, empty);
  const depth = tallies.length - 1;
  const levels = tallies.map(({ correction }) => correction);
  const payoffs = tallies.map(({ correction, fine }, level) =>
    level === 0 && fine.count === 0 ? correction : fine,
  );
  const payoff = bestSampled(payoffs);
  const deviation = Math.sqrt(varianceOf(payoff));
  const padded = levels.map((moments, level) =>
    withUnseen(moments, tails.unseenValue(level, moments, payoff)),
  );
  const combination = (goal.estimator === "ml2r" ? richardsonRomberg : telescoping)(weakOrder);
  const { value, standardError } = weightedSum(padded, combination.weights(depth));

  const payingShare = value === 0 ? 0 : Math.min(1, PAYING_SHARE_MARGIN / kurtosisOf(payoff));
  const precisionFloor =
    rounding.relativeError(depth) *
    Math.max(Math.abs(value), rounding.magnitude * (rounding.affectsPayersOnly ? payingShare : 1));
  const epsilon = goal.epsilon ?? defaultEpsilon(deviation, value, precisionFloor);

  // If the bias is no power series in the step, ML2R's weights cancel nothing, and the plain sum's bias remains.
  const failsToExpand = goal.estimator === "ml2r" && (!hasExpansion || fallsShortOf(weakOrder, padded));
  const { bias } = failsToExpand ? telescoping(weakOrder) : combination;
  const withHidden = (seen: (depth: number) => number) => (at: number) =>
    Math.max(seen(at), Math.max(deviation, Math.abs(value)) * hiddenBias(at));
  const evidence = {
    sampler,
    maxLevel: goal.limits.maxLevel,
    epsilon,
    isEpsilonDefault: !goal.epsilon,
    levels,
    payoffs,
    payoff,
  };
  return {
    goal,
    tallies,
    depth,
    combination,
    padded,
    value,
    standardError,
    precisionFloor,
    biasAt: withHidden(bias(padded, "cautious")),
    optimisticBiasAt: withHidden(bias(padded, "optimistic")),
    safeVariance: safeVariances(padded),
    search: tails.plan(evidence),
    ...evidence,
  };
}
