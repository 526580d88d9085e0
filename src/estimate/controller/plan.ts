import { effectiveCount, type Moments, NO_MOMENTS } from "../../base/moments.ts";
import { samplesToSeeCorrection, searchLevel, searchSamples } from "../rare/search.ts";
import { allocate, type LevelPlan, varianceOfPlan, workOf } from "./allocate.ts";
import { countsForExtras } from "./extras.ts";
import { nearestPowerOfTwo, outlookOf } from "./gains.ts";
import type { Goal } from "./goal.ts";
import type { LevelSampler } from "./sampler.ts";
import { biasIsStuck, extrasNeedDepth, meansGrow, pathsStillMove, type Situation } from "./signs.ts";
import { BIAS_SHARE, FEW, LARGEST_BIAS_SHARE, LEAST_DEPTH_FOR_BIAS } from "./thresholds.ts";
import { safeVariances } from "./variances.ts";

/** The samples that a level has at the least, so that its variance can be planned with. */
const LEAST_SAMPLES = {
  onLevel0: 4096,
  /** They halve with each level, as its cost doubles, but stay at 256 over these, where a run usually ends. */
  plateau: { from: 3, to: 6 },
  beforeHalving: 2048,
  onAnyLevel: 64,
  /** With quasi-random samples level 0 has more steps, so that each level is like a deeper one. */
  quasiRandom: { onLevel0: 2048, levelsDeeper: 2 },
};

const FIRST_ROUND = {
  /** At most this much work on level 0: some milliseconds, which is all that a wrong guess can waste. */
  work: 2 ** 18,
  /** And this with quasi-random samples, whose number a wrong guess at the deviation changes far less. */
  quasiRandomWork: 2 ** 20,
  /** The samples that the default epsilon takes. */
  likelySamplesByDefault: 1e6,
  /** The likely samples are divided by this, as the guess at the deviation may be over three times too large. */
  caution: 12,
  /** Quasi-random samples number about this many times the root of the likely independent ones, at the least. */
  quasiRandomFactor: 16,
  /** A pilot has this many times the least samples or more, as its plan is followed in full. */
  pilotFactor: 8,
  /** From this many times the least samples on, a further level is likely to be needed, and is sampled at once. */
  furtherLevelFactor: 4,
  /** The surplus over the least samples falls by this with each level, as the variances fall. */
  thinning: 1.5,
};

/** Extra samples for a level that has shown few large values, to look for more. */
const LOOKOUT = {
  /** Of the whole run's work: too little to notice. */
  shareOfWork: 0.002,
  /** Of the samples of the level that has the most, which a cheap level could otherwise outnumber. */
  shareOfSamples: 1 / 8,
};

/** Replicates tell a variance only roughly, so a round plans for this many times theirs, to be the last. */
const REPLICATED_MARGIN = 1.3;

/** The bias is extrapolated no further than this before the new levels are sampled. */
const NEW_LEVELS_A_ROUND = 3;
/** A further level must bring the work below this share, to pay for the round that it may cost. */
const WORTHWHILE_WORK_SHARE = 0.97;
/** The means count as well known once the standard error is within this many times its target. */
const NEARLY_DONE = 1.5;

/** Where the bias alone takes nearly all of epsilon, the run cannot converge, and sampling is cut short. */
const BUDGET_BESIDE_LARGE_BIAS = {
  /** Of epsilon squared: the textbook's even split. */
  shareOfTarget: 1 / 2,
  /** Of the bias squared: noise of a quarter of the bias adds only 3 % to the error. */
  shareOfBias: 1 / 16,
};

const PILOT = {
  /** It has one plan only, so it may extrapolate much further than a round does. */
  newLevels: 4 * NEW_LEVELS_A_ROUND,
  /** Of epsilon. */
  biasShare: 0.5,
  /** Of epsilon squared. The bias leaves 0.75; the rest allows for the pilot's variances being too low. */
  varianceShare: 0.6,
};

/** The standard error, as a share of epsilon, of the search for a depth: more noise could pass for a small bias. */
const DEPTH_SEARCH_SHARE = 0.5;

export interface Plan {
  /** The samples that each level should have in the end. */
  counts: number[];
  work: number;
  /** The relative error of `work`, from that of the variances. */
  uncertainty: number;
  /** False if levels beyond these are expected to be needed too. */
  isDeepEnough: boolean;
}

export function leastSamples(level: number, sampler: LevelSampler): number {
  const { plateau, beforeHalving, onAnyLevel, quasiRandom } = LEAST_SAMPLES;
  const isQuasiRandom = sampler.isQuasiRandom(0);
  const { onLevel0 } = isQuasiRandom ? quasiRandom : LEAST_SAMPLES;
  const like = level + (isQuasiRandom ? quasiRandom.levelsDeeper : 0);
  const halvings = Math.min(like, plateau.from + Math.max(0, like - plateau.to));
  return level === 0 ? onLevel0 : Math.max(onAnyLevel, beforeHalving / 2 ** halvings);
}

/** The samples of the first round. Where a long run is likely, a larger first round saves a later one. */
export function firstCounts(
  { epsilon, payments: { likelyDeviation }, limits }: Goal,
  sampler: LevelSampler,
  isPiloted: boolean,
): number[] {
  const {
    work,
    quasiRandomWork,
    likelySamplesByDefault,
    caution,
    quasiRandomFactor,
    pilotFactor,
    furtherLevelFactor,
    thinning,
  } = FIRST_ROUND;
  const likelySamples = epsilon
    ? (likelyDeviation / epsilon) ** 2
    : likelyDeviation && likelySamplesByDefault;
  const isQuasiRandom = sampler.isQuasiRandom(0);
  // A level 0 that draws nothing costs next to nothing, but the levels after it are sized from its count.
  const cost = Math.max(sampler.cost(0), 1);
  const wanted = isQuasiRandom
    ? Math.min(quasiRandomFactor * Math.sqrt(likelySamples), quasiRandomWork / cost)
    : Math.min(likelySamples / caution, work / cost);
  const factor = Math.max(wanted / leastSamples(0, sampler), isPiloted ? pilotFactor : 1);
  const goesFurther = !isQuasiRandom && factor >= furtherLevelFactor;
  const depth = Math.min(
    limits.maxLevel,
    Math.max(LEAST_DEPTH_FOR_BIAS + Number(goesFurther), isQuasiRandom ? limits.minLevel : 0),
  );
  const factorOn = (level: number) => (isPiloted ? factor : Math.max(factor / thinning ** level, 1));
  return Array.from({ length: depth + 1 }, (_, level) => {
    const count = leastSamples(level, sampler) * factorOn(level);
    return sampler.isQuasiRandom(level) ? nearestPowerOfTwo(count) : count;
  });
}

function levelPlans(situation: Situation, depth: number): LevelPlan[] {
  const { sampler, assessment } = situation;
  const { levels } = assessment;
  return assessment.combination.weights(depth).map((weight, level) => ({
    cost: sampler.cost(level),
    least: Math.max(
      levels[level]?.count ?? 0,
      leastSamples(level, sampler),
      samplesToSeeCorrection(situation, level),
      level === searchLevel(situation) ? searchSamples(situation) : 0,
    ),
    ...outlookOf(weight ** 2 * assessment.safeVariance(level), levels[level]),
  }));
}

/** The samples that bring the variance at this depth down to `budget`. */
function planAt(situation: Situation, depth: number, budget: number): Omit<Plan, "isDeepEnough"> {
  const ofValue = levelPlans(situation, depth);
  const least = countsForExtras(situation, ofValue, budget);
  const plans = ofValue.map((plan, level) => ({ ...plan, least: least[level] }));
  const isMet = varianceOfPlan(plans, least) <= budget;
  const aimed = plans.map((plan) =>
    plan.growth > 0 ? { ...plan, variance: REPLICATED_MARGIN * plan.variance } : plan,
  );
  const optimal = isMet ? least : allocate(aimed, budget);
  const lookout = situation.goal.payments.areCertain ? 0 : LOOKOUT.shareOfWork * workOf(plans, optimal);
  const counts = optimal.map((count, level) => {
    const seen = situation.levels[level];
    return seen && effectiveCount(seen) < FEW
      ? Math.max(count, Math.min(lookout / plans[level].cost, LOOKOUT.shareOfSamples * Math.max(...optimal)))
      : count;
  });
  const work = workOf(plans, counts);
  const unsure = counts.map(
    (count, level) => count / Math.sqrt(1 + effectiveCount(situation.levels[level] ?? NO_MOMENTS)),
  );
  return { counts, work, uncertainty: workOf(plans, unsure) / work };
}

/** The least and the greatest depth that the next round may have. */
function depthRange(situation: Situation): [number, number] {
  const { goal, levels, assessment } = situation;
  const deepest = biasIsStuck(levels)
    ? assessment.depth
    : Math.min(goal.limits.maxLevel, assessment.depth + NEW_LEVELS_A_ROUND);
  const needsMore =
    meansGrow(situation) ||
    pathsStillMove(situation) ||
    extrasNeedDepth(situation, leastSamples(levels.length, situation.sampler));
  const shallowest = Math.max(
    assessment.depth + Number(needsMore),
    goal.limits.minLevel,
    searchLevel(situation),
  );
  return [Math.min(shallowest, deepest), deepest];
}

/** The variance that the estimate may have beside this bias. */
function varianceBudget(epsilon: number, bias: number): number {
  const { shareOfTarget, shareOfBias } = BUDGET_BESIDE_LARGE_BIAS;
  return bias < LARGEST_BIAS_SHARE * epsilon
    ? epsilon ** 2 - bias ** 2
    : Math.max(shareOfTarget * epsilon ** 2, shareOfBias * bias ** 2);
}

/**
 * True once the means are well known, and the optimistic estimate of the bias is already within its share of
 * epsilon. Levels can be added later but never taken back, so plans follow the optimistic estimate until then.
 * From then on they follow the cautious one, and add one level at a time.
 */
function isNearlyDone({ assessment }: Situation, tolerance: number): boolean {
  const { epsilon, standardError, depth, optimisticBiasAt } = assessment;
  const bias = optimisticBiasAt(depth);
  // Means that are all lost in their noise ask for a level only once that noise is as small as it will be.
  return standardError <= (bias > 0 ? NEARLY_DONE : 1) * tolerance && bias <= BIAS_SHARE * epsilon;
}

/** The cheapest of the depths whose bias is small enough. The variance gets whatever that bias leaves of epsilon. */
export function adaptivePlan(situation: Situation): Plan {
  const { epsilon, depth: present, biasAt: cautious, optimisticBiasAt: optimistic } = situation.assessment;
  const [shallowest, furthest] = depthRange(situation);
  const isFinishing = isNearlyDone(situation, epsilon);
  const deepest = isFinishing ? Math.max(shallowest, Math.min(furthest, present + 1)) : furthest;
  const biasAt = isFinishing ? cautious : optimistic;
  const planFor = (depth: number, bias: number) => planAt(situation, depth, varianceBudget(epsilon, bias));

  let best: { depth: number; work: number } | undefined;
  for (let depth = shallowest; depth <= deepest; depth++) {
    if (biasAt(depth) > BIAS_SHARE * epsilon) continue;
    const { work } = planFor(depth, biasAt(depth));
    if (best && work > WORTHWHILE_WORK_SHARE * best.work) break;
    best = { depth, work };
  }
  const depth = best?.depth ?? deepest;
  const isDeepEnough = Boolean(best) || depth === present;
  // Levels still to come will remove that bias, and samples that were drawn to make room for it would be wasted.
  const goesOn = !isDeepEnough && depth < situation.goal.limits.maxLevel;
  const bias = Math.min(
    (depth === present ? biasAt : optimistic)(depth),
    goesOn ? (BIAS_SHARE / 2) * epsilon : Infinity,
  );
  return { isDeepEnough, ...planFor(depth, bias) };
}

/** One plan for the whole run, from the first round alone: the least depth whose predicted bias is within its share. */
export function pilotPlan(situation: Situation): Plan {
  const { epsilon, biasAt, depth: piloted } = situation.assessment;
  const deepest = Math.min(situation.goal.limits.maxLevel, piloted + PILOT.newLevels);
  let depth = Math.max(piloted, Math.min(situation.goal.limits.minLevel, deepest));
  while (depth < deepest && biasAt(depth) > PILOT.biasShare * epsilon) depth++;
  return { ...planAt(situation, depth, PILOT.varianceShare * epsilon ** 2), isDeepEnough: true };
}

/** Plain Monte Carlo cannot see its own bias, so a multilevel run, which costs little beside it, finds its level. */
export function depthSearchPlan(situation: Situation): Plan {
  const { epsilon, depth: present, biasAt, optimisticBiasAt } = situation.assessment;
  const tolerance = DEPTH_SEARCH_SHARE * epsilon;
  const [shallowest, deepest] = depthRange(situation);
  const bias = (isNearlyDone(situation, tolerance) ? biasAt : optimisticBiasAt)(present);
  const depth = Math.min(deepest, Math.max(shallowest, present + Number(bias > BIAS_SHARE * epsilon)));
  return { ...planAt(situation, depth, tolerance ** 2), isDeepEnough: depth === present };
}

/** The samples that plain Monte Carlo needs. Before it has any, `payoff` gives the variance, but not a gain. */
export function plainCount(
  seen: Moments | undefined,
  payoff: Moments,
  budget: number,
  isQuasiRandom: boolean,
): number {
  if (!seen && isQuasiRandom) return LEAST_SAMPLES.onLevel0;
  const outlook = outlookOf(safeVariances([seen ?? payoff])(0), seen);
  return allocate(
    [{ ...outlook, cost: 1, least: Math.max(seen?.count ?? 0, LEAST_SAMPLES.onLevel0) }],
    budget,
  )[0];
}
