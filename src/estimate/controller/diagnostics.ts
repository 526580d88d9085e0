// Tests of whether the levels are in the asymptotic range, where their means and variances can be extrapolated.

import { type Moments, varianceOf } from "../../base/moments.ts";
import type { RunState } from "./state.ts";
import { effectiveCount, largeValueOf, standardErrorOf } from "./statistics.ts";
import {
  CLEAR_ERRORS,
  LEAST_DEPTH_FOR_BIAS,
  LEAST_EFFECTIVE_SAMPLES,
  LEVEL_SCATTER,
  PLAUSIBLE_ERRORS,
} from "./thresholds.ts";

/** A correction below this share of epsilon counts as no change in the payoff. */
const NEGLIGIBLE_SHARE = 0.01;
/** Over this many levels, even weak order 1/2 would shrink the mean to a quarter. */
const STUCK_LEVELS = 5;
/** Once a level moves the underlying by under this share of what level 1 did, the paths have converged. */
const CONVERGED_PATHS_SHARE = 1e-3;
/** A sound correction has at most 4 times the payoff's variance. This many times is far beyond noise in that. */
const UNSTABLE_VARIANCE_RATIO = 30;

/** The least size that the true mean plausibly has; negative if it may be 0. */
function leastMean(moments: Moments): number {
  return Math.abs(moments.mean) - PLAUSIBLE_ERRORS * standardErrorOf(moments);
}

function greatestMean(moments: Moments): number {
  return Math.abs(moments.mean) + PLAUSIBLE_ERRORS * standardErrorOf(moments);
}

/** True if the deepest correction is larger than the one before, by more than their noise. */
export function meansGrow({ levels, depth, epsilon }: RunState): boolean {
  if (depth < LEAST_DEPTH_FOR_BIAS) return false;
  const [before, last] = levels.slice(-2);
  return leastMean(last) > Math.max(greatestMean(before), NEGLIGIBLE_SHARE * epsilon);
}

/** True if several deep levels in a row have means that stand out from their noise and do not shrink. */
export function biasIsStuck(levels: Moments[]): boolean {
  // Means may grow or stall on coarse grids and still fall later, so only the deeper half of the levels is judged.
  if (levels.length < 2 * STUCK_LEVELS) return false;
  const last = levels.slice(-STUCK_LEVELS);
  const isClear = (moments: Moments) => Math.abs(moments.mean) > CLEAR_ERRORS * standardErrorOf(moments);
  const fall = 1 - Math.abs(last[STUCK_LEVELS - 1].mean / last[0].mean);
  return last.every(isClear) && fall < PLAUSIBLE_ERRORS * LEVEL_SCATTER;
}

/** True if finer grids still move the paths but not the payoff: yet finer ones may carry them past a strike. */
export function pathsStillMove({ goal, tallies, depth, epsilon }: RunState): boolean {
  if (depth === 0) return false;
  const { correction, gap } = tallies[depth];
  const isFlat = Math.abs(correction.mean) + Math.sqrt(varianceOf(correction)) < NEGLIGIBLE_SHARE * epsilon;
  const converged = CONVERGED_PATHS_SHARE * Math.abs(tallies[1].gap.mean);
  return isFlat && leastMean(gap) > Math.max(goal.discretisation.underlyingTolerance, converged);
}

/** How many of the coarsest levels to drop to be rid of all on which a few outliers dwarf the payoff's variance. */
export function unstableLevels({ goal, payoffs, levels }: RunState): number {
  const isWellSampled = (moments: Moments) => effectiveCount(moments) >= LEAST_EFFECTIVE_SAMPLES;
  const usual = Math.max(0, ...payoffs.filter(isWellSampled).map(varianceOf)) || goal.rounding.magnitude ** 2;
  if (!goal.discretisation.mayBeUnstable || usual === 0) return 0;
  const isUnstable = (level: Moments) =>
    !isWellSampled(level) &&
    varianceOf(level) > UNSTABLE_VARIANCE_RATIO * usual &&
    !goal.tails.mayPay(largeValueOf(level));
  return 1 + levels.findLastIndex(isUnstable);
}
