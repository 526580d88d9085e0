// Further quantities that are sampled beside the value, such as Greeks. Epsilon does not bound their errors.

import { type Moments, varianceOf, withUnseen } from "../../base/moments.ts";
import { allocate, type LevelPlan, varianceOfPlan, workOf } from "./allocate.ts";
import { weightedSum } from "./assess.ts";
import { outlookOf } from "./gains.ts";
import type { Tally } from "./sampler.ts";
import type { Situation } from "./signs.ts";
import { safeVariances } from "./variances.ts";

/** A standard error within this share of the extra is enough. */
const ENOUGH_SHARE = 0.003;
/** Of what random samples would give. A run on those would start on a coarser grid, where extras are quieter. */
const SHARE_OF_RANDOM = { variance: 1 / 4, work: 1 / 2 };
/** Extras get another round only if it multiplies the work by this much. */
const WORTHWHILE_GROWTH = 1.3;

/**
 * An extra's levels, with the spread that its error bar assumes. The slope of a kinked payoff jumps, and a correction
 * may not have seen fine and coarse paths end on different sides of that. It happens half as often on each next level.
 */
export function levelsOfExtra(tallies: Tally[], name: string): Moments[] {
  const jump = Math.sqrt(varianceOf(tallies[0].extras[name]));
  return tallies.map(({ extras }, level) =>
    withUnseen(extras[name], level > 0 ? jump / Math.SQRT2 ** (level - 1) : 0),
  );
}

/**
 * Quasi-random samples often gain far more on the value than on an extra, which would be left with too few. These
 * counts make each extra about as precise as random samples would have, or else precise enough.
 */
export function countsForExtras(
  { goal, sampler, tallies, assessment }: Situation,
  plans: LevelPlan[],
  budget: number,
): number[] {
  const least = plans.map((plan) => plan.least);
  if (goal.wantedExtras.length === 0 || !tallies[0].correction.replicates) return least;
  const weights = assessment.combination.weights(plans.length - 1);
  const plansOf = (varianceAt: (level: number) => number, seen: Moments[] = []) =>
    plans.map((plan, level) => ({
      ...plan,
      ...outlookOf(weights[level] ** 2 * varianceAt(level), seen[level]),
    }));
  // A control variate is part of the gain, so level 0 counts with the payoff's own variance.
  const ofValue = (level: number) =>
    level === 0 ? varianceOf(assessment.payoff) : assessment.safeVariance(level);
  const cost = goal.discretisation.coarsestShare * sampler.cost(0, true);
  const randomPlans = plansOf(ofValue).map((plan, level) => (level === 0 ? { ...plan, cost } : plan));
  const random = allocate(randomPlans, budget);

  const needs = goal.wantedExtras.map((name) => {
    const levels = levelsOfExtra(tallies, name);
    const safe = safeVariances(levels);
    const enough = (ENOUGH_SHARE * weightedSum(levels, weights).value) ** 2;
    const target = Math.max(SHARE_OF_RANDOM.variance * varianceOfPlan(plansOf(safe), random), enough);
    return target > 0 ? allocate(plansOf(safe, levels), target) : least;
  });
  const wanted = least.map((_, level) => Math.max(...needs.map((counts) => counts[level])));
  const share = Math.min(1, (SHARE_OF_RANDOM.work * workOf(randomPlans, random)) / workOf(plans, wanted));
  const counts = least.map((count, level) => Math.max(count, share * wanted[level]));
  return workOf(plans, counts) > WORTHWHILE_GROWTH * workOf(plans, least) ? counts : least;
}
