import { timelineOf } from "../analysis/timeline.ts";
import { invalidMethod } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { milsteinTermExplodes } from "../models/probe.ts";
import type { Scheme } from "../models/schemes/scheme.ts";
import { rightsOf } from "../products/contract.ts";
import { chooseSampling } from "../sampling/choose.ts";
import type { Method, SchemeName } from "../schema/method.ts";
import type { Timeline } from "../simulate/grid.ts";
import { isExact, type Problem } from "../simulate/structure.ts";
import { buildModel, buildPayoff, SCHEMES } from "./build.ts";
import type { ValidJob } from "./schema.ts";

// docs/methods.md gives the reasons for these choices.

function autoScheme({ model, method }: ValidJob): SchemeName {
  if (method.levyAreas === "subsampled") return "milstein";
  if (model.type === "black-scholes") return "exact";
  if (model.type === "heston")
    return SCHEMES["ninomiya-victoir"].refusal?.(model) ? "qe" : "ninomiya-victoir";
  return "milstein";
}

/**
 * Below these degrees of freedom, 4κθ / σ², Heston's variance is so often near 0 that drawing it exactly is quickest.
 * A payoff that looks at the path takes short steps in any case, which helps the cheaper schemes.
 */
const EXACT_VARIANCE_BELOW = { atMaturity: 2, onPath: 0.55 };

function favoursExactVariance({ model, method }: ValidJob, { contract }: Problem["payoff"]): boolean {
  if (model.type !== "heston" || method.antithetic || method.levyAreas === "subsampled") return false;
  const looks = contract.monitors.length + contract.events.length > 0 ? "onPath" : "atMaturity";
  return 4 * model.kappa * model.theta < EXACT_VARIANCE_BELOW[looks] * model.sigma ** 2;
}

function refuseClashes({ model, method }: ValidJob, scheme: Scheme): void {
  const refusal = scheme.refusal?.(model);
  if (refusal) throw invalidMethod("scheme", refusal);
  if (method.levyAreas === "subsampled" && scheme.name !== "milstein") {
    throw invalidMethod(
      "levyAreas",
      `"${scheme.name}" has no Lévy areas. Use the scheme "milstein", or "none" here.`,
    );
  }
  if (method.levyAreas === "subsampled" && method.estimator === "single-level") {
    throw invalidMethod(
      "levyAreas",
      'areas couple two levels, and "single-level" has one. Use "mlmc", or "none" here.',
    );
  }
  if (method.antithetic && scheme.samplesVariance)
    throw invalidMethod("antithetic", `"${scheme.name}" has no increments to swap. Leave this out.`);
  if (method.bridge === "step" && method.levyAreas !== "subsampled") {
    throw invalidMethod(
      "bridge",
      '"step" is a way to bridge subsampled areas. Set levyAreas to "subsampled", or leave it out.',
    );
  }
}

/** The fewest steps that keep level 0 stable and put a step's end on each date. */
export function stepsNeeded(problem: Omit<Problem, "method">, timeline: Timeline, least = 1): number {
  const { model, payoff, scheme } = problem;
  const exact = isExact(problem);
  // One smoothed step of an exact scheme would be the closed form, and simulate nothing.
  const simulated = payoff.contract.smoothed && exact ? 2 : 1;
  const wanted = Math.max(
    (model.behaviour.stiffness * timeline.maturity) / scheme.stepLimit,
    simulated,
    least,
  );
  let steps = exact ? timeline.ends.length : Math.min(timeline.balancedSteps, LIMITS.baseSteps);
  while (steps < wanted && 2 * steps <= LIMITS.baseSteps) steps *= 2;
  return steps;
}

/** Steps that a job gives must suit its even fixings. Other dates add the steps that they need. */
function refuseMissedFixings(baseSteps: number, { contract }: Problem["payoff"]): void {
  const count = contract.events.find(({ isCounted }) => isCounted)?.dates.length ?? 1;
  if (baseSteps % count === 0) return;
  const remedy = `Use a multiple of ${count}, or leave it out.`;
  throw invalidMethod("baseSteps", `${baseSteps} steps do not end on the ${count} fixings. ${remedy}`);
}

function refuseWithoutDual({ contract }: Problem["payoff"]): void {
  const sides = new Set(rightsOf(contract).map(({ side }) => side));
  if (sides.size === 1) return;
  const problem =
    sides.size === 0
      ? "this payoff has no early exercise to bound"
      : "the dual bounds the right of one side, and here both have one";
  throw invalidMethod("upperBound", `${problem}. Leave it out.`);
}

export function chooseMethod(
  job: ValidJob,
  datesForAnyTime: number,
): { problem: Problem & { method: Method }; timeline: Timeline } {
  const given = job.method;
  const { scheme: asked = "auto" } = given;
  let scheme = SCHEMES[asked === "auto" ? autoScheme(job) : asked];
  refuseClashes(job, scheme);
  const model = buildModel(job, Boolean(scheme.inLogs));
  if (
    asked === "auto" &&
    model.behaviour.isRough &&
    scheme.name === "milstein" &&
    given.levyAreas !== "subsampled"
  ) {
    if (milsteinTermExplodes(model)) scheme = SCHEMES.euler;
  }
  if (scheme.isSplitting && model.behaviour.diffusionJumps) {
    throw invalidMethod(
      "scheme",
      `"${scheme.name}" solves another equation where the diffusion jumps. Use "euler".`,
    );
  }
  const payoff = buildPayoff(job, model, datesForAnyTime);
  if (given.upperBound) refuseWithoutDual(payoff);
  if (asked === "auto" && favoursExactVariance(job, payoff)) scheme = SCHEMES["exact-variance"];

  const timeline = timelineOf({ model, payoff }, job.maturity);
  const problem = { model, payoff, scheme };
  const { sampling, leastSteps } = chooseSampling(job, problem, timeline);
  if (given.baseSteps && !timeline.isScheduled) refuseMissedFixings(given.baseSteps, payoff);
  const baseSteps = Math.max(
    given.baseSteps ?? stepsNeeded(problem, timeline, leastSteps),
    timeline.ends.length,
  );
  const method: Method = {
    scheme: scheme.name,
    sampling,
    antithetic: given.antithetic ?? (Boolean(scheme.gainsFromAntithetic) && !model.behaviour.commutes),
    levyAreas: given.levyAreas ?? "none",
    bridge: given.bridge ?? "subinterval",
    estimator: given.estimator ?? "mlmc",
    allocation: given.allocation ?? "adaptive",
    baseSteps,
    maxLevel: given.maxLevel ?? LIMITS.level,
    ...(given.upperBound && { upperBound: true }),
  };
  return { problem: { model, payoff, scheme, method }, timeline };
}
