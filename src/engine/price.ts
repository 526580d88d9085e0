import { invalidMethod } from "../errors.ts";
import { Controller, type Snapshot } from "../estimators/controller.ts";
import type { PreparedJob } from "../job/prepare.ts";
import { faultWarnings } from "./faults.ts";
import { goalOf, isExact } from "./goal.ts";
import { JobSampler, type Workshop } from "./job-sampler.ts";
import type { Greek, Result, RunOptions } from "./types.ts";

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
      goalOf(prepared, method, backend, started),
      onProgress && report,
    ).run();
    if (!("dropLevels" in outcome)) return resultOf(outcome);
    baseSteps *= 2 ** outcome.dropLevels;
  }
}
