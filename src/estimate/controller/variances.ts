import { type Moments, varianceOf } from "../../base/moments.ts";
import { decayRate } from "./rates.ts";
import { effectiveCount } from "./statistics.ts";
import { FITTED_LEVELS, USUAL_RATE } from "./thresholds.ts";

/** What the correction before predicts counts as much as this many effective samples. */
const PREDICTION_WEIGHT = 8;
/** The rate of the variances is guessed to within about 0.7, so that two noisy levels cannot decide it. */
const PRIOR = { rate: USUAL_RATE, weight: 2 };

/**
 * A variance for every level, sampled or not, that is safe to plan with. A level with few samples or a high
 * kurtosis has probably not shown its large values yet, so its variance is raised by one standard error,
 * and towards what the level before predicts.
 */
export function safeVariances(levels: Moments[]): (level: number) => number {
  const points = levels.map((moments, level) => ({
    level,
    value: varianceOf(moments),
    noise: 1 / effectiveCount(moments),
  }));
  const fall = 2 ** -Math.max(decayRate(points.slice(1).slice(-FITTED_LEVELS), PRIOR) ?? PRIOR.rate, 0);

  let predicted = 0;
  const safe = levels.map((moments, level) => {
    const seen = effectiveCount(moments);
    const own = varianceOf(moments) * (1 + 1 / Math.sqrt(Math.max(seen, 1)));
    const variance = Math.max(own, (seen * own + PREDICTION_WEIGHT * predicted) / (seen + PREDICTION_WEIGHT));
    // Level 0 holds the payoff itself, which says nothing of a correction.
    if (level > 0) predicted = variance * fall;
    return variance;
  });
  const last = levels.length - 1;
  return (level) => safe[level] ?? safe[last] * fall ** (level - last);
}
