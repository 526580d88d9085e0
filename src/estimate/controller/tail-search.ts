// Samples that have missed a rare large payment look precise. The controller leaves that risk to a TailSearch.

import type { Moments } from "../../base/moments.ts";
import type { LevelSampler } from "./sampler.ts";
import type { RunWarning } from "./types.ts";

export interface TailSearch {
  /** The size of one large value that a level's samples may have missed, and that its error bar allows for; or 0. */
  unseenValue(level: number, correction: Moments, payoff: Moments): number;
  /** True if a sample of this size may be a true payment, and need not come from a path that was thrown off. */
  mayPay(size: number): boolean;
  plan(evidence: TailEvidence): SearchPlan;
}

/** What a run has seen so far. */
export interface TailEvidence {
  sampler: LevelSampler;
  maxLevel: number;
  epsilon: number;
  /** True if epsilon was worked out from these samples. */
  isEpsilonDefault: boolean;
  /** Each level's corrections. */
  levels: Moments[];
  /** The payoff on each level's fine paths. */
  payoffs: Moments[];
  /** The deepest of those that has enough samples for a good variance. */
  payoff: Moments;
}

/** What the search asks of the run. */
export interface SearchPlan {
  /** The level on which rare payments are looked for. The run goes at least so deep. */
  level: number;
  leastSamples(level: number): number;
  /** What is left in doubt if the run ends now, with this estimate. */
  warning(value: number, standardError: number): RunWarning | undefined;
}
