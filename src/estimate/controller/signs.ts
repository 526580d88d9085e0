// Signs that the levels are not in the range where their means and variances can be extrapolated.

import { effectiveCount, type Moments, standardErrorOf, varianceOf } from "../../base/moments.ts";
import { type Assessment, weightedSum } from "./assess.ts";
import type { Goal } from "./goal.ts";
import { type LevelSampler, type Tally, workIn } from "./sampler.ts";
import { CLEAR_ERRORS, FEW, LEAST_DEPTH_FOR_BIAS, PLAUSIBLE_ERRORS } from "./thresholds.ts";

/** A mean below this share of epsilon is too small to matter, even if it grew. */
const NEGLIGIBLE_MEAN_SHARE = 0.02;

const STUCK_BIAS = {
  /** Means may grow or stall on coarse grids and still fall later, so nothing is judged on fewer levels. */
  leastLevels: 10,
  /** Over this many levels, even weak order 1/2 would shrink the mean to a quarter. */
  span: 5,
  /** A mean that keeps this share of its size over the span is not falling. */
  keptShare: 0.8,
};

const MOVING_PATHS = {
  /** A correction whose mean and deviation are below this share of epsilon shows no change in the payoff. */
  flatShare: 0.01,
  /** Once a level moves the underlying by under this share of what level 1 did, the paths have converged. */
  convergedShare: 1e-3,
};

/** Epsilon does not bound the bias of an extra, such as a Greek, so it gets levels only while they are cheap. */
const EXTRA_DEPTH = {
  /** A bias within this share of the extra is accepted: just under the 0.5 % that docs/accuracy.md states. */
  shareOfValue: 0.004,
  /** So is one within this share of its standard error, which adds only 12 % to its error. */
  shareOfNoise: 0.5,
  /** A level is cheap if it adds under this share of the work done. */
  shareOfWork: 0.25,
  /** So is one of less work than this, which takes some milliseconds. */
  triflingWork: 1e6,
};

/** A payment of this many standard deviations is made on under one path in a million, so a run may never see it. */
const OUTSIZE_DEVIATIONS = 1000;
/** A sound correction has at most 4 times the payoff's variance. This many times is far beyond noise in that. */
const WILD_VARIANCE_RATIO = 30;
/** Dropping levels restarts the run, so it must cut the root of the work to this share: the work by a third. */
const WORTHWHILE_EFFORT_SHARE = 0.8;

/** All that a plan or a warning is based on. */
export interface Situation {
  goal: Goal;
  sampler: LevelSampler;
  tallies: Tally[];
  /** The tallies' corrections. */
  levels: Moments[];
  assessment: Assessment;
}

/** The least size that the true mean plausibly has; negative if it may be 0. */
function leastMean(moments: Moments): number {
  return Math.abs(moments.mean) - PLAUSIBLE_ERRORS * standardErrorOf(moments);
}

function greatestMean(moments: Moments): number {
  return Math.abs(moments.mean) + PLAUSIBLE_ERRORS * standardErrorOf(moments);
}

/** True if a payment dwarfs the standard deviation of a payoff with this variance. */
export function isOutsize(payment: number, variance: number): boolean {
  return payment > OUTSIZE_DEVIATIONS * Math.sqrt(variance);
}

/** True if the deepest correction is larger than the one before, by more than their noise. */
export function meansGrow({ levels, assessment }: Situation): boolean {
  if (assessment.depth < LEAST_DEPTH_FOR_BIAS) return false;
  const [before, last] = levels.slice(-2);
  return leastMean(last) > Math.max(greatestMean(before), NEGLIGIBLE_MEAN_SHARE * assessment.epsilon);
}

/** True if several deep levels in a row have means that stand out from their noise and do not shrink. */
export function biasIsStuck(levels: Moments[]): boolean {
  const { leastLevels, span, keptShare } = STUCK_BIAS;
  if (levels.length < leastLevels) return false;
  const last = levels.slice(-span);
  const isClear = (moments: Moments) => Math.abs(moments.mean) > CLEAR_ERRORS * standardErrorOf(moments);
  return last.every(isClear) && Math.abs(last[span - 1].mean) > keptShare * Math.abs(last[0].mean);
}

/** True if finer grids still move the paths but not the payoff: yet finer ones may carry them past a strike. */
export function pathsStillMove({ goal, tallies, assessment }: Situation): boolean {
  if (tallies.length < 2) return false;
  const { flatShare, convergedShare } = MOVING_PATHS;
  const { correction, gap } = tallies[tallies.length - 1];
  const isFlat =
    Math.abs(correction.mean) + Math.sqrt(varianceOf(correction)) < flatShare * assessment.epsilon;
  const tolerance = Math.max(
    goal.discretisation.underlyingTolerance,
    convergedShare * Math.abs(tallies[1].gap.mean),
  );
  return isFlat && leastMean(gap) > tolerance;
}

/** True if an extra's bias stands out from its size and its noise, and one more level would cost little. */
export function extrasNeedDepth(
  { sampler, tallies, assessment }: Situation,
  nextLevelSamples: number,
): boolean {
  const { shareOfValue, shareOfNoise, shareOfWork, triflingWork } = EXTRA_DEPTH;
  const { depth, combination } = assessment;
  const affordable = Math.max(shareOfWork * workIn(tallies, sampler), triflingWork);
  return Object.keys(tallies[0].extras).some((name) => {
    const levels = tallies.map(({ extras }) => extras[name]);
    const { value, standardError } = weightedSum(levels, combination.weights(depth));
    const accepted = Math.max(shareOfValue * Math.abs(value), shareOfNoise * standardError);
    const isBiased = combination.bias(levels, "optimistic")(depth) > accepted;
    return isBiased && nextLevelSamples * sampler.cost(depth + 1) < affordable;
  });
}

/** How many of the coarsest levels to drop to be rid of all on which a few wild paths dwarf the payoff's variance. */
export function unstableLevels({ goal, tallies, levels }: Situation): number {
  const wellSeen = tallies
    .filter(({ fine }) => effectiveCount(fine) >= FEW)
    .map(({ fine }) => varianceOf(fine));
  const usual = Math.max(0, ...wellSeen) || goal.rounding.magnitude ** 2;
  // A rare large payment looks the same, and shorter steps would not help.
  if (!goal.discretisation.mayBeUnstable || usual === 0 || isOutsize(goal.payments.largest, usual)) return 0;
  const isWild = (level: Moments) =>
    effectiveCount(level) < FEW && varianceOf(level) > WILD_VARIANCE_RATIO * usual;
  return 1 + levels.findLastIndex(isWild);
}

/** How many of the coarsest levels cost more than they save. Enough always stay to estimate the bias. */
export function uselessLevels({ sampler, tallies, assessment }: Situation): number {
  // The work of a run is in proportion to the square of the sum of its levels' efforts.
  const effort = (level: number) => Math.sqrt(assessment.safeVariance(level) * sampler.cost(level));
  const effortBeyond = (first: number) =>
    tallies.reduce((sum, _, level) => sum + (level > first ? effort(level) : 0), 0);
  let best = { dropped: 0, effort: WORTHWHILE_EFFORT_SHARE * (effort(0) + effortBeyond(0)) };
  for (let level = 1; level < tallies.length - LEAST_DEPTH_FOR_BIAS; level++) {
    const { fine } = tallies[level];
    if (effectiveCount(fine) < FEW) continue;
    const total = Math.sqrt(varianceOf(fine) * sampler.cost(level, true)) + effortBeyond(level);
    if (total < best.effort) best = { dropped: level, effort: total };
  }
  return best.dropped;
}
