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
/** Each iteration cuts the error to a third at least. */
const MOST_ITERATIONS = 40;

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
  for (let i = 0; i < MOST_ITERATIONS; i++) {
    const excess = varianceOfPlan(levels, countsAt(scale)) / budget;
    if (!(Math.abs(excess - 1) > TOLERANCE)) break;
    scale *= excess;
  }
  return countsAt(scale);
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
