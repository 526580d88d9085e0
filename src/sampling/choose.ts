// Whether a run starts on Sobol points. It may change its mind once it has measured them.

import type { Facts } from "../analysis/facts.ts";
import { DEFAULT_EPSILON_SHARE } from "../base/limits.ts";
import type { Model } from "../models/model.ts";
import type { Method, MethodSpec } from "../schema/method.ts";

/**
 * By the random samples that a job would take. With fewer, a run ends in its first rounds and has nothing to gain.
 * A smoothed digital with several levels needs more, as it gives up a level 0 of one step, which has no noise.
 */
const SAMPLES_WORTH_SOBOL = { usual: 2 ** 15, smoothed: 2 ** 17 };
/**
 * Sobol points gain hundreds of times on a plain path of a few steps, and little on a correction. So level 0 takes
 * over the coarsest levels, and one more of them in a long run.
 */
const STEPS_UNDER_SOBOL = { usual: 4, inLongRun: 8, longRunSamples: 2 ** 20 };
/**
 * Paths that branch cost more, and the search for rare payments gains nothing from them. So they are taken if random
 * samples would number this many for each epsilon in the largest payment, over the number of assets.
 */
const SAMPLES_WORTH_BRANCHING = 400;

interface Request {
  method: MethodSpec;
  epsilon?: number;
}

/**
 * The sampling, and the fewest steps on level 0 that suit it. `deviation` is the payoff's. Where it is not known, as for
 * a user's formula, it counts as 0: the run starts on random numbers, and chooses again once it has measured it.
 */
export function chooseSampling(
  { method, epsilon }: Request,
  facts: Facts,
  deviation = facts.likelyDeviation,
): { sampling: Method["sampling"]; leastSteps: number } {
  const { sampling: asked = "auto", estimator, allocation, levyAreas, maxLevel } = method;
  const samples = (epsilon ? deviation / epsilon : 1 / DEFAULT_EPSILON_SHARE) ** 2;
  const isLong = samples >= SAMPLES_WORTH_SOBOL[facts.isSmoothed && !facts.isExact ? "smoothed" : "usual"];
  const isBaseline = estimator === "single-level" || allocation === "pilot";
  const isWanted = asked === "auto" ? isLong && !isBaseline && !facts.isPredetermined : asked === "sobol";
  // A point's dimensions cannot be laid along a path whose steps are of a random number.
  if (!isWanted || facts.followsJumps) return { sampling: "random", leastSteps: 1 };

  // The deepest level and the subsampling of areas are counted from level 0, so a job that sets them keeps its grids.
  const keepsGrids = facts.isExact || maxLevel !== undefined || levyAreas === "subsampled";
  const { usual, inLongRun, longRunSamples } = STEPS_UNDER_SOBOL;
  return { sampling: "sobol", leastSteps: keepsGrids ? 1 : samples < longRunSamples ? usual : inLongRun };
}

/**
 * True if Sobol paths had better branch where the contract may stop. With Greeks that costs as much as it gains, and
 * a default epsilon would shrink with the noise. A job that asks for Sobol points has measured no `deviation`.
 */
export function favoursBranching(
  { epsilon, greeks }: Request & { greeks: string[] },
  { model, facts, deviation }: { model: Model; facts: Facts; deviation?: number },
  largestPayment: number,
): boolean {
  if (!epsilon || greeks.length > 0) return false;
  const least = (SAMPLES_WORTH_BRANCHING / model.dynamics.assets.length) * largestPayment;
  // With one date on which to stop, branching could leave nothing to simulate.
  return (
    (deviation === undefined || deviation ** 2 >= least * epsilon) &&
    facts.stops.some(({ dates }) => dates.length > 1)
  );
}
