import { allocate, type LevelPlan, workOf } from "./allocate.ts";
import { FEW } from "./assess.ts";
import type { Goal } from "./goal.ts";
import { effectiveCount, NO_MOMENTS } from "./moments.ts";
import type { LevelSampler } from "./sampler.ts";
import { biasIsStuck, extrasNeedDepth, meansGrow, pathsStillMove, type Situation } from "./signs.ts";

/** The most of epsilon that the bias may take: its estimate can be off by half. */
export const BIAS_SHARE = 0.6;
/** Where no deeper level can be had, a bias up to this share still leaves room to converge. */
export const LARGEST_BIAS_SHARE = 0.9;
/** A level that has shown few large values gets at least this share of the work, to look for them. */
const LOOKOUT_SHARE = 0.002;
const NEW_LEVELS_A_ROUND = 3;
const FIRST_ROUND_WORK = 2 ** 18;
/** The work spent on looking for a payoff that hardly any path has shown. */
const RARE_SEARCH = { sized: 2 ** 26, blind: 2 ** 22 };

export interface Plan {
  /** The samples that each level should have in the end. */
  counts: number[];
  work: number;
  /** The relative error of `work`, from that of the variances. */
  uncertainty: number;
  /** False if levels beyond these are expected to be needed too. */
  isDeepEnough: boolean;
}

export function leastSamples(level: number): number {
  return level === 0 ? 4096 : Math.max(64, 2048 / 2 ** Math.min(level, 3 + Math.max(0, level - 6)));
}

/** Where a long run is likely, a larger first round saves a round trip. A wrong guess wastes some milliseconds. */
export function firstCounts(
  { epsilon, likelyDeviation = 0, maxLevel }: Goal,
  sampler: LevelSampler,
  isPiloted: boolean,
): number[] {
  const likelySamples = epsilon ? (likelyDeviation / epsilon) ** 2 : likelyDeviation && 1e6;
  const affordable = FIRST_ROUND_WORK / sampler.cost(0);
  const factor = Math.max(Math.min(likelySamples / 12, affordable) / leastSamples(0), isPiloted ? 8 : 1);
  const levels = 1 + Math.min(maxLevel, factor >= 4 ? 3 : 2);
  const thinning = (level: number) => (isPiloted ? factor : Math.max(factor / 1.5 ** level, 1));
  return Array.from({ length: levels }, (_, level) => leastSamples(level) * thinning(level));
}

/** The samples after which a payment of this size cannot matter if it has not been seen. */
export function samplesToRuleOut(payment: number | undefined, { goal, assessment }: Situation): number {
  return payment ? (10 * payment) / (goal.epsilon ?? Math.max(assessment.epsilon, 1e-6 * payment)) : Infinity;
}

/** The samples that a level takes to look for payments that may be too rare to have been seen. */
function searchSamples(situation: Situation, level: number): number {
  const { goal, sampler, assessment } = situation;
  const affordable = (work: number) => work / 4 ** level / sampler.cost(0, true);
  const within = (payment: number | undefined) =>
    Math.min(samplesToRuleOut(payment, situation), affordable(RARE_SEARCH[payment ? "sized" : "blind"]));
  const forAny = assessment.isRare && level <= 2 ? within(goal.unit) : 0;
  const forLargest = goal.largestPayment && !goal.settled && level === 0 ? within(goal.largestPayment) : 0;
  return Math.floor(Math.max(forAny, forLargest));
}

function levelPlans(situation: Situation, depth: number): LevelPlan[] {
  const { sampler, levels, assessment } = situation;
  return assessment.combination.weights(depth).map((weight, level) => ({
    variance: weight ** 2 * assessment.safeVariance(level),
    cost: sampler.cost(level),
    least: Math.max(levels[level]?.count ?? 0, leastSamples(level), searchSamples(situation, level)),
  }));
}

/** The samples that bring the variance at this depth down to `budget`. */
function planAt(situation: Situation, depth: number, budget: number): Omit<Plan, "isDeepEnough"> {
  const plans = levelPlans(situation, depth);
  const optimal = allocate(plans, budget);
  const lookout = situation.goal.settled ? 0 : LOOKOUT_SHARE * workOf(plans, optimal);
  const counts = optimal.map((count, level) => {
    const seen = situation.levels[level];
    return seen && effectiveCount(seen) < FEW
      ? Math.max(count, Math.min(lookout / plans[level].cost, Math.max(...optimal) / 8))
      : count;
  });
  const work = workOf(plans, counts);
  const unsure = counts.map(
    (count, level) => count / Math.sqrt(1 + effectiveCount(situation.levels[level] ?? NO_MOMENTS)),
  );
  return { counts, work, uncertainty: workOf(plans, unsure) / work };
}

function depthRange(situation: Situation): [number, number] {
  const { goal, levels, assessment } = situation;
  const deepest = biasIsStuck(levels)
    ? assessment.depth
    : Math.min(goal.maxLevel, assessment.depth + NEW_LEVELS_A_ROUND);
  const needsMore =
    meansGrow(situation) ||
    pathsStillMove(situation) ||
    extrasNeedDepth(situation, leastSamples(levels.length));
  return [Math.min(Math.max(assessment.depth + Number(needsMore), goal.minLevel), deepest), deepest];
}

/** The variance that is left beside a bias. When the bias takes all of epsilon, sampling below it is of little use. */
function varianceBudget(epsilon: number, bias: number): number {
  return bias < LARGEST_BIAS_SHARE * epsilon
    ? epsilon ** 2 - bias ** 2
    : Math.max(epsilon ** 2 / 2, bias ** 2 / 16);
}

/**
 * Levels and samples can be added later, but never taken back. So the cautious estimate of the bias counts only
 * when the means are well known and hope sees no need for more levels; and then it asks for one level at a time.
 */
function isLastStep({ assessment }: Situation, tolerance: number): boolean {
  const { epsilon, standardError, depth, hopefulBiasAt } = assessment;
  return standardError <= 1.5 * tolerance && hopefulBiasAt(depth) <= BIAS_SHARE * epsilon;
}

/** Of the depths whose bias is small enough, the cheapest: the split of the error follows the bias. */
export function adaptivePlan(situation: Situation): Plan {
  const { epsilon, depth: present, biasAt: cautious, hopefulBiasAt: hopeful } = situation.assessment;
  const [shallowest, furthest] = depthRange(situation);
  const isLast = isLastStep(situation, epsilon);
  const deepest = isLast ? Math.max(shallowest, Math.min(furthest, present + 1)) : furthest;
  const biasAt = isLast ? cautious : hopeful;
  const planFor = (depth: number, bias: number) => planAt(situation, depth, varianceBudget(epsilon, bias));

  let best: { depth: number; work: number } | undefined;
  for (let depth = shallowest; depth <= deepest; depth++) {
    if (biasAt(depth) > BIAS_SHARE * epsilon) continue;
    const { work } = planFor(depth, biasAt(depth));
    // A further level must pay for the round that it may cost.
    if (best && work > 0.97 * best.work) break;
    best = { depth, work };
  }
  const depth = best?.depth ?? deepest;
  const plan = planFor(depth, (depth === present ? biasAt : hopeful)(depth));
  return { ...plan, isDeepEnough: Boolean(best) || depth === present };
}

/** The papers' way: the first depth at which the pilot's constants put the bias below half of epsilon. */
export function pilotPlan(situation: Situation): Plan {
  const { epsilon, biasAt, depth: piloted } = situation.assessment;
  const deepest = Math.min(situation.goal.maxLevel, piloted + 4 * NEW_LEVELS_A_ROUND);
  let depth = Math.max(piloted, Math.min(situation.goal.minLevel, deepest));
  while (depth < deepest && biasAt(depth) > epsilon / 2) depth++;
  return { ...planAt(situation, depth, 0.6 * epsilon ** 2), isDeepEnough: true };
}

/** A multilevel run finds the level for plain Monte Carlo. It costs little beside that, and its noise would pass for a small bias. */
export function depthSearchPlan(situation: Situation): Plan {
  const { epsilon, depth: present, biasAt, hopefulBiasAt } = situation.assessment;
  const tolerance = epsilon / 2;
  const [shallowest, deepest] = depthRange(situation);
  const bias = (isLastStep(situation, tolerance) ? biasAt : hopefulBiasAt)(present);
  const depth = Math.min(deepest, Math.max(shallowest, present + Number(bias > BIAS_SHARE * epsilon)));
  return { ...planAt(situation, depth, tolerance ** 2), isDeepEnough: depth === present };
}
