import { LIMITS } from "../base/limits.ts";
import { checkWhole, invalidOption } from "../base/options.ts";
import { convergenceTest } from "../estimate/controller/convergence.ts";
import { train } from "../estimate/exercise/training.ts";
import { faultWarnings } from "../estimate/faults.ts";
import { JobSampler, type Runner } from "../estimate/job-sampler.ts";
import { forStudy, type PreparedJob } from "../job/prepare.ts";
import { rightsOf } from "../products/contract.ts";
import type { Convergence, ConvergenceOptions } from "./types.ts";

export async function convergenceOf(
  runner: Runner,
  given: PreparedJob,
  options: ConvergenceOptions,
): Promise<Convergence> {
  const { levels: depth = 6, samples = 100_000, signal, onProgress } = options;
  checkWhole("levels", depth, 0, LIMITS.level);
  checkWhole("samples", samples, 2, 1e15);
  const hasRights = rightsOf(given.problem.payoff.contract).length > 0;
  const prepared = forStudy(
    hasRights ? (await train(runner, given, { signal, deadline: Infinity })).prepared : given,
  );
  const { job, problem, method, notices } = prepared;
  const { info, precision } = runner.backend;
  const started = performance.now();
  const sampler = new JobSampler(runner, { ...prepared, greeks: [] }, method.baseSteps, signal);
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
    { depth, samples, rounding: precision * problem.payoff.size.magnitude },
    onProgress,
  );
  return {
    ...(job.id !== undefined && { id: job.id }),
    ...report,
    warnings: [...notices, ...faultWarnings(problem, sampler), ...report.warnings],
    method,
    backend: info,
    seconds: (performance.now() - started) / 1000,
  };
}
