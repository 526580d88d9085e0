import { invalidMethod } from "../base/errors.ts";
import { onDemand } from "../engine/on-demand.ts";
import type { Result, RunOptions } from "../engine/types.ts";
import { type PreparedJob, withDeviation } from "../job/prepare.ts";
import { rightsOf } from "../products/contract.ts";
import { favoursBranching } from "../sampling/choose.ts";
import { OUTPUTS } from "../simulate/outputs.ts";
import { isExact, type Problem } from "../simulate/structure.ts";
import { Controller, type Snapshot } from "./controller/controller.ts";
import type { Estimate } from "./controller/types.ts";
import { faultWarnings, hasLeftDomain } from "./faults.ts";
import { goalOf } from "./goal.ts";
import { noLessons } from "./greeks/plan.ts";
import { greeksOf, withBetterGreeks } from "./greeks/readings.ts";
import { impliedVolatilityOf } from "./implied-volatility.ts";
import { JobSampler, type Runner } from "./job-sampler.ts";

function reportOf({ payoff }: Problem, extras: Snapshot["extras"]): Result["report"] {
  return Object.fromEntries(
    payoff.contract.report.map(({ name }, i) => {
      const { value, standardError } = extras[OUTPUTS.report(i)];
      return [name, { value, standardError }];
    }),
  );
}

/** One run of the controller, with the job's steps and recipes as they are. */
async function attempt(
  runner: Runner,
  prepared: PreparedJob,
  baseSteps: number,
  { started, deadline }: { started: number; deadline: number },
  { signal, onProgress }: RunOptions,
) {
  const { job, problem, notices } = prepared;
  const { backend } = runner;
  const sampler = new JobSampler(runner, prepared, baseSteps, signal);
  const deepest = sampler.deepestLevel(isExact(problem) ? 0 : prepared.method.maxLevel);
  if (deepest < 0) {
    const remedy = "Use fewer steps or fixings, or the CPU back end.";
    throw invalidMethod(
      "baseSteps",
      `a path of ${baseSteps} steps is too long for ${backend.info.adapter}. ${remedy}`,
    );
  }
  const method = {
    ...prepared.method,
    baseSteps,
    maxLevel: isExact(problem) ? prepared.method.maxLevel : deepest,
  };

  function resultOf({ estimate, extras }: Snapshot): Result {
    const { greeks, warnings } = greeksOf(prepared, extras);
    // In V8 a literal that begins with a spread gets a hidden class of its own, which slows a long book.
    const result: Estimate & Partial<Result> = Object.assign(
      job.id === undefined ? {} : { id: job.id },
      estimate,
    );
    if (hasLeftDomain(sampler)) result.converged = false;
    if (prepared.greeks.length > 0) result.greeks = greeks;
    if (problem.payoff.contract.report.length > 0) result.report = reportOf(problem, extras);
    if (OUTPUTS.early in extras) {
      result.exercise = {
        lower: { value: estimate.value, standardError: estimate.standardError },
        probability: Math.min(Math.max(extras[OUTPUTS.early].value, 0), 1),
      };
    }
    return Object.assign(result, impliedVolatilityOf(job, estimate), {
      method,
      backend: backend.info,
      warnings: [...notices, ...faultWarnings(problem, sampler), ...estimate.warnings, ...warnings],
      seconds: (performance.now() - started) / 1000,
    });
  }

  const notCompiling = () => performance.now() / 1000 - backend.statistics.compileSeconds;
  const begun = notCompiling();
  function report(snapshot: Snapshot): void {
    const { fraction } = snapshot;
    const sampling = notCompiling() - begun;
    const remainingSeconds = fraction > 0 && sampling > 0.1 ? (sampling * (1 - fraction)) / fraction : null;
    onProgress?.(Object.assign(resultOf(snapshot), { fraction, remainingSeconds }));
  }

  const outcome = await new Controller(
    sampler,
    goalOf(prepared, method, sampler.grid, backend, () => runner.clock.now() > deadline),
    onProgress && report,
  ).run();
  return "estimate" in outcome ? { result: resultOf(outcome), extras: outcome.extras } : outcome;
}

/** Starts again when a run shows that level 0 needs more steps or other sampling, or a Greek another recipe. */
async function priceByAttempts(runner: Runner, job: PreparedJob, options: RunOptions): Promise<Result> {
  const started = performance.now();
  const deadline = runner.clock.now() + 1000 * (job.job.maxSeconds ?? Infinity);
  const lessons = noLessons();
  let prepared = job;
  let { baseSteps } = job.method;
  for (;;) {
    if (prepared.method.sampling === "sobol" && favoursBranching(job.job, job.problem, prepared.deviation))
      prepared = { ...prepared, branching: (await onDemand.branching()).branchingPaths };
    const outcome = await attempt(runner, prepared, baseSteps, { started, deadline }, options);
    if ("dropLevels" in outcome) {
      baseSteps *= 2 ** outcome.dropLevels;
      continue;
    }
    if ("deviation" in outcome) prepared = withDeviation(prepared, outcome.deviation);
    else {
      const better = outcome.result.converged && withBetterGreeks(prepared, outcome.extras, lessons);
      if (!better) return outcome.result;
      prepared = better;
    }
    baseSteps = Math.max(baseSteps, prepared.method.baseSteps);
  }
}

export async function priceJob(runner: Runner, job: PreparedJob, options: RunOptions): Promise<Result> {
  const price = (prepared: PreparedJob, own: RunOptions) => priceByAttempts(runner, prepared, own);
  return rightsOf(job.problem.payoff.contract).length > 0
    ? (await onDemand.exercise()).priceWithRights(runner, job, options, price)
    : price(job, options);
}
