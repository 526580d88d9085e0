import type { Warning } from "../../base/warning.ts";

export type RunWarning = Warning & { deniesConvergence: boolean };

/** The statistics of one level's correction. */
export interface Level {
  level: number;
  samples: number;
  mean: number;
  variance: number;
  /** 0 where the variance is 0. */
  kurtosis: number;
  /** The variance of the mean of this many random samples, over the variance achieved; 1 for random ones. */
  gain: number;
  /** Modelled work per sample; for jobs, in units of drawing one normal. */
  cost: number;
}

/** |mean| ∝ 2^(-alpha l), variance ∝ 2^(-beta l), cost ∝ 2^(gamma l); null where they cannot be fitted. */
export interface Rates {
  alpha: number | null;
  beta: number | null;
  gamma: number | null;
}

export interface Estimate {
  value: number;
  standardError: number;
  /** The estimated size of the discretisation error. */
  bias: number;
  rmse: number;
  /** The target: the caller's, or the default that was worked out. */
  epsilon: number;
  converged: boolean;
  levels: Level[];
  rates: Rates;
  /** Modelled work done, in the unit of `Level.cost`. */
  cost: number;
  /** Modelled work of plain Monte Carlo for the same `rmse`, on the level where that is least. */
  plainCost: number;
  warnings: Warning[];
}

export interface ConvergenceLevel extends Level {
  /** Of the payoff on this level's fine path. */
  fineMean: number;
  fineVariance: number;
  /** Above 1, this level's coarse path disagrees with the fine path of the level before. 0 on level 0. */
  consistency: number;
  /** Root-mean-square distance between the fine and coarse underlying at maturity. 0 on level 0. */
  strongError: number;
}

export interface ConvergenceReport {
  levels: ConvergenceLevel[];
  /** `strong`: strongError ∝ 2^(-strong l). */
  rates: Rates & { strong: number | null };
  warnings: Warning[];
}
