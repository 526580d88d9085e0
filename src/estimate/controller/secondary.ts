// Secondary outputs are sampled beside the value, as Greeks are. Epsilon does not bound their errors.

import { type Moments, varianceOf } from "../../base/moments.ts";
import { allocate, type LevelPlan, varianceLaw, varianceOfPlan, workOf } from "./allocate.ts";
import { leastSamples } from "./rounds.ts";
import { type Tally, workIn } from "./sampler.ts";
import { type RunState, weightedSum } from "./state.ts";
import { effectiveCount, withUnseen } from "./statistics.ts";
import { telescoping } from "./telescoping.ts";
import { BIAS_SHARE, TRIFLING_WORK, USUAL_RATE } from "./thresholds.ts";
import { safeVariances } from "./variances.ts";

/** A standard error or a bias within this share of the output is small enough. */
const ENOUGH_SHARE = 0.003;
/** Of what random samples would give. A run on those would start on a coarser grid, where Greeks are less noisy. */
const SHARE_OF_RANDOM = { variance: 1 / 4, work: 1 / 2 };
/** Under this share of a run's work is slight: a level for these outputs may add as much, and a round must add more. */
const SLIGHT_SHARE = 0.3;

export interface SecondaryEstimate {
  value: number;
  standardError: number;
  bias: number;
  /** On the level that has the most. */
  effectiveCount: number;
}

function levelsOf(tallies: Tally[], name: string): Moments[] {
  return tallies.map(({ secondary }) => secondary[name]);
}

/**
 * With the spread that the error bar assumes. The slope of a kinked payoff jumps, and a correction may not have
 * seen fine and coarse paths end on different sides of that. It happens half as often on each next level.
 */
function padded(levels: Moments[]): Moments[] {
  const jump = Math.sqrt(varianceOf(levels[0]));
  return levels.map((moments, level) =>
    withUnseen(moments, level > 0 ? jump / Math.SQRT2 ** (level - 1) : 0),
  );
}

/** `plain` holds the single-level estimator's own samples. */
export function secondaryEstimates(
  { goal, tallies, depth, combination }: RunState,
  plain?: Tally,
): Record<string, SecondaryEstimate> {
  // These outputs may converge more slowly than the value, so its weak order is not assumed of them.
  const { bias } = goal.estimator === "ml2r" ? combination : telescoping(USUAL_RATE);
  const estimateOf = (name: string): SecondaryEstimate => {
    const levels = levelsOf(tallies, name);
    const sum = plain
      ? weightedSum([plain.secondary[name]], [1])
      : weightedSum(padded(levels), combination.weights(depth));
    return { ...sum, effectiveCount: Math.max(...levels.map(effectiveCount)), bias: bias(levels)(depth) };
  };
  return Object.fromEntries(Object.keys(tallies[0].secondary).map((name) => [name, estimateOf(name)]));
}

/** True if an output's bias stands out from its size and its noise, and one more level would cost little. */
export function secondaryNeedsDepth({ goal, sampler, tallies, depth, combination }: RunState): boolean {
  const isBiased = (name: string) => {
    const levels = levelsOf(tallies, name);
    const { value, standardError } = weightedSum(levels, combination.weights(depth));
    const accepted = Math.max(ENOUGH_SHARE * Math.abs(value), BIAS_SHARE * standardError);
    return combination.bias(levels, "optimistic")(depth) > accepted;
  };
  return (
    Object.keys(tallies[0].secondary).some(isBiased) &&
    leastSamples(depth + 1, goal) * sampler.cost(depth + 1) <
      Math.max(SLIGHT_SHARE * workIn(tallies, sampler), TRIFLING_WORK)
  );
}

/**
 * Quasi-random samples often gain far more on the value than on a Greek, which would be left with too few. These
 * counts make each output about as precise as random samples would have, or else precise enough.
 */
export function countsForSecondary(state: RunState, plans: LevelPlan[], budget: number): number[] {
  const { goal, sampler, tallies } = state;
  const least = plans.map((plan) => plan.least);
  if (goal.preciseOutputs.length === 0 || !tallies[0].correction.replicates) return least;
  const weights = state.combination.weights(plans.length - 1);
  const plansOf = (varianceAt: (level: number) => number, seen: Moments[] = []) =>
    plans.map((plan, level) => ({
      ...plan,
      ...varianceLaw(weights[level] ** 2 * varianceAt(level), seen[level]),
    }));
  // A control variate is part of the gain, so level 0 counts with the payoff's own variance.
  const ofValue = (level: number) => (level === 0 ? varianceOf(state.payoff) : state.safeVariance(level));
  const cost = goal.discretisation.coarsestShare * sampler.cost(0, true);
  const randomPlans = plansOf(ofValue).map((plan, level) => (level === 0 ? { ...plan, cost } : plan));
  const random = allocate(randomPlans, budget);

  const needs = goal.preciseOutputs.map((name) => {
    const levels = padded(levelsOf(tallies, name));
    const safe = safeVariances(levels);
    const enough = (ENOUGH_SHARE * weightedSum(levels, weights).value) ** 2;
    const target = Math.max(SHARE_OF_RANDOM.variance * varianceOfPlan(plansOf(safe), random), enough);
    return target > 0 ? allocate(plansOf(safe, levels), target) : least;
  });
  const wanted = least.map((_, level) => Math.max(...needs.map((counts) => counts[level])));
  const share = Math.min(1, (SHARE_OF_RANDOM.work * workOf(randomPlans, random)) / workOf(plans, wanted));
  const counts = least.map((count, level) => Math.max(count, share * wanted[level]));
  return workOf(plans, counts) > (1 + SLIGHT_SHARE) * workOf(plans, least) ? counts : least;
}
