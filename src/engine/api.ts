import type { Platform } from "../backends/platform/platform.ts";
import { checkKeys } from "../base/options.ts";
import type { Warning } from "../base/warning.ts";
import type { RunOptions } from "../estimate/result.ts";
import { planRun } from "../estimate/run.ts";
import type { Job } from "../job/schema.ts";
import type { Method } from "../schema/method.ts";
import { openEngine } from "./engine.ts";
import type { OpenEngine, Price } from "./pricing-types.ts";
import type { Engine, EngineOptions } from "./types.ts";

export type PriceOptions = RunOptions & Pick<EngineOptions, "backend">;

export interface Api {
  /** An engine keeps its device and compiled kernels until it is destroyed. */
  createEngine(options?: EngineOptions): Promise<OpenEngine>;
  /** Prices one job, on an engine that all such calls share. It does not keep a process alive. */
  price: Price<PriceOptions>;
}

/** Throws the error that pricing would; otherwise gives the method it would start with, and any warnings. */
export function validateJob(job: unknown): { method: Method; warnings: Warning[] } {
  const { method, notices } = planRun(job);
  return { method, warnings: notices };
}

export function apiOn(platform: Platform): Api {
  const shared = new Map<string, Promise<Engine>>();
  return {
    createEngine: (options = {}) => openEngine(platform, options),
    async price(job: Job, options: PriceOptions = {}) {
      checkKeys(options, ["backend", "signal", "onProgress"]);
      const { backend = "auto", ...run } = options;
      let engine = shared.get(backend);
      if (!engine) {
        // A bad job should not wait for a device, or be blamed on the lack of one.
        validateJob(job);
        engine = openEngine(platform, { backend });
        shared.set(backend, engine);
        engine.catch(() => shared.delete(backend));
      }
      return (await engine).price(job, run);
    },
  } as Api;
}
