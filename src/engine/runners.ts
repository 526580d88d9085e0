import type { Backend } from "../backends/backend.ts";
import { Scheduler } from "../backends/scheduler.ts";
import { MlmcError } from "../base/errors.ts";
import type { Warning } from "../base/warning.ts";
import { KernelCache } from "../estimate/kernels.ts";
import type { Runner } from "../estimate/runner.ts";
import { SharedClock } from "../estimate/shared-clock.ts";
import type { EngineStatistics } from "./types.ts";

/** After these the GPU is of no more use. A new device is tested too, and can fail. */
const ENDS_THE_GPU = ["device-lost", "self-test-failed"];

/** An engine's back end and, under `auto`, the CPU that takes over what a GPU cannot do. */
export class Runners {
  private readonly cache = new KernelCache();
  private readonly first: Runner;
  private spare?: Runner;
  private isClosed = false;

  /** `refusal` is why `auto` does not use a GPU. */
  constructor(
    backend: Backend,
    private readonly openCpu?: () => Promise<Backend>,
    public refusal?: MlmcError,
  ) {
    this.first = this.runnerOn(backend);
  }

  /** Where the next job starts. */
  get current(): Runner {
    return (this.refusal && this.spare) || this.first;
  }

  get statistics(): EngineStatistics {
    const total = (of: (runner: Runner) => number) => of(this.first) + (this.spare ? of(this.spare) : 0);
    return {
      kernels: this.cache.structuresBuilt,
      pipelines: total(({ backend }) => backend.statistics.pipelines),
      compileSeconds: total(({ backend }) => backend.statistics.compileSeconds),
      readBacks: total(({ scheduler }) => scheduler.readBacks),
      busySeconds: total(({ scheduler }) => scheduler.busySeconds),
    };
  }

  /** A job that moves to the CPU starts afresh, so that its result does not depend on when the GPU failed. */
  async run<T extends { warnings: Warning[] }>(job: (runner: Runner) => Promise<T>): Promise<T> {
    const { current, refusal } = this;
    try {
      return withReason(await job(current), refusal);
    } catch (error) {
      if (!this.openCpu || current !== this.first || this.isClosed || !(error instanceof MlmcError))
        throw error;
      if (ENDS_THE_GPU.includes(error.code)) this.refusal ??= error;
      else if (error.code !== "shader-error") throw error;
      if (!this.spare) {
        const backend = await this.openCpu();
        // Another job may have been quicker, or the engine destroyed meanwhile.
        if (this.spare || this.isClosed) backend.destroy();
        else this.spare = this.runnerOn(backend);
      }
      if (!this.spare) throw error;
      const code = error.code === "shader-error" ? "kernel-on-cpu" : undefined;
      return withReason(await job(this.spare), error, code);
    }
  }

  close(reason: MlmcError): void {
    this.isClosed = true;
    for (const runner of [this.first, this.spare]) {
      runner?.scheduler.close(reason);
      runner?.backend.destroy();
    }
  }

  private runnerOn(backend: Backend): Runner {
    return { backend, scheduler: new Scheduler(backend), cache: this.cache, clock: new SharedClock() };
  }
}

/** Having no GPU is no fault; having one that failed is worth a warning. */
function withReason<T extends { warnings: Warning[] }>(
  result: T,
  reason?: MlmcError,
  code = "gpu-not-trusted",
): T {
  if (!reason || reason.code === "no-gpu") return result;
  const message = `This job ran on the CPU. ${reason.message}`;
  return { ...result, warnings: [{ code, message }, ...result.warnings] };
}
