import { GpuBackend } from "../backends/gpu/backend.ts";
import type { Platform } from "../backends/platform/platform.ts";
import { MlmcError } from "../base/errors.ts";
import { checkChoice, checkKeys, checkWhole, invalidOption } from "../base/options.ts";
import { priceJob } from "../estimate/price.ts";
import { type PreparedJob, prepare } from "../job/prepare.ts";
import { onDemand } from "./on-demand.ts";
import { priceAll } from "./price-all.ts";
import { Runners } from "./runners.ts";
import type { Engine, EngineOptions } from "./types.ts";

async function openRunners(platform: Platform, options: EngineOptions): Promise<Runners> {
  checkKeys(options, ["backend", "device", "threads"]);
  const { backend: kind = "auto", device, threads = platform.cores } = options;
  checkChoice("backend", kind, ["auto", "gpu", "cpu"]);
  checkWhole("threads", threads, 1, 1024);
  if (device !== undefined && (kind === "cpu" || typeof device?.createBuffer !== "function")) {
    throw invalidOption("device", 'must be a GPUDevice, and goes with the back end "gpu" or "auto".');
  }
  const cpu = async () => new (await onDemand.cpu()).CpuBackend(threads, platform.startThread);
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

export async function openEngine(platform: Platform, options: EngineOptions): Promise<Engine> {
  const runners = await openRunners(platform, options);
  let destroyed: MlmcError | undefined;

  /** Whatever a destroyed engine breaks off fails with one and the same error. */
  async function call<T>(job: unknown, run: (prepared: PreparedJob) => T | Promise<T>): Promise<T> {
    if (destroyed) throw destroyed;
    try {
      return await run(prepare(job));
    } catch (error) {
      throw destroyed ?? error;
    }
  }

  const price: Engine["price"] = async (job, options = {}) => {
    checkKeys(options, ["signal", "onProgress"]);
    return call(job, (prepared) =>
      runners.run((runner) => runner.clock.during(() => priceJob(runner, prepared, options))),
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
      const given = { ...options };
      return call(job, async (prepared) => {
        const { convergenceOf } = await onDemand.convergence();
        return runners.run((runner) => convergenceOf(runner, prepared, given));
      });
    },
    async paths(job, options = {}) {
      checkKeys(options, ["level", "samples", "first"]);
      const given = { ...options };
      return call(job, async (prepared) => (await onDemand.paths()).samplePaths(prepared, given));
    },
    destroy() {
      destroyed ??= new MlmcError("engine-destroyed", "This engine has been destroyed. Create another.");
      runners.close(destroyed);
    },
  };
}
