import type { TailSearch } from "./tail-search.ts";

/** What is asked of a run, and what is known of its problem beforehand. */
export interface Goal {
  /** The root-mean-square error to reach. Default: a thousandth of the payoff's standard deviation. */
  epsilon: number | undefined;
  estimator: "mlmc" | "ml2r" | "single-level";
  allocation: "adaptive" | "pilot";
  /** A guess at the payoff's standard deviation, which sizes the first round and nothing else; 0 if there is none. */
  likelyDeviation: number;
  /** The secondary outputs whose standard errors matter. */
  preciseOutputs: string[];
  limits: RunLimits;
  discretisation: Discretisation;
  tails: TailSearch;
  rounding: Rounding;
}

/** How deep and how long a run may go. */
export interface RunLimits {
  /** No estimate of the bias is trusted before this level has been sampled. */
  minLevel: number;
  maxLevel: number;
  /** How many of the coarsest levels the run may give up, by asking to start again with shorter steps. */
  droppableLevels: number;
  /** Present if the run may ask to start again under the other sampling. */
  otherSampling?: OtherSampling;
  isOutOfTime(): boolean;
}

export type OtherSampling =
  | { name: "random" }
  | {
      name: "sobol";
      /** How many times as many steps level 0 would take, for a payoff with this deviation; 0 if they do not suit it. */
      refinement(deviation: number): number;
    };

/** How the error of taking finite steps behaves as they shrink. */
export interface Discretisation {
  /** True if there is none: level 0 has no bias. */
  exact: boolean;
  /** The share of level 0's steps with which a run on random samples would start. */
  coarsestShare: number;
  /** The bias is never assumed to fall faster than 2^(-weakOrder × level). */
  weakOrder: number;
  /** True if the bias is a power series in the step, which ML2R relies on. */
  hasExpansion: boolean;
  /** A bias that the levels cannot show, as all their grids step over its cause; as a share of the payoff's size. */
  hiddenBias(depth: number): number;
  /** While finer grids move the underlying by more than this, levels that agree on the payoff prove nothing. */
  underlyingTolerance: number;
  /** True if long steps may throw paths far off. */
  mayBeUnstable: boolean;
}

/** The error that floating-point arithmetic may add. */
export interface Rounding {
  /** At a depth, as a share of the value or of `magnitude`, whichever is larger. */
  relativeError(depth: number): number;
  /** The size of the numbers that the payoff is computed from, such as the spot. */
  magnitude: number;
  /** True if rounding cannot turn a payment into none, so that paths which pay nothing have no such error. */
  affectsPayersOnly: boolean;
  /** True in single precision, on which the CPU back end would improve. */
  isSingle: boolean;
}
