// The thresholds that several files share. One that a single file uses stands in that file.
// Few follow from theory: after changing any of them, check the measured errors with `npm run validate`.

/** With fewer effective samples than this, a variance is uncertain by over a fifth, and is usually too low. */
export const LEAST_EFFECTIVE_SAMPLES = 20;
/** With this many, it is good to about 7 %. */
export const AMPLE_EFFECTIVE_SAMPLES = 10 * LEAST_EFFECTIVE_SAMPLES;

/** A mean is taken to lie within this many standard errors of its estimate, as it does 19 times in 20. */
export const PLAUSIBLE_ERRORS = 2;
/** A mean this many standard errors from 0 is clearly not noise, which gets so far 3 times in 1,000. */
export const CLEAR_ERRORS = 3;

/** The most of epsilon that the bias may take: its estimate can be off by half. */
export const BIAS_SHARE = 0.6;
/** Where no deeper level can be had, a bias up to this share still leaves room to converge. */
export const LARGEST_BIAS_SHARE = 0.9;

// A rate r says that the levels' means, or their variances, fall by 2^-r with each level.

/** Euler's rate for both, and the weak order of most schemes on most payoffs. */
export const USUAL_RATE = 1;
/** Weak order 1/2, the slowest of any scheme here. A slower fit is put down to noise. */
export const SLOWEST_RATE = 0.5;
/** Even without noise, levels stray from a geometric sequence by about this share, so no one level decides a fit. */
export const LEVEL_SCATTER = 0.1;
/** It takes two corrections, those of levels 1 and 2, to see how fast the bias falls. */
export const LEAST_DEPTH_FOR_BIAS = 2;
/** Rates are fitted to this many of the deepest corrections, as coarser ones have not settled to them. */
export const FITTED_LEVELS = 4;

/** Work that takes some milliseconds, about as long as a round trip to the back end, and so is not worth saving. */
export const TRIFLING_WORK = 2 ** 20;
/** Samples are asked for in multiples of this, as kernels run up to four side by side. */
export const SAMPLE_GROUP = 4;

/** Stands in for 0 in a divisor. */
export const TINY = 1e-30;
