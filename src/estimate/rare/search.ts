// The search for payments that few paths make. Samples that have not shown one look precise, so their number must
// settle the question. Long steps cut off the far tails, so only the samples of a grid that reaches them count.

import { varianceOf } from "../../base/moments.ts";
import type { Situation } from "../controller/signs.ts";
import { FEW, LEAST_DEPTH_FOR_BIAS } from "../controller/thresholds.ts";
import { deepestSearch } from "./rarity.ts";

/** A payment of this many standard deviations is made on under one path in 900, so it lies in the tails. */
const REMOTE_DEVIATIONS = 30;

const SEARCH = {
  /** Where the payment's size is not known: the work for each step of the grid that is searched. */
  blindWork: 2 ** 22,
  /** Where it is known: the most work, or that for each step if this rules the payment out. */
  work: 2 ** 26,
  /** A payment that is worth epsilon would be seen this often: it is missed once in 22,000 runs. */
  expectedSightings: 10,
  /** With no epsilon given and no payment seen, the default is near 0. This share of the payment stands in. */
  leastEpsilonShare: 1e-6,
  /** The first few payments seen may be the small ones, so those to come are taken to be this many times larger. */
  timesSeenPayment: 10,
  /** The search for what a coarser grid has shown grows by this in each round. */
  growth: 4,
};
/** A correction that is worth epsilon would be seen this often. */
const SIGHTINGS_OF_CORRECTION = 4;

/** The size of the payments that a rare payoff may still hide; 0 if nothing is known of it. */
export function hiddenPayment({ goal: { payments }, assessment: { remote } }: Situation): number {
  return payments.usual || Math.max(payments.largest, SEARCH.timesSeenPayment * (remote?.payment ?? 0));
}

/** The samples after which a payment of this size, if still unseen, could not move the value by epsilon. */
export function samplesToRuleOut(payment: number, { goal, assessment }: Situation): number {
  if (!payment) return Infinity;
  const epsilon = goal.epsilon ?? Math.max(assessment.epsilon, SEARCH.leastEpsilonShare * payment);
  return Math.ceil((SEARCH.expectedSightings * payment) / epsilon);
}

/** The level on which rare payments are looked for. */
export function searchLevel({ goal, assessment: { isRare, payoff } }: Situation): number {
  const { largest, areCertain } = goal.payments;
  const isRemote = !areCertain && largest > REMOTE_DEVIATIONS * Math.sqrt(varianceOf(payoff));
  return isRare || isRemote ? deepestSearch(goal) : 0;
}

/** The samples that the search takes on its level. */
export function searchSamples(situation: Situation): number {
  const { goal, sampler, levels, assessment } = situation;
  const { isRare, remote, payoff, epsilon } = assessment;
  const { usual, largest, areCertain } = goal.payments;
  const { steps } = goal.discretisation.tails;
  const level = searchLevel(situation);
  // On level 0 the work is that of one random path, so that the search is the same under any sampling.
  const cost = sampler.cost(level, level === 0);
  const toLookFor = (payment: number, least = 0) => {
    const [wanted, affordable] = [samplesToRuleOut(payment, situation), SEARCH.work / cost];
    return !payment
      ? 0
      : wanted <= steps * affordable
        ? wanted
        : Math.min(wanted, Math.max(affordable, least));
  };

  // Random samples would see this much anyway. Quasi-random ones reach epsilon long before, and must not see less.
  const randomSamples = level === 0 ? varianceOf(payoff) / epsilon ** 2 : 0;
  const forLargest = areCertain ? 0 : toLookFor(largest, randomSamples);
  if (!isRare) return forLargest;
  const forAny = Math.max(toLookFor(hiddenPayment(situation)), usual ? 0 : (steps * SEARCH.blindWork) / cost);
  const likely = remote?.isWellSeen
    ? Math.max(2 * FEW * remote.paths, SEARCH.growth * (levels[level]?.count ?? 0))
    : Infinity;
  return Math.max(forLargest, Math.min(forAny, likely));
}

/** If the search is most of this work, it is cheaper on level 0, which has no coarse path: the levels to drop for that. */
export function levelsBeforeSearch(situation: Situation, work: number): number {
  const level = searchLevel(situation);
  return searchSamples(situation) * situation.sampler.cost(level) > work / 2 ? level : 0;
}

/** The samples after which a level would have shown a correction to the remote payments, if it had one that matters. */
export function samplesToSeeCorrection(
  { goal, sampler, levels, assessment }: Situation,
  level: number,
): number {
  const { remote, epsilon } = assessment;
  if (!remote || level === 0) return 0;
  const wanted = Math.min(FEW * remote.paths, (SIGHTINGS_OF_CORRECTION * remote.payment) / epsilon);
  // Deeper levels can lean on these, whose means show the trend.
  const beyond = Math.max(0, level - goal.discretisation.tails.level - LEAST_DEPTH_FOR_BIAS);
  const affordable = Math.max(SEARCH.work, levels[0].count * sampler.cost(0)) / sampler.cost(level);
  return Math.min(wanted, affordable) / 2 ** beyond;
}
