import { type Moments, standardErrorOf } from "./moments.ts";

/** A way to add up the levels' means. A depth is the number of the deepest level. */
export interface Combination {
  weights(depth: number): number[];
  /**
   * From the levels so far, the bias at their own depth or any greater. A `hopeful` estimate gives
   * the levels the benefit of their noise: it is for planning, while a level too many is the greater risk.
   */
  bias(levels: Moments[], hopeful?: boolean): (depth: number) => number;
}

/** A level's mean, counted `back` from the deepest. */
interface Mean {
  back: number;
  size: number;
  error: number;
}

const SLOWEST_RATE = 0.5;
/** How far a mean may stray from a geometric sequence, and the rate from 1, before it counts as a surprise. */
const STRAY = { mean: 0.12, rate: 0.4 };
const RATES = Array.from({ length: 26 }, (_, i) => i / 10);

function sumOf<T>(items: T[], term: (item: T) => number): number {
  return items.reduce((sum, item) => sum + term(item), 0);
}

/** The rates, averaged by how well each fits. Unlike a fit of logarithms, this is not misled by means lost in noise. */
function weakRate(means: Mean[]): number {
  const largest = Math.max(...means.map(({ size, error }) => size + error));
  const points = means.map(({ back, size, error }) => ({
    back,
    value: Math.sqrt(Math.max(size ** 2 - error ** 2, 0)) / largest,
    weight: 1 / ((error / largest) ** 2 + ((STRAY.mean * size) / largest) ** 2 + 1e-12),
  }));
  const misfits = RATES.map((rate) => {
    const shape = (back: number) => 2 ** (rate * back);
    const deepest =
      sumOf(points, ({ back, value, weight }) => weight * value * shape(back)) /
      sumOf(points, ({ back, weight }) => weight * shape(back) ** 2);
    const misfit = sumOf(points, ({ back, value, weight }) => weight * (value - deepest * shape(back)) ** 2);
    return { rate, misfit: misfit + ((rate - 1) / STRAY.rate) ** 2 };
  });
  const best = Math.min(...misfits.map(({ misfit }) => misfit));
  const likelihood = ({ misfit }: { misfit: number }) => Math.exp((best - misfit) / 2);
  return sumOf(misfits, (fit) => fit.rate * likelihood(fit)) / sumOf(misfits, likelihood);
}

/**
 * The size of the deepest mean, judged from the last three, each scaled to it. One mean alone may be noise,
 * or small only because the means are changing sign.
 */
function deepestMean(means: Mean[], ratio: number, hopeful: boolean): number {
  const scaled = means
    .slice(0, 3)
    .map(({ back, size, error }) => ({ size: size * ratio ** back, error: error * ratio ** back }));
  if (hopeful) return Math.max(0, ...scaled.map(({ size, error }) => size - 2 * error));
  const largest = Math.max(...scaled.map(({ size, error }) => size + error));
  if (largest === 0) return 0;
  const weight = ({ error }: { error: number }) => 1 / ((error / largest) ** 2 + 0.01);
  const pooled = sumOf(scaled, (mean) => mean.size * weight(mean)) / sumOf(scaled, weight);
  return Math.max(pooled, ...scaled.map(({ size, error }) => size - error));
}

function lastMeans(levels: Moments[]): Mean[] {
  return levels
    .slice(1)
    .slice(-4)
    .reverse()
    .map((moments, back) => ({ back, size: Math.abs(moments.mean), error: standardErrorOf(moments) }));
}

/** True if three means or more fall clearly more slowly than the order says. */
export function fallsShortOf(weakOrder: number, levels: Moments[]): boolean {
  const means = lastMeans(levels);
  return means.filter(({ size, error }) => size > 3 * error).length >= 3 && weakRate(means) < 0.7 * weakOrder;
}

/** Giles' telescoping sum. Its bias is the geometric tail of the means. */
export function telescoping(weakOrder: number): Combination {
  return {
    weights: (depth) => Array(depth + 1).fill(1),
    bias(levels, hopeful = false) {
      const means = lastMeans(levels);
      if (means.every(({ size }) => size === 0)) return () => 0;
      const rate = Math.max(weakRate(means), hopeful ? 1 : SLOWEST_RATE);
      // The levels seen may fall a little faster than the order; those to come are not trusted to.
      const [seen, ratio] = [weakOrder + 0.5, weakOrder].map((fastest) => 2 ** -Math.min(rate, fastest));
      const tail = (deepestMean(means, seen, hopeful) * ratio) / (1 - ratio);
      return (depth) => tail * ratio ** (depth - (levels.length - 1));
    },
  };
}
