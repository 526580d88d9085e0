import { type Assessment, FEW, weightedSum } from "./assess.ts";
import type { Goal } from "./goal.ts";
import { effectiveCount, type Moments, standardErrorOf, varianceOf } from "./moments.ts";
import { type LevelSampler, type Tally, workIn } from "./sampler.ts";

// Signs that the levels are not in the range where their means and variances can be extrapolated.

export interface Situation {
  goal: Goal;
  sampler: LevelSampler;
  tallies: Tally[];
  /** The tallies' corrections. */
  levels: Moments[];
  assessment: Assessment;
}

function surely(moments: Moments): number {
  return Math.abs(moments.mean) - 2 * standardErrorOf(moments);
}

export function meansGrow({ levels, assessment }: Situation): boolean {
  if (levels.length < 3) return false;
  const [before, last] = levels.slice(-2);
  return (
    surely(last) > Math.max(Math.abs(before.mean) + 2 * standardErrorOf(before), 0.02 * assessment.epsilon)
  );
}

/** True if five levels in a row, well down, have clear means that do not shrink. */
export function biasIsStuck(levels: Moments[]): boolean {
  if (levels.length < 10) return false;
  const last = levels.slice(-5);
  const isClear = (moments: Moments) => Math.abs(moments.mean) > 3 * standardErrorOf(moments);
  return last.every(isClear) && Math.abs(last[4].mean) > 0.8 * Math.abs(last[0].mean);
}

/** True if the payoff is flat where the paths end, though finer grids still move them: a strike may lie ahead. */
export function pathsStillMove({ goal, tallies, assessment }: Situation): boolean {
  if (goal.underlyingTolerance === undefined || tallies.length < 2) return false;
  const { correction, gap } = tallies[tallies.length - 1];
  const isFlat = Math.abs(correction.mean) + Math.sqrt(varianceOf(correction)) < 0.01 * assessment.epsilon;
  return isFlat && surely(gap) > Math.max(goal.underlyingTolerance, 1e-3 * Math.abs(tallies[1].gap.mean));
}

/** True if an extra's bias stands out from its size and its noise, and one more level would cost little. */
export function extrasNeedDepth(
  { sampler, tallies, assessment }: Situation,
  nextLevelSamples: number,
): boolean {
  const { depth, combination } = assessment;
  const work = workIn(tallies, sampler);
  return tallies[0].extras.some((_, i) => {
    const levels = tallies.map(({ extras }) => extras[i]);
    const { value, standardError } = weightedSum(levels, combination.weights(depth));
    const isBiased =
      combination.bias(levels, true)(depth) > Math.max(0.004 * Math.abs(value), standardError / 2);
    return isBiased && nextLevelSamples * sampler.cost(depth + 1) < Math.max(work / 4, 1e6);
  });
}

/** How many of the coarsest levels it takes to cover those on which a few wild paths dwarf the payoff's variance. */
export function unstableLevels({ goal, tallies, levels }: Situation): number {
  const wellSeen = tallies
    .filter(({ fine }) => effectiveCount(fine) >= FEW)
    .map(({ fine }) => varianceOf(fine));
  const usual = Math.max(0, ...wellSeen) || goal.magnitude ** 2;
  // A rare large payment looks the same, and shorter steps would not help.
  if (!goal.mayBeUnstable || usual === 0 || (goal.largestPayment ?? 0) ** 2 > 1e6 * usual) return 0;
  return 1 + levels.findLastIndex((level) => effectiveCount(level) < FEW && varianceOf(level) > 30 * usual);
}

/** How many of the coarsest levels cost more than they save; 0 unless the gain is clear. Three must stay, for the bias. */
export function uselessLevels({ sampler, tallies, assessment }: Situation): number {
  const effort = (level: number) => Math.sqrt(assessment.safeVariance(level) * sampler.cost(level));
  const effortBelow = (first: number) =>
    tallies.reduce((sum, _, level) => sum + (level > first ? effort(level) : 0), 0);
  let best = { dropped: 0, effort: 0.8 * (effort(0) + effortBelow(0)) };
  for (let level = 1; level < tallies.length - 2; level++) {
    const { fine } = tallies[level];
    if (effectiveCount(fine) < FEW) continue;
    const total = Math.sqrt(varianceOf(fine) * sampler.cost(level, true)) + effortBelow(level);
    if (total < best.effort) best = { dropped: level, effort: total };
  }
  return best.dropped;
}
