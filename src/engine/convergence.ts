import { magnitudeOf } from "../analysis/rounding.ts";
import { LIMITS } from "../base/limits.ts";
import { checkWhole, invalidOption } from "../base/options.ts";
import { convergenceTest } from "../estimate/controller/convergence.ts";
import { faultWarnings, samplingWarnings } from "../estimate/faults.ts";
import { JobSampler } from "../estimate/job-sampler.ts";
import type { Run } from "../estimate/run.ts";
import type { Runner } from "../estimate/runner.ts";
import { forStudy } from "../job/prepare.ts";
import type { Convergence, ConvergenceOptions } from "./types.ts";

export async function convergenceOf(
  runner: Runner,
  given: Run,
  options: ConvergenceOptions,
): Promise<Convergence> {
  const { levels: depth = 6, samples = 100_000, signal, onProgress } = options;
  checkWhole("levels", depth, 0, LIMITS.level);
  checkWhole("samples", samples, 2, 1e15);
  const exercise = given.facts.sides.size > 0 ? await import("../estimate/exercise/index.ts") : undefined;
  const run = forStudy((await exercise?.withTrainedPolicy(runner, given, signal)) ?? given);
  const { job, structure, method, notices } = run;
  const { info, precision } = runner.backend;
  const started = performance.now();
  const sampler = new JobSampler(runner, { ...run, greeks: [] }, method.baseSteps, signal);
  const deepest = sampler.deepestLevel(depth);
  if (deepest < depth) {
    const remedy = deepest < 0 ? "Use fewer steps on level 0" : `Ask for at most ${deepest}`;
    throw invalidOption(
      "levels",
      `a path on level ${depth} is too long for ${info.adapter}. ${remedy}, or use another back end.`,
    );
  }
  const report = await convergenceTest(
    sampler,
    { depth, samples, rounding: precision * magnitudeOf(run) },
    onProgress,
  );
  return {
    ...(job.id !== undefined && { id: job.id }),
    ...report,
    warnings: [
      ...notices,
      ...samplingWarnings(run, sampler),
      ...faultWarnings(structure, sampler),
      ...report.warnings,
    ],
    method,
    backend: info,
    seconds: (performance.now() - started) / 1000,
  };
}
