import type { Problem } from "../analysis/problem.ts";
import { invalidMethod } from "../base/errors.ts";
import { forStudy, withDeviation } from "../job/prepare.ts";
import { impliedVolatility } from "../market/black.ts";
import { favoursBranching } from "../sampling/choose.ts";
import { OUTPUTS } from "../simulate/outputs.ts";
import { Controller, type Snapshot } from "./controller/controller.ts";
import type { Resampling } from "./controller/restart.ts";
import type { Estimate } from "./controller/types.ts";
import { faultWarnings, hasLeftDomain, samplingWarnings } from "./faults.ts";
import { goalOf } from "./goal.ts";
import { PILOT_SAMPLES, withFittedSteps } from "./greeks/fit-steps.ts";
import { noAdjustments } from "./greeks/plan.ts";
import { greeksOf, withBetterGreeks } from "./greeks/readings.ts";
import { JobSampler } from "./job-sampler.ts";
import { largestPaymentOf } from "./rare/payments.ts";
import type { Result, RunOptions } from "./result.ts";
import type { Run } from "./run.ts";
import type { Runner } from "./runner.ts";

function reportOf({ payoff }: Run, secondary: Snapshot["secondary"]): Result["report"] {
  return Object.fromEntries(
    payoff.contract.report.map(({ name }, i) => {
      const { value, standardError, bias } = secondary[OUTPUTS.report(i)];
      return [name, { value, standardError, bias }];
    }),
  );
}

export function impliedVolatilityOf(
  { model, payoff }: Problem,
  value: number,
  error: number,
): number | undefined {
  return payoff.vanilla && model.forward && impliedVolatility(payoff.vanilla, model.forward(), value, error);
}

/** One run of the controller, with the job's steps and recipes as they are. */
async function attempt(
  runner: Runner,
  run: Run,
  baseSteps: number,
  { started, deadline, largestPayment }: { started: number; deadline: number; largestPayment: number },
  { signal, onProgress }: RunOptions,
) {
  const { job, payoff, facts, structure } = run;
  const { backend } = runner;
  const sampler = new JobSampler(runner, run, baseSteps, signal);
  const deepest = sampler.deepestLevel(facts.isExact ? 0 : run.method.maxLevel);
  if (deepest < 0) {
    const remedy = "Use fewer steps or fixings, or the CPU back end.";
    throw invalidMethod(
      "baseSteps",
      `a path of ${baseSteps} steps is too long for ${backend.info.adapter}. ${remedy}`,
    );
  }
  const method = {
    ...run.method,
    baseSteps,
    maxLevel: facts.isExact ? run.method.maxLevel : deepest,
  };

  const notices = [
    ...run.notices,
    ...((backend.info.kind === "gpu" && payoff.gpuNotices) || []),
    ...samplingWarnings(run, sampler),
  ];

  function resultOf({ estimate, secondary }: Snapshot): Result {
    const { greeks, warnings } = greeksOf(run, secondary);
    // In V8 a literal that begins with a spread gets a hidden class of its own, which slows a long book.
    const result: Estimate & Partial<Result> = Object.assign(
      job.id === undefined ? {} : { id: job.id },
      estimate,
    );
    if (hasLeftDomain(sampler)) result.converged = false;
    if (run.greeks.length > 0) result.greeks = greeks;
    if (payoff.contract.report.length > 0) result.report = reportOf(run, secondary);
    if (OUTPUTS.early in secondary) {
      result.exercise = {
        lower: { value: estimate.value, standardError: estimate.standardError },
        probability: Math.min(Math.max(secondary[OUTPUTS.early].value, 0), 1),
      };
    }
    const implied = impliedVolatilityOf(run, estimate.value, estimate.rmse);
    if (implied) result.impliedVolatility = implied;
    return Object.assign(result, {
      method,
      backend: backend.info,
      warnings: [...notices, ...faultWarnings(structure, sampler), ...estimate.warnings, ...warnings],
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
    goalOf(run, largestPayment, method, sampler.grid, backend, () => runner.clock.now() > deadline),
    onProgress && report,
  ).run();
  return "estimate" in outcome ? { result: resultOf(outcome), secondary: outcome.secondary } : outcome;
}

function withSampling(run: Run, { sampling, deviation }: Resampling): Run {
  const changed = sampling === "sobol" ? withDeviation(run, deviation) : forStudy(run);
  return { ...changed, deviation, branches: false, hasChangedSampling: true };
}

/** Starts again when an attempt shows that level 0 needs more steps or other sampling, or a Greek another recipe. */
export async function priceRun(runner: Runner, first: Run, options: RunOptions): Promise<Result> {
  const common = {
    started: performance.now(),
    deadline: runner.clock.now() + 1000 * (first.job.maxSeconds ?? Infinity),
    largestPayment: largestPaymentOf(first),
  };
  const adjustments = noAdjustments();
  let run = first;
  let { baseSteps } = first.method;
  const pilotOf = (trial: Run) => {
    if (runner.clock.now() > common.deadline) return undefined;
    const sampler = new JobSampler(runner, trial, trial.method.baseSteps, options.signal);
    const wanted = trial.facts.isExact ? 0 : Math.min(trial.method.maxLevel, PILOT_SAMPLES.length - 1);
    return { sampler, deepest: sampler.deepestLevel(wanted) };
  };
  for (;;) {
    run = await withFittedSteps(run, adjustments, pilotOf);
    baseSteps = Math.max(baseSteps, run.method.baseSteps);
    if (run.method.sampling === "sobol" && favoursBranching(run.job, run, common.largestPayment))
      run = { ...run, branches: true };
    const outcome = await attempt(runner, run, baseSteps, common, options);
    if ("dropLevels" in outcome) baseSteps *= 2 ** outcome.dropLevels;
    else if ("sampling" in outcome) {
      // Random samples give up the finer level 0 that Sobol points had.
      if (outcome.sampling === "random") baseSteps = 1;
      run = withSampling(run, outcome);
    } else {
      const better = outcome.result.converged && withBetterGreeks(run, outcome.secondary, adjustments);
      if (!better) return outcome.result;
      run = better;
    }
  }
}
