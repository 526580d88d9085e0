import type { Moments } from "../base/moments.ts";
import type { Iterations, Kernel } from "../compiler/kernel.ts";
import type { BackendInfo, SelfTestCheck } from "./types.ts";

/** A kernel with its numbers: a source of samples. */
export interface Source {
  kernel: Kernel;
  constants: Float64Array;
  iterations: Iterations;
  key: readonly [number, number];
  /** Below 256. Sources with the same key and different streams share no random number. */
  stream: number;
}

/** Groups of samples whose moments are reduced together: one workgroup. It never crosses a multiple of GROUPS_PER_SEQUENCE. */
export interface Task {
  source: Source;
  firstGroup: number;
  groups: number;
  /** A bit for each lane whose sample is wanted. */
  laneBits: number;
}

export interface TaskResult {
  outputs: Moments[];
  /** True if a value was NaN or too large. Its output is then all zeros. */
  blownUp: boolean;
}

/** The Philox counter is (group mod 2^32, step, this tag, subinterval × 2^16 + block). */
export function counterTag({ source, firstGroup }: Task): number {
  return source.stream * 2 ** 24 + Math.floor(firstGroup / 2 ** 32);
}

/** How a back end's work is cut, in units of modelled work. It depends on the adapter alone, so that a seed repeats. */
export interface Granularity {
  /** The work of a task of the largest size. */
  taskWork: number;
  /** An order is cut into smaller tasks where that is needed to get this many. */
  tasksPerOrder: number;
  /** Any adapter of this kind runs this many tasks side by side, so a smaller batch would take no less time. */
  parallelTasks: number;
  /** The work of a batch until one has been timed: quick even on the slowest adapter of this kind. */
  firstBatchWork: number;
  /** Groups that a task runs side by side, and the fewest that are worth a task. */
  threads: number;
  fewestGroups: number;
  /** What one thread may do in one task. */
  mostThreadIterations: number;
  mostThreadWork: number;
}

/** A lost device counts against the back end for this long: longer than Windows and Chrome remember a reset. */
export const MINUTES_A_LOSS_COUNTS = 5;

/** The device was lost under a batch. Tasks are pure, so sending them again loses nothing and counts nothing twice. */
export class BatchLost extends Error {
  /** `hasHung` is true if the device had been busy for long enough to wake a watchdog. */
  constructor(readonly hasHung: boolean) {
    super("The device was lost under a batch.");
  }
}

export interface Backend {
  readonly info: BackendInfo;
  readonly granularity: Granularity;
  readonly selfTest: readonly SelfTestCheck[];
  readonly statistics: { pipelines: number; compileSeconds: number };
  /** The share of a payoff's magnitude that rounding may add to the value. */
  readonly precision: number;
  prepare(kernel: Kernel): Promise<unknown>;
  /** One round trip. Several may be under way at once. After `BatchLost`, the next call takes a new device. */
  run(tasks: Task[]): Promise<TaskResult[]>;
  destroy(): void;
}
