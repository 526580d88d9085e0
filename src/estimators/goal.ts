/** What is asked of a run, and what is known of its problem beforehand. */
export interface Goal {
  /** Default: a thousandth of the payoff's standard deviation. */
  epsilon?: number;
  estimator: "mlmc" | "ml2r" | "single-level";
  allocation: "adaptive" | "pilot";
  /** No bias is trusted before this level has been seen. */
  minLevel: number;
  maxLevel: number;
  /** The bias is never assumed to fall faster than 2^(-weakOrder × level). */
  weakOrder: number;
  /** False if the bias need not be a series in the step, which ML2R relies on. */
  hasExpansion: boolean;
  /** A share of the payoff's size by which a depth may be off without the levels showing it. */
  hiddenBias?(depth: number): number;
  /** While finer grids move the underlying by more than this, a flat payoff proves nothing. */
  underlyingTolerance?: number;
  /** True if long steps may throw paths far off. */
  mayBeUnstable?: boolean;
  /** A payment that is known to be possible, however seldom. */
  largestPayment?: number;
  /** True if level 0 has no bias. */
  exact?: boolean;
  /** The size of what a path may pay, where it is known. */
  unit?: number;
  /** A guess at the payoff's standard deviation, which sizes the first round and nothing else. */
  likelyDeviation?: number;
  /** True if paths that all pay the same raise no doubt. */
  settled?: boolean;
  /** At a depth, rounding may add this share of the value or of `magnitude`, whichever is larger. */
  precision(depth: number): number;
  magnitude: number;
  /** True if rounding cannot be the reason why few paths pay; it then touches only those. */
  roundsPayersOnly?: boolean;
  /** How many of the coarsest levels the run may ask to be rid of. */
  droppableLevels?: number;
  /** A time on the clock of `performance.now`. */
  deadline?: number;
}
