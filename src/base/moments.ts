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

export function kurtosisOf({ count, m2, m4 }: Moments): number {
  return m2 > 0 ? count * (m4 / m2 / m2) : 0;
}
