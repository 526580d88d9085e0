import type { Moments } from "../../base/moments.ts";
import { standardErrorOf } from "./statistics.ts";
import {
  CLEAR_ERRORS,
  FITTED_LEVELS,
  LEVEL_SCATTER,
  PLAUSIBLE_ERRORS,
  SLOWEST_RATE,
  USUAL_RATE,
} from "./thresholds.ts";

/**
 * How to read noisy means. The cautious estimate of the bias is the one to report. The optimistic one takes each mean
 * to be as small as its noise allows: it is for planning, where a level too many is the greater risk.
 */
type BiasReading = "cautious" | "optimistic";

/** A way to add up the levels' means. A depth is the number of the deepest level. */
export interface Combination {
  weights(depth: number): number[];
  /** From the levels so far, the bias at their own depth or any greater. Cautious by default. */
  bias(levels: Moments[], reading?: BiasReading): (depth: number) => number;
}

/** A level's mean, counted `back` from the deepest. */
interface Mean {
  back: number;
  size: number;
  error: number;
}

/** The rates that are tried: 0 to 2.5, which is past the highest weak order, in tenths. */
const RATES = Array.from({ length: 26 }, (_, i) => i / 10);
/** The standard deviation of the prior on the rate. */
const RATE_SPREAD = 0.4;
/** It takes this many means to judge the deepest or the rate: one may be noise, or small because they change sign. */
const POOLED_MEANS = 3;
/**
 * The levels seen may fall faster than the weak order by this much; those to come are not trusted to. Below the usual
 * order there is no allowance, as the deep means are then so noisy that a run would end on a lucky dip.
 */
const RATE_ALLOWANCE = 0.5;

/** The weak order counts as missed if the means fit a rate under this share of it. */
const MISSED_ORDER_SHARE = 0.7;

function sumOf<T>(items: T[], term: (item: T, index: number) => number): number {
  return items.reduce((sum, item, i) => sum + term(item, i), 0);
}

/** The posterior mean of the rate. Unlike a fit of logarithms, this is not misled by means lost in noise. */
function weakRate(means: Mean[], expected = USUAL_RATE): number {
  const largest = Math.max(...means.map(({ size, error }) => size + error));
  const points = means.map(({ back, size, error }) => ({
    back,
    value: Math.sqrt(Math.max(size ** 2 - error ** 2, 0)) / largest,
    weight: 1 / ((error / largest) ** 2 + ((LEVEL_SCATTER * size) / largest) ** 2 + Number.EPSILON),
  }));
  const misfits = RATES.map((rate) => {
    const shapes = points.map(({ back }) => 2 ** (rate * back));
    const deepest =
      sumOf(points, ({ value, weight }, i) => weight * value * shapes[i]) /
      sumOf(points, ({ weight }, i) => weight * shapes[i] ** 2);
    const misfit = sumOf(points, ({ value, weight }, i) => weight * (value - deepest * shapes[i]) ** 2);
    return { rate, misfit: misfit + ((rate - expected) / RATE_SPREAD) ** 2 };
  });
  const best = Math.min(...misfits.map(({ misfit }) => misfit));
  const likelihood = ({ misfit }: { misfit: number }) => Math.exp((best - misfit) / 2);
  return sumOf(misfits, (fit) => fit.rate * likelihood(fit)) / sumOf(misfits, likelihood);
}

/** The size of the deepest mean, judged from the last few, each scaled to its level by `ratio` a level. */
function deepestMean(means: Mean[], ratio: number, reading: BiasReading): number {
  const scaled = means
    .slice(0, POOLED_MEANS)
    .map(({ back, size, error }) => ({ size: size * ratio ** back, error: error * ratio ** back }));
  if (reading === "optimistic")
    return Math.max(0, ...scaled.map(({ size, error }) => size - PLAUSIBLE_ERRORS * error));
  const largest = Math.max(...scaled.map(({ size, error }) => size + error));
  if (largest === 0) return 0;
  const weight = ({ error }: { error: number }) => 1 / ((error / largest) ** 2 + LEVEL_SCATTER ** 2);
  const pooled = sumOf(scaled, (mean) => mean.size * weight(mean)) / sumOf(scaled, weight);
  return Math.max(pooled, ...scaled.map(({ size, error }) => size - error));
}

function lastMeans(levels: Moments[]): Mean[] {
  return levels
    .slice(1)
    .slice(-FITTED_LEVELS)
    .reverse()
    .map((moments, back) => ({ back, size: Math.abs(moments.mean), error: standardErrorOf(moments) }));
}

/** True if the means clearly fall more slowly than the weak order says. */
export function fallsShortOf(weakOrder: number, levels: Moments[]): boolean {
  const means = lastMeans(levels);
  const clear = means.filter(({ size, error }) => size > CLEAR_ERRORS * error);
  return clear.length >= POOLED_MEANS && weakRate(means) < MISSED_ORDER_SHARE * weakOrder;
}

/** Giles' plain sum of the levels. Its bias is the sum of the means not sampled, taken as a geometric sequence. */
export function telescoping(weakOrder: number): Combination {
  return {
    weights: (depth) => Array(depth + 1).fill(1),
    bias(levels, reading = "cautious") {
      const means = lastMeans(levels);
      if (means.every(({ size }) => size === 0)) return () => 0;
      // A higher order often shows only on fine grids, so it is half believed until the means bear it out.
      const expected = Math.max(USUAL_RATE, (USUAL_RATE + weakOrder) / 2);
      const rate = Math.max(weakRate(means, expected), reading === "optimistic" ? USUAL_RATE : SLOWEST_RATE);
      const [seen, ratio] = [weakOrder + (weakOrder < USUAL_RATE ? 0 : RATE_ALLOWANCE), weakOrder].map(
        (fastest) => 2 ** -Math.min(rate, fastest),
      );
      const tail = (deepestMean(means, seen, reading) * ratio) / (1 - ratio);
      return (depth) => tail * ratio ** (depth - (levels.length - 1));
    },
  };
}
