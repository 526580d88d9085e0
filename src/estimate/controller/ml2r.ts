import type { Moments } from "../../base/moments.ts";
import { standardErrorOf } from "./statistics.ts";
import type { Combination } from "./telescoping.ts";
import { PLAUSIBLE_ERRORS, SLOWEST_RATE } from "./thresholds.ts";

/** The weights w of `count` grids, each twice as fine as the last, that cancel the bias in h^α … h^((count-1)α). */
export function richardsonWeights(count: number, alpha: number): number[] {
  const grids = Array.from({ length: count }, (_, i) => i);
  return grids.map((i) => grids.reduce((w, j) => (j === i ? w : w / (1 - 2 ** (alpha * (j - i)))), 1));
}

/** A level's correction enters with the weights of its own grid and of all finer ones. */
function levelWeights(depth: number, alpha: number): number[] {
  const weights = richardsonWeights(depth + 1, alpha);
  return weights.map((_, level) => (level === 0 ? 1 : weights.slice(level).reduce((a, b) => a + b)));
}

/** How far the estimate moves when a level is added, and the standard error of that. */
interface Move {
  size: number;
  error: number;
}

const leastSizeOf = ({ size, error }: Move) => size - PLAUSIBLE_ERRORS * error;

function moveAt(levels: Moments[], depth: number, alpha: number): Move {
  const before = levelWeights(depth - 1, alpha);
  const changes = levelWeights(depth, alpha).map((weight, level) => weight - (before[level] ?? 0));
  return {
    size: Math.abs(changes.reduce((sum, change, level) => sum + change * levels[level].mean, 0)),
    error: Math.hypot(...changes.map((change, level) => change * standardErrorOf(levels[level]))),
  };
}

/**
 * Lemaire and Pagès' multilevel Richardson–Romberg estimator. Their depth assumes a bias constant near 1;
 * here it is measured from the estimate's last moves, so that it does not depend on the payoff's unit.
 */
export function richardsonRomberg(alpha: number): Combination {
  return {
    weights: (depth) => levelWeights(depth, alpha),
    bias(levels, reading = "cautious") {
      const isOptimistic = reading === "optimistic";
      const deepest = levels.length - 1;
      if (deepest === 0) return () => 0;
      const last = moveAt(levels, deepest, alpha);
      const earlier = deepest > 1 ? moveAt(levels, deepest - 1, alpha) : undefined;
      // In theory the ratio of one move to the last falls by 2^-α a level. A larger ratio that is seen wins.
      const inTheory = 2 ** (-alpha * deepest);
      const seen = earlier ? leastSizeOf(last) / (earlier.size + earlier.error) || 0 : 2 ** -alpha;
      const ratio = Math.min(Math.max(seen, inTheory), 2 ** -SLOWEST_RATE);
      // A move may be small by chance, so it is not taken for much less than the one before predicts.
      const move = isOptimistic
        ? Math.max(leastSizeOf(last), earlier ? leastSizeOf(earlier) * inTheory : 0, 0)
        : Math.max(last.size, (earlier?.size ?? 0) * inTheory);
      // The bias is the sum of all moves to come. Only the optimistic reading lets their ratio go on falling.
      const shrinking = (more: number) => (isOptimistic ? 2 ** ((-alpha * more * (more + 1)) / 2) : 1);
      return (depth) =>
        ((move * ratio) / (1 - ratio)) * ratio ** (depth - deepest) * shrinking(depth - deepest);
    },
  };
}
