import { effectiveCount, type Moments, varianceOf } from "./moments.ts";
import { decayRate } from "./rates.ts";

/** What the level before predicts counts as much as this many effective samples. */
const PREDICTION_WEIGHT = 8;

/**
 * A variance for every level, sampled or not, that is safe to plan with. A level with few samples or a high
 * kurtosis has probably not shown its large values yet, so it is raised, and leans on the level before.
 */
export function safeVariances(levels: Moments[]): (level: number) => number {
  const points = levels.map((moments, level) => ({
    level,
    value: varianceOf(moments),
    weight: 1 / (0.02 + 2 / Math.max(effectiveCount(moments), 0.1)),
  }));
  const fitted = decayRate(points.slice(1).slice(-4), { rate: 1, weight: 2 }) ?? 1;
  const fall = 2 ** -Math.min(Math.max(fitted, 0.25), 3);

  const safe: number[] = [];
  for (const [level, moments] of levels.entries()) {
    const seen = effectiveCount(moments);
    const own = varianceOf(moments) * (1 + 1 / Math.sqrt(Math.max(seen, 1)));
    const predicted = level >= 2 ? safe[level - 1] * fall : 0;
    safe.push(Math.max(own, (seen * own + PREDICTION_WEIGHT * predicted) / (seen + PREDICTION_WEIGHT)));
  }
  const last = levels.length - 1;
  return (level) => safe[level] ?? safe[last] * fall ** (level - last);
}
