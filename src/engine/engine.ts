import type { Backend } from "../backends/backend.ts";
import { CpuBackend } from "../backends/cpu/backend.ts";
import { GpuBackend } from "../backends/gpu/backend.ts";
import { Scheduler } from "../backends/scheduler.ts";
import { MlmcError } from "../errors.ts";
import { type PreparedJob, prepare } from "../job/prepare.ts";
import { checkChoice, checkKeys, checkWhole, invalidOption } from "../options.ts";
import type { Platform } from "../platform/platform.ts";
import type { Warning } from "../warning.ts";
import { convergenceOf } from "./convergence.ts";
import { KernelCache } from "./kernels.ts";
import { priceJob } from "./price.ts";
import { priceAll } from "./price-all.ts";
import { samplePaths } from "./sample-paths.ts";
import type { Engine, EngineOptions } from "./types.ts";

interface Opened {
  backend: Backend;
  /** Why `auto` did not take a GPU. */
  refusal?: MlmcError;
}

async function openBackend(platform: Platform, options: EngineOptions): Promise<Opened> {
  checkKeys(options, ["backend", "device", "threads"]);
  const { backend: kind = "auto", device, threads = platform.cores } = options;
  checkChoice("backend", kind, ["auto", "gpu", "cpu"]);
  checkWhole("threads", threads, 1, 1024);
  if (device !== undefined && (kind === "cpu" || typeof device?.createBuffer !== "function")) {
    throw invalidOption("device", 'must be a GPUDevice, and goes with the back end "gpu" or "auto".');
  }
  const cpu = () => new CpuBackend(threads, platform.startThread);
  if (kind === "cpu") return { backend: cpu() };
  try {
    return {
      backend: await GpuBackend.create(() => platform.findAdapter(kind === "gpu" || Boolean(device)), device),
    };
  } catch (error) {
    if (kind === "gpu" || !(error instanceof MlmcError)) throw error;
    return { backend: cpu(), refusal: error };
  }
}

export async function openEngine(platform: Platform, options: EngineOptions): Promise<Engine> {
  const { backend, refusal } = await openBackend(platform, options);
  const scheduler = new Scheduler(backend);
  const cache = new KernelCache();
  const workshop = { backend, scheduler, cache };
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

  /** Having no GPU is no fault; having one that is broken is worth a warning. */
  function withRefusal<T extends { warnings: Warning[] }>(result: T): T {
    if (!refusal || refusal.code === "no-gpu") return result;
    return {
      ...result,
      warnings: [{ code: "gpu-not-trusted", message: refusal.message }, ...result.warnings],
    };
  }

  const price: Engine["price"] = async (job, options = {}) => {
    checkKeys(options, ["signal", "onProgress"]);
    return withRefusal(await call(job, (prepared) => priceJob(workshop, prepared, options)));
  };

  return {
    get backend() {
      return backend.info;
    },
    fallbackReason: refusal?.message,
    get selfTest() {
      return backend.selfTest;
    },
    get statistics() {
      const { readBacks, busySeconds } = scheduler;
      return { kernels: cache.structuresBuilt, ...backend.statistics, readBacks, busySeconds };
    },
    price,
    async priceAll(jobs, options = {}) {
      checkKeys(options, ["signal", "onProgress", "onResult"]);
      return priceAll(jobs, price, options);
    },
    async convergence(job, options = {}) {
      checkKeys(options, ["levels", "samples", "signal", "onProgress"]);
      return withRefusal(await call(job, (prepared) => convergenceOf(workshop, prepared, options)));
    },
    async paths(job, options = {}) {
      checkKeys(options, ["level", "samples", "first"]);
      return call(job, (prepared) => samplePaths(prepared, options));
    },
    destroy() {
      destroyed ??= new MlmcError("engine-destroyed", "This engine has been destroyed. Create another.");
      scheduler.close(destroyed);
      backend.destroy();
    },
  };
}
