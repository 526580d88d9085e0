import { GpuBackend } from "../backends/gpu/backend.ts";
import type { Platform } from "../backends/platform/platform.ts";
import { MlmcError } from "../base/errors.ts";
import { checkChoice, checkKeys, checkWhole, invalidOption } from "../base/options.ts";
import { priceJob } from "../estimate/price.ts";
import { type PreparedJob, prepare } from "../job/prepare.ts";
import { onDemand } from "./on-demand.ts";
import { priceAll } from "./price-all.ts";
import { Workshops } from "./runners.ts";
import type { Engine, EngineOptions } from "./types.ts";

async function openWorkshops(platform: Platform, options: EngineOptions): Promise<Workshops> {
  checkKeys(options, ["backend", "device", "threads"]);
  const { backend: kind = "auto", device, threads = platform.cores } = options;
  checkChoice("backend", kind, ["auto", "gpu", "cpu"]);
  checkWhole("threads", threads, 1, 1024);
  if (device !== undefined && (kind === "cpu" || typeof device?.createBuffer !== "function")) {
    throw invalidOption("device", 'must be a GPUDevice, and goes with the back end "gpu" or "auto".');
  }
  const cpu = async () => new (await onDemand.cpu()).CpuBackend(threads, platform.startThread);
  if (kind === "cpu") return new Workshops(await cpu());
  try {
    const gpu = await GpuBackend.create(
      () => platform.findAdapter(kind === "gpu" || Boolean(device)),
      device,
    );
    return new Workshops(gpu, kind === "auto" ? cpu : undefined);
  } catch (error) {
    if (kind === "gpu" || !(error instanceof MlmcError)) throw error;
    return new Workshops(await cpu(), undefined, error);
  }
}

export async function openEngine(platform: Platform, options: EngineOptions): Promise<Engine> {
  const workshops = await openWorkshops(platform, options);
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
      workshops.run((workshop) => workshop.clock.during(() => priceJob(workshop, prepared, options))),
    );
  };

  return {
    get backend() {
      return workshops.current.backend.info;
    },
    get fallbackReason() {
      return workshops.refusal?.message;
    },
    get selfTest() {
      return workshops.current.backend.selfTest;
    },
    get statistics() {
      return workshops.statistics;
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
        return workshops.run((workshop) => convergenceOf(workshop, prepared, given));
      });
    },
    async paths(job, options = {}) {
      checkKeys(options, ["level", "samples", "first"]);
      const given = { ...options };
      return call(job, async (prepared) => (await onDemand.paths()).samplePaths(prepared, given));
    },
    destroy() {
      destroyed ??= new MlmcError("engine-destroyed", "This engine has been destroyed. Create another.");
      workshops.close(destroyed);
    },
  };
}
