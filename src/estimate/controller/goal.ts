/** What is asked of a run, and what is known of its problem beforehand. */
export interface Goal {
  /** The root-mean-square error to reach. Default: a thousandth of the payoff's standard deviation. */
  epsilon: number | undefined;
  estimator: "mlmc" | "ml2r" | "single-level";
  allocation: "adaptive" | "pilot";
  /** The extras whose standard errors matter. */
  wantedExtras: string[];
  limits: RunLimits;
  discretisation: Discretisation;
  payments: Payments;
  rounding: Rounding;
}

/** How deep and how long a run may go. */
export interface RunLimits {
  /** No estimate of the bias is trusted before this level has been sampled. */
  minLevel: number;
  maxLevel: number;
  /** How many of the coarsest levels the run may give up, by asking to start again with shorter steps. */
  droppableLevels: number;
  /** True if a payoff with this deviation is priced sooner by starting again with other sampling. */
  suitsOtherSampling?(deviation: number): boolean;
  isOutOfTime(): boolean;
}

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
  /** Fewer steps than these hardly reach the far tails, where rare payments lie. `level` is the first with enough. */
  tails: { steps: number; level: number };
  /** True if long steps may throw paths far off. */
  mayBeUnstable: boolean;
}

/** What a path may pay. A size that is not known is 0. */
export interface Payments {
  /** The size of an ordinary payment, such as the strike or a digital's cash. */
  usual: number;
  /** The largest payment that is known to be possible, however seldom. */
  largest: number;
  /** A guess at the payoff's standard deviation, which sizes the first round and nothing else. */
  likelyDeviation: number;
  /** Where the tail is heavy: a payment that about one in so many paths exceeds. */
  farPayment?(paths: number): number;
  /** True if a small change of the path can change the payment by a whole jump. */
  mayJump: boolean;
  /** True if all paths are expected to pay the same, so that there is no rare payment to look for. */
  areCertain: boolean;
}

/** The error that floating-point arithmetic may add. */
export interface Rounding {
  /** At a depth, as a share of the value or of `magnitude`, whichever is larger. */
  relativeError(depth: number): number;
  /** The size of the numbers that the payoff is computed from, such as the spot. */
  magnitude: number;
  /** True if rounding cannot turn a payment into none, so that paths which pay nothing have no such error. */
  affectsPayersOnly: boolean;
}

export const UNKNOWN_PAYMENTS: Payments = {
  usual: 0,
  largest: 0,
  likelyDeviation: 0,
  mayJump: false,
  areCertain: false,
};
