/** A count, a mean, and the sums of the second to fourth powers of the distances from that mean. */
export interface Moments {
  count: number;
  mean: number;
  m2: number;
  m3: number;
  m4: number;
  /** For quasi-random samples, which are not independent of each other. */
  replicates?: Replicates;
}

/** The samples' counts and sums in each of several sets that are independent of each other. */
export interface Replicates {
  counts: number[];
  sums: number[];
}

/**
 * Across a jump of the payoff, all replicates can agree by chance and be wrong by a few samples' worth. So the
 * error of a mean is never put below what this many typical large values would move it by.
 */
const UNSEEN_SAMPLES = 3;
/** A variance from 32 replicates is a quarter off, and a run stops on the lucky ones. This makes up for that. */
const REPLICATE_MARGIN = 1.2;

export const NO_MOMENTS: Moments = { count: 0, mean: 0, m2: 0, m3: 0, m4: 0 };

export function momentsOf(values: ArrayLike<number>): Moments {
  const count = values.length;
  if (count === 0) return NO_MOMENTS;
  let offsets = 0;
  for (let i = 0; i < count; i++) offsets += values[i] - values[0];
  const mean = values[0] + offsets / count;
  let m2 = 0;
  let m3 = 0;
  let m4 = 0;
  for (let i = 0; i < count; i++) {
    const d = values[i] - mean;
    const q = d * d;
    m2 += q;
    m3 += q * d;
    m4 += q * q;
  }
  return { count, mean, m2, m3, m4 };
}

/** The moments of two sets of samples taken together, by Pébay's pairwise update (2008). */
export function merge(a: Moments, b: Moments): Moments {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  const p = a.count / count;
  const q = b.count / count;
  const d = b.mean - a.mean;
  const spread = d * d * count * p * q;
  const fourth = d * d * (spread * (p * p - p * q + q * q) + 6 * (p * p * b.m2 + q * q * a.m2));
  return {
    count,
    mean: a.mean + d * q,
    m2: a.m2 + b.m2 + spread,
    m3: a.m3 + b.m3 + d * (spread * (p - q) + 3 * (p * b.m2 - q * a.m2)),
    m4: a.m4 + b.m4 + fourth + 4 * d * (p * b.m3 - q * a.m3),
    ...(a.replicates && b.replicates && { replicates: mergeReplicates(a.replicates, b.replicates) }),
  };
}

function mergeReplicates(a: Replicates, b: Replicates): Replicates {
  return {
    counts: a.counts.map((count, i) => count + b.counts[i]),
    sums: a.sums.map((sum, i) => sum + b.sums[i]),
  };
}

export function varianceOf({ count, m2 }: Moments): number {
  return count > 1 ? m2 / (count - 1) : 0;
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

/** How far the values that make up the variance lie from the rest. Where there are just two values, about their gap. */
export function largeValueOf(moments: Moments): number {
  return Math.sqrt(varianceOf(moments) * Math.max(kurtosisOf(moments), 4));
}

/** With the spread of one large value that the samples may have missed. The mean stays as it is. */
export function withUnseen(moments: Moments, value: number): Moments {
  return { ...moments, m2: moments.m2 + value ** 2, m4: moments.m4 + value ** 4 };
}

export function standardErrorOf(moments: Moments): number {
  return moments.count > 0 ? Math.sqrt(varianceOf(moments) / moments.count / gainOf(moments)) : 0;
}

export function kurtosisOf({ count, m2, m4 }: Moments): number {
  return m2 > 0 ? count * (m4 / m2 / m2) : 0;
}

/** About how many samples make up the variance: for a rare event, the number of times it was seen. */
export function effectiveCount(moments: Moments): number {
  const kurtosis = kurtosisOf(moments);
  return kurtosis > 0 ? moments.count / kurtosis : 0;
}
