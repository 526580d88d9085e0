import { effectiveCount, type Moments, varianceOf } from "../../base/moments.ts";
import { decayRate } from "./rates.ts";
import { FITTED_LEVELS } from "./thresholds.ts";

/** What the level before predicts counts as much as this many effective samples. */
const PREDICTION_WEIGHT = 8;

/** The fit of the rate at which the variances halve with each level. */
const FIT = {
  /** Euler's rate, with about the weight of a guess that is good to 0.7, so that two noisy levels cannot decide. */
  prior: { rate: 1, weight: 2 },
  /** The schemes' rates lie between 1/2 and 2. A fit far outside that is noise. */
  slowestRate: 0.25,
  fastestRate: 3,
  /** The variance of log2 of a level's variance, times its effective samples: about 1 / ln² 2. */
  noise: 2,
  /** Added to that variance: even without noise, a level strays from a geometric sequence by about 10 %. */
  stray: 0.02,
  /** Keeps the noise finite on a level whose samples are all alike. */
  leastEffectiveCount: 0.1,
};
/** Level 0 holds the payoff itself, which says nothing of a correction, so predictions start from level 1's. */
const FIRST_PREDICTED_LEVEL = 2;

/**
 * A variance for every level, sampled or not, that is safe to plan with. A level with few samples or a high
 * kurtosis has probably not shown its large values yet, so its variance is raised by one standard error,
 * and towards what the level before predicts.
 */
export function safeVariances(levels: Moments[]): (level: number) => number {
  const points = levels.map((moments, level) => ({
    level,
    value: varianceOf(moments),
    weight: 1 / (FIT.stray + FIT.noise / Math.max(effectiveCount(moments), FIT.leastEffectiveCount)),
  }));
  const fitted = decayRate(points.slice(1).slice(-FITTED_LEVELS), FIT.prior) ?? FIT.prior.rate;
  const fall = 2 ** -Math.min(Math.max(fitted, FIT.slowestRate), FIT.fastestRate);

  const safe: number[] = [];
  for (const [level, moments] of levels.entries()) {
    const seen = effectiveCount(moments);
    const own = varianceOf(moments) * (1 + 1 / Math.sqrt(Math.max(seen, 1)));
    const predicted = level >= FIRST_PREDICTED_LEVEL ? safe[level - 1] * fall : 0;
    safe.push(Math.max(own, (seen * own + PREDICTION_WEIGHT * predicted) / (seen + PREDICTION_WEIGHT)));
  }
  const last = levels.length - 1;
  return (level) => safe[level] ?? safe[last] * fall ** (level - last);
}
