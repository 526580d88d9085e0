import { LEVEL_SCATTER, PLAUSIBLE_ERRORS } from "./thresholds.ts";
import type { Level, Rates } from "./types.ts";

/** The reported rates leave out the coarsest level in this many, where they have not yet settled. */
const UNSETTLED_ONE_IN = 3;

interface Point {
  level: number;
  value: number;
  /** The relative variance of the value, from sampling. */
  noise?: number;
}

/** The rate at which the values halve with each level, by weighted least squares, drawn towards `prior` if given. */
export function decayRate(points: Point[], prior?: { rate: number; weight: number }): number | null {
  const usable = points.filter(({ value }) => value > 0 && value < Infinity);
  if (usable.length < 2) return prior?.rate ?? null;
  const weightOf = ({ noise = 0 }: Point) => Math.LN2 ** 2 / (LEVEL_SCATTER ** 2 + noise);
  const sum = (term: (point: Point) => number) =>
    usable.reduce((total, p) => total + weightOf(p) * term(p), 0);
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
        noise: variance / samples / gain / mean ** 2,
      })),
    ),
    beta: decayRate(
      deeper.map(({ level, variance, kurtosis, samples }) => ({
        level,
        value: variance,
        noise: kurtosis / samples,
      })),
    ),
    gamma: costRate === null ? null : -costRate,
  };
}
