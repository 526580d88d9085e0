import { varianceOf } from "../../base/moments.ts";
import type { Warning } from "../../base/warning.ts";
import { levelOf } from "./controller.ts";
import { decayRate, deeperLevels, fitRates } from "./rates.ts";
import { emptyTally, type LevelSampler, type Tally, workIn } from "./sampler.ts";
import { standardErrorOf } from "./statistics.ts";
import { CLEAR_ERRORS, TINY } from "./thresholds.ts";
import type { ConvergenceLevel, ConvergenceReport } from "./types.ts";

/** Above this, under one sample in 100 makes up a level's variance. */
const HIGH_KURTOSIS = 100;
/** Fitted rates are about this uncertain, so beta must fall short of gamma by more to be warned of. */
const RATE_TOLERANCE = 0.2;

/** Giles' check that this level's coarse payoff has the mean of the fine payoff on the level before; above 1 it fails. */
function consistencyOf({ correction, fine }: Tally, before: Tally, rounding: number): number {
  const gap = Math.abs(correction.mean + before.fine.mean - fine.mean);
  const noise =
    CLEAR_ERRORS * (standardErrorOf(correction) + standardErrorOf(before.fine) + standardErrorOf(fine));
  return gap === 0 ? 0 : gap / Math.max(noise, rounding, TINY);
}

function warningsOf(
  levels: ConvergenceLevel[],
  tallies: Tally[],
  { beta, gamma }: ConvergenceReport["rates"],
): Warning[] {
  const named = (isOdd: (level: ConvergenceLevel) => boolean) => {
    const odd = levels.filter(isOdd).map(({ level }) => level);
    return odd.length === 0 ? undefined : `level${odd.length > 1 ? "s" : ""} ${odd.join(", ")}`;
  };
  const blownUp = named(({ level }) => tallies[level].blownUp);
  const inconsistent = named(({ consistency }) => consistency > 1);
  const heavy = named(({ kurtosis }) => kurtosis > HIGH_KURTOSIS);
  const isSlow = beta !== null && gamma !== null && beta < gamma - RATE_TOLERANCE;
  const messages = {
    "blow-up":
      blownUp &&
      `Paths blew up on ${blownUp}, so those figures mean nothing. Raise method.baseSteps, or check the equation.`,
    inconsistent:
      inconsistent &&
      `On ${inconsistent} the coarse path does not match the fine path of the level before, so the sum of the levels is biased. Choose another method.`,
    "high-kurtosis":
      heavy &&
      `On ${heavy} a few rare samples make up the variance (kurtosis above ${HIGH_KURTOSIS}), so it is uncertain. Use more samples.`,
    "slow-decay":
      isSlow &&
      "The variance falls more slowly than the cost grows, so the deepest levels take most of the work. Another scheme may be quicker.",
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? [{ code, message }] : []));
}

/** The same number of samples on every level down to `depth`. `rounding` is the error that precision explains. */
export async function convergenceTest(
  sampler: LevelSampler,
  { depth, samples, rounding }: { depth: number; samples: number; rounding: number },
  onProgress?: (fraction: number) => void,
): Promise<ConvergenceReport> {
  const tallies = Array.from({ length: depth + 1 }, emptyTally);
  const allWork = tallies.reduce((sum, _, level) => sum + samples * sampler.cost(level), 0);
  await sampler.extend(
    tallies.map((tally, level) => ({ level, count: samples, tally })),
    () => {
      onProgress?.(workIn(tallies, sampler) / allWork);
      return false;
    },
  );
  onProgress?.(1);

  const levels = tallies.map(
    (tally, level): ConvergenceLevel => ({
      ...levelOf(level, tally.correction, sampler.cost(level)),
      fineMean: tally.fine.mean,
      fineVariance: varianceOf(tally.fine),
      consistency: level === 0 ? 0 : consistencyOf(tally, tallies[level - 1], rounding),
      strongError: Math.sqrt(tally.gap.mean ** 2 + varianceOf(tally.gap)),
    }),
  );
  const strong = decayRate(
    deeperLevels(levels).map(({ level, strongError }) => ({ level, value: strongError })),
  );
  const rates = { ...fitRates(levels), strong };
  return { levels, rates, warnings: warningsOf(levels, tallies, rates) };
}
