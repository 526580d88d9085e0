import { invalidMethod } from "../errors.ts";
import { Controller, type Snapshot } from "../estimators/controller.ts";
import type { Goal } from "../estimators/goal.ts";
import { dependence } from "../formula/traverse.ts";
import type { PreparedJob } from "../job/prepare.ts";
import type { Method } from "../job/schema.ts";
import { LIMITS } from "../limits.ts";
import { TIME } from "../models/model.ts";
import { deviationOf, isDeterministic, lostMotionOf } from "../models/probe.ts";
import type { Problem } from "../paths/simulation.ts";
import { faultWarnings } from "./faults.ts";
import { JobSampler, type Workshop } from "./job-sampler.ts";
import type { Greek, Result, RunOptions } from "./types.ts";

/** A run doubles its own baseSteps up to here, or up to 8 times what it began with. */
const MOST_RAISED_STEPS = 1024;

/** True if level 0 has no bias: exact steps, and at most one bridge, of a coordinate that is a Brownian motion. */
function isExact({ model, payoff, scheme }: Problem): boolean {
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
  return 0.4 * deviationOf(model, model.underlying ?? model.assets[0], job.maturity) || undefined;
}

export function magnitudeOf({ payoff }: Problem): number {
  return payoff.magnitude ?? payoff.unit ?? 0;
}

function goalOf(prepared: PreparedJob, method: Method, { backend }: Workshop, started: number): Goal {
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

function greeksOf({ greeks }: PreparedJob, extras: Snapshot["extras"]): Record<string, Greek> {
  return Object.fromEntries(
    greeks.map(({ name, factor, recipe }, i): [string, Greek] => [
      name,
      {
        value: factor * extras[i].value + 0,
        standardError: Math.abs(factor) * extras[i].standardError,
        bias: Math.abs(factor) * extras[i].bias,
        method: recipe.moved.length > 0 ? "finite-difference" : "pathwise",
      },
    ]),
  );
}

export async function priceJob(
  workshop: Workshop,
  prepared: PreparedJob,
  { signal, onProgress }: RunOptions,
): Promise<Result> {
  const { job, problem } = prepared;
  const { backend } = workshop;
  const started = performance.now();
  const compiledBefore = backend.statistics.compileSeconds;

  for (let { baseSteps } = prepared.method; ; ) {
    const sampler = new JobSampler(workshop, prepared, baseSteps, signal);
    const maxLevel =
      isExact(problem) && sampler.deepestLevel(0) === 0
        ? prepared.method.maxLevel
        : sampler.deepestLevel(prepared.method.maxLevel);
    if (maxLevel < 0) {
      const remedy = "Use fewer steps or fixings, or the CPU back end.";
      throw invalidMethod(
        "baseSteps",
        `a path of ${baseSteps} steps is too long for ${backend.info.adapter}. ${remedy}`,
      );
    }
    const method = { ...prepared.method, baseSteps, maxLevel };

    const resultOf = ({ extras, fraction: _fraction, ...estimate }: Snapshot): Result => ({
      ...(job.id !== undefined && { id: job.id }),
      ...estimate,
      ...(extras.length > 0 && { greeks: greeksOf(prepared, extras) }),
      method,
      backend: backend.info,
      warnings: [...prepared.notices, ...faultWarnings(problem, sampler), ...estimate.warnings],
      seconds: (performance.now() - started) / 1000,
    });
    const report = (snapshot: Snapshot) => {
      const { fraction } = snapshot;
      const result = resultOf(snapshot);
      const sampling = result.seconds - (backend.statistics.compileSeconds - compiledBefore);
      const remainingSeconds = fraction > 0 && sampling > 0.1 ? (sampling * (1 - fraction)) / fraction : null;
      onProgress?.({ ...result, fraction, remainingSeconds });
    };

    const outcome = await new Controller(
      sampler,
      goalOf(prepared, method, workshop, started),
      onProgress && report,
    ).run();
    if (!("dropLevels" in outcome)) return resultOf(outcome);
    baseSteps *= 2 ** outcome.dropLevels;
  }
}
