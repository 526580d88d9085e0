import type { Backend } from "../backends/backend.ts";
import type { Goal } from "../estimators/goal.ts";
import { dependence } from "../formula/traverse.ts";
import type { PreparedJob } from "../job/prepare.ts";
import { LIMITS } from "../limits.ts";
import { leadingAsset, TIME } from "../models/model.ts";
import { deviationOf, isDeterministic, lostMotionOf } from "../models/probe.ts";
import type { Problem } from "../paths/simulation.ts";
import type { Method } from "../schema/job.ts";

/** A run doubles its own baseSteps up to here, or up to 8 times what it began with. */
const MOST_RAISED_STEPS = 1024;

/** True if level 0 has no bias: exact steps, and at most one bridge, of a coordinate that is a Brownian motion. */
export function isExact({ model, payoff, scheme }: Problem): boolean {
  const bridged = payoff.fixings ? [] : (payoff.watchers ?? []);
  return (
    Boolean(scheme.inLogs && model.lognormal) && bridged.length <= 1 && bridged.every(({ linear }) => linear)
  );
}

function weakOrderOf({ payoff, scheme }: Problem): number {
  const watchesExtremum = !payoff.fixings && payoff.watchers?.some(({ kind }) => kind !== "integral");
  return watchesExtremum || payoff.continuity ? 1 : scheme.weakOrder;
}

/**
 * Coarse grids can agree on a wrong value. A barrier's level means dip and rise again while the steps are
 * long, and a user's formulas may hold detail that such steps pass over.
 */
function leastSteps({ job, problem: { model, payoff } }: PreparedJob): number {
  const watchers = payoff.watchers ?? [];
  const isCustom = job.model.type === "custom" || job.payoff.type === "custom";
  const formulas = [
    ...model.drift,
    ...model.diffusion.flat(),
    ...watchers.map(({ coordinate }) => coordinate),
  ];
  if (isCustom && formulas.some(dependence(new Set([TIME.name])))) return 64;
  if (watchers.some(({ kind }) => kind === "survival")) return 32;
  return isCustom || watchers.some(({ kind }) => kind === "minimum") ? 16 : 1;
}

/** That of an option at the money. */
function likelyDeviationOf({ job, problem: { model, payoff } }: PreparedJob): number | undefined {
  if (!payoff.unit || payoff.settled || payoff.condition) return undefined;
  return 0.4 * deviationOf(model, leadingAsset(model), job.maturity) || undefined;
}

export function magnitudeOf({ payoff }: Problem): number {
  return payoff.magnitude ?? payoff.unit ?? 0;
}

export function goalOf(prepared: PreparedJob, method: Method, backend: Backend, started: number): Goal {
  const { job, problem } = prepared;
  const exact = isExact(problem);
  const lostMotion = lostMotionOf(problem.model, job.maturity);
  const mostSteps = Math.min(Math.max(MOST_RAISED_STEPS, 8 * prepared.method.baseSteps), LIMITS.baseSteps);
  const mayRaise = job.method.baseSteps === undefined && !exact;
  return {
    epsilon: job.epsilon,
    estimator: method.estimator,
    allocation: method.allocation,
    minLevel: Math.ceil(Math.log2(leastSteps(prepared) / method.baseSteps)),
    maxLevel: exact ? 0 : method.maxLevel,
    weakOrder: weakOrderOf(problem),
    exact,
    unit: problem.payoff.unit,
    likelyDeviation: likelyDeviationOf(prepared),
    settled: problem.payoff.settled || isDeterministic(problem.model, job.maturity),
    precision: (depth) =>
      backend.precision + lostMotion(method.baseSteps * 2 ** depth, backend.precision / 8),
    roundsPayersOnly: problem.model.assets.every(({ scale }) => scale),
    magnitude: magnitudeOf(problem),
    droppableLevels: mayRaise ? Math.floor(Math.log2(mostSteps / method.baseSteps)) : 0,
    deadline: job.maxSeconds && started + 1000 * job.maxSeconds,
  };
}
