// What the samples show of how seldom a payoff pays.

import { effectiveCount, kurtosisOf, largeValueOf, type Moments, varianceOf } from "../../base/moments.ts";
import type { Goal } from "../controller/goal.ts";
import { FEW } from "../controller/thresholds.ts";

/** About one path in `kurtosis` makes the variance. Fewer than one in this many lie in the tails. */
const REMOTE_KURTOSIS = 200;

export interface Rarity {
  /** True if the payoff's variance rests on very few paths of the grids that reach the tails. */
  isRare: boolean;
  /** If that variance comes from the tails: the payments that make it, and the paths that it takes to see one. */
  remote?: { payment: number; paths: number; isWellSeen: boolean };
}

/** From each level's payoff and correction. */
export function rarityOf(payoffs: Moments[], levels: Moments[], goal: Goal): Rarity {
  if (goal.payments.areCertain) return { isRare: false };
  const isSeenFrom = (first: number) =>
    [...payoffs.slice(first), ...levels.slice(first)].some((moments) => effectiveCount(moments) >= FEW);
  const widest = payoffs.reduce((a, b) => (varianceOf(b) > varianceOf(a) ? b : a));
  const paths = kurtosisOf(widest);
  const isWellSeen = isSeenFrom(0);
  if (isWellSeen && paths < REMOTE_KURTOSIS) return { isRare: false };
  return {
    isRare: !isSeenFrom(deepestSearch(goal)),
    remote: { payment: largeValueOf(widest), paths, isWellSeen },
  };
}

/** The first level that reaches the tails, if the run may go so deep. */
export function deepestSearch({ discretisation, limits }: Goal): number {
  return Math.min(discretisation.tails.level, limits.maxLevel);
}
