import type { Backend } from "../backends/backend.ts";
import type { Scheduler } from "../backends/scheduler.ts";
import type { KernelCache } from "./kernels.ts";
import type { SharedClock } from "./shared-clock.ts";

/** A back end, and what the jobs that run on it share. */
export interface Runner {
  backend: Backend;
  scheduler: Scheduler;
  cache: KernelCache;
  clock: SharedClock;
}
