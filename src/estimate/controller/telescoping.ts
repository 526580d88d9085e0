import { type Moments, standardErrorOf } from "../../base/moments.ts";
import { CLEAR_ERRORS, FITTED_LEVELS, PLAUSIBLE_ERRORS } from "./thresholds.ts";

/**
 * How to read noisy means. A cautious estimate of the bias is one to report. An optimistic one takes each mean to be
 * as small as its noise allows: it is for planning, where a level too many is the greater risk.
 */
export type Outlook = "cautious" | "optimistic";

/** A way to add up the levels' means. A depth is the number of the deepest level. */
export interface Combination {
  weights(depth: number): number[];
  /** From the levels so far, the bias at their own depth or any greater. Cautious by default. */
  bias(levels: Moments[], outlook?: Outlook): (depth: number) => number;
}

/** A level's mean, counted `back` from the deepest. */
interface Mean {
  back: number;
  size: number;
  error: number;
}

// A rate r says that the means fall by 2^-r with each level.

/** Weak order 1, which most schemes have on most payoffs. */
const USUAL_RATE = 1;
/** Weak order 1/2, the slowest of any scheme here. A slower fit is put down to noise. */
const SLOWEST_RATE = 0.5;
/** The rates that are tried: 0 to 2.5, which is past the highest weak order, in tenths. */
const RATES = Array.from({ length: 26 }, (_, i) => i / 10);
/** The standard deviations that a fit allows: of a mean from a geometric sequence, and of the rate from the usual. */
const STRAY = { mean: 0.12, rate: 0.4 };
/** Keeps the weight of a mean that is exactly 0, with no noise, finite. */
const LEAST_FIT_VARIANCE = 1e-12;

/** The deepest mean is judged from this many: one alone may be noise, or small because the means change sign. */
const POOLED_MEANS = 3;
/** Scaling a mean to another level is good to about 10 %. This is its square, so that no one mean decides. */
const SCALING_VARIANCE = 0.01;
/**
 * The levels seen may fall faster than the weak order by this much; those to come are not trusted to. Below the usual
 * order there is no allowance, as the deep means are then so noisy that a run would end on a lucky dip.
 */
const RATE_ALLOWANCE = 0.5;

/** The weak order counts as missed if this many means stand out from their noise, and fit under this share of it. */
const SHORTFALL = { clearMeans: 3, shareOfOrder: 0.7 };

function sumOf<T>(items: T[], term: (item: T, index: number) => number): number {
  return items.reduce((sum, item, i) => sum + term(item, i), 0);
}

/** The rates, averaged by how well each fits. Unlike a fit of logarithms, this is not misled by means lost in noise. */
function weakRate(means: Mean[], expected = USUAL_RATE): number {
  const largest = Math.max(...means.map(({ size, error }) => size + error));
  const points = means.map(({ back, size, error }) => ({
    back,
    value: Math.sqrt(Math.max(size ** 2 - error ** 2, 0)) / largest,
    weight: 1 / ((error / largest) ** 2 + ((STRAY.mean * size) / largest) ** 2 + LEAST_FIT_VARIANCE),
  }));
  const misfits = RATES.map((rate) => {
    const shapes = points.map(({ back }) => 2 ** (rate * back));
    const deepest =
      sumOf(points, ({ value, weight }, i) => weight * value * shapes[i]) /
      sumOf(points, ({ weight }, i) => weight * shapes[i] ** 2);
    const misfit = sumOf(points, ({ value, weight }, i) => weight * (value - deepest * shapes[i]) ** 2);
    return { rate, misfit: misfit + ((rate - expected) / STRAY.rate) ** 2 };
  });
  const best = Math.min(...misfits.map(({ misfit }) => misfit));
  const likelihood = ({ misfit }: { misfit: number }) => Math.exp((best - misfit) / 2);
  return sumOf(misfits, (fit) => fit.rate * likelihood(fit)) / sumOf(misfits, likelihood);
}

/** The size of the deepest mean, judged from the last few, each scaled to its level by `ratio` a level. */
function deepestMean(means: Mean[], ratio: number, outlook: Outlook): number {
  const scaled = means
    .slice(0, POOLED_MEANS)
    .map(({ back, size, error }) => ({ size: size * ratio ** back, error: error * ratio ** back }));
  if (outlook === "optimistic")
    return Math.max(0, ...scaled.map(({ size, error }) => size - PLAUSIBLE_ERRORS * error));
  const largest = Math.max(...scaled.map(({ size, error }) => size + error));
  if (largest === 0) return 0;
  const weight = ({ error }: { error: number }) => 1 / ((error / largest) ** 2 + SCALING_VARIANCE);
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
  return clear.length >= SHORTFALL.clearMeans && weakRate(means) < SHORTFALL.shareOfOrder * weakOrder;
}

/** Giles' plain sum of the levels. Its bias is the sum of the means not sampled, taken as a geometric sequence. */
export function telescoping(weakOrder: number): Combination {
  return {
    weights: (depth) => Array(depth + 1).fill(1),
    bias(levels, outlook = "cautious") {
      const means = lastMeans(levels);
      if (means.every(({ size }) => size === 0)) return () => 0;
      // A higher order often shows only on fine grids, so it is half believed until the means bear it out.
      const expected = Math.max(USUAL_RATE, (USUAL_RATE + weakOrder) / 2);
      const rate = Math.max(weakRate(means, expected), outlook === "optimistic" ? USUAL_RATE : SLOWEST_RATE);
      const [seen, ratio] = [weakOrder + (weakOrder < USUAL_RATE ? 0 : RATE_ALLOWANCE), weakOrder].map(
        (fastest) => 2 ** -Math.min(rate, fastest),
      );
      const tail = (deepestMean(means, seen, outlook) * ratio) / (1 - ratio);
      return (depth) => tail * ratio ** (depth - (levels.length - 1));
    },
  };
}
