import type { BackendInfo, SelfTestCheck } from "../backends/types.ts";
import type { ErrorCode } from "../base/errors.ts";
import type { ConvergenceReport } from "../estimate/controller/types.ts";
import type { Progress, Result, RunOptions } from "../estimate/result.ts";
import type { Job } from "../job/schema.ts";
import type { Method } from "../schema/method.ts";

/** A job of a list that could not be priced. */
export interface Failure {
  id?: string | number;
  error: { code: ErrorCode; message: string; field?: string };
}

export interface Convergence extends ConvergenceReport {
  id?: string | number;
  method: Method;
  backend: BackendInfo;
  seconds: number;
}

export interface Path {
  times: number[];
  /** The underlying at `times`. */
  values: number[];
  /** For a continuous barrier or lookback: the bridge's extremum in each interval [start, end]. */
  extrema: { start: number; end: number; value: number }[];
}

/** The coupled paths of one sample. Level 0 has the fine path only. */
export interface SamplePaths {
  fine: Path;
  antithetic?: Path;
  coarse?: Path;
}

/** Counters since the engine was created. */
export interface EngineStatistics {
  /** Distinct structures (model, payoff, method and Greeks, whatever their numbers) that were compiled. */
  kernels: number;
  /** Compiled programs: a kernel has one for level 0 and one for the corrections (three with Lévy areas). */
  pipelines: number;
  compileSeconds: number;
  /** Round trips to the GPU or the workers. */
  readBacks: number;
  /** Time during which the back end had work in hand. */
  busySeconds: number;
}

export interface EngineOptions {
  /** `gpu` never falls back. `auto` takes the adapter that the platform offers, and the CPU where that fails. */
  backend?: "auto" | "gpu" | "cpu";
  /** A device to borrow. The engine never destroys it. */
  device?: GPUDevice;
  /** Threads of the CPU back end. Default: one a core. */
  threads?: number;
}

export interface BookOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress, index: number) => void;
  /** Called as each job ends, in no fixed order. */
  onResult?: (outcome: Result | Failure, index: number) => void;
}

export interface ConvergenceOptions {
  /** The deepest level. Default 6. */
  levels?: number;
  /** Samples on each level. Default 100,000. */
  samples?: number;
  signal?: AbortSignal;
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

export interface PathOptions {
  /** Default 3. */
  level?: number;
  /** How many samples; default 1. */
  samples?: number;
  /** The index of the first; default 0. */
  first?: number;
}

/** Whatever prices lists of jobs: an engine, or a queue with workers behind it. */
export interface Pricer {
  /** Prices the jobs together. The outcomes are in the jobs' order; a bad job does not stop the others. */
  priceAll(jobs: readonly Job[], options?: BookOptions): Promise<(Result | Failure)[]>;
}

export interface Engine extends Pricer {
  readonly backend: BackendInfo;
  /** Why `auto` does not use a GPU, and how to get one. */
  readonly fallbackReason?: string;
  /** The checks that the back end passed when the engine started. */
  readonly selfTest: readonly SelfTestCheck[];
  readonly statistics: EngineStatistics;
  price(job: Job, options?: RunOptions): Promise<Result>;
  convergence(job: Job, options?: ConvergenceOptions): Promise<Convergence>;
  /** Paths on the random numbers that `price` uses, computed in float64. */
  paths(job: Job, options?: PathOptions): Promise<SamplePaths[]>;
  /** Frees the device and the workers. Calls in progress reject. */
  destroy(): void;
}
