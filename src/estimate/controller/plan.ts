// How many levels, and how many samples on each, the run should have in the end.

import { type Moments, NO_MOMENTS } from "../../base/moments.ts";
import { allocate, type LevelPlan, type Plan, varianceLaw, varianceOfPlan, workOf } from "./allocate.ts";
import { biasIsStuck, meansGrow, pathsStillMove } from "./diagnostics.ts";
import { LEAST_SAMPLES, leastSamples, PLAN_MARGIN } from "./rounds.ts";
import { countsForSecondary, secondaryNeedsDepth } from "./secondary.ts";
import type { RunState } from "./state.ts";
import { effectiveCount } from "./statistics.ts";
import { BIAS_SHARE, LARGEST_BIAS_SHARE, LEAST_EFFECTIVE_SAMPLES } from "./thresholds.ts";
import { safeVariances } from "./variances.ts";

/** A level whose variance rests on few samples gets at least this share of the work, which is too little to notice. */
const EXPLORING_SHARE = 0.002;
/** Replicates tell a variance only roughly, so a round plans for this many times theirs, to be the last. */
const REPLICATED_PLAN_MARGIN = 1.3;
/** The bias is extrapolated no further than this before the new levels are sampled. */
const NEW_LEVELS_A_ROUND = 3;
/** The means count as well known once the standard error is within this many times its target. */
const NEARLY_DONE = 1.5;
/** Where the bias rules out convergence, noise of this share of it is left, which adds only 3 % to the error. */
const NOISE_BESIDE_LARGE_BIAS = 1 / 4;

const PILOT = {
  /** It has one plan only, so it may extrapolate much further than a round does. */
  newLevels: 4 * NEW_LEVELS_A_ROUND,
  /** Of epsilon. The variance leaves room for more, in case the pilot's estimates are too low. */
  biasShare: 0.5,
};

/** The standard error, as a share of epsilon, of the search for a depth: more noise could pass for a small bias. */
const DEPTH_SEARCH_SHARE = 0.5;

function levelPlans(state: RunState, depth: number): LevelPlan[] {
  const { goal, sampler, padded } = state;
  return state.combination.weights(depth).map((weight, level) => ({
    cost: sampler.cost(level),
    least: Math.max(padded[level]?.count ?? 0, leastSamples(level, goal), state.search.leastSamples(level)),
    ...varianceLaw(weight ** 2 * state.safeVariance(level), padded[level]),
  }));
}

function cheapestCounts({ levels }: RunState, plans: LevelPlan[], budget: number): number[] {
  const aimed = plans.map((plan) =>
    plan.growth > 0 ? { ...plan, variance: REPLICATED_PLAN_MARGIN * plan.variance } : plan,
  );
  const counts = allocate(aimed, budget);
  const [exploring, most] = [EXPLORING_SHARE * workOf(plans, counts), Math.max(...counts)];
  return counts.map((count, level) =>
    levels[level] && effectiveCount(levels[level]) < LEAST_EFFECTIVE_SAMPLES
      ? Math.max(count, Math.min(exploring / plans[level].cost, most))
      : count,
  );
}

/** The samples that bring the variance at this depth down to `budget`. */
function planAt(state: RunState, depth: number, budget: number): Omit<Plan, "isDeepEnough"> {
  const ofValue = levelPlans(state, depth);
  const least = countsForSecondary(state, ofValue, budget);
  const plans = ofValue.map((plan, level) => ({ ...plan, least: least[level] }));
  const counts = varianceOfPlan(plans, least) <= budget ? least : cheapestCounts(state, plans, budget);
  const work = workOf(plans, counts);
  const unsure = counts.map(
    (count, level) => count / Math.sqrt(1 + effectiveCount(state.levels[level] ?? NO_MOMENTS)),
  );
  return { counts, work, budget, uncertainty: workOf(plans, unsure) / work };
}

/** The least and the greatest depth that the next round may have. */
function depthRange(state: RunState): [number, number] {
  const { goal, levels, depth, search } = state;
  const deepest = biasIsStuck(levels) ? depth : Math.min(goal.limits.maxLevel, depth + NEW_LEVELS_A_ROUND);
  const needsMore = meansGrow(state) || pathsStillMove(state) || secondaryNeedsDepth(state);
  const shallowest = Math.max(depth + Number(needsMore), goal.limits.minLevel, search.level);
  return [Math.min(shallowest, deepest), deepest];
}

/** The variance that the estimate may have beside this bias. */
function varianceBudget(epsilon: number, bias: number): number {
  if (bias < LARGEST_BIAS_SHARE * epsilon) return epsilon ** 2 - bias ** 2;
  return Math.max((1 - BIAS_SHARE ** 2) * epsilon ** 2, (NOISE_BESIDE_LARGE_BIAS * bias) ** 2);
}

/**
 * True once the means are well known, and the optimistic estimate of the bias is already within its share of
 * epsilon. Levels can be added later but never taken back, so plans follow the optimistic estimate until then.
 * From then on they follow the cautious one, and add one level at a time.
 */
function isNearlyDone(state: RunState, tolerance: number): boolean {
  const { epsilon, standardError, depth, optimisticBiasAt } = state;
  const bias = optimisticBiasAt(depth);
  // Means that are all lost in their noise ask for a level only once that noise is as small as it will be.
  return standardError <= (bias > 0 ? NEARLY_DONE : 1) * tolerance && bias <= BIAS_SHARE * epsilon;
}

/** The cheapest of the depths whose bias is small enough. The variance gets whatever that bias leaves of epsilon. */
export function adaptivePlan(state: RunState): Plan {
  const { epsilon, depth: present, biasAt: cautious, optimisticBiasAt: optimistic } = state;
  const [shallowest, furthest] = depthRange(state);
  const isFinishing = isNearlyDone(state, epsilon);
  const deepest = isFinishing ? Math.max(shallowest, Math.min(furthest, present + 1)) : furthest;
  const biasAt = isFinishing ? cautious : optimistic;
  const planFor = (depth: number, bias: number) => planAt(state, depth, varianceBudget(epsilon, bias));

  let best: { depth: number; work: number } | undefined;
  for (let depth = shallowest; depth <= deepest; depth++) {
    if (biasAt(depth) > BIAS_SHARE * epsilon) continue;
    const { work } = planFor(depth, biasAt(depth));
    // A further level may cost a round, so it must save more than a plan overshoots by.
    if (best && PLAN_MARGIN * work > best.work) break;
    best = { depth, work };
  }
  const depth = best?.depth ?? deepest;
  const isDeepEnough = Boolean(best) || depth === present;
  // Levels still to come will remove that bias, and samples that were drawn to make room for it would be wasted.
  const goesOn = !isDeepEnough && depth < state.goal.limits.maxLevel;
  const bias = Math.min(
    (depth === present ? biasAt : optimistic)(depth),
    goesOn ? (BIAS_SHARE / 2) * epsilon : Infinity,
  );
  return { isDeepEnough, ...planFor(depth, bias) };
}

/** One plan for the whole run, from the first round alone: the least depth whose predicted bias is within its share. */
export function pilotPlan(state: RunState): Plan {
  const { epsilon, biasAt, depth: piloted } = state;
  const deepest = Math.min(state.goal.limits.maxLevel, piloted + PILOT.newLevels);
  let depth = Math.max(piloted, Math.min(state.goal.limits.minLevel, deepest));
  while (depth < deepest && biasAt(depth) > PILOT.biasShare * epsilon) depth++;
  return { ...planAt(state, depth, varianceBudget(epsilon, BIAS_SHARE * epsilon)), isDeepEnough: true };
}

/** Plain Monte Carlo cannot see its own bias, so a multilevel run, which costs little beside it, finds its level. */
export function depthSearchPlan(state: RunState): Plan {
  const { epsilon, depth: present, biasAt, optimisticBiasAt } = state;
  const tolerance = DEPTH_SEARCH_SHARE * epsilon;
  const [shallowest, deepest] = depthRange(state);
  const bias = (isNearlyDone(state, tolerance) ? biasAt : optimisticBiasAt)(present);
  const depth = Math.min(deepest, Math.max(shallowest, present + Number(bias > BIAS_SHARE * epsilon)));
  return { ...planAt(state, depth, tolerance ** 2), isDeepEnough: depth === present };
}

/** The samples that plain Monte Carlo needs. Before it has any, `payoff` gives the variance, but not a gain. */
export function plainCount(
  seen: Moments | undefined,
  payoff: Moments,
  budget: number,
  isQuasiRandom: boolean,
): number {
  if (!seen && isQuasiRandom) return LEAST_SAMPLES.onLevel0;
  const law = varianceLaw(safeVariances([seen ?? payoff])(0), seen);
  return allocate(
    [{ ...law, cost: 1, least: Math.max(seen?.count ?? 0, LEAST_SAMPLES.onLevel0) }],
    budget,
  )[0];
}
