import type { ValidJob } from "../job/schema.ts";
import { stoppingEventsOf } from "../products/contract.ts";
import { likelyDeviationOf } from "../products/payoff.ts";
import type { Method } from "../schema/method.ts";
import type { Timeline } from "../simulate/grid.ts";
import { followsJumps, isExact, type Problem } from "../simulate/structure.ts";

/**
 * By the random samples that a job would take. With fewer, a run ends in its first rounds and has nothing to gain.
 * A smoothed digital with several levels needs more, as it gives up a level 0 of one step, which has no noise.
 */
const SAMPLES_WORTH_SOBOL = { usual: 2 ** 15, smoothed: 2 ** 17 };
/**
 * The search for rare payments takes ten samples for each epsilon in the largest one, under any sampling. Sobol samples
 * cost more, and more again on finer grids, so they pay only if random ones would number this many for each.
 */
const SAMPLES_BESIDE_SEARCH = { usual: 25, onFinerGrids: 60 };
/**
 * Sobol points gain hundreds of times on a plain path of a few steps, and little on a correction. So level 0 takes
 * over the coarsest levels, and one more of them in a long run.
 */
const STEPS_UNDER_SOBOL = { usual: 4, inLongRun: 8, longRunSamples: 2 ** 20 };
/** What the default epsilon takes. */
const USUAL_SAMPLES = 1e6;
/** From this sigma² × maturity over its level on, Heston's variance lies near 0 but for rare bursts. */
const BURSTING_VARIANCE = 100;

/**
 * Like SAMPLES_BESIDE_SEARCH, for the still dearer paths that branch. It is divided by the number of assets, as the
 * extra cost does not grow with them.
 */
const SAMPLES_WORTH_BRANCHING = 400;
/** With one date on which to stop, branching could leave nothing to simulate. */
const LEAST_DATES_FOR_BRANCHING = 2;

type Parts = Omit<Problem, "method">;

/** True where the noise comes from draws that a point does not settle, so that it gains less than it costs. */
function isMostlyPhilox({ model: given, maturity }: ValidJob, { model, scheme }: Parts, timeline: Timeline) {
  // On a schedule Philox draws all jumps and variances.
  if (timeline.isScheduled) return Boolean(model.jumps || scheme.samplesVariance);
  if (given.type !== "heston" || !scheme.samplesVariance) return false;
  return given.sigma ** 2 * maturity > BURSTING_VARIANCE * Math.max(given.v0, given.theta);
}

/**
 * The sampling, and the fewest steps on level 0 that suit it. `deviation` is the payoff's. Where it is not known, as for
 * a user's formula, it counts as 0: the run starts on random numbers, and chooses again once it has measured it.
 */
export function chooseSampling(
  job: ValidJob,
  problem: Parts,
  timeline: Timeline,
  deviation = likelyDeviationOf(problem.model, problem.payoff, job.maturity),
): { sampling: Method["sampling"]; leastSteps: number } {
  const { method, epsilon } = job;
  const { sampling: asked = "auto", estimator, allocation, levyAreas, maxLevel } = method;
  const { contract, profile, size } = problem.payoff;
  const samples = epsilon ? (deviation / epsilon) ** 2 : USUAL_SAMPLES;
  // The deepest level and the subsampling of areas are counted from level 0, so a job that sets them keeps its grids.
  const keepsGrids = isExact(problem) || maxLevel !== undefined || levyAreas === "subsampled";
  const least = Math.max(
    SAMPLES_WORTH_SOBOL[contract.smoothed && !isExact(problem) ? "smoothed" : "usual"],
    (SAMPLES_BESIDE_SEARCH[keepsGrids ? "usual" : "onFinerGrids"] * size.largestPayment) /
      (epsilon ?? Infinity),
  );
  const isBaseline = estimator === "single-level" || allocation === "pilot";
  const pays =
    !isBaseline && !profile.isSettled && samples >= least && !isMostlyPhilox(job, problem, timeline);
  // A point's dimensions cannot be laid along a path whose steps are of a random number.
  if (asked === "random" || followsJumps(problem) || (asked === "auto" && !pays))
    return { sampling: "random", leastSteps: 1 };

  const { usual, inLongRun, longRunSamples } = STEPS_UNDER_SOBOL;
  return { sampling: "sobol", leastSteps: keepsGrids ? 1 : samples < longRunSamples ? usual : inLongRun };
}

/**
 * True if Sobol paths had better branch where the contract may stop. With Greeks that costs as much as it gains, and
 * a default epsilon would shrink with the noise. A job that asks for Sobol points has measured no `deviation`.
 */
export function favoursBranching(
  { epsilon, greeks }: ValidJob,
  { model, payoff }: Parts,
  deviation?: number,
) {
  if (!epsilon || greeks.length > 0) return false;
  const least = (SAMPLES_WORTH_BRANCHING / model.states.length) * payoff.size.largestPayment;
  const isLong = deviation === undefined || deviation ** 2 >= least * epsilon;
  return (
    isLong && stoppingEventsOf(payoff.contract).some(({ dates }) => dates.length >= LEAST_DATES_FOR_BRANCHING)
  );
}
