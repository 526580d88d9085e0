import { varianceOf } from "../../base/moments.ts";
import type { RunState } from "./state.ts";
import { telescoping } from "./telescoping.ts";

/** Levels to try beyond the run's own: ML2R stops at a far coarser grid than plain Monte Carlo needs. */
const FURTHER_LEVELS = 16;

/** The least work in which plain Monte Carlo reaches `rmse`; undefined if it has no noise to average, or cannot. */
export function plainCostOf(
  { goal, sampler, levels, depth, payoff }: RunState,
  rmse: number,
): number | undefined {
  const { weakOrder, exact } = goal.discretisation;
  const tail = telescoping(weakOrder).bias(levels);
  let least = Infinity;
  for (let level = exact ? 0 : depth + FURTHER_LEVELS; level >= 0; level--) {
    const skipped = levels.slice(level + 1).reduce((sum, { mean }) => sum + mean, 0);
    const bias = Math.abs(skipped) + tail(Math.max(level, depth));
    // Coarser grids are not tried: one whose bias is small again would owe that to errors that cancel by luck.
    if (bias >= rmse) break;
    least = Math.min(least, (varianceOf(payoff) * sampler.cost(level, true)) / (rmse ** 2 - bias ** 2));
  }
  return least > 0 && least < Infinity ? least : undefined;
}
