import { varianceOf } from "./moments.ts";
import type { Situation } from "./signs.ts";
import { telescoping } from "./telescoping.ts";

/** ML2R stops far above the level that plain Monte Carlo needs. */
const FURTHER_LEVELS = 16;

/** The least work in which plain Monte Carlo reaches `rmse`; undefined if it has no noise to average, or cannot. */
export function plainCostOf(
  { goal, sampler, levels, assessment }: Situation,
  rmse: number,
): number | undefined {
  const { depth, payoff } = assessment;
  const tail = telescoping(goal.weakOrder).bias(levels);
  let least = Infinity;
  for (let level = goal.exact ? 0 : depth + FURTHER_LEVELS; level >= 0; level--) {
    const skipped = levels.slice(level + 1).reduce((sum, { mean }) => sum + mean, 0);
    const bias = Math.abs(skipped) + tail(Math.max(level, depth));
    // A coarser grid on which the errors cancel would be luck.
    if (bias >= rmse) break;
    least = Math.min(least, (varianceOf(payoff) * sampler.cost(level, true)) / (rmse ** 2 - bias ** 2));
  }
  return least > 0 && least < Infinity ? least : undefined;
}
