// What a level's moments say of the error of its mean.

import { kurtosisOf, type Moments, varianceOf } from "../../base/moments.ts";

/**
 * Across a jump of the payoff, all replicates can agree by chance and be wrong by a few samples' worth. So the
 * error of a mean is never put below what this many typical large values would move it by.
 */
const UNSEEN_SAMPLES = 3;
/** A variance from 32 replicates is a quarter off, and a run stops on the lucky ones. This makes up for that. */
const REPLICATE_MARGIN = 1.2;

/** About how many samples make up the variance: for a rare event, the number of times it was seen. */
export function effectiveCount(moments: Moments): number {
  const kurtosis = kurtosisOf(moments);
  return kurtosis > 0 ? moments.count / kurtosis : 0;
}

/** How far the values that make up the variance lie from the rest. Where there are just two values, about their gap. */
export function largeValueOf(moments: Moments): number {
  return Math.sqrt(varianceOf(moments) * Math.max(kurtosisOf(moments), 4));
}

/** With the spread of one large value that the samples may have missed. The mean stays as it is. */
export function withUnseen(moments: Moments, value: number): Moments {
  return { ...moments, m2: moments.m2 + value ** 2, m4: moments.m4 + value ** 4 };
}

/** The variance that a mean of this many independent samples would have, over the variance of this mean. */
export function gainOf(moments: Moments): number {
  const { replicates, count, m2 } = moments;
  if (!replicates || varianceOf(moments) === 0 || replicates.counts.includes(0)) return 1;
  const { counts, sums } = replicates;
  const mean = sums.reduce((total, sum) => total + sum) / count;
  const squares = sums.reduce((total, sum, i) => total + (sum - mean * counts[i]) ** 2, 0);
  const measured = m2 / ((REPLICATE_MARGIN * squares * sums.length) / (sums.length - 1));
  const most = (count * varianceOf(moments)) / (UNSEEN_SAMPLES * largeValueOf(moments)) ** 2;
  // A gain below 1 is noise.
  return Math.max(1, Math.min(measured, most));
}

export function standardErrorOf(moments: Moments): number {
  return moments.count > 0 ? Math.sqrt(varianceOf(moments) / moments.count / gainOf(moments)) : 0;
}
