import type { DomainCheck } from "../compiler/formula/parse.ts";
import type { Model } from "../models/model.ts";
import type { Scheme } from "../models/schemes/scheme.ts";
import { actionsOf } from "../products/contract.ts";
import type { Payoff } from "../products/payoff.ts";
import type { Method } from "../schema/method.ts";

/** Everything that decides the structure of a job's programs. */
export interface Problem {
  model: Model;
  payoff: Payoff;
  scheme: Scheme;
  method: Pick<Method, "antithetic" | "levyAreas" | "bridge">;
}

/** Only a splitting scheme minds a path that reaches an edge of the diffusion. */
export function modelChecks({ model, scheme }: Problem): DomainCheck[] {
  return model.checks.filter(({ kind }) => kind !== "edge" || scheme.isSplitting);
}

export function checksOf(problem: Problem): DomainCheck[] {
  const { contract } = problem.payoff;
  return [
    ...modelChecks(problem),
    ...contract.checks,
    ...actionsOf(contract).flatMap(({ checks }) => [...checks.value, ...checks.when]),
  ];
}

/** True if the last step is not drawn, as CHANCE stands for its outcome. A scheme that defers noise has a better way. */
export function skipsLastStep({ payoff, scheme }: Pick<Problem, "payoff" | "scheme">): boolean {
  return Boolean(payoff.contract.smoothed) && !scheme.samplesVariance;
}

/** True if each jump is a point of the path's grid, so that the number of steps is random. */
export function followsJumps({ model, payoff }: Pick<Problem, "model" | "payoff">): boolean {
  return Boolean(model.jumps) && payoff.contract.monitors.length > 0;
}

/** True if level 0 has no bias: exact steps, and at most one bridge, of a coordinate that is a Brownian motion. */
export function isExact({ model, payoff, scheme }: Omit<Problem, "method">): boolean {
  const { monitors } = payoff.contract;
  const hasExactSteps = Boolean(scheme.inLogs) && model.behaviour.isLognormal;
  return hasExactSteps && monitors.length <= 1 && monitors.every((monitor) => monitor.isExact);
}

/** True if the chance of each outcome on a date is known a step before: steps are exact, with no dividend or jump. */
export function knowsChances(problem: Problem): boolean {
  const { timetable, jumps } = problem.model;
  return isExact(problem) && timetable.drops.length === 0 && !jumps;
}
