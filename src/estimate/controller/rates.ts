import { PLAUSIBLE_ERRORS } from "./thresholds.ts";
import type { Level, Rates } from "./types.ts";

/** The reported rates leave out the coarsest level in this many, where they have not yet settled. */
const UNSETTLED_ONE_IN = 3;
/**
 * Even without noise, levels stray from a geometric sequence: means by about 10 %, variances by 7 %. These are the
 * squares of that, and keep one well-sampled level from deciding a fit.
 */
const STRAY_SQUARED = { mean: 0.01, variance: 0.005 };

export interface Point {
  level: number;
  value: number;
  /** One over the variance of log2(value). */
  weight?: number;
}

/** The rate at which the values halve with each level, by weighted least squares, drawn towards `prior` if given. */
export function decayRate(points: Point[], prior?: { rate: number; weight: number }): number | null {
  const usable = points.filter(({ value }) => value > 0 && value < Infinity);
  if (usable.length < 2) return prior?.rate ?? null;
  const sum = (term: (point: Point) => number) =>
    usable.reduce((total, p) => total + (p.weight ?? 1) * term(p), 0);
  const centre = sum(({ level }) => level) / sum(() => 1);
  const spread = sum(({ level }) => (level - centre) ** 2);
  const fall = -sum(({ level, value }) => (level - centre) * Math.log2(value));
  return prior ? (fall + prior.weight * prior.rate) / (spread + prior.weight) : fall / spread;
}

/** The deeper corrections, where rates have settled. */
export function deeperLevels<T extends Level>(levels: T[]): T[] {
  const deepest = levels.at(-1)?.level ?? 0;
  return levels.filter(({ level }) => level >= Math.max(1, Math.ceil(deepest / UNSETTLED_ONE_IN)));
}

/** The rates to report. A mean that is lost in its noise says nothing of alpha. */
export function fitRates(levels: Level[]): Rates {
  const deeper = deeperLevels(levels);
  const isClear = ({ level, mean, variance, samples, gain }: Level) =>
    level > 0 && mean ** 2 > (PLAUSIBLE_ERRORS ** 2 * variance) / samples / gain;
  const clear = deeper.filter(isClear).length >= 2 ? deeper.filter(isClear) : levels.filter(isClear);
  const costRate = decayRate(deeper.map(({ level, cost }) => ({ level, value: cost })));
  return {
    alpha: decayRate(
      clear.map(({ level, mean, variance, samples, gain }) => ({
        level,
        value: Math.abs(mean),
        weight: 1 / (STRAY_SQUARED.mean + variance / samples / gain / mean ** 2),
      })),
    ),
    beta: decayRate(
      deeper.map(({ level, variance, kurtosis, samples }) => ({
        level,
        value: variance,
        weight: 1 / (STRAY_SQUARED.variance + kurtosis / samples),
      })),
    ),
    gamma: costRate === null ? null : -costRate,
  };
}
