// A plan rests on few samples at first, so it is approached in rounds, each of which improves the next plan.

import { DEFAULT_EPSILON_SHARE } from "../../base/limits.ts";
import type { Plan } from "./allocate.ts";
import type { Goal } from "./goal.ts";
import { type LevelSampler, workIn } from "./sampler.ts";
import type { RunState } from "./state.ts";
import { LEAST_DEPTH_FOR_BIAS, TRIFLING_WORK } from "./thresholds.ts";

/** The samples that a level has at the least, so that its variance can be planned with. */
export const LEAST_SAMPLES = {
  /** These two are for the coarsest grid that the job allows, and fall as the root of the steps. */
  onLevel0: 4096,
  onCorrection: 1024,
  onAnyLevel: 64,
};

const FIRST_ROUND = {
  /** The likely samples are divided by this, as the guess at the deviation may be over three times too large. */
  caution: 12,
  /** Quasi-random samples number about this many times the root of the likely independent ones, at the least. */
  quasiRandomFactor: 16,
  /** A pilot has this many times the least samples or more, as its plan is followed in full. */
  pilotFactor: 8,
};

/** By how much a round may multiply the work done. */
export const GROWTH = {
  /** A plan within this risks little, and is followed in full. While levels are missing, no round does more. */
  safe: 4,
  most: 32,
};
/** A plan whose work is less sure than this could overspend by more than one more round costs. */
const TOLERABLE_UNCERTAINTY = 0.1;
/** A round that stops short of its plan does at most this share of it, which leaves the plan room to shrink. */
export const PARTIAL_SHARE = 0.5;
/** A last round aims a little past the plan, so that the next estimate of a variance seldom asks for one more. */
export const PLAN_MARGIN = 1.02;
/** Quasi-random samples come in multiples of this: four evenly spread points for each replicate. */
const QUASI_RANDOM_GROUP = 128;

export function leastSamples(level: number, { discretisation }: Goal): number {
  const { onLevel0, onCorrection, onAnyLevel } = LEAST_SAMPLES;
  const refinement = 2 ** level / discretisation.coarsestShare;
  return Math.max(
    onAnyLevel,
    nearestPowerOfTwo((level === 0 ? onLevel0 : onCorrection) / Math.sqrt(refinement)),
  );
}

/** Ties go down, whichever way a root was rounded. */
function nearestPowerOfTwo(count: number): number {
  return 2 ** Math.ceil(Math.fround(Math.log2(count)) - 1 / 2);
}

/** The samples to draw for a plan that is followed in full. */
export function roundedUp(count: number, isQuasiRandom: boolean): number {
  return isQuasiRandom ? QUASI_RANDOM_GROUP * Math.ceil(count / QUASI_RANDOM_GROUP) : PLAN_MARGIN * count;
}

/** The samples of the first round. Where a long run is likely, a larger first round saves a later one. */
export function firstCounts(goal: Goal, sampler: LevelSampler, isPiloted: boolean): number[] {
  const { caution, quasiRandomFactor, pilotFactor } = FIRST_ROUND;
  const { likelyDeviation, limits } = goal;
  const epsilon = goal.epsilon ?? DEFAULT_EPSILON_SHARE * likelyDeviation;
  const likelySamples = likelyDeviation && (likelyDeviation / epsilon) ** 2;
  // A level 0 that draws nothing costs next to nothing, but the levels after it are sized from its count.
  const affordable = TRIFLING_WORK / Math.max(sampler.cost(0), 1);
  // A wrong guess at the deviation wastes far more of independent samples.
  const wanted = sampler.isQuasiRandom(0)
    ? Math.min(quasiRandomFactor * Math.sqrt(likelySamples), affordable)
    : Math.min(likelySamples / caution, affordable / GROWTH.safe);
  const surplus = Math.max(wanted / leastSamples(0, goal), isPiloted ? pilotFactor : 1);
  // A pilot or a long run extrapolates the bias far, which takes one more correction than the least.
  const goesFar = isPiloted || (!sampler.isQuasiRandom(0) && surplus >= GROWTH.safe);
  const depth = Math.min(limits.maxLevel, Math.max(LEAST_DEPTH_FOR_BIAS + Number(goesFar), limits.minLevel));
  return Array.from({ length: depth + 1 }, (_, level) => {
    const count =
      leastSamples(level, goal) * (isPiloted ? surplus : Math.max(surplus / Math.sqrt(2 ** level), 1));
    return sampler.isQuasiRandom(level) ? nearestPowerOfTwo(count) : count;
  });
}

/** The part of the plan to carry out in the next round. */
export function countsOfNextRound({ goal, sampler, tallies, levels }: RunState, plan: Plan): number[] {
  const growth = plan.work / workIn(tallies, sampler);
  const allowed = plan.isDeepEnough ? GROWTH.most : GROWTH.safe;
  const isLast = growth <= (plan.uncertainty > TOLERABLE_UNCERTAINTY ? GROWTH.safe : allowed);
  const share = Math.min(allowed / growth, PARTIAL_SHARE);
  return plan.counts.map((count, level) => {
    const present = levels[level]?.count ?? 0;
    const isQuasiRandom = sampler.isQuasiRandom(level);
    if (count <= present) return present;
    if (isLast) return roundedUp(count, isQuasiRandom);
    const wanted = Math.max(count * share, leastSamples(level, goal));
    if (!isQuasiRandom) return wanted;
    // The gain will grow with the samples, so a part of the plan is rounded down, but never to no step at all.
    const below = 2 ** Math.floor(Math.log2(wanted));
    return below > present ? below : roundedUp(Math.max(wanted, present), true);
  });
}
