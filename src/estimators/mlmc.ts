import { type Moments, standardErrorOf } from "./moments.ts";
import { decayRate } from "./rates.ts";

/** A way to add up the levels' means. A depth is the number of the deepest level. */
export interface Combination {
  weights(depth: number): number[];
  /** From the levels so far, the bias at their own depth or any greater. */
  bias(levels: Moments[]): (depth: number) => number;
}

const SLOWEST_RATE = 0.5;

function weakRate(corrections: Moments[], weakOrder: number): number {
  const points = corrections.slice(-4).map((moments, level) => {
    const error = standardErrorOf(moments);
    const value = Math.max(Math.abs(moments.mean), error);
    return { level, value, weight: 1 / (0.02 + 2 * (error / value) ** 2) };
  });
  const fitted = decayRate(points, { rate: Math.min(1, weakOrder), weight: 4 }) ?? SLOWEST_RATE;
  return Math.min(Math.max(fitted, Math.min(SLOWEST_RATE, weakOrder)), weakOrder);
}

/**
 * The size of the deepest mean, judged from the last three, each scaled to it. One mean alone may be noise,
 * or small only because the means are changing sign.
 */
function deepestMean(corrections: Moments[], ratio: number): number {
  const scaled = corrections
    .slice(-3)
    .reverse()
    .map((moments, back) => ({
      size: Math.abs(moments.mean) * ratio ** back,
      error: standardErrorOf(moments) * ratio ** back,
    }));
  const largest = Math.max(...scaled.map(({ size, error }) => size + error));
  if (largest === 0) return 0;
  const weights = scaled.map(({ error }) => 1 / ((error / largest) ** 2 + 0.01));
  const pooled =
    scaled.reduce((sum, { size }, i) => sum + size * weights[i], 0) / weights.reduce((a, b) => a + b);
  return Math.max(pooled, ...scaled.map(({ size, error }) => size - error));
}

/** Giles' telescoping sum. Its bias is the geometric tail of the means. */
export function telescoping(weakOrder: number): Combination {
  return {
    weights: (depth) => Array(depth + 1).fill(1),
    bias(levels) {
      const corrections = levels.slice(1);
      if (corrections.length === 0) return () => 0;
      const ratio = 2 ** -weakRate(corrections, weakOrder);
      const tail = (deepestMean(corrections, ratio) * ratio) / (1 - ratio);
      return (depth) => tail * ratio ** (depth - corrections.length);
    },
  };
}
