import type { Level, Rates } from "./types.ts";

export interface Point {
  level: number;
  value: number;
  /** One over the variance of log2(value). */
  weight?: number;
}

/** The rate at which the values halve with each level, by weighted least squares; a prior may pull it. */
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

/** The deeper corrections, where rates have settled: from a third of the way down. */
export function deeperLevels<T extends Level>(levels: T[]): T[] {
  const deepest = levels.at(-1)?.level ?? 0;
  return levels.filter(({ level }) => level >= Math.max(1, Math.ceil(deepest / 3)));
}

/** The rates to report. A mean that is lost in its noise says nothing of alpha. */
export function fitRates(levels: Level[]): Rates {
  const deeper = deeperLevels(levels);
  const isClear = ({ level, mean, variance, samples }: Level) =>
    level > 0 && mean ** 2 > (4 * variance) / samples;
  const clear = deeper.filter(isClear).length >= 2 ? deeper.filter(isClear) : levels.filter(isClear);
  const costRate = decayRate(deeper.map(({ level, cost }) => ({ level, value: cost })));
  return {
    alpha: decayRate(
      clear.map(({ level, mean, variance, samples }) => ({
        level,
        value: Math.abs(mean),
        weight: 1 / (0.01 + variance / samples / mean ** 2),
      })),
    ),
    beta: decayRate(
      deeper.map(({ level, variance, kurtosis, samples }) => ({
        level,
        value: variance,
        weight: 1 / (0.005 + kurtosis / samples),
      })),
    ),
    gamma: costRate === null ? null : -costRate,
  };
}
