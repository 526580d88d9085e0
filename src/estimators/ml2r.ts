import { type Moments, standardErrorOf } from "./moments.ts";
import type { Combination } from "./telescoping.ts";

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

/** How far the estimate moves when the level `depth` is taken in. */
function lastMove(levels: Moments[], depth: number, alpha: number): { size: number; error: number } {
  const before = levelWeights(depth - 1, alpha);
  const changes = levelWeights(depth, alpha).map((weight, level) => weight - (before[level] ?? 0));
  return {
    size: Math.abs(changes.reduce((sum, change, level) => sum + change * levels[level].mean, 0)),
    error: Math.hypot(...changes.map((change, level) => change * standardErrorOf(levels[level]))),
  };
}

const SLOWEST_RATIO = 0.7;

/**
 * Lemaire and Pagès' multilevel Richardson–Romberg estimator. Their depth assumes a bias constant near 1;
 * here it is measured from the estimate's last moves, so that it does not depend on the payoff's unit.
 */
export function richardsonRomberg(alpha: number): Combination {
  return {
    weights: (depth) => levelWeights(depth, alpha),
    bias(levels, hopeful = false) {
      const deepest = levels.length - 1;
      if (deepest === 0) return () => 0;
      const last = lastMove(levels, deepest, alpha);
      const earlier = deepest > 1 ? lastMove(levels, deepest - 1, alpha) : undefined;
      // In theory each level shrinks the moves by a further 2^-α. They may show that the expansion fails.
      const inTheory = 2 ** (-alpha * deepest);
      const seen = earlier ? (last.size - 2 * last.error) / (earlier.size + earlier.error) || 0 : 2 ** -alpha;
      const ratio = Math.min(Math.max(seen, inTheory), SLOWEST_RATIO);
      // A move may be small by chance, so it is not taken for much less than the one before predicts.
      const move = hopeful
        ? Math.max(last.size - 2 * last.error, earlier ? (earlier.size - 2 * earlier.error) * inTheory : 0, 0)
        : Math.max(last.size, (earlier?.size ?? 0) * inTheory);
      const shrinking = (more: number) => (hopeful ? 2 ** ((-alpha * more * (more + 1)) / 2) : 1);
      return (depth) =>
        ((move * ratio) / (1 - ratio)) * ratio ** (depth - deepest) * shrinking(depth - deepest);
    },
  };
}
