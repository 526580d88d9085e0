// What `auto` takes, from a job's facts. docs/methods.md gives the reasons.

import type { Facts } from "../analysis/facts.ts";
import type { Problem } from "../analysis/problem.ts";
import { invalidMethod, type MlmcError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { SCHEMES } from "../models/schemes/index.ts";
import type { Scheme } from "../models/schemes/scheme.ts";
import type { Payoff } from "../products/payoff.ts";
import { chooseSampling } from "../sampling/choose.ts";
import type { Method, MethodSpec } from "../schema/method.ts";
import type { Timeline } from "../simulate/grid.ts";
import type { ValidJob } from "./schema.ts";

/** A job that is ready for its method to be chosen. */
export interface Analysed extends Problem {
  job: ValidJob;
  timeline: Timeline;
  facts: Facts;
}

/** False if the job asks for a scheme that steps the equation as users know it. */
export function mayUseLogs({ scheme = "auto", levyAreas }: MethodSpec): boolean {
  return levyAreas !== "subsampled" && (scheme === "auto" || Boolean(SCHEMES[scheme].inLogs));
}

function clashOf(scheme: Scheme, { levyAreas, antithetic }: MethodSpec): MlmcError | undefined {
  if (levyAreas === "subsampled" && !scheme.hasAreas)
    return invalidMethod(
      "levyAreas",
      `"${scheme.name}" has no Lévy areas. Use the scheme "milstein", or "none" here.`,
    );
  if (antithetic && scheme.samplesVariance)
    return invalidMethod("antithetic", `"${scheme.name}" has no increments to swap. Leave this out.`);
}

function chooseScheme({ job: { method }, model, facts }: Analysed): Scheme {
  const { scheme: asked = "auto" } = method;
  const able = model.schemes(facts.followsPath);
  const name = asked === "auto" ? (able.find((each) => !clashOf(SCHEMES[each], method)) ?? able[0]) : asked;
  if (!able.includes(name)) {
    const reason =
      model.refusals?.[name] ?? `cannot step this model. Use "auto", or one of: ${able.join(", ")}.`;
    throw invalidMethod("scheme", `"${name}" ${reason}`);
  }
  const clash = clashOf(SCHEMES[name], method);
  if (clash) throw clash;
  return SCHEMES[name];
}

function refuseClashes({ levyAreas, estimator, bridge, upperBound }: MethodSpec, { sides }: Facts): void {
  if (levyAreas === "subsampled" && estimator === "single-level")
    throw invalidMethod(
      "levyAreas",
      'areas couple two levels, and "single-level" has one. Use "mlmc", or "none" here.',
    );
  if (bridge === "step" && levyAreas !== "subsampled")
    throw invalidMethod(
      "bridge",
      '"step" is a way to bridge subsampled areas. Set levyAreas to "subsampled", or leave it out.',
    );
  if (upperBound && sides.size !== 1) {
    const problem =
      sides.size === 0
        ? "this payoff has no early exercise to bound"
        : "the dual bounds the right of one side, and here both have one";
    throw invalidMethod("upperBound", `${problem}. Leave it out.`);
  }
}

/** A job's own `baseSteps` must be a multiple of its count of fixings. Other dates add the steps that they need. */
function refuseMissedFixings(baseSteps: number, { schedules = [] }: Payoff): void {
  const count = schedules.find(({ isCounted }) => isCounted)?.dates.length ?? 1;
  if (baseSteps % count === 0) return;
  const remedy = `Use a multiple of ${count}, or leave it out.`;
  throw invalidMethod("baseSteps", `${baseSteps} steps do not end on the ${count} fixings. ${remedy}`);
}

/** The fewest steps, and at least `least`, that keep level 0 stable and put a step's end on each date. */
export function stepsNeeded({ facts, timeline }: Analysed, scheme: Scheme, least = 1): number {
  // One smoothed step of an exact scheme would be the closed form, and simulate nothing.
  const simulated = facts.isSmoothed && facts.isExact ? 2 : 1;
  const wanted = Math.max(facts.stiffSteps / scheme.stepLimit, simulated, least);
  let steps = facts.isExact ? timeline.ends.length : Math.min(timeline.balancedSteps, LIMITS.baseSteps);
  while (steps < wanted && 2 * steps <= LIMITS.baseSteps) steps *= 2;
  return steps;
}

/** The fewest steps that level 0 could have: the job's own `baseSteps`, or else at least `least`. */
export function coarsestSteps(analysed: Analysed, scheme: Scheme, least?: number): number {
  const steps = analysed.job.method.baseSteps ?? stepsNeeded(analysed, scheme, least);
  return Math.max(steps, analysed.timeline.ends.length);
}

export function chooseMethod(analysed: Analysed): Method {
  const { job, payoff, facts, timeline } = analysed;
  const given = job.method;
  const scheme = chooseScheme(analysed);
  refuseClashes(given, facts);
  if (given.baseSteps && !timeline.isScheduled) refuseMissedFixings(given.baseSteps, payoff);
  const { sampling, leastSteps } = chooseSampling(job, facts);
  return {
    scheme: scheme.name,
    sampling,
    antithetic: given.antithetic ?? (Boolean(scheme.gainsFromAntithetic) && !facts.noiseCommutes),
    levyAreas: given.levyAreas ?? "none",
    bridge: given.bridge ?? "subinterval",
    estimator: given.estimator ?? "mlmc",
    allocation: given.allocation ?? "adaptive",
    baseSteps: coarsestSteps(analysed, scheme, leastSteps),
    maxLevel: given.maxLevel ?? LIMITS.level,
    ...(given.upperBound && { upperBound: true }),
  };
}
