import { invalidMethod } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Model } from "../models/model.ts";
import { milsteinTermExplodes } from "../models/probe.ts";
import type { Payoff } from "../payoffs/payoff.ts";
import type { Method, SchemeName, ValidJob } from "../schema/job.ts";
import type { Scheme } from "../schemes/scheme.ts";
import { buildModel, buildPayoff, SCHEMES } from "./build.ts";

// docs/methods.md gives the reasons for these choices.

function autoScheme({ model, method }: ValidJob): SchemeName {
  if (method.levyAreas === "subsampled") return "milstein";
  if (model.type === "black-scholes") return "exact";
  if (model.type === "heston")
    return SCHEMES["ninomiya-victoir"].refusal?.(model) ? "qe" : "ninomiya-victoir";
  return "milstein";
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
  if (method.bridge === "step" && method.levyAreas !== "subsampled") {
    throw invalidMethod(
      "bridge",
      '"step" is a way to bridge subsampled areas. Set levyAreas to "subsampled", or leave it out.',
    );
  }
}

/** The fewest steps that keep level 0 stable and put a step's end on each fixing. */
export function stepsNeeded({ maturity }: ValidJob, scheme: Scheme, model: Model, payoff: Payoff): number {
  const unit = payoff.fixings ?? 1;
  // One smoothed step of an exact scheme would be the closed form, and simulate nothing.
  const simulated = payoff.condition && scheme.inLogs && model.lognormal ? 2 : 1;
  const wanted = Math.max((model.stiffness * maturity) / scheme.stepLimit, simulated);
  let steps = unit;
  while (steps < wanted && 2 * steps <= LIMITS.baseSteps) steps *= 2;
  return steps;
}

export function chooseMethod(job: ValidJob): {
  model: Model;
  payoff: Payoff;
  scheme: Scheme;
  method: Method;
} {
  const given = job.method;
  const { scheme: asked = "auto" } = given;
  let scheme = SCHEMES[asked === "auto" ? autoScheme(job) : asked];
  refuseClashes(job, scheme);
  const model = buildModel(job, Boolean(scheme.inLogs));
  if (asked === "auto" && model.rough && scheme.name === "milstein" && given.levyAreas !== "subsampled") {
    if (milsteinTermExplodes(model)) scheme = SCHEMES.euler;
  }
  if (scheme.isSplitting && model.diffusionJumps) {
    throw invalidMethod(
      "scheme",
      `"${scheme.name}" solves another equation where the diffusion jumps. Use "euler".`,
    );
  }
  const payoff = buildPayoff(job, model);

  const baseSteps = given.baseSteps ?? stepsNeeded(job, scheme, model, payoff);
  if (payoff.fixings && baseSteps % payoff.fixings !== 0) {
    const remedy = `Use a multiple of ${payoff.fixings}, or leave it out.`;
    throw invalidMethod(
      "baseSteps",
      `${baseSteps} steps do not end on the ${payoff.fixings} fixings. ${remedy}`,
    );
  }
  const method: Method = {
    scheme: scheme.name,
    antithetic: given.antithetic ?? (Boolean(scheme.gainsFromTwin) && !model.commutes),
    levyAreas: given.levyAreas ?? "none",
    bridge: given.bridge ?? "subinterval",
    estimator: given.estimator ?? "mlmc",
    allocation: given.allocation ?? "adaptive",
    baseSteps,
    maxLevel: given.maxLevel ?? LIMITS.level,
  };
  return { model, payoff, scheme, method };
}
