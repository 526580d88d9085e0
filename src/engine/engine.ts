import { GpuBackend } from "../backends/gpu/backend.ts";
import type { Platform } from "../backends/platform/platform.ts";
import { MlmcError } from "../base/errors.ts";
import { checkChoice, checkKeys, checkWhole, invalidOption } from "../base/options.ts";
import { priceRun } from "../estimate/price.ts";
import type { Result, RunOptions } from "../estimate/result.ts";
import { planRun, type Run } from "../estimate/run.ts";
import type { Runner } from "../estimate/runner.ts";
import { convergenceOf } from "./convergence.ts";
import { priceAll } from "./price-all.ts";
import { Runners } from "./runners.ts";
import { samplePaths } from "./sample-paths.ts";
import type { Engine, EngineOptions } from "./types.ts";

async function openRunners(platform: Platform, options: EngineOptions): Promise<Runners> {
  checkKeys(options, ["backend", "device", "threads"]);
  const { backend: kind = "auto", device, threads = platform.cores } = options;
  checkChoice("backend", kind, ["auto", "gpu", "cpu"]);
  checkWhole("threads", threads, 1, 1024);
  if (device !== undefined && (kind === "cpu" || typeof device?.createBuffer !== "function")) {
    throw invalidOption("device", 'must be a GPUDevice, and goes with the back end "gpu" or "auto".');
  }
  const cpu = async () =>
    new (await import("../backends/cpu/backend.ts")).CpuBackend(threads, platform.startThread);
  if (kind === "cpu") return new Runners(await cpu());
  try {
    const gpu = await GpuBackend.create(
      () => platform.findAdapter(kind === "gpu" || Boolean(device)),
      device,
    );
    return new Runners(gpu, kind === "auto" ? cpu : undefined);
  } catch (error) {
    if (kind === "gpu" || !(error instanceof MlmcError)) throw error;
    return new Runners(await cpu(), undefined, error);
  }
}

/** Most jobs have no rights, so a page fetches early exercise when it first needs it. */
async function priceJob(runner: Runner, run: Run, options: RunOptions): Promise<Result> {
  if (run.facts.sides.size === 0) return priceRun(runner, run, options);
  const { priceWithExercise } = await import("../estimate/exercise/index.ts");
  return priceWithExercise(runner, run, options);
}

export async function openEngine(platform: Platform, options: EngineOptions): Promise<Engine> {
  const runners = await openRunners(platform, options);
  let destroyed: MlmcError | undefined;

  /** Whatever a destroyed engine breaks off fails with one and the same error. */
  async function call<T>(job: unknown, use: (run: Run) => T | Promise<T>): Promise<T> {
    if (destroyed) throw destroyed;
    try {
      return await use(planRun(job));
    } catch (error) {
      throw destroyed ?? error;
    }
  }

  const price: Engine["price"] = async (job, options = {}) => {
    checkKeys(options, ["signal", "onProgress"]);
    return call(job, (run) =>
      runners.run((runner) => runner.clock.during(() => priceJob(runner, run, options))),
    );
  };

  return {
    get backend() {
      return runners.current.backend.info;
    },
    get fallbackReason() {
      return runners.refusal?.message;
    },
    get selfTest() {
      return runners.current.backend.selfTest;
    },
    get statistics() {
      return runners.statistics;
    },
    price,
    async priceAll(jobs, options = {}) {
      checkKeys(options, ["signal", "onProgress", "onResult"]);
      return priceAll(jobs, price, options);
    },
    async convergence(job, options = {}) {
      checkKeys(options, ["levels", "samples", "signal", "onProgress"]);
      return call(job, (run) => runners.run((runner) => convergenceOf(runner, run, options)));
    },
    async paths(job, options = {}) {
      checkKeys(options, ["level", "samples", "first"]);
      return call(job, (run) => samplePaths(run, options));
    },
    destroy() {
      destroyed ??= new MlmcError("engine-destroyed", "This engine has been destroyed. Create another.");
      runners.close(destroyed);
    },
  };
}
