import type { Moments } from "../../base/moments.ts";
import { gainOf } from "./statistics.ts";

export interface Plan {
  /** The samples that each level should have in the end. */
  counts: number[];
  work: number;
  /** The variance that the estimate would then have. */
  budget: number;
  /** The relative error of `work`, from that of the variances. */
  uncertainty: number;
  /** False if levels beyond these are expected to be needed too. */
  isDeepEnough: boolean;
}

export interface LevelPlan {
  /** The variance of the level's mean from N samples is variance / N^(1 + growth), with the level's weight in it. */
  variance: number;
  /** 0 for independent samples. Quasi-random ones gain more the more there are, up to 1. */
  growth: number;
  cost: number;
  /** Samples that the level has, or must have in any case. */
  least: number;
  /** True if its samples are worth much more when they number a power of two. */
  doubles: boolean;
}

const TOLERANCE = 1e-9;
/** From this gain on, quasi-random samples past a power of two add little until the next is reached. */
const DOUBLING_GAIN = 16;

/** How the variance of a level's mean will fall, from the variance of one sample and the samples so far. */
export function varianceLaw(
  variance: number,
  seen?: Moments,
): Pick<LevelPlan, "variance" | "growth" | "doubles"> {
  const gain = seen ? gainOf(seen) : 1;
  if (!seen?.replicates || gain === 1) return { variance, growth: 0, doubles: false };
  // One point a replicate gains nothing, and the gain is taken to go on growing as it has since then.
  const points = seen.count / seen.replicates.counts.length;
  const growth = Math.min(Math.log(gain) / Math.log(Math.max(points, 2)), 1);
  return { variance: (variance / gain) * seen.count ** growth, growth, doubles: gain >= DOUBLING_GAIN };
}

function varianceAt({ variance, growth }: LevelPlan, count: number): number {
  return variance > 0 ? variance / count ** (1 + growth) : 0;
}

export function varianceOfPlan(levels: LevelPlan[], counts: number[]): number {
  return levels.reduce((sum, level, i) => sum + varianceAt(level, counts[i]), 0);
}

export function workOf(levels: Pick<LevelPlan, "cost">[], counts: number[]): number {
  return counts.reduce((sum, count, level) => sum + count * levels[level].cost, 0);
}

/** Counts at which one more unit of work would remove as much variance on each level, and the sum is `budget`. */
function balanced(levels: LevelPlan[], budget: number): number[] {
  const countsAt = (scale: number) =>
    levels.map(
      ({ variance, growth, cost }) => ((scale ** 2 * (1 + growth) * variance) / cost) ** (1 / (2 + growth)),
    );
  let scale = levels.reduce((sum, { variance, cost }) => sum + Math.sqrt(variance * cost), 0) / budget;
  // Each pass cuts the error to a third at least.
  for (;;) {
    const counts = countsAt(scale);
    const excess = varianceOfPlan(levels, counts) / budget;
    if (!(excess > 0 && Math.abs(excess - 1) > TOLERANCE)) return counts;
    scale *= excess;
  }
}

/**
 * The cheapest counts for which the estimate's variance is within `budget`, with those in `fixed` given; undefined if
 * there are none. A level that already has more than its share leaves the rest of the budget to the others.
 */
function cheapest(levels: LevelPlan[], budget: number, fixed: Map<LevelPlan, number>): number[] | undefined {
  const settled = (level: LevelPlan) => fixed.get(level) ?? level.least;
  let open = levels.filter((level) => level.variance > 0 && !fixed.has(level));
  for (;;) {
    const closed = levels.filter((level) => !open.includes(level));
    const left = budget - varianceOfPlan(closed, closed.map(settled));
    if (left <= 0 && fixed.size > 0) return undefined;
    const shares = balanced(open, left);
    const short = open.filter((level, i) => shares[i] > level.least);
    if (short.length === open.length)
      return levels.map((level) => shares[open.indexOf(level)] ?? settled(level));
    open = short;
  }
}

/** The cheapest sample counts for which the estimate's variance is within `budget`. */
export function allocate(levels: LevelPlan[], budget: number): number[] {
  const fixed = new Map<LevelPlan, number>();
  let counts = cheapest(levels, budget, fixed) as number[];
  for (;;) {
    // The level with the most work is rounded first, and the others make up the difference.
    const [next] = [...levels.keys()]
      .filter((i) => levels[i].doubles && !fixed.has(levels[i]) && counts[i] > levels[i].least)
      .sort((a, b) => counts[b] * levels[b].cost - counts[a] * levels[a].cost);
    if (next === undefined) return counts;
    const level = levels[next];
    const above = 2 ** Math.ceil(Math.log2(counts[next]));
    const options = [Math.max(above / 2, level.least), above].flatMap((count) => {
      const option = cheapest(levels, budget, new Map([...fixed, [level, count]]));
      return option ? [option] : [];
    });
    counts = options.sort((a, b) => workOf(levels, a) - workOf(levels, b))[0] ?? counts.with(next, above);
    fixed.set(level, counts[next]);
  }
}
